"""A file input that says when it refuses a file, and takes the same file twice."""

import base64
from typing import Any

from dash import ClientsideFunction, Input, Output, State, clientside_callback, dcc, html
from dash.development.base_component import Component

from pricing import InputError

MAX_MEGABYTES = 25


class Upload:
    """`dcc.Upload` drops a large file silently, so a script checks the size and passes on the file or the refusal."""

    def __init__(self, id: str) -> None:
        self.id, self._store = id, f"{id}-file"
        self.received = Input(self._store, "data")
        clientside_callback(
            ClientsideFunction("firmlens", "receiveFile"),
            Output(self._store, "data"),
            Output(id, "contents"),
            Input(id, "contents"),
            State(id, "filename"),
            State(f"{id}-limit", "data"),
            prevent_initial_call=True,
        )

    def layout(self, child: Any, **props: Any) -> Component:
        limit = dcc.Store(f"{self.id}-limit", data=MAX_MEGABYTES * 1_000_000)
        return html.Div([dcc.Upload(child, id=self.id, **props), dcc.Store(self._store), limit])


def content(file: dict[str, Any]) -> bytes:
    """The bytes of a received file."""
    if file.get("contents") is None:
        raise InputError(f"It is {file['size'] / 1e6:,.0f} MB, and the limit is {MAX_MEGABYTES} MB.")
    try:
        return base64.b64decode(file["contents"].partition(",")[2])
    except ValueError:
        raise InputError("It was damaged on its way. Try again.") from None
