"""Series that are flat between tenors, and the search for the levels that match a CDS curve."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from pricing.errors import InputError
from pricing.market import Case
from pricing.models.core.model import Model
from pricing.models.core.parameters import Role, parameter
from pricing.quantities import Array, Real, Unit

_CLOSE_ENOUGH = 1e-9  # relative, in the spread
_MAX_SECANT_STEPS = 60

Firm = TypeVar("Firm", bound=Model)


def period_ends(label: str, name: str, default: tuple[float, ...], help: str) -> Any:
    """Declare the years at which each level of a series ends. `name` is the parameter's own."""
    return parameter(
        label,
        "t",
        Unit.YEARS,
        above=0,
        at_most=100,
        default=default,
        span=(0.5, 30),
        over=name,
        role=Role.GIVEN,
        help=help,
    )


def check_rising(ends: Sequence[float], name: str) -> None:
    """Raise an InputError about the parameter `name` unless its years rise."""
    if any(later <= earlier for earlier, later in pairwise(ends)):
        raise InputError(f"{name} is {ends}, but must rise.", field=name)


def cds_tenors(case: Case) -> dict[str, tuple[float, ...]]:
    """Give the parameter `tenors` the ends of the case's CDS contracts. It is empty if the case has none."""
    if not case.cds:
        return {}
    quoted_tenors = np.array([quote.tenor for quote in case.cds])
    contract_ends = np.unique(case.cds_terms().ends(quoted_tenors))
    return {"tenors": tuple(contract_ends.tolist())}


def check_one_level_a_quote(firm: Model, ends: Sequence[float], tenors: Array) -> None:
    """Raise an InputError unless each CDS contract of these `tenors` ends where one of the firm's levels does."""
    if not np.array_equal(firm.convention.ends(tenors), ends):
        raise InputError("The levels can be solved only if each CDS quote ends on a tenor of its own.", field="tenors")


def aged(ends: Sequence[float], time: float) -> list[float]:
    """Give the years left to each period's end, once `time` years have passed."""
    return [end - time for end in ends]


def years_in_periods(ends: Sequence[float], times: Real) -> Array:
    """Give the years that each period holds between today and each time, along a new last axis.

    The last period never ends. Its product with a series of levels is that series summed over time.
    """
    starts = np.array([0.0, *ends[:-1]])
    lengths = np.append(np.diff(starts), np.inf)
    return np.clip(np.asarray(times)[..., None] - starts, 0, lengths)


class Trial(NamedTuple):
    """One level tried for one tenor."""

    level: float
    miss: float
    """The model's spread over the quoted one, less 1."""
    workings: Any = None
    """Whatever the next tenor's search can reuse."""


def bootstrapped(firm: Firm, name: str, tenors: Array, spreads: Array) -> Firm:
    """Solve for the series `name`, one level at a time in tenor order, so that the firm has these spreads.

    The present levels are the first guesses. A level stops at an end of its range if its spread is out of reach.
    """
    declared = firm.parameter(name)
    check_one_level_a_quote(firm, getattr(firm, str(declared.over)), tenors)
    if np.abs(firm.cds_spread(tenors) / spreads - 1).max() < _CLOSE_ENOUGH:
        return firm

    def solved_for(firm: Firm, period: int) -> Firm:
        levels = getattr(firm, name)

        def try_level(level: float) -> Trial:
            change: dict[str, Any] = {name: (*levels[:period], level, *levels[period + 1 :])}
            trial_firm = replace(firm, **change)
            return Trial(level, float(trial_firm.cds_spread(tenors[period]) / spreads[period] - 1), trial_firm)

        guess = levels[period]
        rough_slope = 2 / guess if guess else 0.0
        return secant_search(try_level, guess, rough_slope, declared.at_least or 0.0, declared.at_most).workings

    for period in range(tenors.size):
        firm = solved_for(firm, period)
    return firm


def secant_search(try_level: Callable[[float], Trial], guess: float, slope: float, floor: float, limit: float) -> Trial:
    """Find the level from `floor` to `limit` at which a rising miss is zero, from a guess and a rough slope.

    A bracketing method would spend two solves on its ends, where a good guess needs three in all.
    """
    low = -np.inf
    high = np.inf
    trial = try_level(guess)
    for _ in range(_MAX_SECANT_STEPS):
        out_of_reach = (trial.level == floor and trial.miss > 0) or (trial.level == limit and trial.miss < 0)
        if abs(trial.miss) < _CLOSE_ENOUGH or out_of_reach:
            break
        if trial.miss > 0:
            high = trial.level
        else:
            low = trial.level
        level = _next_level(trial, slope)
        if not low < level < high:
            level = (max(low, floor) + min(high, limit)) / 2
        level = min(max(level, floor), limit)
        if level == trial.level:
            break
        previous = trial
        trial = try_level(level)
        slope = (trial.miss - previous.miss) / (trial.level - previous.level)
    return trial


def _next_level(trial: Trial, slope: float) -> float:
    """Take a secant step, or a bold one where the slope is of no use."""
    if slope > 0:
        return trial.level - trial.miss / slope
    return 4 * trial.level + 1e-3 if trial.miss < 0 else 0.0
