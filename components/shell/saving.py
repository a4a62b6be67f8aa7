"""The header's Save button and its dialog: to the library with a note, or to a file."""

import uuid
from enum import StrEnum
from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, callback, ctx, dcc, html, set_props
from dash.development.base_component import Component

from components.kit import blocks
from components.shell import library_access, session
from components.shell.session import ENTRY, Entry, Store
from firmlens.library import open_library
from firmlens.library.records import LONGEST_NOTE, NewerRevision, Revision
from pricing import InputError


class Id(StrEnum):
    """The ids of the button and its dialog."""

    ASK = "case-save"
    DIALOG = "save-dialog"
    NOTE = "save-note"
    MESSAGE = "save-message"
    ATTEMPT = "save-attempt"
    """A token for this save, so that a request which is sent twice saves once, and the revision that was warned of."""
    TO_FILE = "save-to-file"
    TO_LIBRARY = "save-to-library"
    SEPARATELY = "save-separately"


_TO_LIBRARY = "Save to the library"
_INVALID_ENTRIES = "Some entries on the Data page are not valid, so what is saved does not hold them."


def button() -> Component:
    """Build the button that opens the dialog."""
    return dmc.Button("Save", id=Id.ASK, variant="default")


def dialog() -> Component:
    """Build the dialog."""
    note = dmc.Textarea(
        id=Id.NOTE,
        label="Note",
        description="What changed, and why. It is kept with the revision, beside your name and the time.",
        autosize=True,
        minRows=2,
        size="xs",
        inputProps={"maxLength": LONGEST_NOTE},
    )
    buttons = [
        dmc.Button("Download as a file", id=Id.TO_FILE, variant="default"),
        dmc.Button("Save as a separate case", id=Id.SEPARATELY, variant="default", display="none"),
        dmc.Button(_TO_LIBRARY, id=Id.TO_LIBRARY),
    ]
    parts = [note, html.Div(id=Id.MESSAGE), dmc.Group(buttons, justify="end", gap=6)]
    modal = dmc.Modal(
        html.Div(parts, className="stack"), id=Id.DIALOG, size="lg", closeButtonProps={"aria-label": "Close"}
    )
    return html.Div([modal, dcc.Store(Id.ATTEMPT)])


def _offer(message: Component | None, *, warned_of: Revision | None = None) -> None:
    """Show a message, and the buttons that go with it."""
    warned = library_access.origin_of(warned_of) if warned_of else None
    label = f"Save as revision {warned_of.number + 1}" if warned_of else _TO_LIBRARY
    set_props(Id.MESSAGE, {"children": message})
    set_props(Id.ATTEMPT, {"data": {"token": uuid.uuid4().hex, "warned_of": warned}})
    set_props(Id.TO_LIBRARY, {"children": label})
    set_props(Id.SEPARATELY, {"display": "block" if warned_of else "none"})


@callback(Input(Id.ASK, "n_clicks"), State(Store.CASE, "data"), State(Store.DRAFT, "data"), prevent_initial_call=True)
def ask(_clicks: int, stored_case: dict[str, Any], draft: dict[str, Any]) -> None:
    """Open the dialog on the open case."""
    _offer(blocks.notice(_INVALID_ENTRIES) if any(draft.values()) else None)
    set_props(Id.DIALOG, {"opened": True, "title": f"Save {session.title(stored_case)}"})


@callback(Input(Id.TO_FILE, "n_clicks"), *ENTRY, prevent_initial_call=True)
def save_to_file(_clicks: int, *stores: dict) -> None:
    """Hand the user the open case as a file."""
    case = Entry(*stores).whole_case()
    session.download(case.to_json(), f"{session.file_stem(case)}.json")
    set_props(Id.DIALOG, {"opened": False})


@callback(
    Input(Id.TO_LIBRARY, "n_clicks"),
    Input(Id.SEPARATELY, "n_clicks"),
    State(Id.NOTE, "value"),
    State(Id.ATTEMPT, "data"),
    *ENTRY,
    prevent_initial_call=True,
)
def save_to_library(_clicks: int, _separately: int, note: str | None, attempt: dict[str, Any], *stores: dict) -> None:
    """Add a revision, or say why not. A revision that the user has not seen is shown to them first."""
    entry = Entry(*stores)
    try:
        revision = open_library().save(
            entry.whole_case(),
            author=library_access.author(),
            note=note or "",
            based_on=library_access.based_on(attempt["warned_of"] or entry.origin),
            separate=ctx.triggered_id == Id.SEPARATELY,
            token=str(attempt["token"])[:64],
        )
    except NewerRevision as newer:
        look = html.A("Look at it in a new tab.", href=f"/library?case={newer.latest.case_id}", target="_blank")
        words = f"{newer.plain} If you save, theirs is kept, and yours becomes the latest. "
        _offer(blocks.notice(html.B("Not saved yet. "), words, look), warned_of=newer.latest)
        return
    except InputError as error:
        advice = " Your work is still in this browser, and you can download it as a file."
        set_props(Id.MESSAGE, {"children": blocks.notice(html.B("Not saved. "), error.plain, advice, tone="error")})
        return
    set_props(Store.ORIGIN, {"data": library_access.origin_of(revision)})
    set_props(Id.NOTE, {"value": ""})
    set_props(Id.DIALOG, {"opened": False})
    session.announce(f"Saved to the library as revision {revision.number} of {revision.title}.", "green")
