"""What the browser tab remembers. The server keeps nothing, so any worker can answer any request."""

import io
import json
import re
import uuid
import zipfile
from enum import StrEnum
from functools import cache
from typing import Any

from dash import Patch, State, dcc, set_props
from dash.development.base_component import Component

from pricing import Case, InputError
from pricing.analysis.assessment import with_chain_fit
from pricing.analysis.default_fit import with_lead_fit
from pricing.market.case import EXAMPLES

NOTIFICATIONS = "notifications"
_SHELF_CASES = 12
DOWNLOAD = "download"
_TAB_CHARACTERS = 4_600_000  # browsers allow a tab about five million, and drop a larger write silently
_CASE_CHARACTERS = _TAB_CHARACTERS // 2  # its tables may be held a second time, as drafts


class Store(StrEnum):
    CASE = "case"
    """The open case, less its explorer parameters."""
    PARAMETERS = "parameters"
    """The explorer's values by model. They are kept apart so that a slider does not wake every page."""
    DRAFT = "draft"
    """What was typed on the data page but could not go into the case."""
    OPENED = "opened"
    """Which case is open. It changes only when the case is replaced, which is when forms must be rebuilt."""
    SHELF = "shelf"
    """The other cases that this tab has had open, with their edits."""
    SETTINGS = "settings"
    """Forms as they were left: each model's calibration, fitted or not, and the security's terms, by case."""
    WATCHLIST = "watchlist"
    """The watchlist's settings, and how its file is to be read."""
    TOUR = "tour"
    """The guided tour's stop, and the case that was open before it."""
    MODEL = "model"
    """The key of the model last chosen."""


WORKSPACE = [State(store, "data") for store in (Store.OPENED, Store.CASE, Store.PARAMETERS, Store.DRAFT, Store.SHELF)]
"""The states from which a callback builds a `Workspace`."""


@cache
def fitted_example(name: str) -> Case:
    return with_chain_fit(with_lead_fit(Case.example(name)))


def stores() -> list[Component]:
    """The first example is fitted once, as the app starts, so that a new tab need not wait for it."""
    first = {
        Store.CASE: fitted_example(EXAMPLES[0]).to_dict(),
        Store.OPENED: {"id": EXAMPLES[0]},
        Store.MODEL: "",
    }
    return [dcc.Store(id=store, storage_type="session", data=first.get(store, {})) for store in Store]


def title(case: dict[str, Any]) -> str:
    return f"{case['issuer']} · {case['date']}"


def patch(store: Store, changes: dict[str, Any]) -> None:
    """Change single fields of a store, so that two quick edits cannot overwrite each other. None removes a field."""
    change = Patch()
    for name, value in changes.items():
        if value is None:
            del change[name]
        else:
            change[name] = value
    if changes:
        set_props(store, {"data": change})


def update(case: Case, **changes: Any) -> Case:
    """The case with these fields changed, in the tab too."""
    changed = case.replace(**changes)
    names = {name for name in changes if getattr(changed, name) != getattr(case, name)}
    patch(Store.CASE, changed.model_dump(mode="json", include=names, exclude_none=True) if names else {})
    return changed


def notification(text: str, colour: str = "red") -> dict[str, Any]:
    return {
        "id": text,  # so that one message does not show twice
        "action": "show",
        "message": text,
        "color": colour,
        "autoClose": 30_000 if colour == "red" else False,
        "withBorder": True,
    }


def announce(text: str, colour: str = "red") -> None:
    """Show a message, over any page. A refusal fades, and anything else stays until it is closed."""
    set_props(NOTIFICATIONS, {"sendNotifications": [notification(text, colour)]})


def download(content: bytes | str, filename: str) -> None:
    """From any callback, hand the user a file."""
    set_props(DOWNLOAD, {"data": dcc.send_bytes(content.encode() if isinstance(content, str) else content, filename)})


def file_stem(case: Case) -> str:
    name = re.sub(r"\W+", "-", case.issuer.lower()).strip("-")
    return f"{name or 'case'}-{case.date}"


def _size(data: Any) -> int:
    return len(json.dumps(data, separators=(",", ":")))


def make_room(case: dict[str, Any], shelf: dict[str, Any]) -> dict[str, Any]:
    """The shelf that fits beside this case. Cases that must go are handed to the user as files."""
    if (size := _size(case)) > _CASE_CHARACTERS:
        raise InputError(
            f"The case would take {size / 1e6:.1f} MB, and a browser tab can keep {_CASE_CHARACTERS / 1e6:.1f} MB. "
            "Use fewer quotes, or the Python library."
        )
    shelf, closed = dict(shelf), []
    while len(shelf) > _SHELF_CASES or _size(shelf) > _TAB_CHARACTERS - 2 * size + 2:
        entry = shelf.pop(next(iter(shelf)))
        closed.append(Case.from_dict(entry["case"] | {"parameters": entry["parameters"]}))
    if closed:
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for number, each in enumerate(closed, 1):
                archive.writestr(f"{number}-{file_stem(each)}.json", each.to_json())
        download(packed.getvalue(), "closed-cases.zip")
        names = "; ".join(title(each.to_dict()) for each in closed)
        announce(
            f"To make room in this tab, the oldest cases were closed and saved to your downloads: {names}.", "yellow"
        )
    return shelf


def _as_entered(entry: dict[str, Any]) -> dict[str, Any]:
    return entry | {"case": entry["case"] | {"fits": None, "chain_fits": None, "comparison": None}}


class Workspace:
    """The open case and the shelf. Opening a case shelves the one before it, so nothing typed is lost."""

    def __init__(self, opened: dict, case: dict, parameters: dict, draft: dict, shelf: dict) -> None:
        if len(shelf) > 2 * _SHELF_CASES:
            raise InputError(f"A tab holds up to {_SHELF_CASES} cases. Save the open one, and open it in a new tab.")
        self.id, self.shelf = opened["id"], dict(shelf)
        self.entry = {"case": case, "parameters": parameters, "draft": draft}

    def case(self) -> Case:
        """The open case, whole."""
        return Case.from_dict(self.entry["case"] | {"parameters": self.entry["parameters"]})

    def switch(self, id: str) -> None:
        """Go back to a case as it was left, or open an example."""
        self._enter(id, self.shelf.get(id) or self._entry(Case.example(id)))

    def open(self, case: Case) -> None:
        """Open a case beside those already there."""
        self._enter(uuid.uuid4().hex, self._entry(case))

    def restore(self, example: str) -> None:
        """Open an example as published. An edited copy of it moves to the shelf under a name of its own."""
        fresh = self._entry(Case.example(example))
        used = self.entry if self.id == example else self.shelf.get(example)
        if used and _as_entered(used) != _as_entered(fresh):
            self.shelf[uuid.uuid4().hex] = used
        self._enter(example, fresh)

    @staticmethod
    def _entry(case: Case) -> dict[str, Any]:
        data = case.to_dict()
        return {"parameters": data.pop("parameters"), "case": data, "draft": {}}

    def _enter(self, id: str, entry: dict[str, Any]) -> None:
        shelf = self.shelf | {self.id: self.entry}
        shelf.pop(id, None)
        changes: dict[str, Any] = {
            Store.SHELF: make_room(entry["case"], shelf),
            Store.OPENED: {"id": id, "visit": uuid.uuid4().hex},
        }
        for store, data in (changes | entry).items():
            set_props(str(store), {"data": data})
