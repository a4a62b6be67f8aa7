"""A case's share history as the estimators need it, and the faults to look for in it."""

import datetime as dt
from typing import NamedTuple

import numpy as np

from pricing.errors import InputError
from pricing.market import Case
from pricing.quantities import Array, Unit, listed

FEWEST_DAYS = 30

_WEEKDAYS_A_YEAR = 365.25 * 5 / 7
_JUMP, _JUMP_DEVIATIONS = np.log(1.45), 8  # a 3-for-2 split is the least that is looked for
_STALE_RUN = 4
_NAMED = 4


class Prices(NamedTuple):
    """The days used. `steps` are the years between them, and `counted` says which of those returns are real."""

    dates: np.ndarray
    values: Array
    steps: Array
    counted: np.ndarray
    are_caps: bool

    def volatility(self, counted: np.ndarray | None = None) -> float:
        return float(sample_vol(np.diff(np.log(self.values)), self.steps, self.counted if counted is None else counted))


def sample_vol(returns: Array, steps: Array, counted: np.ndarray) -> Array:
    """The yearly standard deviation of log returns over uneven steps, along the last axis."""
    drift = (returns * counted).sum(axis=-1, keepdims=True) / (steps * counted).sum()
    return np.sqrt((counted * (returns - drift * steps) ** 2 / steps).sum(axis=-1) / max(counted.sum() - 1, 1))


def years_between(dates: np.ndarray) -> Array:
    """Time runs on weekdays unless the series has weekends.

    Shares barely move over a weekend, so calendar days would overstate the volatility by about a tenth.
    """
    if np.is_busday(dates).all():
        return np.busday_count(dates[:-1], dates[1:]) / _WEEKDAYS_A_YEAR
    return np.diff(dates).astype(float) / 365.25


def like_splits(returns: Array) -> np.ndarray:
    """Which log returns are far larger than the rest."""
    return np.abs(returns) > max(_JUMP, _JUMP_DEVIATIONS * 1.4826 * np.median(np.abs(returns)))


def prices(case: Case, *, adjusted: bool = True) -> Prices:
    """Market caps if every day has one, else closes, with earlier days rescaled for each split that the user named."""
    choices = case.estimation
    days = [day for day in case.history if (choices.start or dt.date.min) <= day.date <= (choices.end or dt.date.max)]
    are_caps = all(day.market_cap for day in days) or not any(day.close for day in days)
    days = [day for day in days if are_caps or day.close]
    dates = np.datetime64("0000-12-31") + np.array([day.date.toordinal() for day in days], dtype="timedelta64[D]")
    values = np.array([day.market_cap if are_caps else day.close for day in days], dtype=float)
    split = np.isin(dates[1:], np.array(choices.splits if adjusted else (), dtype="datetime64[D]"))
    values[:-1] *= np.cumprod(np.where(split, values[1:] / values[:-1], 1)[::-1])[::-1]
    return Prices(dates, values, years_between(dates), ~split, are_caps)


class Flags(NamedTuple):
    jumps: dict[dt.date, float]
    """Days that may be splits, each with its price over the day before's."""
    notes: list[str]


def flags(case: Case) -> Flags:
    """Likely splits, gaps and stale prices. Nothing is removed: distressed shares really do jump."""
    series = prices(case, adjusted=False)
    if series.values.size < 3:
        return Flags({}, [])
    returns, days, notes = np.diff(np.log(series.values)), series.dates.tolist(), []

    def some(items: list[str]) -> str:
        return listed(items[:_NAMED] + [f"{len(items) - _NAMED} more"] * (len(items) > _NAMED))

    jumped = like_splits(returns)
    jumps = {days[at + 1]: float(np.exp(returns[at])) for at in np.flatnonzero(jumped)}
    if jumps:
        moves = some([f"{day} ({Unit.PERCENT.show(ratio - 1, signed=True)})" for day, ratio in jumps.items()])
        with_them, without = (Unit.PERCENT.show(series.volatility(mask)) for mask in (series.counted, ~jumped))
        notes.append(
            f"The move on {moves} may be a split. Equity volatility is {with_them} with "
            f"{'it' if len(jumps) == 1 else 'them'}, and {without} without."
        )
    if (gaps := np.flatnonzero(series.steps > max(4.5 * np.median(series.steps), 0.02))).size:
        spans = some([f"{days[at]} to {days[at + 1]}" for at in gaps])
        notes.append(f"There are no prices from {spans}. Each return is weighed by the time that it spans.")
    edges = np.flatnonzero(np.diff(np.concatenate([[0], returns == 0, [0]]))).reshape(-1, 2)
    if runs := [f"{days[first]} to {days[last]}" for first, last in edges if last - first + 1 >= _STALE_RUN]:
        notes.append(
            f"The price does not change from {some(runs)}. It may be stale, which would distort the volatility."
        )
    return Flags(jumps, notes)


class Series(NamedTuple):
    """Total equity and debt on each day."""

    dates: np.ndarray
    equity: Array
    debt: Array
    steps: Array
    counted: np.ndarray
    shares: float
    """The count that turns the last day's totals into amounts per share; 1 if it is unknown."""


def series(case: Case, *, as_known: bool = False) -> Series:
    """With `as_known`, debt changes in steps on each balance sheet's date, and returns across a step do not count."""
    quoted, choices = prices(case), case.estimation
    if not case.history:
        raise InputError("The case has no share history. Add at least a few months of prices.", field="history")
    if (count := quoted.values.size) < FEWEST_DAYS:
        cut = len(case.history) >= FEWEST_DAYS and (choices.start or choices.end)
        raise InputError(
            f"{count} prices{' between those dates' * bool(cut)} are too few to estimate a volatility from. "
            f"At least {FEWEST_DAYS} are needed.",
            field="history" if not cut else "start" if choices.start else "end",
        )
    if not np.diff(quoted.values).any():
        raise InputError("The price never changes, so there is no volatility to estimate.", field="history")
    last_close = next(day.close for day in case.history if day.date == quoted.dates[-1].item()) or case.share_price
    cap = choices.market_cap or (quoted.values[-1] if quoted.are_caps else (case.share_count or 0) * quoted.values[-1])
    if not cap:
        raise InputError("The prices need a share count, or the market cap on the last day.", field="share_count")

    counted = quoted.counted
    if sheets := case.balance_sheets:
        reported = np.array([sheet.date for sheet in sheets], dtype="datetime64[D]")
        amounts = np.array([sheet.debt for sheet in sheets])
        if as_known or choices.debt_path == "steps":
            debt = amounts[np.maximum(np.searchsorted(reported, quoted.dates, side="right") - 1, 0)]
            counted = counted & (np.diff(debt) == 0)
        else:
            debt = np.interp(quoted.dates.astype(float), reported.astype(float), amounts)
    elif case.debt:
        debt = np.full(count, case.debt)
    else:
        raise InputError("The case has no debt. Give the total debt, or at least one balance sheet.", field="debt")
    if counted.sum() < FEWEST_DAYS - 1 and not as_known:
        raise InputError(
            f"Only {counted.sum()} returns do not cross a split or a change of debt, which is too few.", field="history"
        )
    shares = cap / last_close if last_close else case.share_count or 1.0
    return Series(quoted.dates, quoted.values * cap / quoted.values[-1], debt, quoted.steps, counted, shares)
