"""The view of an issuer day by day, in which a click on a date opens that day as a case."""

import datetime as dt
from typing import Any

from dash import ALL, Input, State, callback, ctx, html
from dash.development.base_component import Component

from components.kit import blocks, forms, item_cards
from components.kit.forms import part
from components.kit.items import Chart, Item
from components.review import timeline as timeline_items
from components.shell import session
from components.shell.session import Store
from pricing import Case, InputError
from pricing.analysis.timeline import timeline
from pricing.analysis.timeline.past_day import case_on

_FORM = "history-day"
_ABOUT = "Each day uses only what was known then. Click a date on a chart, or enter one, to open that day as a case."


def layout(case: Case) -> tuple[list[Component], list[Component]]:
    """Build the controls and the body."""
    try:
        headline, *others = timeline_items.items(timeline(case))
    except InputError:
        text = "This case has one day alone. Add a file of CDS curves or share prices over many days to see its past."
        return [], [blocks.needs_data(text)]
    only_on_enter: dict[str, Any] = {"data-pause": None}
    day_box = forms.text_field(_FORM, "day", "Open a day", "", placeholder=str(case.date), **only_on_enter)
    controls = [html.Div(_ABOUT, className="help summary"), day_box]
    cards = [_card(item) for item in others]
    last_row = [cards.pop()] if len(cards) % 2 else []
    return controls, [
        item_cards.card(headline),
        blocks.grid(*cards),
        *last_row,
    ]


def _card(item: Item) -> Component:
    is_dated = isinstance(item, Chart) and item.figure["layout"]["xaxis"]["title"]["text"] == "Date"
    if not (isinstance(item, Chart) and is_dated):
        return item_cards.card(item)
    item.figure["layout"]["hovermode"] = "x"  # so that a click anywhere above a date reaches it
    return blocks.chart(item.title, item.figure, id=part("chart", _FORM, item.title))


@callback(
    Input(part("chart", _FORM, ALL), "clickData"),
    Input(part("box", _FORM, ALL), "value"),
    State(Store.CASE, "data"),
    prevent_initial_call=True,
)
def open_day(_clicks: list, _boxes: list, case_data: dict[str, Any]) -> None:
    """Open the day that was clicked or entered as a new case."""
    chosen = ctx.triggered[0]["value"] if len(ctx.triggered) == 1 else None
    if not chosen:
        return
    try:
        day = forms.typed_date(chosen) if isinstance(chosen, str) else dt.date.fromisoformat(chosen["points"][0]["x"])
    except ValueError:
        session.announce("Enter the day as 2024-06-21.")
        return
    case = case_on(Case.from_dict(case_data), day)
    session.open_case(case)
    session.announce(f"Opened {case.issuer} on {day}. The case that it came from stays in the list.", "green")
