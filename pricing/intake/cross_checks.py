"""Whether a case's inputs can all be true at once. Each may come from another file, in another unit."""

from statistics import median

from pricing.market.market_data import MarketData
from pricing.quantities import Unit
from pricing.readers.notes import Doubt
from pricing.readers.sense import FEWEST_SHARES, LEVERAGE_RANGE, LOWEST_VOL

_SAME_FIGURE = 1.5
"""Two figures for one thing, of about the same day, that differ by more than this factor disagree."""
_SAME_WEEK = 7
_STRIKES_AROUND_PRICE = 10


def cross_checks(case: MarketData) -> list[str]:
    """A sentence for each pair of inputs that a credit analyst would not believe together."""
    checks = (_debt_against_equity, _share_count, _price_against_history, _strikes_against_price, _volatility)
    return [Doubt(sentence) for check in checks for sentence in check(case)]


def _differ(first: float, second: float, factor: float) -> bool:
    return max(first, second) > factor * min(first, second)


def _recent(case: MarketData, column: str) -> float | None:
    """The history's last close or market cap in the week up to the case's date."""
    days = [day for day in case.history if 0 <= (case.date - day.date).days <= _SAME_WEEK and getattr(day, column)]
    return getattr(days[-1], column) if days else None


def _debt_against_equity(case: MarketData) -> list[str]:
    equity = _recent(case, "market_cap")
    if equity is None and case.share_price and case.share_count:
        equity = case.share_price * case.share_count
    lowest, highest = LEVERAGE_RANGE
    if not (case.debt and equity) or lowest < case.debt / equity < highest:
        return []
    return [
        f"The debt is {Unit.MONEY.brief(case.debt)} and the market cap {Unit.MONEY.brief(equity)}. "
        "Check that they are in the same unit."
    ]


def _share_count(case: MarketData) -> list[str]:
    if case.share_count is None:
        return []
    if case.share_count < FEWEST_SHARES:
        return [f"The share count is only {case.share_count:,.6g}. It may be in thousands or millions."]
    market_cap = _recent(case, "market_cap")
    if not (market_cap and case.share_price):
        return []
    implied_cap = case.share_price * case.share_count
    if not _differ(market_cap, implied_cap, _SAME_FIGURE):
        return []
    return [
        f"The share price by the share count is {Unit.MONEY.brief(implied_cap)}, but the market cap is "
        f"{Unit.MONEY.brief(market_cap)}. The count may predate a split, or leave out a class of shares."
    ]


def _price_against_history(case: MarketData) -> list[str]:
    close = _recent(case, "close")
    if not (close and case.share_price) or not _differ(close, case.share_price, _SAME_FIGURE):
        return []
    return [
        f"The share price is {Unit.MONEY.show(case.share_price)}, but its history ends at {Unit.MONEY.show(close)}. "
        "The two may be of different days, or the history another share's, or adjusted for a later split."
    ]


def _strikes_against_price(case: MarketData) -> list[str]:
    strikes = [quote.strike for quote in case.options if quote.strike]
    if not (strikes and case.share_price) or not _differ(median(strikes), case.share_price, _STRIKES_AROUND_PRICE):
        return []
    return [
        f"The options' strikes are around {Unit.MONEY.show(median(strikes))}, but the share price is "
        f"{Unit.MONEY.show(case.share_price)}. They may be another share's."
    ]


def _volatility(case: MarketData) -> list[str]:
    if case.equity_vol is None or case.equity_vol >= LOWEST_VOL:
        return []
    return [
        f"The equity volatility is {Unit.PERCENT.show(case.equity_vol)}, which is too low for a year and looks daily."
    ]
