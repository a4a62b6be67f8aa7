"""A watchlist on the screen and in files."""
