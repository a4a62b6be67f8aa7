"""The two largest libraries, Plotly and AG Grid, are kept out of the way of a first load.

The page only names their scripts. assets/libraries.js runs each when the browser has nothing else to do, or sooner if
a chart or a grid needs it.
"""

import re
import zlib
from importlib.resources import files
from pathlib import Path
from typing import Any

import dash
from flask import Response

PLOTLY_ENDPOINT = "plotly_script"

_PLOTLY_FILE = Path(str(files("plotly") / "package_data" / "plotly.min.js"))
_GRID_SCRIPT = re.compile(r'<script src="([^"]*/dash_ag_grid/[^"]*)"></script>')
_A_YEAR = 365 * 24 * 3600  # seconds

_LAZY_OPENING = b"this, () => {\n"
_LAZY_ENDING = b"return Plotly;\n}));"
_EAGER_OPENING = b"this, (function () {\n"
_EAGER_ENDING = b"return Plotly;\n})));"


class Dashboard(dash.Dash):
    """A Dash app whose page leaves Plotly and AG Grid to assets/libraries.js."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        plotly_name = f"_scripts/plotly-{_plotly_fingerprint()}.js"
        self._plotly_url = self.get_relative_path(f"/{plotly_name}")
        route = f"{self.config.routes_pathname_prefix}_scripts/plotly-<_fingerprint>.js"
        self.server.add_url_rule(route, PLOTLY_ENDPOINT, _serve_plotly)

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        """Write the page, with links in place of the two scripts. The browser fetches Plotly at once."""
        links = [f'<link id="plotly-script" rel="preload" as="script" href="{self._plotly_url}">']
        for grid_url in _GRID_SCRIPT.findall(parts["scripts"]):
            links.append(f'<meta id="grid-script" name="grid-script" content="{grid_url}">')
        parts["css"] += "".join(links)
        parts["scripts"] = _GRID_SCRIPT.sub("", parts["scripts"])
        return super().interpolate_index(**parts)


def compiled_on_arrival(script: bytes) -> bytes:
    """Put brackets round the function that holds all of Plotly. A script of any other shape is returned as it is.

    A browser compiles a bracketed function in the background as it arrives. Without the brackets it reads all five
    megabytes a second time when the function is called, and the page stands still meanwhile.
    """
    body = script.rstrip()
    if body.count(_LAZY_OPENING) != 1 or not body.endswith(_LAZY_ENDING):
        return script
    opened = body.replace(_LAZY_OPENING, _EAGER_OPENING)
    return opened.removesuffix(_LAZY_ENDING) + _EAGER_ENDING


def _plotly_fingerprint() -> str:
    """Return a few digits that change with the installed script, so that a browser may keep it for good."""
    status = _PLOTLY_FILE.stat()
    checksum = zlib.crc32(f"{status.st_size} {status.st_mtime}".encode())
    return f"{checksum:08x}"


def _serve_plotly(_fingerprint: str) -> Response:
    """Answer with the installed script whatever the fingerprint, as another server's may differ."""
    response = Response(compiled_on_arrival(_PLOTLY_FILE.read_bytes()), mimetype="text/javascript")
    response.cache_control.max_age = _A_YEAR
    return response
