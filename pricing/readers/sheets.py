"""A file's cells, before anything is known of what they mean."""

from collections.abc import Sequence
from typing import Any, NamedTuple

Row = Sequence[Any]


class Sheet(NamedTuple):
    """Cells as the file holds them. Row 0 is the file's first row, so that messages can point at it."""

    name: str
    rows: list[Row]
    delimiter: str = ""


class Book(NamedTuple):
    """A file's sheets, and what was assumed in opening it. A text file has one sheet, with no name."""

    sheets: list[Sheet]
    notes: tuple[str, ...] = ()
