"""What differs between two cases, and what each difference does to the five-year default probability."""

from dataclasses import dataclass
from typing import Any

from pricing.analysis.assessment import Answer, headline_answer
from pricing.market import Case
from pricing.market.market_data import MarketData
from pricing.market.records import CdsQuote
from pricing.quantities import Unit, counted, tenor_name

_INPUTS = {
    "issuer": "Name",
    "ticker": "Ticker",
    "date": "Date",
    "cds": "CDS quotes",
    "recovery": "CDS recovery",
    "convention": "CDS convention",
    "rates": "Rates",
    "bonds": "Bonds",
    "share_price": "Share price",
    "share_count": "Shares outstanding",
    "equity_vol": "Equity volatility",
    "dividend_yield": "Dividend yield",
    "debt": "Total debt",
    "balance_sheets": "Balance sheets",
    "history": "Share history",
    "cds_history": "Past CDS curves",
    "rate_history": "Past rates",
    "options": "Option quotes",
    "chain": "Rules for cleaning options",
    "estimation": "Choices for the estimate from history",
    "position": "CDS position",
    "convertible": "Convertible's terms",
    "review": "Notes and settings of the review",
    "parameters": "Parameters in the explorer",
    "source": "Source",
}
_MOST_TENORS = 12


@dataclass(frozen=True)
class Change:
    """One input as it was and as it is, in the screen's words."""

    label: str
    before: str
    after: str
    effect: float | None = None
    """The move in the probability when this input is changed after those above it. None if no figure is left."""
    details: tuple["Change", ...] = ()
    """For a curve, each tenor that changed."""


def changes(before: Case, after: Case) -> list[Change]:
    """List the inputs that differ. They are changed one at a time, so that their effects add up to the whole move."""
    names = [name for name in _INPUTS if getattr(before, name) != getattr(after, name)]
    rows = []
    case = before
    last_answer = headline_answer(before)
    for name in names:
        case = after if name == names[-1] else case.model_copy(update={name: getattr(after, name)})
        answer = headline_answer(case)
        rows.append(_change(name, getattr(before, name), getattr(after, name), _move(last_answer, answer)))
        last_answer = answer or last_answer
    return rows


def _move(before: Answer | None, after: Answer | None) -> float | None:
    return after.probability - before.probability if before and after else None


def _change(name: str, before: Any, after: Any, effect: float | None) -> Change:
    label = _INPUTS[name]
    if isinstance(before, tuple):
        new_rows = len(set(after) - set(before))
        now = counted(len(after), "rows") + (f", {new_rows:,} new or changed" if new_rows and before else "")
        return Change(label, counted(len(before), "rows"), now, effect, _tenor_changes(name, before, after))
    if name in MarketData.model_fields:
        return Change(label, _shown(name, before), _shown(name, after), effect)
    if name == "position":
        return Change(label, before.described(), after.described(), effect)
    return Change(label, "", "changed", effect)


def _shown(name: str, value: Any) -> str:
    if value is None or value == "":
        return "none"
    if name not in MarketData.quantities:
        return str(value)
    unit = MarketData.quantities[name].unit
    return unit.brief(value) if unit is not Unit.PERCENT else unit.exact(round(value, 6))


def _tenor_changes(name: str, before: tuple[Any, ...], after: tuple[Any, ...]) -> tuple[Change, ...]:
    if name not in ("cds", "rates"):
        return ()
    old = {row.tenor: _level(row) for row in before}
    new = {row.tenor: _level(row) for row in after}
    tenors = [tenor for tenor in sorted(old | new) if old.get(tenor) != new.get(tenor)]
    return tuple(
        Change(tenor_name(tenor), old.get(tenor, "none"), new.get(tenor, "none")) for tenor in tenors[:_MOST_TENORS]
    )


def _level(row: Any) -> str:
    if not isinstance(row, CdsQuote):
        return Unit.PERCENT.show(row.rate)
    spread = row.spread or row.quoted_spread
    return Unit.BP.exact(round(spread, 5)) if spread else f"{Unit.PERCENT.show(row.upfront)} upfront"
