"""The form for the organisation's name and logo."""

import base64
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, html
from dash.development.base_component import Component

from components.kit import blocks, uploads
from components.shell import library_access
from firmlens.library import letterhead_if_any, open_letterheads
from firmlens.library.records import LONGEST_NAME, Letterhead
from pricing import InputError

_LOGO = uploads.Upload("letterhead-logo")
_NAME = "letterhead-name"
_SAVE = "letterhead-save"
_REMOVE = "letterhead-remove"
_STATE = "letterhead-state"
_HELP = "They head every report that anyone makes with this library. A PDF that was tabled stays as it was."


def card(letterhead: Letterhead) -> Component:
    """Show the letterhead in use, with the controls that change it."""
    name = dmc.TextInput(
        id=_NAME,
        value=letterhead.name,
        placeholder="Your organisation's name",
        inputProps={"maxLength": LONGEST_NAME},
        w=320,
        **{"aria-label": "Organisation"},
    )
    controls = [
        name,
        dmc.Button("Save the name", id=_SAVE),
        _LOGO.layout(dmc.Button("Upload a logo (PNG or JPEG)", variant="default")),
        dmc.Button("Remove the logo", id=_REMOVE, variant="default"),
    ]
    state = html.Div(_logo(letterhead), id=_STATE, className="stack")
    return blocks.card("Name and logo", dmc.Group(controls, gap=6, mb=8), state, html.Div(_HELP, className="help"))


def _logo(letterhead: Letterhead) -> Component | None:
    if not letterhead.logo:
        return None
    picture = base64.b64encode(letterhead.logo).decode()
    return html.Img(src=f"data:image/png;base64,{picture}", alt="The logo", className="letterhead-logo")


@callback(
    Output(_STATE, "children"),
    Input(_SAVE, "n_clicks"),
    Input(_REMOVE, "n_clicks"),
    _LOGO.received,
    State(_NAME, "value"),
    prevent_initial_call=True,
)
def change(_save: Any, _remove: Any, files: list[dict[str, Any]] | None, name: str) -> list[Component | None]:
    """Save the name as it is typed, with the logo that was uploaded, removed or left alone."""
    from firmlens.library.letterhead import as_logo  # it needs SQLAlchemy, which is slow to import

    before = letterhead_if_any()
    after = replace(before, name=name)
    try:
        if ctx.triggered_id == _REMOVE:
            after = replace(after, logo=None)
        elif ctx.triggered_id == _LOGO.store and files:
            after = replace(after, logo=as_logo(uploads.content(files[0])))
        if after != before:
            open_letterheads().save(after, author=library_access.author())
    except InputError as error:
        return [blocks.notice(html.B("Not saved. "), error.plain, tone="error"), _logo(before)]
    has_acted = any(trigger["value"] for trigger in ctx.triggered)
    return [blocks.notice("Saved.", tone="success") if has_acted else None, _logo(after)]
