"""A list of firms as it was read, and everything that the user has chosen for it."""

import base64
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any, Literal, NamedTuple

import pandas as pd

from firmlens.library import open_lists
from firmlens.library.records import LONGEST_NAME
from pricing import InputError
from pricing.analysis.book import Book, review_book
from pricing.analysis.book.settings import BookSettings
from pricing.analysis.screening.settings import Settings
from pricing.analysis.stress import PRESETS
from pricing.market.records import Name, Record
from pricing.readers.own_columns import own_titles

LIBRARY_ROLES = {
    "none": "Leave the library out",
    "listed": "Assess listed names from the library",
    "all": "Also add the library's other names",
    "only": "The library's names alone",
}
_USUAL_SHOCK = PRESETS["Sell-off"]


class Choices(Record):
    """The settings of the screen and of the book, and what the library adds. A saved list keeps them."""

    settings: Settings = Settings()
    book: BookSettings = BookSettings()
    library: Literal["none", "listed", "all", "only"] = "none"
    earlier: Name | None = None
    """The id of the saved list to compare with."""


class Scenario(NamedTuple):
    """A book that has taken a shock."""

    book: Book
    is_usual: bool
    """Whether the user set no shock, so that the usual sell-off stands in."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Listing:
    """The firms and their prices, from a page or from the command line."""

    title: str
    origin: str
    """A sentence on where the firms came from."""
    firms: pd.DataFrame
    history: pd.DataFrame | None
    notes: list[str]
    """The reader's."""

    def book(self, choices: Choices) -> Book:
        """Screen the firms and review them as a book."""
        firms = self.firms
        assessed_names = None
        if choices.library != "none":
            assessed_names = open_lists().assessed_names()
        if choices.library == "only":
            firms = firms.drop(columns=own_titles(firms)).iloc[:0]
        if choices.library == "only" and not assessed_names:
            raise InputError("The library has no case yet. Save one, or leave the library out.")
        book = review_book(
            firms,
            choices.settings,
            choices.book,
            history=self.history,
            assessed_names=assessed_names,
            adds_assessed=choices.library in ("all", "only"),
            earlier=open_lists().snapshot(choices.earlier) if choices.earlier else None,
        )
        return book if choices.library == "only" else replace(book, reading_notes=self.notes)

    def scenario(self, choices: Choices, book: Book | None = None) -> Scenario:
        """Give the book under the user's shock, or else under the usual one. `book` is the one for these choices."""
        if choices.settings.has_shock:
            return Scenario(book or self.book(choices), is_usual=False)
        shocked = choices.settings.replace(shock=_USUAL_SHOCK, sector_shocks={})
        return Scenario(self.book(choices.replace(settings=shocked)), is_usual=True)


def title_of(file_name: str) -> str:
    """Make a list's title of its file's name."""
    words = PurePath(file_name).stem.replace("_", " ")[:LONGEST_NAME]
    return words[:1].upper() + words[1:]


def as_upload(name: str, content: bytes) -> dict[str, Any]:
    """Dress a file as a browser sends it: in base64, after a comma."""
    return {"name": name, "contents": f",{base64.b64encode(content).decode()}", "size": len(content), "at": 0}
