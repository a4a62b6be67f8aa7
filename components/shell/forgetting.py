"""The header's Forget button, which removes a case, or everything, from this browser."""

from enum import StrEnum

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, callback, clientside_callback, html, set_props
from dash.development.base_component import Component

from components.shell import session


class Id(StrEnum):
    """The ids of the button and its dialog."""

    ASK = "forget-ask"
    DIALOG = "forget-dialog"
    CASE = "forget-case"
    EVERYTHING = "forget-everything"


def button() -> Component:
    """Build the button that opens the dialog."""
    return dmc.Button("Forget", id=Id.ASK, variant="default")


def dialog() -> Component:
    """Build the dialog, which says what the browser keeps."""
    explanation = (
        "This browser keeps your cases, their fits and the watchlist, even after it is closed. On a shared computer, "
        "forget everything before you leave. That cannot be undone. The library and your files are not touched."
    )
    buttons = [
        dmc.Button("Forget the open case", id=Id.CASE, variant="default"),
        dmc.Button("Forget everything", id=Id.EVERYTHING, color="red.9"),
    ]
    return dmc.Modal(
        html.Div([html.Div(explanation), dmc.Group(buttons, justify="end", gap=6)], className="stack"),
        id=Id.DIALOG,
        title="Forget work in this browser",
        closeButtonProps={"aria-label": "Close"},
    )


@callback(Input(Id.CASE, "n_clicks"), prevent_initial_call=True)
def forget_case(_clicks: int) -> None:
    """Remove the open case, and close the dialog."""
    session.forget_open_case()
    set_props(Id.DIALOG, {"opened": False})


clientside_callback(
    ClientsideFunction("firmlens", "yes"),
    Output(Id.DIALOG, "opened"),
    Input(Id.ASK, "n_clicks"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("workInHand", "forgetEverything"), Input(Id.EVERYTHING, "n_clicks"), prevent_initial_call=True
)
