"""The process around the app: its command line, its web server and its jobs."""
