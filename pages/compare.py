"""Do the models agree, and do the equity and credit markets?"""

from enum import StrEnum
from typing import Any

import dash
from dash import ALL, Input, Output, State, callback, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components import blocks, forms, session
from components.forms import part
from components.review import comparison, job, screen
from components.review.items import Item, Text
from components.session import Store
from pricing import Case
from pricing.analysis.review.finding import finding
from pricing.market.choices import CdsPosition, ReviewChoices


class Id(StrEnum):
    VIEW = "compare-view"
    FORM = "compare-form"
    NOTICE = "compare-notice"
    RESULTS = "compare-results"


_VIEWS = {"models": "Models", "equity": "Equity against credit", "ratings": "Ratings", "dates": "Over time"}
_PREMIUM, _NOTIONAL = ReviewChoices.quantities["risk_premium"], CdsPosition.quantities["notional"]
_ONE_DATE = (
    "Only one date is open for this issuer. Open its other dates as cases under the same name, and they appear here. "
    "The Lehman examples have three."
)


def layout(view: str = "", **_: str) -> Component:
    views = forms.segments(
        Id.VIEW, "View", _VIEWS, view if view in _VIEWS else "models", orientation="vertical", fullWidth=True
    )
    about = [
        "Each model is fitted as it last was on ",
        dcc.Link("Calibrate", href="/calibrate"),
        ", or else in its usual way.",
    ]
    return blocks.page(
        [views, html.Div(id=Id.FORM), html.P(about, className="help")],
        [
            job.JOB.unfinished("The comparison", "Reload the page to run it again."),
            html.Div(id=Id.NOTICE, className="floating"),
            html.Div(id=Id.RESULTS, className="stack"),
        ],
    )


@callback(Output(Id.FORM, "children"), Input(Store.OPENED, "data"), State(Store.CASE, "data"))
def build_form(_: Any, data: dict[str, Any]) -> list[Component]:
    case = Case.from_dict(data)
    return [
        blocks.section(
            "For the hedge", forms.field(Id.FORM, _NOTIONAL, forms.on_screen(_NOTIONAL, case.position.notional))
        ),
        blocks.section(
            "For the ratings", forms.field(Id.FORM, _PREMIUM, forms.on_screen(_PREMIUM, case.review.risk_premium))
        ),
    ]


@callback(
    *forms.outcome_outputs(Id.RESULTS, Id.NOTICE, Id.FORM),
    Input(part("box", Id.FORM, ALL), "value"),
    Input(Id.VIEW, "value"),
    Input(Store.CASE, "data"),
    State(Store.SHELF, "data"),
    State(job.JOB.running, "data"),
)
def show(boxes: list, view: str, data: dict[str, Any], shelf: dict[str, Any], running: bool) -> tuple[Any, ...]:
    if not boxes:
        raise PreventUpdate
    case = Case.from_dict(data)
    values, errors = forms.read((_NOTIONAL, _PREMIUM), forms.by_name(ctx.inputs_list[0]))
    if isinstance(ctx.triggered_id, dict) and len(ctx.triggered) == 1 and not errors:
        case = session.update(
            case,
            position=case.position.replace(notional=values["notional"]),
            review=case.review.replace(risk_premium=values["risk_premium"]),
        )

    def draw(_: Any) -> Any:
        return (view != "dates" and job.awaited(case, running)) or screen.cards(_items(view, case, shelf))

    return forms.outcome(values, errors, draw)


def _items(view: str, case: Case, shelf: dict[str, Any]) -> list[Item]:
    if view == "dates":
        others = [Case.from_dict(entry["case"]) for entry in shelf.values()]
        return comparison.dates(case, others) or [Text(f"{case.issuer} over time", [_ONE_DATE])]
    views = {"equity": comparison.equity_against_credit, "ratings": comparison.against_ratings}
    return views.get(view, comparison.models)(case, finding(case))


dash.register_page(
    __name__, path="/compare", name="Compare", title="Compare · Firmlens", group="Review", order=7, layout=layout
)
