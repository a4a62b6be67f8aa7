"""Programs that remake files which the project keeps. Each is run with `python -m scripts.NAME`."""
