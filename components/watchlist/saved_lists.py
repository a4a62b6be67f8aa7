"""Saving the watchlist to the library, and choosing an earlier list to compare it with."""

from collections import Counter
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html, no_update
from dash.development.base_component import Component

from components.kit import blocks, forms
from components.shell import library_access, session
from components.watchlist.source import Received, Source, choices_in
from firmlens.library import open_lists
from firmlens.library.records import LONGEST_NAME
from pricing import InputError

EARLIER = "watchlist-earlier"
NONE = "none"

TITLE = "watchlist-title"
_SAVE = "watchlist-save"
_MESSAGE = "watchlist-saved"
_SAVE_HELP = "The library keeps its files, its settings and today's figures. The name also heads the PDF."


def layout() -> list[Component]:
    """Build the menu of earlier lists, and the controls that save this one."""
    earlier = forms.select(EARLIER, "Earlier list", {NONE: "None"}, searchable=True)
    title = dmc.TextInput(
        id=TITLE,
        value="",
        placeholder="Such as: Loan book, March",
        inputProps={"maxLength": LONGEST_NAME},
        **{"aria-label": "Name of the list"},
    )
    save = dmc.Button("Save this list", id=_SAVE, variant="default", fullWidth=True, my=6)
    return [
        blocks.section("Compare with an earlier list", earlier),
        blocks.section("Keep this list", title, save, html.Div(id=_MESSAGE), html.Div(_SAVE_HELP, className="help")),
    ]


def menu() -> dict[str, str]:
    """Label the library's lists by their ids. A library that cannot be reached has none."""
    try:
        saved = open_lists().search()
    except InputError:
        saved = []
    uses = Counter(each.label for each in saved)
    labels = {NONE: "None"}
    for each in saved:
        is_alone = uses[each.label] == 1
        labels[each.id] = each.label if is_alone else f"{each.label} · saved at {each.saved_at:%H:%M:%S} UTC"
    return labels


@callback(
    Output(_MESSAGE, "children"),
    Output(EARLIER, "data", allow_duplicate=True),
    Input(_SAVE, "n_clicks"),
    State(TITLE, "value"),
    *(State(store, "data") for store in session.LIST_STORES.values()),
    running=[(Output(_SAVE, "loading"), True, False)],
    prevent_initial_call=True,
)
def save(_clicks: int, title: str, firms: Received, prices: Received, saved: dict[str, Any]) -> tuple[Component, Any]:
    """Save the list with the settings under which it was last shown."""
    try:
        choices = choices_in(saved)
        book = Source.as_saved(firms, prices, saved).listing(choices).book(choices)
        source = {"firms": firms or [], "prices": prices or [], "choices": saved}
        kept = open_lists().save(book.snapshot(title), source, author=library_access.author())
    except InputError as error:
        return blocks.notice(html.B("Not saved. "), error.plain, tone="error"), no_update
    return blocks.notice(f"Saved as {kept.label}.", tone="success"), forms.select_options(menu())
