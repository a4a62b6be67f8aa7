"""The Firmlens dashboard. `server` is its WSGI application; `python app.py` serves it."""

import os
import sys
from importlib import import_module
from pathlib import Path

import dash
import dash_mantine_components as dmc

import firmlens  # noqa: F401 (it must precede NumPy)
from components.shell import frame
from firmlens import cli, compression, faults, guards, jobs
from firmlens.settings import Settings

manager = jobs.manager(Settings.read())
app = dash.Dash(
    __name__,
    title="Firmlens",
    update_title=None,
    use_pages=True,
    pages_folder="",
    assets_folder=str(Path(__file__).with_name("assets")),
    suppress_callback_exceptions=True,
    background_callback_manager=manager,
    on_error=faults.announce,
    compress=False,
    enable_mcp=False,
)
app.index_string = app.index_string.replace("<html>", '<html lang="en" data-mantine-color-scheme="loading">').replace(
    "{%favicon%}", f'<link rel="icon" href="{app.get_asset_url("logo.svg")}">'
)
import_module("pages")  # a page can register only once the app exists
dmc.pre_render_color_scheme()
app.layout = frame.layout()

server = app.server
compression.compress(server)
server.debug = False  # whatever the environment says
server.secret_key = os.environ.get("DASH_SECRET_KEY") or manager.secret_key()
server.log_exception = lambda raised: faults.log(raised[1])
server.wsgi_app = guards.guarded(server.wsgi_app, guards.content_policy(server.test_client().get("/").text))

if __name__ == "__main__":
    sys.exit(cli.main(application=server))
