"""What the header and the pages share of the library: the author, links, and opening a revision."""

from typing import Any

import flask
from dash import set_props

from components.shell import session
from components.shell.session import Entry
from firmlens.library.records import Revision
from pricing import Case


def author() -> str:
    """Return the name that the guards gave to this request."""
    return flask.request.remote_user or "unknown"


def link(revision: Revision) -> str:
    """Return the path that opens this revision."""
    return f"/library?open={revision.case_id}&revision={revision.number}"


def origin_of(revision: Revision) -> dict[str, Any]:
    """Return what the browser keeps to say that a case came from this revision."""
    return {"case": revision.case_id, "revision": revision.number}


def based_on(origin: dict[str, Any] | None) -> tuple[str, int] | None:
    """Read the library's case id and revision from what the browser keeps."""
    return (str(origin["case"]), int(origin["revision"])) if origin else None


def open_revision(revision: Revision, case: Case) -> None:
    """Open a revision as it was saved. A copy of it that the user has edited stays beside it."""
    session.restore(f"library-{revision.case_id}-{revision.number}", Entry.of(case, origin_of(revision)))


def open_list(source: dict[str, Any]) -> None:
    """Put a saved list's files and settings on the watchlist."""
    for name, store in session.LIST_STORES.items():
        set_props(store, {"data": source[name]})
