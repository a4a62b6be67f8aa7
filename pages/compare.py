"""Do the models agree, and do the equity and credit markets?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, forms, item_cards
from components.kit.forms import part
from components.review import compare_views, comparison, job
from components.shell import session
from components.shell.session import Store
from pricing import Case
from pricing.market.settings import CdsPosition, ReviewSettings


class Id(StrEnum):
    """The ids of the page's components."""

    VIEW = "compare-view"
    DRAW_ALL = "compare-draw-all"
    FORM = "compare-form"
    OTHER_DATES = "compare-other-dates"
    NOTICE = "compare-notice"
    RESULTS = "compare-results"


_NOTIONAL = CdsPosition.quantities["notional"]
_RISK_PREMIUM = ReviewSettings.quantities["risk_premium"]


def layout(view: str = "", **_: str) -> Component:
    """Lay out the page. A link may name the `view` to start on."""
    first_view = view if view in compare_views.TITLES else "models"
    views = forms.segments(Id.VIEW, "View", compare_views.TITLES, first_view, orientation="vertical", fullWidth=True)
    draw_all = dmc.Switch(id=Id.DRAW_ALL, label="Draw every model", checked=False)
    draw_all_help = html.Div(f"The charts draw the best {comparison.BEST_FEW} unless this is on.", className="help")
    about_fits = [
        "Each model is fitted as it last was on ",
        dcc.Link("Calibrate", href="/calibrate"),
        ", or else in its usual way.",
    ]
    controls = [
        views,
        blocks.section("For the charts", draw_all, draw_all_help),
        html.Div(id=Id.FORM),
        html.P(about_fits, className="help"),
    ]
    results = [
        job.JOB.unfinished("The comparison", "Reload the page to run it again."),
        html.Div(id=Id.NOTICE, className="floating"),
        html.Div(id=Id.RESULTS, className="stack"),
        dcc.Store(Id.OTHER_DATES),
    ]
    return blocks.page(controls, results)


@callback(Output(Id.FORM, "children"), Input(Store.OPENED, "data"), State(Store.CASE, "data"))
def build_form(_opened: Any, stored_case: dict[str, Any]) -> list[Component]:
    """Show the open case's notional and risk premium."""
    case = Case.from_dict(stored_case)
    notional = forms.field(Id.FORM, _NOTIONAL, forms.on_screen(_NOTIONAL, case.position.notional))
    premium = case.review.risk_premium if case.review.uses_risk_premium else None
    risk_premium = forms.field(Id.FORM, _RISK_PREMIUM, forms.on_screen(_RISK_PREMIUM, premium))
    return [blocks.section("For the hedge", notional), blocks.section("For real-world figures", risk_premium)]


@callback(
    *forms.outcome_outputs(Id.RESULTS, Id.NOTICE, Id.FORM),
    Input(part("box", Id.FORM, ALL), "value"),
    Input(Id.VIEW, "value"),
    Input(Id.DRAW_ALL, "checked"),
    Input(Store.CASE, "data"),
    Input(Id.OTHER_DATES, "data"),
    State(job.JOB.running, "data"),
)
def show(
    boxes: list, view: str, draw_all: bool, stored_case: dict[str, Any], other_dates: list | None, comparing: bool
) -> tuple[Any, ...]:
    """Keep the form's edits in the case, and show the view, starting the comparison if it needs one."""
    if not boxes:
        raise PreventUpdate
    case = Case.from_dict(stored_case)
    shown = forms.by_name(ctx.inputs_list[0])
    has_premium = bool(shown[_RISK_PREMIUM.name].strip())
    values, errors = forms.read([_NOTIONAL, _RISK_PREMIUM] if has_premium else [_NOTIONAL], shown)
    box_edited = isinstance(ctx.triggered_id, dict) and len(ctx.triggered) == 1
    if box_edited and not errors:
        premium = values.get("risk_premium", case.review.risk_premium)
        case = session.update(
            case,
            position=case.position.replace(notional=values["notional"]),
            review=case.review.replace(risk_premium=premium, uses_risk_premium=has_premium),
        )

    def draw(_values: Any) -> Any:
        if compare_views.needs_comparison(view):
            placeholder = job.awaited(case, comparing)
            if placeholder:
                return placeholder
        return item_cards.cards(compare_views.items(view, case, other_dates or [], draw_all=draw_all))

    return forms.outcome(values, errors, draw)


dash.clientside_callback(
    dash.ClientsideFunction("workInHand", "otherDates"),
    Output(Id.OTHER_DATES, "data"),
    Input(Id.VIEW, "value"),
    Input(Store.OPENED, "data"),
    State(Store.CASE, "data"),
)
dash.register_page(
    __name__, path="/compare", name="Compare", title="Compare · Firmlens", group="Review", order=7, layout=layout
)
