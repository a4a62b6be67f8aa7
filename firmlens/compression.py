"""Compressed answers. The libraries' scripts run to 9 MB, so each is compressed once. Nothing else is remembered."""

from flask import Flask, Request
from flask_compress import Compress

from firmlens.scripts import PLOTLY_ENDPOINT

_MOST_SCRIPTS = 60


class _ScriptCache(dict[str, bytes]):
    """A cache for Flask-Compress that keeps scripts alone. Its keys are an algorithm, ";" and a `_script_path`."""

    def set(self, key: str, compressed: bytes) -> None:
        """Keep a compressed answer, if it is a script and there is room."""
        _, _, script_path = key.partition(";")
        if script_path and len(self) < _MOST_SCRIPTS:
            self[key] = compressed


def _script_path(request: Request) -> str:
    """Return what names a request for a library's script, and "" for any other request."""
    if request.endpoint == PLOTLY_ENDPOINT:
        return PLOTLY_ENDPOINT
    is_script = str(request.url_rule).startswith("/_dash-component-suites/")
    return request.path if is_script else ""


def compress(server: Flask) -> None:
    """Make the server compress its answers: with Zstandard, which is the quicker, or else with gzip."""
    server.config.update(
        COMPRESS_ALGORITHM=["zstd", "gzip"], COMPRESS_CACHE_BACKEND=_ScriptCache, COMPRESS_CACHE_KEY=_script_path
    )
    Compress(server)
