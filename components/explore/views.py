"""The explorer's views of a firm: the four curves, or one of the further panels."""

from typing import Any, Literal, NamedTuple

from dash import dcc, html
from dash.development.base_component import Component

from components.explore import stored_firm
from components.explore.ids import Id
from components.explore.panels import PANELS
from components.explore.panels.panel import Panel
from components.explore.state_charts import Response
from components.explore.stored_firm import Context, StoredFirm
from components.kit import blocks, forms
from pricing import InputError
from pricing.analysis.model_curves import Measure
from pricing.models import Model, model_class

CURVES = "curves"
"""The key of the view that every model has, and that the page opens on."""

_COPY_LINK = "Copy a link to this example, with this model and these parameters"
_CURVES_ONLY = {CURVES: "Curves"}
_MEASURES = {"spread": "Spread", "probability": "Probability", "intensity": "Intensity"}
_SMILE_AXES = {"strike": "By strike", "expiry": "By expiry"}
_RESPONSES = {"default": "Default", "volatility": "Volatility"}


class ChartChoices(NamedTuple):
    """The switches on the four charts."""

    measure: Measure = "spread"
    smile_axis: Literal["strike", "expiry"] = "strike"
    response: Response = "default"


def layout() -> list[Component]:
    """Build the switch between the views, the curves with blank charts, and the space for a panel."""
    switch_row = [
        forms.segments(Id.VIEW, "View", _CURVES_ONLY, CURVES),
        html.Div(id=Id.BASIS, className="basis dim"),
        html.Div(id=Id.PANEL_INPUTS, className="inputs"),
        html.Div([dcc.Clipboard(id=Id.LINK, title=_COPY_LINK)], id=Id.LINK_ROW, className="copy-link", hidden=True),
    ]
    measure_switch = forms.segments(Id.MEASURE, "Measure", _MEASURES, "spread")
    axis_switch = forms.segments(Id.SMILE_AXIS, "Volatility by", _SMILE_AXES, "strike")
    response_switch = forms.segments(Id.RESPONSE, "Against the share price", _RESPONSES, "default", display="none")
    charts = blocks.grid(
        blocks.chart("Term structure", id=Id.TERM, tools=[measure_switch]),
        blocks.chart(html.Span("Volatility smile", id=Id.SMILE_TITLE), id=Id.SMILE, tools=[axis_switch]),
        blocks.chart("Equity against assets", id=Id.STATE),
        blocks.chart(html.Span(id=Id.VOL_TITLE), id=Id.VOL, tools=[response_switch]),
    )
    return [
        html.Div(switch_row, className="views"),
        html.Div([charts, html.Div(id=Id.OWNERSHIP)], id=Id.CURVES, className="stack"),
        html.Div(id=Id.PANEL, className="stack"),
    ]


def titles_for(model_type: type[Model]) -> dict[str, str]:
    """Return the title of each view that a model has, by key."""
    panel_titles = {key: panel.title for key, panel in PANELS.items() if issubclass(model_type, panel.models)}
    return _CURVES_ONLY | panel_titles


def fields(view: str) -> list[Component]:
    """Build a view's own inputs, at their starting values. The curves have none."""
    if view not in PANELS:
        return []
    return [
        forms.field(Id.PANEL, quantity, forms.on_screen(quantity, value))
        for quantity, value in PANELS[view].fields.items()
    ]


def has_panel(firm: StoredFirm, view: str) -> bool:
    """Tell whether a view is a panel, and one that the firm's model has."""
    return view in PANELS and issubclass(model_class(firm["model"]), PANELS[view].models)


def draw(panel: Panel, firm: StoredFirm, context: Context, boxes: dict[str, Any]) -> tuple[Any, dict[str, str]]:
    """Draw a panel, or a notice of why it cannot be drawn. Also returns a message for each of its boxes at fault."""
    values, errors = forms.read(panel.fields, boxes)
    if errors:
        return blocks.notice("Mend the entry above to see this view.", tone="error"), errors
    backdrop = stored_firm.backdrop_in(context)
    try:
        body = panel.render(stored_firm.restore(firm, backdrop), backdrop, **values)
    except InputError as error:
        body = blocks.notice(error.plain, tone="error")
    return body, {}
