"""The case library: what users have chosen to save, in a database.

SQLAlchemy is slow to import, and a page that saves nothing has no need of it, so it waits for `open_library`.
"""

import getpass
import os
from functools import cache
from typing import TYPE_CHECKING

from firmlens.library.records import Letterhead, LibraryUnavailable

if TYPE_CHECKING:
    from firmlens.library.cases import Library
    from firmlens.library.letterhead import Letterheads
    from firmlens.library.lists import Lists
    from firmlens.library.minutes import Minutes

URL_VARIABLE = "FIRMLENS_LIBRARY_URL"


def open_library() -> "Library":
    """Return the library that FIRMLENS_LIBRARY_URL names, or else the one in the user's data folder."""
    return _library_at(os.environ.get(URL_VARIABLE, ""))


def open_minutes() -> "Minutes":
    """Return that library's tabled reports and decisions."""
    from firmlens.library.minutes import Minutes

    return Minutes(open_library())


def open_lists() -> "Lists":
    """Return that library's lists of firms."""
    from firmlens.library.lists import Lists

    return Lists(open_library())


def open_letterheads() -> "Letterheads":
    """Return that library's letterhead."""
    from firmlens.library.letterhead import Letterheads

    return Letterheads(open_library().database)


def letterhead_if_any() -> Letterhead:
    """Return the organisation's name and logo. A library that cannot be reached must not stop a report."""
    try:
        return open_letterheads().current()
    except LibraryUnavailable:
        return Letterhead()


@cache
def _library_at(url: str) -> "Library":
    from firmlens.library.cases import Library
    from firmlens.library.database import Database

    return Library(Database(url))


def local_author() -> str:
    """Return the name of the user who runs this process."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container may run under a number that has no name
        return "unknown"
