"""Where a watchlist's firms and prices come from: the user's files, or the fictional example."""

import base64
from typing import Any, NamedTuple

from components.kit import file_reading, uploads
from components.kit.file_reading import File
from pricing import InputError
from pricing.analysis.screening import EXAMPLE, Screen, screen
from pricing.analysis.screening.inputs import default_points, price_histories
from pricing.analysis.screening.settings import Settings

FIRMS, PRICES = uploads.KeptUpload("watchlist-firms"), uploads.KeptUpload("watchlist-prices", adds=True)
FICTIONAL = "The example's firms and all their figures are fictional."

Received = list[dict[str, Any]] | None


class Source(NamedTuple):
    firms: File
    prices: list[File]
    is_example: bool

    @classmethod
    def of(cls, firms: Received, prices: Received, overrides: dict[str, str]) -> "Source":
        file = (
            firms[0]
            if firms
            else {"name": EXAMPLE.name, "contents": f",{base64.b64encode(EXAMPLE.read_bytes()).decode()}"}
        )
        read = file_reading.read(file, (overrides if firms else {}) | {"kind": "firms"})
        return cls(
            read, [file_reading.read(each, {"kind": "history"}) for each in uploads.within_limit(prices)], not firms
        )

    def default_points(self) -> list[str]:
        return default_points(self.firms.quotes.tables["firms"]) if self.firms.quotes else []

    def label(self) -> str:
        return FICTIONAL if self.is_example else f"From the watchlist “{self.firms.name:.200}”."

    def screened(self, settings: Settings) -> Screen:
        if not (quotes := self.firms.quotes):
            raise InputError(f"“{self.firms.name}” was not read. {self.firms.refusal and self.firms.refusal.plain}")
        history = price_histories((file.name, file.quotes.tables["history"]) for file in self.prices if file.quotes)
        result = screen(quotes.tables["firms"], settings, history)
        notes = result.notes + quotes.notes * (not self.is_example)
        return result._replace(notes=notes)
