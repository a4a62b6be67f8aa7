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
from components.kit.items import Item, Text
from components.review import comparison, equity_credit, job, over_time, ratings
from components.review.review import Review
from components.shell import session
from components.shell.session import Store
from pricing import Case
from pricing.market.settings import CdsPosition, ReviewSettings


class Id(StrEnum):
    VIEW = "compare-view"
    DRAW_ALL = "compare-draw-all"
    FORM = "compare-form"
    NOTICE = "compare-notice"
    RESULTS = "compare-results"


_VIEWS = {"models": "Models", "equity": "Equity against credit", "ratings": "Ratings", "dates": "Over time"}
_PREMIUM, _NOTIONAL = ReviewSettings.quantities["risk_premium"], CdsPosition.quantities["notional"]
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
    draw_all = dmc.Switch(id=Id.DRAW_ALL, label="Draw every model", checked=False)
    few = html.Div(f"The charts draw the best {comparison.BEST_FEW} unless this is on.", className="help")
    return blocks.page(
        [views, blocks.section("For the charts", draw_all, few), html.Div(id=Id.FORM), html.P(about, className="help")],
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
    Input(Id.DRAW_ALL, "checked"),
    Input(Store.CASE, "data"),
    State(Store.SHELF, "data"),
    State(job.JOB.running, "data"),
)
def show(
    boxes: list, view: str, draw_all: bool, data: dict[str, Any], shelf: dict[str, Any], running: bool
) -> tuple[Any, ...]:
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
        waiting = None if view == "dates" else job.awaited(case, running)
        return waiting or item_cards.cards(_items(view, case, shelf, draw_all=draw_all))

    return forms.outcome(values, errors, draw)


def _items(view: str, case: Case, shelf: dict[str, Any], *, draw_all: bool) -> list[Item]:
    if view == "dates":
        others = [Case.from_dict(entry["case"]) for entry in shelf.values()]
        return over_time.dates(case, others) or [Text(f"{case.issuer} over time", [_ONE_DATE])]
    review = Review.of(case)
    if view == "equity":
        return equity_credit.equity_against_credit(review)
    if view == "ratings":
        return ratings.against_ratings(review)
    return comparison.models(review, draw_all=draw_all)


dash.register_page(
    __name__, path="/compare", name="Compare", title="Compare · Firmlens", group="Review", order=7, layout=layout
)
