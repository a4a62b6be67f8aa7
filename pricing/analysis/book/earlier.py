"""A list as it stood when it was saved, and what has changed since."""

import datetime as dt
from typing import NamedTuple

import pandas as pd

from pricing.analysis.book.settings import SOURCES, Source
from pricing.analysis.screening.volatility import match_keys
from pricing.market.records import Record


class SavedName(Record):
    """One name's figures, over all of its rows."""

    name: str
    exposure: float | None = None
    probability: float | None = None
    """Over one year."""
    rating: str | None = None


class SavedTotals(Record):
    """A book's loss figures."""

    exposure: float
    expected_loss: float
    value_at_risk: float
    expected_shortfall: float
    confidence: float


class Snapshot(Record):
    """What a later list is compared with. The library keeps it, so a field may be added but never changed."""

    title: str
    date: dt.date
    source: Source
    names: tuple[SavedName, ...]
    totals: SavedTotals | None = None

    def table(self) -> pd.DataFrame:
        """Give the names' figures, indexed by the key that they are matched on."""
        table = pd.DataFrame([dict(name) for name in self.names], columns=list(SavedName.model_fields))
        table = table.astype({"name": "str", "exposure": float, "probability": float, "rating": "str"})
        return table.set_axis(pd.Index(match_keys(table["name"])))


def saved_names(names: pd.DataFrame) -> tuple[SavedName, ...]:
    """Turn a table with a row for each name into records."""
    names = names.rename(columns={"one_year_probability": "probability"}).dropna(subset="name")
    cells = names[list(SavedName.model_fields)].astype(object)
    return tuple(SavedName.from_dict(row) for row in cells.where(cells.notna(), None).to_dict("records"))


class Comparison(NamedTuple):
    """A list beside an earlier one."""

    earlier: Snapshot
    columns: pd.DataFrame
    """For each row of today's list, its name's figures then."""
    joined: list[str]
    left: list[str]
    notes: list[str]


def compare(table: pd.DataFrame, source: Source, earlier: Snapshot) -> Comparison:
    """Match today's rows, whose probabilities come from `source`, to the earlier list's names."""
    before = earlier.table()
    before = before[~before.index.duplicated()]
    keys = match_keys(table["name"])
    tickers = match_keys(table["ticker"])
    keys = keys.mask(~keys.isin(before.index) & tickers.isin(before.index), tickers)  # a list may go by tickers
    matched = before.reindex(keys).set_axis(table.index)
    columns = {
        "earlier_one_year_probability": matched["probability"],
        "probability_change": table["one_year_probability"] - matched["probability"],
        "earlier_rating": matched["rating"],
        "earlier_exposure": matched["exposure"],
    }
    joined = table["name"][matched["name"].isna()].dropna().unique().tolist()
    left = before["name"][~before.index.isin(keys)].tolist()
    notes = []
    if source != earlier.source:
        notes.append(
            f"The earlier list's probabilities were “{SOURCES[earlier.source]}”, and these are “{SOURCES[source]}”. "
            "The changes therefore mix a change of method with a change of risk."
        )
    return Comparison(earlier, pd.DataFrame(columns), joined, left, notes)
