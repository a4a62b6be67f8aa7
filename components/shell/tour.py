"""The guided tour: Lehman Brothers on three dates. The events are history; every figure is the assessment's."""

from enum import StrEnum
from functools import cache
from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx, dcc, html, set_props
from dash.development.base_component import Component

from components.shell import session
from components.shell.session import Store
from pricing import Case, assess
from pricing.analysis.phrases import whole_percent
from pricing.quantities import Unit


class Id(StrEnum):
    """The ids of the tour's components."""

    START = "tour-start"
    CARD = "tour-card"
    TEXT = "tour-text"
    BACK = "tour-back"
    NEXT = "tour-next"
    END = "tour-end"


class Stop(NamedTuple):
    """One step of the tour: the example that it opens, and a story whose blanks `_figures` fills."""

    example: str
    title: str
    story: str


_STOPS = (
    Stop(
        "lehman-2007-07-10",
        "July 2007: calm",
        "The share trades at {price}, and five years of protection costs {five_year_spread}. "
        "The CDS curve rises with the years, as a healthy firm's does. "
        "It prices a {five_year_default} risk-neutral chance of default within five years.",
    ),
    Stop(
        "lehman-2008-06-12",
        "June 2008: doubt",
        "Bear Stearns has been rescued, and Lehman has just announced its first quarterly loss as a public company. "
        "The share is down to {price}. "
        "The curve has turned over: one year now costs {one_year_spread}, and five years {five_year_spread}. "
        "The risk-neutral chance of default within five years has risen to {five_year_default}.",
    ),
    Stop(
        "lehman-2008-09-12",
        "September 2008: the last Friday",
        "The share closes at {price}, and one year of protection costs {one_year_spread}. "
        "The CDS put risk-neutral default at {one_year_default} within a year and {five_year_default} within five. "
        "Lehman filed for bankruptcy on the Monday.",
    ),
    Stop(
        "lehman-2008-09-12",
        "What the quotes could not tell",
        "A spread is roughly the chance of default times the loss, and quotes cannot separate the two. The headline "
        "assumes that creditors recover {recovery}. With {range_over}, it is anywhere from {low} to {high}. "
        "October's CDS auction gave 8.625%, outside even that range. That is why each figure says what was varied.",
    ),
)


@cache
def _figures(example: str) -> dict[str, str]:
    """Work out the numbers that a stop's story names."""
    case = Case.example(example)
    spreads = {quote.tenor: quote.spread for quote in case.cds}
    cds = assess(case).of("cds")
    one_year = cds.at(1.0)
    five_years = cds.at(5.0)
    assert one_year and one_year.value and five_years and five_years.value
    return {
        "price": f"${Unit.MONEY.show(case.share_price)}",
        "one_year_spread": Unit.BP.show(spreads[1]),
        "five_year_spread": Unit.BP.show(spreads[5]),
        "recovery": whole_percent(case.recovery),
        "one_year_default": whole_percent(one_year.value),
        "five_year_default": whole_percent(five_years.value),
        "low": whole_percent(five_years.low),
        "high": whole_percent(five_years.high),
        "range_over": five_years.range_over,
    }


def layout() -> Component:
    """Build the button that starts the tour, and the card that tells it."""
    buttons = [
        dmc.Button("Back", id=Id.BACK, variant="default"),
        dmc.Button("Next", id=Id.NEXT),
        dmc.Button("End the tour", id=Id.END, variant="default"),
    ]
    text = html.Div(id=Id.TEXT, role="status")
    start = dmc.Button("Lehman tour", id=Id.START, variant="light")
    card = html.Div([text, dmc.Group(buttons, gap=6)], id=Id.CARD, hidden=True)
    return html.Div([start, card], className="tour")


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
    """Go to another stop and open its example. Ending the tour returns to the case that was open before it."""
    if ctx.triggered_id == Id.END:
        set_props(Store.TOUR, {"data": {}})
        if tour.get("from"):
            session.switch_to(tour["from"])
        return
    if ctx.triggered_id == Id.START:
        tour = {"stop": 0, "from": opened["id"]}
    step = {Id.NEXT: 1, Id.BACK: -1}.get(ctx.triggered_id, 0)
    stop = min(max(tour["stop"] + step, 0), len(_STOPS) - 1)
    set_props(Store.TOUR, {"data": tour | {"stop": stop}})
    session.restore_example(_STOPS[stop].example)


@callback(
    Output(Id.CARD, "hidden"),
    Output(Id.TEXT, "children"),
    Output(Id.BACK, "disabled"),
    Output(Id.NEXT, "disabled"),
    Input(Store.TOUR, "data"),
    Input(Store.OPENED, "data"),
)
def tell(tour: dict[str, Any], opened: dict[str, Any]) -> tuple[Any, ...]:
    """Show the stop's story, but only while its example is the open case."""
    on_tour = bool(tour) and _STOPS[tour["stop"]].example == opened["id"]
    hidden = not on_tour
    if hidden:
        return hidden, None, True, True
    index = tour["stop"]
    stop = _STOPS[index]
    is_first = stop is _STOPS[0]
    is_last = stop is _STOPS[-1]

    title = html.H2([stop.title, html.Span(f" · {index + 1} of {len(_STOPS)}", className="dim")])
    story: list[Any] = [stop.story.format(**_figures(stop.example))]
    if is_last:
        dates_link = dcc.Link("the three dates together", href="/compare?view=dates")
        models_link = dcc.Link("all the models", href="/compare")
        story += [" See ", dates_link, ", or ", models_link, "."]
    return hidden, [title, html.P(story)], is_first, is_last
