"""The case library: what users have chosen to save, in a database.

SQLAlchemy is slow to import, and a page that saves nothing has no need of it, so it waits for `open_library`.
"""

import getpass
import os
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from firmlens.library.cases import Library

URL_VARIABLE = "FIRMLENS_LIBRARY_URL"


def open_library() -> "Library":
    """Return the library that FIRMLENS_LIBRARY_URL names, or else the one in the user's data folder."""
    return _library_at(os.environ.get(URL_VARIABLE, ""))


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
