"""Where a watchlist's firms and prices come from: the user's files, or the fictional example."""

import base64
from dataclasses import dataclass
from typing import Any, Self

from components.kit import file_reading, uploads
from components.kit.file_reading import File
from pricing import InputError
from pricing.analysis.screening import EXAMPLE, Screen, screen
from pricing.analysis.screening.inputs import default_points, price_histories
from pricing.analysis.screening.settings import Settings

FIRMS = uploads.KeptUpload("watchlist-firms")
PRICES = uploads.KeptUpload("watchlist-prices", adds=True)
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
            firms_file = file_reading.read(_example_as_upload(), {"kind": "firms"})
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

    def screened(self, settings: Settings) -> Screen:
        """Solve every firm, and add the reader's notes on a user's file. Raises InputError if it was not read."""
        quotes = self.firms.quotes
        if not quotes:
            reason = self.firms.refusal.plain if self.firms.refusal else None
            raise InputError(f"“{self.firms.name}” was not read. {reason}")
        price_tables = [(file.name, file.quotes.tables["history"]) for file in self.prices if file.quotes]
        result = screen(quotes.tables["firms"], settings, price_histories(price_tables))
        if self.is_example:
            return result
        return result._replace(notes=result.notes + quotes.notes)


def _example_as_upload() -> dict[str, str]:
    """Dress the example as a browser sends a file: in base64, after a comma."""
    encoded = base64.b64encode(EXAMPLE.read_bytes()).decode()
    return {"name": EXAMPLE.name, "contents": f",{encoded}"}
