"""What the browser remembers. The server keeps nothing, so any worker can answer any request.

assets/work_in_hand.js writes the stores to the browser's database as they change, and fills them as a page loads.
"""

import re
import uuid
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any, Self

from dash import ClientsideFunction, Input, Patch, State, clientside_callback, dcc, set_props
from dash.development.base_component import Component

from components.shell.examples import fitted_example
from pricing import Case
from pricing.market.case import EXAMPLES

NOTIFICATIONS = "notifications"
DOWNLOAD = "download"

_SHOWN_FOR = {"red": 30_000, "green": 6000}  # ms


class Store(StrEnum):
    """The ids of the stores that hold the work in hand."""

    CASE = "case"
    """The open case, less its explorer parameters."""
    PARAMETERS = "parameters"
    """The explorer's values by model. They are kept apart so that a slider does not wake every page."""
    DRAFT = "draft"
    """What was typed on the data page but could not go into the case."""
    ORIGIN = "origin"
    """The library's case and revision that the open case came from, or was last saved as."""
    OPENED = "opened"
    """Which case is open. It changes only when the case is replaced, which is when forms must be rebuilt."""
    SHELF = "shelf"
    """The title of every case that the browser keeps, by its id."""
    ORDER = "case-order"
    """What the browser is to do next with its cases: open, switch, restore or forget one."""
    UPLOAD = "upload-in-hand"
    """What the data page made of its last upload. It outlasts the page, but not a reload."""
    SETTINGS = "settings"
    """Forms as they were left: each model's calibration, fitted or not, and the security's terms, by case."""
    WATCHLIST = "watchlist"
    """The watchlist's settings, and how its file is to be read."""
    TOUR = "tour"
    """The guided tour's stop, and the case that was open before it."""
    MODEL = "model"
    """The key of the model last chosen."""


_PARTS = (Store.CASE, Store.PARAMETERS, Store.DRAFT, Store.ORIGIN)
LIST_STORES = {"firms": "watchlist-firms-kept", "prices": "watchlist-prices-kept", "choices": Store.WATCHLIST}
"""The stores that hold the watchlist, by their names in a list that the library keeps."""

_SHARED = (Store.SETTINGS, Store.WATCHLIST, LIST_STORES["firms"], LIST_STORES["prices"])
_OF_ONE_TAB = (Store.TOUR, Store.MODEL)

ENTRY = [State(store, "data") for store in _PARTS]
"""The states from which a callback builds the open case's `Entry`."""


@dataclass(frozen=True)
class Entry:
    """What the browser keeps of one case: the data of four stores."""

    case: dict[str, Any]
    parameters: dict[str, Any]
    draft: dict[str, Any] = field(default_factory=dict)
    origin: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, case: Case, origin: dict[str, Any] | None = None) -> Self:
        """Split a case into its parts."""
        data = case.to_dict()
        parameters = data.pop("parameters")
        return cls(data, parameters, origin=origin or {})

    def whole_case(self) -> Case:
        """Return the case, with its explorer parameters."""
        return Case.from_dict(self.case | {"parameters": self.parameters})


def stores() -> list[Component]:
    """Build the stores. A browser that keeps no case opens on the first example."""
    initial_data = {
        Store.CASE: fitted_example(EXAMPLES[0]).to_dict(),
        Store.OPENED: {"id": EXAMPLES[0]},
        Store.MODEL: "",
    }
    return [
        dcc.Store(store, storage_type="session" if store in _OF_ONE_TAB else "memory", data=initial_data.get(store, {}))
        for store in Store
    ]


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
    """Describe a message as Mantine's notifications take it. Red is for a refusal, and green for a success."""
    return {
        "id": text,  # so that one message does not show twice
        "action": "show",
        "message": text,
        "color": colour,
        "autoClose": _SHOWN_FOR.get(colour, False),
        "withBorder": True,
    }


def announce(text: str, colour: str = "red") -> None:
    """Show a message, over any page. A refusal or a success fades, and anything else stays until it is closed."""
    set_props(NOTIFICATIONS, {"sendNotifications": [notification(text, colour)]})


def download(content: bytes | str, filename: str) -> None:
    """Hand the user a file, from any callback."""
    data = content.encode() if isinstance(content, str) else content
    set_props(DOWNLOAD, {"data": dcc.send_bytes(data, filename)})


def file_stem(case: Case) -> str:
    """Name a case's file, without its suffix, by the issuer and the date."""
    return f"{file_name(case.issuer)}-{case.date}"


def tabled_file_name(case: Case, revision: int) -> str:
    """Name the PDF that was tabled with a revision of a case."""
    return f"{file_stem(case)}-revision-{revision}.pdf"


def file_name(title: str) -> str:
    """Reduce a title to letters, digits and hyphens."""
    return re.sub(r"\W+", "-", title.lower()).strip("-") or "case"


def _order(action: str, case_id: str | None, entry: Entry | None, leaving: Entry | None = None) -> None:
    order = {
        "action": action,
        "id": case_id,
        "entry": asdict(entry) if entry else None,
        "leaving": asdict(leaving) if leaving else None,
        "number": uuid.uuid4().hex,  # so that the same order can be given twice
    }
    set_props(Store.ORDER, {"data": order})


def open_case(case: Case, *, leaving: Entry | None = None) -> None:
    """Open a case beside those already there. The one that was open stays as it is, or else as `leaving`."""
    _order("open", None, Entry.of(case), leaving)


def switch_to(case_id: str) -> None:
    """Go back to a case as it was left, or open an example."""
    _order("switch", case_id, Entry.of(fitted_example(case_id)) if case_id in EXAMPLES else None)


def restore(case_id: str, entry: Entry) -> None:
    """Open a case as it was published or saved. An edited copy of it stays, under an id of its own."""
    _order("restore", case_id, entry)


def restore_example(name: str) -> None:
    """Open an example as published."""
    restore(name, Entry.of(fitted_example(name)))


def forget_open_case() -> None:
    """Remove the open case from the browser, and go to the first example."""
    _order("forget", EXAMPLES[0], Entry.of(fitted_example(EXAMPLES[0])))


clientside_callback(
    ClientsideFunction("workInHand", "keepCase"),
    [Input(store, "data") for store in (Store.OPENED, *_PARTS)],
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("workInHand", "keepShared"),
    [Input(store, "data") for store in _SHARED],
    prevent_initial_call=True,
)
clientside_callback(ClientsideFunction("workInHand", "carryOut"), Input(Store.ORDER, "data"), prevent_initial_call=True)
