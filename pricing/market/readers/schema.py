"""The kinds of table that can be read: their columns, and the headers that name them."""

import re
from dataclasses import dataclass
from typing import Any, Literal

from pricing.market.records import BalanceSheet, BondQuote, CdsQuote, OptionQuote, PricePoint, RatePoint, Record


@dataclass(frozen=True)
class Column:
    """`guesses` settles an unstated unit: the first (threshold, unit) that the column's median size passes.

    A column with `guesses` is stored as a decimal, and shares its unit with the others of its `family`.
    """

    name: str
    holds: Literal["text", "date", "tenor", "number", "type"]
    synonyms: tuple[str, ...] = ()
    guesses: tuple[tuple[float, str], ...] = ()
    family: str = ""


@dataclass(frozen=True)
class Kind:
    """A table is of this kind if it has one column from each group in `needs`. `record` checks each row."""

    name: str
    label: str
    columns: tuple[Column, ...]
    needs: tuple[tuple[str, ...], ...]
    record: type[Record]
    unless: tuple[str, ...] = ()
    """Headers that show a table to be of another kind."""

    def match(self, headers: list[str]) -> dict[str, int]:
        """Each column's position among the normalised headers; empty if the table is not of this kind."""
        found: dict[str, int] = {}
        if set(self.unless) & set(headers):
            return found
        for column in self.columns:
            spellings = (column.name.replace("_", ""), *column.synonyms)
            position = next((headers.index(word) for word in spellings if word in headers), None)
            if position is not None and position not in found.values():
                found[column.name] = position
        return found if all(found.keys() & set(group) for group in self.needs) else {}


_UNIT_WORDS = {
    **dict.fromkeys(("bp", "bps"), "bp"),
    **dict.fromkeys(("%", "pct", "percent"), "percent"),
    **dict.fromkeys(("decimal", "dec"), "decimal"),
    **dict.fromkeys(("years", "year", "yrs", "y"), "y"),
    **dict.fromkeys(("months", "month"), "m"),
    **dict.fromkeys(("days", "day"), "d"),
}


def split_header(cell: Any) -> tuple[str, str | None]:
    """A header's name, with case and punctuation removed, and the unit that it states: "Spread (bp)"."""
    words = re.findall(r"[a-z0-9]+|%", re.sub("basis points?", "bp", str(cell).lower()))
    units = [_UNIT_WORDS[word] for word in words if word in _UNIT_WORDS]
    name = "".join(word for word in words if word not in _UNIT_WORDS and word != "in")
    if not name and units and units[0] in "ymd":
        name = "tenor"
    return name, units[0] if units else None


_NAME = Column("name", "text", ("issuer", "ticker", "entity", "company", "underlying"))
_DATE = Column("date", "date", ("asof", "asofdate", "quotedate", "tradedate"))
_TENOR = Column("tenor", "tenor", ("maturity", "term"))
_RECOVERY = Column("recovery", "number", ("recoveryrate",), ((1.0, "percent"), (0.0, "decimal")))
_SPREAD_UNITS = ((1.0, "bp"), (0.0, "decimal"))

KINDS = {
    kind.name: kind
    for kind in (
        Kind(
            "options",
            "option quotes",
            (
                _NAME,
                _DATE,
                Column("expiry", "date", ("expiration", "expirydate", "expirationdate")),
                Column("maturity", "tenor", ("tenor", "t", "term", "timetoexpiry", "toexpiry")),
                Column("type", "type", ("optiontype", "callput", "putcall", "cp", "right")),
                Column("strike", "number", ("strikeprice", "k")),
                Column("bid", "number"),
                Column("ask", "number", ("offer",)),
                Column("price", "number", ("mid", "last", "lastprice", "premium")),
                Column(
                    "implied_vol",
                    "number",
                    ("impliedvolatility", "iv", "vol", "volatility"),
                    ((8.0, "percent"), (0.0, "decimal")),
                ),
                Column("spot", "number", ("shareprice", "stockprice", "underlyingprice")),
            ),
            needs=(("strike",), ("expiry", "maturity"), ("bid", "price", "implied_vol")),
            record=OptionQuote,
        ),
        Kind(
            "cds",
            "CDS quotes",
            (
                _NAME,
                _DATE,
                _TENOR,
                Column(
                    "spread", "number", ("cds", "cdsspread", "parspread", "mid", "midspread"), _SPREAD_UNITS, "spread"
                ),
                _RECOVERY,
                Column("bid", "number", ("bidspread",), _SPREAD_UNITS, "spread"),
                Column("ask", "number", ("offer", "askspread"), _SPREAD_UNITS, "spread"),
            ),
            needs=(("tenor",), ("spread", "bid"), ("spread", "ask")),
            record=CdsQuote,
            unless=("strike", "isin"),
        ),
        Kind(
            "rates",
            "zero rates",
            (
                _DATE,
                _TENOR,
                Column(
                    "rate",
                    "number",
                    ("zerorate", "zero", "interestrate", "yield"),
                    ((0.25, "percent"), (0.0, "decimal")),
                ),
            ),
            needs=(("tenor",), ("rate",)),
            record=RatePoint,
            unless=("strike", "coupon"),
        ),
        Kind(
            "bonds",
            "bonds",
            (
                _NAME,
                Column("id", "text", ("isin", "cusip", "bond", "security")),
                _DATE,
                Column("maturity_date", "date", ("maturity",)),
                Column("coupon", "number", ("couponrate", "cpn"), ((0.25, "percent"), (0.0, "decimal"))),
                Column("frequency", "number", ("paymentsa", "paymentsper", "freq", "cpnfreq")),
                Column("price", "number", ("cleanprice", "midprice", "mid", "last")),
                _RECOVERY,
            ),
            needs=(("maturity_date",), ("coupon",)),
            record=BondQuote,
        ),
        Kind(
            "history",
            "share prices",
            (
                _NAME,
                _DATE,
                Column("close", "number", ("closelast", "closingprice", "price", "shareprice", "last", "adjclose")),
                Column("market_cap", "number", ("marketcapitalisation", "marketcapitalization", "marketvalue")),
            ),
            needs=(("date",), ("close", "market_cap")),
            record=PricePoint,
            unless=("strike", "coupon", "tenor"),
        ),
        Kind(
            "balance_sheets",
            "balance sheets",
            (_NAME, _DATE, Column("debt", "number", ("totaldebt",))),
            needs=(("date",), ("debt",)),
            record=BalanceSheet,
        ),
    )
}
