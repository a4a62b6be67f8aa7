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
DOWNLOAD = "download"

_REFUSAL_SHOWN = 30_000  # ms
_SHELF_CASES = 12
_TAB_CHARACTERS = 4_600_000  # browsers allow a tab about five million, and drop a larger write silently
_CASE_CHARACTERS = _TAB_CHARACTERS // 2  # its tables may be held a second time, as drafts


class Store(StrEnum):
    """The ids of the stores that a browser tab keeps."""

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
    """Return an example with the fits that the first page needs. Each process fits it only once."""
    return with_chain_fit(with_lead_fit(Case.example(name)))


def stores() -> list[Component]:
    """Build the tab's stores. A new tab opens on the first example, which is fitted as the app starts."""
    initial_data = {
        Store.CASE: fitted_example(EXAMPLES[0]).to_dict(),
        Store.OPENED: {"id": EXAMPLES[0]},
        Store.MODEL: "",
    }
    return [dcc.Store(id=store, storage_type="session", data=initial_data.get(store, {})) for store in Store]


def title(case: dict[str, Any]) -> str:
    """Name a stored case by its issuer and its date."""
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
    """Change some fields of the open case in the tab, and return the changed case."""
    changed = case.replace(**changes)
    changed_names = {name for name in changes if getattr(changed, name) != getattr(case, name)}
    if changed_names:
        patch(Store.CASE, changed.model_dump(mode="json", include=changed_names, exclude_none=True))
    return changed


def notification(text: str, colour: str = "red") -> dict[str, Any]:
    """Describe a message as Mantine's notifications take it. Red is for a refusal."""
    return {
        "id": text,  # so that one message does not show twice
        "action": "show",
        "message": text,
        "color": colour,
        "autoClose": _REFUSAL_SHOWN if colour == "red" else False,
        "withBorder": True,
    }


def announce(text: str, colour: str = "red") -> None:
    """Show a message, over any page. A refusal fades, and anything else stays until it is closed."""
    set_props(NOTIFICATIONS, {"sendNotifications": [notification(text, colour)]})


def download(content: bytes | str, filename: str) -> None:
    """Hand the user a file, from any callback."""
    data = content.encode() if isinstance(content, str) else content
    set_props(DOWNLOAD, {"data": dcc.send_bytes(data, filename)})


def file_stem(case: Case) -> str:
    """Name a case's file, without its suffix, by the issuer and the date."""
    name = re.sub(r"\W+", "-", case.issuer.lower()).strip("-")
    return f"{name or 'case'}-{case.date}"


def _size(data: Any) -> int:
    return len(json.dumps(data, separators=(",", ":")))


def make_room(case: dict[str, Any], shelf: dict[str, Any]) -> dict[str, Any]:
    """Return the shelf that fits beside this case. The oldest cases go first, and are handed to the user as files."""
    case_size = _size(case)
    if case_size > _CASE_CHARACTERS:
        raise InputError(
            f"The case would take {case_size / 1e6:.1f} MB, "
            f"and a browser tab can keep {_CASE_CHARACTERS / 1e6:.1f} MB. "
            "Use fewer quotes, or the Python library."
        )
    room = _TAB_CHARACTERS - 2 * case_size + _size({})  # an empty shelf always fits
    shelf = dict(shelf)
    closed = []
    while len(shelf) > _SHELF_CASES or _size(shelf) > room:
        oldest_id = next(iter(shelf))
        closed.append(_whole_case(shelf.pop(oldest_id)))
    if closed:
        _hand_back(closed)
    return shelf


def _hand_back(closed: list[Case]) -> None:
    """Download the cases that had to leave the shelf, as one archive, and say so."""
    zip_file = io.BytesIO()
    with zipfile.ZipFile(zip_file, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, case in enumerate(closed, start=1):
            archive.writestr(f"{number}-{file_stem(case)}.json", case.to_json())
    download(zip_file.getvalue(), "closed-cases.zip")
    titles = "; ".join(title(case.to_dict()) for case in closed)
    announce(f"To make room in this tab, the oldest cases were closed and saved to your downloads: {titles}.", "yellow")


def _new_entry(case: Case) -> dict[str, Any]:
    """Split a case into an entry, which is what the tab keeps of it: the data of three stores, by their ids."""
    data = case.to_dict()
    parameters = data.pop("parameters")
    return {"parameters": parameters, "case": data, "draft": {}}


def _whole_case(entry: dict[str, Any]) -> Case:
    return Case.from_dict(entry["case"] | {"parameters": entry["parameters"]})


def _without_fits(entry: dict[str, Any]) -> dict[str, Any]:
    """Blank an entry's fits, which leaves what the user entered."""
    case = entry["case"] | {"fits": None, "chain_fits": None, "comparison": None}
    return entry | {"case": case}


class Workspace:
    """The open case and the shelf. Opening a case shelves the one before it, so nothing typed is lost."""

    def __init__(self, opened: dict, case: dict, parameters: dict, draft: dict, shelf: dict) -> None:
        if len(shelf) > 2 * _SHELF_CASES:
            raise InputError(f"A tab holds up to {_SHELF_CASES} cases. Save the open one, and open it in a new tab.")
        self.id = opened["id"]
        self.shelf = dict(shelf)
        self.entry = {"case": case, "parameters": parameters, "draft": draft}

    def case(self) -> Case:
        """Return the open case, with its explorer parameters."""
        return _whole_case(self.entry)

    def switch(self, id: str) -> None:
        """Go back to a case as it was left, or open an example."""
        entry = self.shelf.get(id) or _new_entry(Case.example(id))
        self._enter(id, entry)

    def open(self, case: Case) -> None:
        """Open a case beside those already there."""
        self._enter(uuid.uuid4().hex, _new_entry(case))

    def restore(self, example: str) -> None:
        """Open an example as published. An edited copy of it moves to the shelf under a name of its own."""
        published = _new_entry(Case.example(example))
        users_copy = self.entry if self.id == example else self.shelf.get(example)
        if users_copy and _without_fits(users_copy) != _without_fits(published):
            self.shelf[uuid.uuid4().hex] = users_copy
        self._enter(example, published)

    def _enter(self, case_id: str, entry: dict[str, Any]) -> None:
        """Shelve the open case, and write another to the tab's stores."""
        shelf = self.shelf | {self.id: self.entry}
        shelf.pop(case_id, None)
        data_by_store: dict[str, Any] = {
            Store.SHELF: make_room(entry["case"], shelf),
            Store.OPENED: {"id": case_id, "visit": uuid.uuid4().hex},
            **entry,
        }
        for store, data in data_by_store.items():
            set_props(str(store), {"data": data})
