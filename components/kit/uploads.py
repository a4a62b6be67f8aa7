"""A file input that says when it refuses a file, and takes the same file twice."""

import base64
from typing import Any, ClassVar

from dash import ClientsideFunction, Input, Output, State, clientside_callback, dcc, html, set_props
from dash.development.base_component import Component

from pricing import InputError
from pricing.readers.sheets import BROWSER_LIMITS

_MOST_FILES = 100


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


class KeptUpload(Upload):
    """Its files stay in the shell's store `kept` through a change of page, and through a reload if they are small."""

    all: ClassVar[list["KeptUpload"]] = []

    def __init__(self, id: str, *, adds: bool = False) -> None:
        """With `adds`, new files join those already there."""
        super().__init__(id)
        self.kept, self._saved = f"{id}-kept", f"{id}-saved"
        KeptUpload.all.append(self)
        clientside_callback(
            ClientsideFunction("firmlens", "keepFiles"),
            self.received,
            State(id, "id"),
            *[State(self.kept, "data")] * adds,
            prevent_initial_call=True,
        )
        clientside_callback(
            ClientsideFunction("firmlens", "restoreFiles"),
            Output(self.kept, "data"),
            Input(self._saved, "data"),
            State(self.kept, "data"),
        )

    def stores(self) -> list[Component]:
        return [dcc.Store(self.kept), dcc.Store(self._saved, storage_type="session")]

    def forget(self) -> None:
        for store in (self.kept, self._saved):
            set_props(store, {"data": []})


def within_limit(files: list[dict[str, Any]] | None) -> list[dict[str, Any]]:
    if len(files := files or []) > _MOST_FILES:
        raise InputError(f"There are {len(files):,} files, and the limit is {_MOST_FILES} at a time.")
    return files


def content(file: dict[str, Any]) -> bytes:
    """The bytes of a received file."""
    if file.get("dropped"):
        raise InputError("It was too large to keep through the reload. Upload it again.")
    if file.get("contents") is None:
        BROWSER_LIMITS.check_size(file["size"])
        raise InputError(f"With the files before it, it passes the limit of {BROWSER_LIMITS.megabytes} MB at a time.")
    try:
        return base64.b64decode(file["contents"].partition(",")[2])
    except ValueError:
        raise InputError("It was damaged on its way. Try again.") from None
