"""The two largest libraries, Plotly and AG Grid, are kept out of the way of a first load.

The page only names their scripts. assets/libraries.js runs each when the browser has nothing else to do, or sooner if
a chart or a grid needs it.
"""

import re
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


def _serve_plotly(_fingerprint: str) -> Response:
    """Answer with the installed script whatever the fingerprint, as another server's may differ."""
    response = Response(plotly_script.served(), mimetype="text/javascript")
    response.cache_control.max_age = _A_YEAR
    return response
