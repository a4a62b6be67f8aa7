"""The two largest libraries, Plotly and AG Grid, are kept out of the way of a first load.

The page only names their scripts. assets/libraries.js runs each when the browser has nothing else to do, or sooner if
a chart or a grid needs it.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import dash
from flask import Response

from firmlens import plotly_script

PLOTLY_ENDPOINT = "plotly_script"

_GRID_SCRIPT = re.compile(r'<script src="([^"]*/dash_ag_grid/[^"]*)"></script>')
_A_YEAR = 365 * 24 * 3600  # seconds


class Dashboard(dash.Dash):
    """A Dash app whose page leaves Plotly and AG Grid to assets/libraries.js."""

    def __init__(self, *args: Any, **options: Any) -> None:
        with _without_a_search_for_the_caller():
            super().__init__(*args, **options)
        plotly_name = f"_scripts/plotly-{plotly_script.fingerprint()}.js"
        self._plotly_url = self.get_relative_path(f"/{plotly_name}")
        route = f"{self.config.routes_pathname_prefix}_scripts/plotly-<_fingerprint>.js"
        self.server.add_url_rule(route, PLOTLY_ENDPOINT, _serve_plotly)

    def interpolate_index(self, **parts: Any) -> str:
        """Write the page, with links in place of the two scripts. The browser fetches Plotly at once."""
        links = [f'<link id="plotly-script" rel="preload" as="script" href="{self._plotly_url}">']
        for grid_url in _GRID_SCRIPT.findall(parts["scripts"]):
            links.append(f'<meta id="grid-script" name="grid-script" content="{grid_url}">')
        parts["css"] += "".join(links)
        parts["scripts"] = _GRID_SCRIPT.sub("", parts["scripts"])
        return super().interpolate_index(**parts)


@contextmanager
def _without_a_search_for_the_caller() -> Iterator[None]:
    """Keep Dash from asking which module built it. That reads the path of every module, and is a tenth of start-up."""
    search = getattr(dash.dash, "get_caller_name", None)
    dash.dash.get_caller_name = lambda: __name__
    try:
        yield
    finally:
        dash.dash.get_caller_name = search


def _serve_plotly(_fingerprint: str) -> Response:
    """Answer with the installed script whatever the fingerprint, as another server's may differ."""
    response = Response(plotly_script.served(), mimetype="text/javascript")
    response.cache_control.max_age = _A_YEAR
    return response
