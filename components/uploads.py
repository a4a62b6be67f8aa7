"""A file input that says when it refuses a file, and takes the same file twice."""

import base64
from typing import Any

from dash import ClientsideFunction, Input, Output, State, clientside_callback, dcc, html
from dash.development.base_component import Component

from pricing import InputError
from pricing.market.readers.sheets import BROWSER_LIMITS


class Upload:
    """`dcc.Upload` drops a large file silently, so a script checks sizes and passes on a list of files and refusals."""

    def __init__(self, id: str) -> None:
        self.id, self.store = id, f"{id}-file"
        self.received = Input(self.store, "data")
        clientside_callback(
            ClientsideFunction("firmlens", "receiveFiles"),
            Output(self.store, "data"),
            Output(id, "contents"),
            Input(id, "contents"),
            State(id, "filename"),
            State(f"{id}-limit", "data"),
            prevent_initial_call=True,
        )

    def layout(self, child: Any, **props: Any) -> Component:
        limit = dcc.Store(f"{self.id}-limit", data=BROWSER_LIMITS.megabytes * 1_000_000)
        return html.Div([dcc.Upload(child, id=self.id, **props), dcc.Store(self.store), limit])


def content(file: dict[str, Any]) -> bytes:
    """The bytes of a received file."""
    if file.get("contents") is None:
        BROWSER_LIMITS.check_size(file["size"])
        raise InputError(f"With the files before it, it passes the limit of {BROWSER_LIMITS.megabytes} MB at a time.")
    try:
        return base64.b64decode(file["contents"].partition(",")[2])
    except ValueError:
        raise InputError("It was damaged on its way. Try again.") from None
