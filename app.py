"""The Firmlens dashboard. `server` is its WSGI application; `python app.py` serves it."""

import sys

from firmlens import cli
from firmlens.application import application

app = application().app
server = application().server
manager = application().manager

if __name__ == "__main__":
    sys.exit(cli.main(application=server))
