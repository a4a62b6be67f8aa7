"""A file input that says when it refuses a file, and takes the same file twice."""

import base64
from typing import Any, ClassVar

from dash import ClientsideFunction, Input, Output, State, clientside_callback, dcc, html, set_props
from dash.development.base_component import Component

from pricing import InputError
from pricing.readers.limits import BROWSER_LIMITS

_MOST_FILES = 100


class Upload:
    """A file input, whose `received` is the input of a callback that takes its files.

    `dcc.Upload` drops a large file silently, so a script checks sizes and passes on a list of files and refusals.
    """

    def __init__(self, id: str) -> None:
        self.id = id
        self.store = f"{id}-file"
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
        """Wrap a button or a drop zone, so that it takes files."""
        limit = dcc.Store(f"{self.id}-limit", data=BROWSER_LIMITS.megabytes * 1_000_000)
        return html.Div([dcc.Upload(child, id=self.id, **props), dcc.Store(self.store), limit])


class KeptUpload(Upload):
    """A file input whose files outlast the page and the tab, in the shell's store `kept`."""

    all: ClassVar[list["KeptUpload"]] = []

    def __init__(self, id: str, *, adds: bool = False) -> None:
        """Register the input's callbacks. With `adds`, new files join those already there."""
        super().__init__(id)
        self.kept = f"{id}-kept"
        KeptUpload.all.append(self)
        states = [State(id, "id")]
        if adds:
            states.append(State(self.kept, "data"))
        clientside_callback(
            ClientsideFunction("firmlens", "keepFiles"),
            self.received,
            *states,
            prevent_initial_call=True,
        )

    def forget(self) -> None:
        """Drop the files that are kept. Any callback may call it."""
        set_props(self.kept, {"data": []})


def within_limit(files: list[dict[str, Any]] | None) -> list[dict[str, Any]]:
    """Return the received files as a list. Raises InputError if there are too many."""
    files = files or []
    if len(files) > _MOST_FILES:
        raise InputError(f"There are {len(files):,} files, and the limit is {_MOST_FILES} at a time.")
    return files


def content(file: dict[str, Any]) -> bytes:
    """Return the bytes of a received file. Raises InputError, with the reason, if they did not arrive."""
    if file.get("contents") is None:
        BROWSER_LIMITS.check_size(file["size"])
        raise InputError(f"With the files before it, it passes the limit of {BROWSER_LIMITS.megabytes} MB at a time.")
    _, _, encoded = file["contents"].partition(",")  # a data URL
    try:
        return base64.b64decode(encoded)
    except ValueError:
        raise InputError("It was damaged on its way. Try again.") from None
