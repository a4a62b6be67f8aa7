"""What the market said of one issuer on one date: its facts and its quotes."""

import datetime as dt
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter
from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, field_validator

from pricing.errors import InputError
from pricing.market.cds import Convention, HazardCurve
from pricing.market.conventions import Terms
from pricing.market.curves import ZeroCurve
from pricing.market.dating import AGEING, DATED_INPUTS, SERIES, Days, date_warnings
from pricing.market.par_spreads import curve_from_quotes, par_quotes
from pricing.market.records import (
    BalanceSheet,
    BondQuote,
    CdsDay,
    CdsQuote,
    Name,
    OptionQuote,
    PricePoint,
    RateDay,
    RatePoint,
    Record,
)
from pricing.quantities import DIVIDEND_YIELD, EQUITY_VOL, RECOVERY, SHARE_PRICE, Quantity, Unit

UNNAMED = "Unnamed issuer"
MAX_ROWS = {"cds": 40, "rates": 200, "options": 10_000, "history": 10_000, "balance_sheets": 400, "bonds": 500}
MAX_DAYS = MAX_ROWS["history"]

ROW_KEYS = {
    "rates": "tenor",
    "cds": "tenor",
    "history": "date",
    "balance_sheets": "date",
    "cds_history": "date",
    "rate_history": "date",
}
"""The tables that have one row for each value of a column, in its order."""

ORIGIN_FIELDS = ("dated", "undated", "last_quoted_close", "named_after_bonds")
"""The fields that say where the inputs came from, and when they were observed."""

ASSUMED_RATE = 0.04
NO_RATES_NOTE = f"The case has no rates, so a flat {Unit.PERCENT.exact(ASSUMED_RATE)} is assumed."
"""The flat rate used, with a warning, while a case has no rates."""
ASSUMED_SHARE_PRICE = 100.0
"""Spreads and probabilities do not depend on the money unit, so a case with CDS alone can do with any price."""

_zero_curve = lru_cache(maxsize=16)(ZeroCurve)  # every model asks for the curve, and checking one takes time


class MarketData(Record):
    """An issuer's facts and quotes on one date. Debts and market caps are totals; other money is per share.

    Rates, spreads, volatilities and the recovery are decimals, and tenors are in years.
    """

    quantities = {
        "share_price": replace(SHARE_PRICE, name="share_price", help="Every fitted model matches this price exactly."),
        "share_count": Quantity(
            name="share_count",
            label="Shares outstanding",
            unit=Unit.NUMBER,
            above=0,
            help="The share count turns total debt into debt per share.",
        ),
        "debt": Quantity(
            name="debt",
            label="Total debt",
            unit=Unit.MONEY,
            at_least=0,
            help="Face value, in the share price's currency.",
        ),
        "equity_vol": replace(
            EQUITY_VOL,
            help="The share's yearly volatility. With the debt, it gives a default probability.",
        ),
        "dividend_yield": replace(DIVIDEND_YIELD, help="The yield sets the forward price at which options are read."),
        "recovery": replace(
            RECOVERY,
            label="CDS recovery",
            help="The share of face value that creditors are assumed to get back in a default.",
        ),
    }

    issuer: Annotated[str, Field(max_length=120)] = UNNAMED
    ticker: Name | None = None
    date: dt.date = Field(default_factory=dt.date.today, ge=dt.date(1950, 1, 1), lt=dt.date(2098, 1, 1))
    source: Annotated[str, Field(max_length=1000)] = ""
    share_price: float | None = None
    share_count: float | None = None
    debt: float | None = None
    equity_vol: float | None = None
    dividend_yield: float = 0.0
    recovery: float = 0.4
    convention: Convention = Convention.QUARTERLY
    rates: Annotated[tuple[RatePoint, ...], Field(max_length=MAX_ROWS["rates"])] = ()
    cds: Annotated[tuple[CdsQuote, ...], Field(max_length=MAX_ROWS["cds"])] = ()
    options: Annotated[tuple[OptionQuote, ...], Field(max_length=MAX_ROWS["options"])] = ()
    history: Annotated[tuple[PricePoint, ...], Field(max_length=MAX_ROWS["history"])] = ()
    balance_sheets: Annotated[tuple[BalanceSheet, ...], Field(max_length=MAX_ROWS["balance_sheets"])] = ()
    bonds: Annotated[tuple[BondQuote, ...], Field(max_length=MAX_ROWS["bonds"])] = ()
    cds_history: Annotated[tuple[CdsDay, ...], Field(max_length=MAX_DAYS)] = ()
    """The CDS curve on each day that the files held, up to the case's date."""
    rate_history: Annotated[tuple[RateDay, ...], Field(max_length=MAX_DAYS)] = ()
    dated: Annotated[dict[Name, dt.date], Field(max_length=20)] = {}
    """The day of each input that came from a file. An input that is not here or in `undated` is of the case's date."""
    undated: Annotated[tuple[Name, ...], Field(max_length=20)] = ()
    """The inputs whose file gave no date."""
    last_quoted_close: dt.date | None = None
    """The history's closes after this day are its market caps over the share count of this day."""
    named_after_bonds: bool = False
    """The issuer's name is that of its bonds, which may be a subsidiary's, so a later file may give a better one."""

    @field_validator(*ROW_KEYS)
    @classmethod
    def _in_order(cls, rows: tuple[Record, ...], info: ValidationInfo) -> tuple[Record, ...]:
        """Sort a table by its key column, and refuse a key that appears twice."""
        column = ROW_KEYS[str(info.field_name)]
        key = attrgetter(column)
        ordered = tuple(sorted(rows, key=key))
        for earlier, later in pairwise(map(key, ordered)):
            if earlier == later:
                raise InputError(f"The {column} {earlier} appears twice.")
        return ordered

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields changed, such as `case.replace(share_price=20)`.

        A changed input becomes the user's own, and so is of the case's date. A wrong value raises `InputError`.
        """
        changed = super().replace(**changes)
        edited = [name for name in changes if getattr(changed, name) != getattr(self, name)]
        stated_origins = {name: getattr(changed, name) for name in ORIGIN_FIELDS if name in changes}
        return changed.with_own(edited).model_copy(update=stated_origins)

    def with_own(self, inputs: Collection[str]) -> Self:
        """Return a copy in which these inputs are the user's own: they are of the case's date, whatever it becomes."""
        origins = {
            "dated": {name: day for name, day in self.dated.items() if name not in inputs},
            "undated": tuple(name for name in self.undated if name not in inputs),
            "last_quoted_close": None if "history" in inputs else self.last_quoted_close,
            "named_after_bonds": self.named_after_bonds and "issuer" not in inputs,
        }
        return self.model_copy(update=origins)

    def observed(self, days: Days) -> Self:
        """Return a copy in which these inputs were observed on these days. None means that the file gave no date."""
        all_days = self.days_observed() | dict(days)
        dated = {name: day for name, day in sorted(all_days.items()) if day}
        undated = sorted(name for name, day in all_days.items() if day is None)
        return self.replace(dated=dated, undated=undated)

    def days_observed(self) -> dict[str, dt.date | None]:
        """Return the day of each input that came from a file, or None where the file gave no date."""
        return {**self.dated, **dict.fromkeys(self.undated)}

    def observed_on(self, name: str) -> dt.date | None:
        """Return the day on which an input, such as "share_price" or "cds", was observed.

        It is None if the input's file gave no date, and the case's date if the input came from no file.
        """
        if name not in DATED_INPUTS:
            raise InputError(f"name is {name!r:.40}, but must be one of {', '.join(DATED_INPUTS)}.", field="name")
        return self.days_observed().get(name, self.date)

    @property
    def spot(self) -> float:
        """The share price, or 100 in its place where the case has none."""
        return self.share_price or ASSUMED_SHARE_PRICE

    @property
    def debt_per_share(self) -> float | None:
        """The total debt over the share count. None unless those and the share price are all known."""
        if self.debt and self.share_count and self.share_price:
            return self.debt / self.share_count
        return None

    def zero_curve(self) -> ZeroCurve:
        """Return the riskless curve, continuously compounded. It is a flat 4% where the case has no rates."""
        if not self.rates:
            return ZeroCurve.of(ASSUMED_RATE)
        return _zero_curve(tuple(row.tenor for row in self.rates), tuple(row.rate for row in self.rates))

    def cds_terms(self) -> Terms:
        """Return the terms that say when the case's CDS pay their premiums and their protection."""
        return self.convention.on(self.date)

    def hazard_curve(self) -> HazardCurve:
        """Bootstrap the hazard curve that the CDS quotes imply with no model, at the case's recovery.

        Raises `InputError` if there are no quotes, or if no hazards of zero or more reprice them.

            Case.example("lehman-2008-09-12").hazard_curve().default_probability(5)
        """
        return curve_from_quotes(self.cds, self.date, self.recovery, self.zero_curve(), self.cds_terms())

    def par_quotes(self) -> tuple[CdsQuote, ...]:
        """Return the CDS quotes, each with its par spread. Quoted spreads and upfronts are converted."""
        return par_quotes(self.cds, self.date, self.recovery, self.zero_curve(), self.cds_terms())

    def days_that_matter(self) -> dict[str, dt.date | None]:
        """Return the day of each input that a result can rest on.

        A series counts by its last row up to the case's date.
        """
        days = {name: self.observed_on(name) for name in DATED_INPUTS if getattr(self, name)}
        if not any(bond.price for bond in self.bonds):
            days.pop("bonds", None)
        if not (self.debt or self.history):
            days.pop("share_count", None)
        for name in SERIES:
            row_days = [row.date for row in getattr(self, name)]
            if row_days:
                days[name] = max((day for day in row_days if day <= self.date), default=row_days[-1])
        if "debt" in days and days["debt"] == days.get("balance_sheets"):
            days.pop("balance_sheets", None)
        return {name: days[name] for name in AGEING if name in days}

    def assumptions(self, *, per_share: bool = True) -> list[str]:
        """Return sentences that name each stale or undated input, and each stand-in for one that the case lacks.

        `per_share=False` is for an estimate from the history, which needs no share price and states its own last day.
        """
        days = self.days_that_matter()
        if not per_share:
            days.pop("share_price", None)
            days.pop("history", None)
        notes = date_warnings(days, self.date)
        if self.last_quoted_close:
            notes.append(
                f"The last quoted share price is of {self.last_quoted_close}. "
                "Later ones are the market cap over that day's share count."
            )
        elif per_share and self._is_priced_from_market_cap():
            notes.append("The share price is not a quote, but the market cap over the share count.")
        if not self.rates:
            notes.append(NO_RATES_NOTE)
        if self.share_price is None and per_share:
            notes.append(
                f"The case has no share price, so {ASSUMED_SHARE_PRICE:g} is assumed. "
                "Spreads and probabilities do not depend on it; assets and debt scale with it."
            )
        return notes

    def _is_priced_from_market_cap(self) -> bool:
        """Tell whether the share price was worked out from a day of the history that has a market cap and no close."""
        price_date = self.dated.get("share_price")
        if price_date is None:
            return False
        row = next((row for row in self.history if row.date == price_date), None)
        if row is None or row.close:
            return False
        if not row.market_cap or not self.share_count:
            return False
        return self.share_price == row.market_cap / self.share_count
