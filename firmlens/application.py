"""Putting the Dash app together: its pages, its job manager and the guards in front of it."""

import os
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import dash
import dash_mantine_components as dmc
from flask import Flask

from components.shell import frame
from firmlens import compression, faults, guards, jobs
from firmlens.jobs.limits import Limited
from firmlens.scripts import Dashboard
from firmlens.settings import Settings

_ASSETS = Path(__file__).parent.parent / "assets"


@dataclass(frozen=True)
class Application:
    """The Dash app, the WSGI server inside it, and what runs its jobs."""

    app: dash.Dash
    server: Flask
    manager: Limited


@cache
def application() -> Application:
    """Build the app from the environment's settings. Dash keeps its pages globally, so a process has only one."""
    manager = jobs.manager(Settings.read(), _own_manager)
    app = _dash_app(manager)
    server = app.server
    compression.compress(server)
    server.debug = False  # whatever the environment says
    server.secret_key = os.environ.get("DASH_SECRET_KEY") or manager.secret_key()
    server.log_exception = _log_exception
    front_page = server.test_client().get("/").text
    server.wsgi_app = guards.guarded(server.wsgi_app, guards.content_policy(front_page))
    return Application(app, server, manager)


def _own_manager() -> Limited:
    return application().manager


def _log_exception(exc_info: tuple[Any, ...]) -> None:
    """Stand in for Flask's own logging, which would write the error's message."""
    _, error, _ = exc_info
    faults.log(error)


def _dash_app(manager: Limited) -> dash.Dash:
    app = Dashboard(
        __name__,
        title="Firmlens",
        update_title=None,
        use_pages=True,
        pages_folder="",
        assets_folder=str(_ASSETS),
        suppress_callback_exceptions=True,
        background_callback_manager=manager,
        on_error=faults.announce,
        compress=False,
        enable_mcp=False,
    )
    icon = f'<link rel="icon" href="{app.get_asset_url("logo.svg")}">'
    app.index_string = app.index_string.replace("<html>", '<html lang="en" data-mantine-color-scheme="loading">')
    app.index_string = app.index_string.replace("{%favicon%}", icon)
    app.renderer = "firmlensStart();"  # it fills the stores with the work in hand, and then starts Dash
    import_module("pages")  # a page can register only once the app exists
    dmc.pre_render_color_scheme()
    app.layout = frame.layout()
    return app
