"""A case's share history as the estimators need it, and the faults to look for in it."""

import datetime as dt
from typing import NamedTuple

import numpy as np

from pricing.errors import InputError
from pricing.market import Case
from pricing.quantities import Array, Unit, listed

FEWEST_DAYS = 30
"""The fewest prices that a volatility is estimated from."""

_DAYS_A_YEAR = 365.25
_WEEKDAYS_A_YEAR = _DAYS_A_YEAR * 5 / 7
_ORDINAL_ZERO = np.datetime64("0000-12-31")
_LEAST_JUMP = np.log(1.45)  # a 3-for-2 split is the least that is looked for
_JUMP_DEVIATIONS = 8
_DEVIATION_PER_MEDIAN = 1.4826  # a normal variable's standard deviation over its median absolute value
_GAP_STEPS = 4.5  # usual steps between prices
_LEAST_GAP = 0.02  # years: about a week
_STALE_RUN = 4  # equal prices in a row
_MOST_NAMED = 4


class Prices(NamedTuple):
    """The days used, each with its close or, if `are_caps`, its market cap.

    `steps` are the years between the days, and `counted` says which of those returns are real, and not splits.
    """

    dates: np.ndarray
    values: Array
    steps: Array
    counted: np.ndarray
    are_caps: bool

    def returns(self) -> Array:
        """Give the log return over each step."""
        return np.diff(np.log(self.values))

    def volatility(self, counted: np.ndarray | None = None) -> float:
        """Give the yearly volatility of the returns that are `counted`, by default the real ones."""
        if counted is None:
            counted = self.counted
        return float(sample_vol(self.returns(), self.steps, counted))


def sample_vol(returns: Array, steps: Array, counted: np.ndarray) -> Array:
    """Give the yearly standard deviation of the counted log returns over uneven steps, along the last axis."""
    drift = (returns * counted).sum(axis=-1, keepdims=True) / (steps * counted).sum()
    squares = counted * (returns - drift * steps) ** 2 / steps
    degrees_of_freedom = max(counted.sum() - 1, 1)
    return np.sqrt(squares.sum(axis=-1) / degrees_of_freedom)


def years_between(dates: np.ndarray) -> Array:
    """Give the years from each date to the next. Time runs on weekdays unless the series has weekends.

    Shares barely move over a weekend, so calendar days would overstate the volatility by about a tenth.
    """
    if np.is_busday(dates).all():
        return np.busday_count(dates[:-1], dates[1:]) / _WEEKDAYS_A_YEAR
    return np.diff(dates).astype(float) / _DAYS_A_YEAR


def like_splits(returns: Array) -> np.ndarray:
    """Mark the log returns that are far larger than the rest."""
    sizes = np.abs(returns)
    is_large = sizes > _LEAST_JUMP
    if not is_large.any():
        return is_large
    outlier_size = _JUMP_DEVIATIONS * _DEVIATION_PER_MEDIAN * np.median(sizes)
    return is_large & (sizes > outlier_size)


def prices(case: Case, *, adjusted: bool = True) -> Prices:
    """Take the history between the chosen dates: market caps if every day has one, or else closes.

    If `adjusted`, earlier days are rescaled for each split that the user named.
    """
    settings = case.estimation
    start = settings.start or dt.date.min
    end = settings.end or dt.date.max
    days = [day for day in case.history if start <= day.date <= end]
    are_caps = all(day.market_cap for day in days) or not any(day.close for day in days)
    if are_caps:
        values = np.array([day.market_cap for day in days], dtype=float)
    else:
        days = [day for day in days if day.close]
        values = np.array([day.close for day in days], dtype=float)
    # NumPy converts ordinals much faster than it does dates.
    dates = _ORDINAL_ZERO + np.array([day.date.toordinal() for day in days], dtype=np.int64)

    quoted = Prices(dates, values, years_between(dates), np.ones(dates[1:].size, dtype=bool), are_caps)
    return _rescaled(quoted, settings.splits) if adjusted else quoted


def _rescaled(quoted: Prices, splits: tuple[dt.date, ...]) -> Prices:
    """Put the days before each split on the scale of those after it, and do not count the split as a return."""
    if not splits:
        return quoted
    values = quoted.values.copy()
    is_split = np.isin(quoted.dates[1:], np.array(splits, dtype="datetime64[D]"))
    split_ratios = np.where(is_split, values[1:] / values[:-1], 1)
    later_splits = np.cumprod(split_ratios[::-1])[::-1]
    values[:-1] *= later_splits
    return quoted._replace(values=values, counted=~is_split)


class Flags(NamedTuple):
    """What looks wrong in a history."""

    jumps: dict[dt.date, float]
    """Days that may be splits, each with its price over the day before's."""
    notes: list[str]


def flags(case: Case) -> Flags:
    """Find what looks wrong in the case's prices as they were quoted."""
    return flags_in(prices(case, adjusted=False))


def flags_in(history: Prices) -> Flags:
    """Find likely splits, gaps and stale prices. Nothing is removed: distressed shares really do jump."""
    if history.values.size < 3:
        return Flags({}, [])
    returns = history.returns()
    jumped = like_splits(returns)
    jumps = {}
    for step in np.flatnonzero(jumped):
        jumps[history.dates[step + 1].item()] = float(np.exp(returns[step]))

    notes = []
    if jumps:
        notes.append(_split_note(history, jumps, jumped))
    gaps = _gaps(history)
    if gaps:
        notes.append(f"There are no prices from {_first_few(gaps)}. Each return is weighed by the time that it spans.")
    stale = _stale_runs(history)
    if stale:
        notes.append(
            f"The price does not change from {_first_few(stale)}. It may be stale, which would distort the volatility."
        )
    return Flags(jumps, notes)


def _first_few(items: list[str]) -> str:
    shown = items[:_MOST_NAMED]
    if len(items) > _MOST_NAMED:
        shown.append(f"{len(items) - _MOST_NAMED} more")
    return listed(shown)


def _split_note(history: Prices, jumps: dict[dt.date, float], jumped: np.ndarray) -> str:
    moves = [f"{day} ({Unit.PERCENT.show(ratio - 1, signed=True)})" for day, ratio in jumps.items()]
    vol_with = Unit.PERCENT.show(history.volatility())
    vol_without = Unit.PERCENT.show(history.volatility(~jumped))
    pronoun = "it" if len(jumps) == 1 else "them"
    return (
        f"The move on {_first_few(moves)} may be a split. "
        f"Equity volatility is {vol_with} with {pronoun}, and {vol_without} without."
    )


def _span(history: Prices, first: int, last: int) -> str:
    return f"{history.dates[first].item()} to {history.dates[last].item()}"


def _gaps(history: Prices) -> list[str]:
    """Name each span between two prices that is far longer than usual."""
    if history.steps.max() <= _LEAST_GAP:
        return []
    longest_usual = max(_GAP_STEPS * np.median(history.steps), _LEAST_GAP)
    long_steps = np.flatnonzero(history.steps > longest_usual).tolist()
    return [_span(history, step, step + 1) for step in long_steps]


def _stale_runs(history: Prices) -> list[str]:
    """Name each long span over which the price does not change."""
    unchanged = np.concatenate([[0], history.returns() == 0, [0]])
    runs = np.flatnonzero(np.diff(unchanged)).reshape(-1, 2)  # a row a run: its first day and its last
    return [_span(history, first, last) for first, last in runs if last - first + 1 >= _STALE_RUN]


class Series(NamedTuple):
    """Total equity and debt on each day. `steps` and `counted` are as in `Prices`."""

    dates: np.ndarray
    equity: Array
    debt: Array
    steps: Array
    counted: np.ndarray
    shares: float
    """The count that turns the last day's totals into amounts per share; 1 if it is unknown."""
    quoted: Prices
    """The prices before any split was allowed for."""


def series(case: Case, *, as_known: bool = False) -> Series:
    """Turn the case's prices and balance sheets into total equity and debt on each day.

    With `as_known`, debt changes in steps on each balance sheet's date, and returns across a step do not count.
    """
    quoted = prices(case, adjusted=False)
    history = _rescaled(quoted, case.estimation.splits)
    _check_enough_prices(case, history)
    last_cap = _last_market_cap(case, history)
    equity = history.values * last_cap / history.values[-1]

    in_steps = as_known or case.estimation.debt_path == "steps"
    debt = _daily_debt(case, history.dates, in_steps=in_steps)
    counted = history.counted
    if in_steps:
        counted = counted & (np.diff(debt) == 0)
    if counted.sum() < FEWEST_DAYS - 1 and not as_known:
        raise InputError(
            f"Only {counted.sum()} returns do not cross a split or a change of debt, which is too few.", field="history"
        )
    shares = _share_count(case, history.dates[-1].item(), last_cap)
    return Series(history.dates, equity, debt, history.steps, counted, shares, quoted)


def _check_enough_prices(case: Case, history: Prices) -> None:
    """Refuse a history that is missing, too short or flat."""
    if not case.history:
        raise InputError("The case has no share history. Add at least a few months of prices.", field="history")
    count = history.values.size
    if count < FEWEST_DAYS:
        settings = case.estimation
        too_few = f"are too few to estimate a volatility from. At least {FEWEST_DAYS} are needed."
        if len(case.history) >= FEWEST_DAYS and (settings.start or settings.end):
            field = "start" if settings.start else "end"
            raise InputError(f"{count} prices between those dates {too_few}", field=field)
        raise InputError(f"{count} prices {too_few}", field="history")
    if not np.diff(history.values).any():
        raise InputError("The price never changes, so there is no volatility to estimate.", field="history")


def _last_market_cap(case: Case, history: Prices) -> float:
    """Give the market cap on the last day used: as typed, or as quoted, or the close times the share count."""
    if case.estimation.market_cap:
        return case.estimation.market_cap
    last_value = history.values[-1]
    cap = last_value if history.are_caps else (case.share_count or 0) * last_value
    if not cap:
        raise InputError("The prices need a share count, or the market cap on the last day.", field="share_count")
    return cap


def _share_count(case: Case, last_day: dt.date, last_cap: float) -> float:
    """Give the count that the last market cap and share price imply, or else the case's, or else 1."""
    last_close = next(day.close for day in case.history if day.date == last_day)
    price = last_close or case.share_price
    if price:
        return last_cap / price
    return case.share_count or 1.0


def _daily_debt(case: Case, dates: np.ndarray, *, in_steps: bool) -> Array:
    """Give the debt on each date from the balance sheets, in steps or interpolated, or else the case's one figure."""
    if not case.balance_sheets:
        if not case.debt:
            raise InputError("The case has no debt. Give the total debt, or at least one balance sheet.", field="debt")
        return np.full(dates.size, case.debt)
    reported = np.array([sheet.date for sheet in case.balance_sheets], dtype="datetime64[D]")
    amounts = np.array([sheet.debt for sheet in case.balance_sheets])
    if in_steps:
        latest_sheet = np.searchsorted(reported, dates, side="right") - 1
        return amounts[np.maximum(latest_sheet, 0)]
    return np.interp(dates.astype(float), reported.astype(float), amounts)
