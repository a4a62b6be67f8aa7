"""Compressed answers. The libraries' scripts run to 9 MB, so each is compressed once. Nothing else is remembered."""

from flask import Flask, Request
from flask_compress import Compress

_MOST_SCRIPTS = 60


class _Scripts(dict[str, bytes]):
    def set(self, key: str, compressed: bytes) -> None:
        if key.partition(";")[2] and len(self) < _MOST_SCRIPTS:
            self[key] = compressed


def _script_path(request: Request) -> str:
    return request.path if str(request.url_rule).startswith("/_dash-component-suites/") else ""


def compress(server: Flask) -> None:
    server.config.update(COMPRESS_ALGORITHM=["gzip"], COMPRESS_CACHE_BACKEND=_Scripts, COMPRESS_CACHE_KEY=_script_path)
    Compress(server)
