"""Where a watchlist's firms and prices come from: the user's files, or the fictional example."""

from dataclasses import dataclass
from typing import Any, Self

from components.kit import file_reading, uploads
from components.kit.file_reading import File
from components.watchlist.listing import Choices, Listing, as_upload, title_of
from pricing import InputError
from pricing.analysis.screening import EXAMPLE
from pricing.analysis.screening.inputs import default_points, price_histories

FIRMS = uploads.KeptUpload("watchlist-firms")
PRICES = uploads.KeptUpload("watchlist-prices", adds=True)
_MOST_SECTORS = 20
FICTIONAL = "The example's firms and all their figures are fictional."

Received = list[dict[str, Any]] | None
"""An upload's files as the browser keeps them. Each has a "name", its "contents", and when it came "at"."""


@dataclass(frozen=True)
class Source:
    """The files behind a watchlist, as they were read."""

    firms: File
    prices: list[File]
    is_example: bool

    @classmethod
    def read(cls, firms: Received, prices: Received, overrides: dict[str, str]) -> Self:
        """Read the list of firms with the user's overrides, or the example if there is none, and the price files."""
        if firms:
            firms_file = file_reading.read(firms[0], overrides | {"kind": "firms"})
        else:
            firms_file = file_reading.read(as_upload(EXAMPLE.name, EXAMPLE.read_bytes()), {"kind": "firms"})
        price_files = [file_reading.read(file, {"kind": "history"}) for file in uploads.within_limit(prices)]
        return cls(firms_file, price_files, is_example=not firms)

    @classmethod
    def as_saved(cls, firms: Received, prices: Received, saved: dict[str, Any]) -> Self:
        """Read the files with the overrides in the tab's watchlist store, if those were made for this very upload."""
        if firms and saved.get("file") == firms[0]["at"]:
            return cls.read(firms, prices, saved["overrides"])
        return cls.read(firms, prices, {})

    def default_points(self) -> list[str]:
        """List the default points that the file has the columns for."""
        if not self.firms.quotes:
            return []
        return default_points(self.firms.quotes.tables["firms"])

    def label(self) -> str:
        """Say where the firms came from, for an export or for a case made of one."""
        return FICTIONAL if self.is_example else f"From the watchlist “{self.firms.name:.200}”."

    def sectors(self) -> list[str]:
        """List the sectors that may take a shock of their own: those with the most firms, by name."""
        if not self.firms.quotes:
            return []
        counts = self.firms.quotes.tables["firms"]["sector"].value_counts()
        return sorted(counts.index[:_MOST_SECTORS], key=str.casefold)

    def has_exposures(self) -> bool:
        """Tell whether the list is a book."""
        return bool(self.firms.quotes and self.firms.quotes.tables["firms"]["exposure"].notna().any())

    def listing(self, choices: Choices) -> Listing:
        """Gather the tables, with the reader's notes on a user's file. Raises InputError if it was not read."""
        quotes = self.firms.quotes
        if not quotes:
            reason = self.firms.refusal.plain if self.firms.refusal else None
            raise InputError(f"“{self.firms.name}” was not read. {reason}")
        price_tables = [(file.name, file.quotes.tables["history"]) for file in self.prices if file.quotes]
        title = "The example book" if self.is_example else title_of(self.firms.name)
        is_library = choices.library == "only"
        return Listing(
            title="The library's names" if is_library else title,
            origin="From the library." if is_library else self.label(),
            firms=quotes.tables["firms"],
            history=price_histories(price_tables),
            notes=[] if self.is_example else quotes.notes,
        )


def choices_in(saved: dict[str, Any]) -> Choices:
    """Read the user's choices from the watchlist's store, which also says how its file is read."""
    return Choices.from_dict({name: saved[name] for name in Choices.model_fields if name in saved})
