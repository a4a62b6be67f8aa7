"""What have we saved?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, forms
from components.kit.forms import part
from components.library import cards, letterhead_form, minutes
from components.shell import library_access, session
from components.shell.session import Store
from firmlens.library import open_letterheads, open_library, open_lists, open_minutes
from pricing import InputError


class Id(StrEnum):
    """The ids of the page's components."""

    ASKED = "library-asked"
    """The case that the address names, and the revision of it to open, if any."""
    CHANGED = cards.CHANGED
    GO = "library-go"
    OPENED = "library-opened"
    SEARCH = "library-search"
    VIEW = "library-view"
    LIST = "library-list"
    CASE = "library-case"
    EARLIER = "library-earlier"
    LATER = "library-later"
    COMPARISON = "library-comparison"


_VIEWS = {"cases": "Cases", "lists": "Lists", "deleted": "Deleted", "letterhead": "Name and logo"}


def layout(case: str = "", open: str = "", revision: str = "", **_: str) -> Component:
    """Lay out the page. A link may name a `case` to show, or one to `open` and its `revision`."""
    asked = {"case": str(open or case), "open": bool(open), "revision": str(revision)}
    search = dmc.TextInput(
        id=Id.SEARCH, value="", placeholder="Issuer, ticker or date", debounce=250, w=320, **{"aria-label": "Search"}
    )
    parts = [
        html.Div(id=Id.OPENED),
        html.Div(id=Id.CASE, className="stack"),
        dmc.Group([search, forms.segments(Id.VIEW, "Show", _VIEWS, "cases")], gap=10),
        html.Div(id=Id.LIST),
        dcc.Store(Id.ASKED, data=asked),
        dcc.Store(Id.CHANGED),
        dcc.Location(Id.GO, refresh="callback-nav"),
    ]
    return html.Main(parts, className="results wide")


@callback(Output(Id.OPENED, "children"), Input(Id.ASKED, "data"), State(Store.ORIGIN, "data"))
def follow_link(asked: dict[str, Any], origin: dict[str, Any]) -> Component | None:
    """Open the revision that a link names, unless the open case already came from it."""
    if not asked["open"]:
        return None
    number = int(asked["revision"]) if asked["revision"].isdecimal() else None
    try:
        revision, case = open_library().load(asked["case"], number)
    except InputError as error:
        return blocks.notice(html.B("The link was not opened. "), error.plain, tone="error")
    if origin != library_access.origin_of(revision):
        library_access.open_revision(revision, case)
    words = f"Revision {revision.number} of {revision.title} is now your open case. "
    return blocks.notice(words, dcc.Link("Go to its overview", href="/"), tone="success")


@callback(
    Output(Id.LIST, "children"),
    Input(Id.SEARCH, "value"),
    Input(Id.VIEW, "value"),
    Input(Id.CHANGED, "data"),
    Input(Store.ORIGIN, "data"),
)
def find(text: str, view: str, _changed: Any, _origin: Any) -> Component:
    """List the cases or lists that match the search. A save or a deletion lists them again."""
    deleted = view == "deleted"
    try:
        if view == "letterhead":
            return letterhead_form.card(open_letterheads().current())
        if view == "lists":
            return cards.saved_lists(open_lists().search(text), searched=bool(text.strip()))
        revisions = open_library().search(text, deleted=deleted, most=cards.MOST_LISTED + 1)
    except InputError as error:
        return blocks.notice(error.plain, " Every other page still works.", tone="error")
    return cards.case_list(revisions, searched=bool(text.strip()), deleted=deleted)


@callback(
    Output(Id.CASE, "children"),
    Input(Id.ASKED, "data"),
    Input(Id.CHANGED, "data"),
    Input(Store.ORIGIN, "data"),
    Input(Id.GO, "href"),
)
def show_case(asked: dict[str, Any], _changed: Any, _origin: Any, href: str | None) -> list[Component]:
    """Show the revisions of the case that the address names, and offer to compare two."""
    if not asked["case"]:
        return []
    try:
        revisions = open_library().revisions(asked["case"])
        deletion = open_library().deletion(asked["case"])
        tablings = open_minutes().tablings(asked["case"])
    except InputError as error:
        return [] if asked["open"] else [blocks.notice(error.plain, tone="error")]
    address = (href or "").partition("/library")[0]
    parts = [cards.revision_list(revisions, address, is_deleted=bool(deletion))]
    if deletion:
        when, who = deletion
        parts.insert(0, blocks.notice(f"{who} deleted this case on {when:%Y-%m-%d}. Its revisions are kept."))
    if tablings:
        parts.append(minutes.card(asked["case"], tablings))
    if len(revisions) > 1:
        options = {str(revision.number): f"Revision {revision.number}" for revision in revisions}
        earlier = forms.select(Id.EARLIER, "Compare from", options, str(revisions[1].number), w=130)
        later = forms.select(Id.LATER, "Compare to", options, str(revisions[0].number), w=130)
        body = html.Div(id=Id.COMPARISON, className="stack")
        parts.append(blocks.card("What changed", body, tools=["From", earlier, "to", later]))
    return parts


@callback(
    Output(Id.COMPARISON, "children"), Input(Id.EARLIER, "value"), Input(Id.LATER, "value"), State(Id.ASKED, "data")
)
def compare(earlier: str, later: str, asked: dict[str, Any]) -> list[Component]:
    """Compare the two revisions that were chosen."""
    library = open_library()
    return cards.comparison(library.load(asked["case"], int(earlier)), library.load(asked["case"], int(later)))


@callback(Input(part("press", cards.FORM, ALL), "n_clicks"), prevent_initial_call=True)
def act(_clicks: list[int | None]) -> None:
    """Open a revision or a list, download a tabled PDF, delete a case, or undo that."""
    if len(ctx.triggered) != 1 or not ctx.triggered[0]["value"]:  # buttons also report when they appear
        raise PreventUpdate
    action, case_id, *number = ctx.triggered_id["name"].split()
    library = open_library()
    if action == "open":
        library_access.open_revision(*library.load(case_id, int(number[0])))
        set_props(Id.GO, {"href": "/"})
        return
    if action == "list":
        library_access.open_list(open_lists().source(case_id))
        set_props(Id.GO, {"href": "/watchlist"})
        return
    if action == "pdf":
        revision, case = library.load(case_id, int(number[0]))
        pdf = open_minutes().pdf(case_id, revision.number)
        session.download(pdf, session.tabled_file_name(case, revision.number))
        return
    if action == "delete":
        library.delete(case_id, library_access.author())
    else:
        library.undelete(case_id)
    set_props(Id.CHANGED, {"data": ctx.triggered_id["name"]})


dash.register_page(__name__, path="/library", name="Library", title="Library · Firmlens", layout=layout)
