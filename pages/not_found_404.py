"""Any path that is not a page."""

import dash
from dash import dcc, html

_MESSAGE = [html.P("There is no such page."), dcc.Link("Go to the overview", href="/")]

layout = html.Main(html.Div(_MESSAGE, className="card empty"), className="results wide")

dash.register_page(__name__, path="/404", title="Not found · Firmlens", layout=layout)
