"""The guided tour: a five-minute walk through the pages, on the examples."""

from enum import StrEnum
from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx, html, set_props
from dash.development.base_component import Component

from components.shell import links, session
from components.shell.session import Store
from components.shell.tour_stops import STOPS, figures


class Id(StrEnum):
    """The ids of the tour's components."""

    START = "tour-start"
    CARD = "tour-card"
    TEXT = "tour-text"
    BACK = "tour-back"
    NEXT = "tour-next"
    END = "tour-end"


def button() -> Component:
    """Build the button that starts the tour."""
    return dmc.Button("Tour", id=Id.START, variant="light", h=26, className="tour-start")


def card() -> Component:
    """Build the card that tells the tour, above whichever page it has reached."""
    buttons = [
        dmc.Button("Back", id=Id.BACK, variant="default"),
        dmc.Button("Next", id=Id.NEXT),
        dmc.Button("End the tour", id=Id.END, variant="default"),
    ]
    text = html.Div(id=Id.TEXT, role="status")
    return html.Div([text, dmc.Group(buttons, gap=6, wrap="nowrap")], id=Id.CARD, hidden=True, className="tour")


clientside_callback(
    ClientsideFunction("firmlens", "keepFocus"),
    Input(Id.CARD, "hidden"),
    Input(Id.TEXT, "children"),
    prevent_initial_call=True,
)


@callback(
    Input(Id.START, "n_clicks"),
    Input(Id.BACK, "n_clicks"),
    Input(Id.NEXT, "n_clicks"),
    Input(Id.END, "n_clicks"),
    State(Store.TOUR, "data"),
    State(Store.OPENED, "data"),
    prevent_initial_call=True,
)
def move(_start: Any, _back: Any, _next: Any, _end: Any, tour: dict[str, Any], opened: dict[str, Any]) -> None:
    """Go to another stop's example and page. Ending the tour returns to the case that was open before it."""
    if ctx.triggered_id == Id.END:
        set_props(Store.TOUR, {"data": {}})
        if tour.get("from"):
            session.switch_to(tour["from"])
        return
    if ctx.triggered_id == Id.START:
        tour = {"stop": 0, "from": opened["id"]}
    step = {Id.NEXT: 1, Id.BACK: -1}.get(ctx.triggered_id, 0)
    stop = min(max(tour["stop"] + step, 0), len(STOPS) - 1)
    set_props(Store.TOUR, {"data": tour | {"stop": stop}})
    if STOPS[stop].example != opened["id"] or ctx.triggered_id == Id.START:
        session.restore_example(STOPS[stop].example)
    set_props(Store.MODEL, {"data": ""})
    set_props(links.ADDRESS, {"href": STOPS[stop].address})


@callback(
    Output(Id.CARD, "hidden"),
    Output(Id.TEXT, "children"),
    Output(Id.BACK, "disabled"),
    Output(Id.NEXT, "disabled"),
    Input(Store.TOUR, "data"),
)
def tell(tour: dict[str, Any]) -> tuple[Any, ...]:
    """Show the stop's story. It stays if the user opens another case, so that the tour can go on."""
    if not tour:
        return True, None, True, True
    index = tour["stop"]
    stop = STOPS[index]
    is_first = stop is STOPS[0]
    is_last = stop is STOPS[-1]

    title = html.H2([stop.title, html.Span(f" · {index + 1} of {len(STOPS)}", className="dim")])
    return False, [title, html.P(stop.story.format(**figures(stop.example)))], is_first, is_last
