"""The Firmlens dashboard. `server` is its WSGI application; `python app.py` serves it."""

import sys
from importlib import import_module
from pathlib import Path

import dash
import dash_mantine_components as dmc

from components import shell
from firmlens import cli, jobs
from pricing.market.readers.sheets import BROWSER_LIMITS

app = dash.Dash(
    __name__,
    title="Firmlens",
    update_title=None,
    use_pages=True,
    pages_folder="",
    assets_folder=str(Path(__file__).with_name("assets")),
    suppress_callback_exceptions=True,
    background_callback_manager=jobs.manager(),
    compress=True,
    health_endpoint="healthz",
    enable_mcp=False,
)
app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
    "{%favicon%}", f'<link rel="icon" href="{app.get_asset_url("logo.svg")}">'
)
import_module("pages")  # a page can register only once the app exists
dmc.pre_render_color_scheme()
app.layout = shell.layout()

server = app.server
server.wsgi_app = jobs.one_at_a_time(server.wsgi_app)
server.secret_key = jobs.secret_key()
server.config["MAX_CONTENT_LENGTH"] = 2 * BROWSER_LIMITS.megabytes * 1_000_000  # files travel as base64, with the case

if __name__ == "__main__":
    sys.exit(cli.main(application=server))
