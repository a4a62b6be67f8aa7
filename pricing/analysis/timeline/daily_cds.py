"""Years of CDS curves, bootstrapped all at once."""

import datetime as dt
from collections.abc import Sequence
from functools import cache

import numpy as np

from pricing.analysis.assessment.evidence import HEADLINE_HORIZON
from pricing.market.conventions import Convention, Isda
from pricing.market.records import CdsDay
from pricing.numerics import roots
from pricing.numerics.special import exprel
from pricing.quantities import Array

_HIGHEST_HAZARD = 100.0
_ROLL_DAY = 20
_ACTUAL_360 = 365 / 360
_MEAN_PAYMENT_DELAY = 1 / 8  # years, for quarterly premiums in arrears


def five_year_figures(
    days: Sequence[CdsDay], rates: Array, recoveries: Array, convention: Convention
) -> tuple[Array, Array]:
    """Give each day's five-year spread and risk-neutral default probability, at that day's flat rate and recovery.

    Premiums are taken as continuous and discounted for their delay, which is within a fraction of a percent of the
    exact bootstrap. A spread that would need a negative hazard gets none.
    """
    spreads = np.empty(len(days))
    probabilities = np.empty(len(days))
    is_standard = convention is Convention.ISDA
    extra_years = np.array([_extra_years(day.date) if is_standard else 0.0 for day in days])
    premium_scale = np.exp(-rates * (0 if convention is Convention.CONTINUOUS else _MEAN_PAYMENT_DELAY))
    if is_standard:
        premium_scale *= _ACTUAL_360
    losses = (1 - recoveries) / premium_scale

    alike: dict[tuple[float, ...], list[int]] = {}
    for position, day in enumerate(days):
        alike.setdefault(_tenors_needed(day.tenors), []).append(position)
    for tenors, rows in alike.items():
        quoted = np.array([days[row].spreads[: len(tenors)] for row in rows])
        ends = np.add.outer(extra_years[rows], tenors)
        hazards = _bootstrap(np.maximum(ends, np.divide(tenors, 2)), quoted / losses[rows, None], rates[rows])
        spreads[rows] = [np.interp(HEADLINE_HORIZON, tenors, curve) for curve in quoted]
        starts = np.column_stack([np.zeros(len(rows)), ends[:, :-1]])
        last_days = np.column_stack([np.minimum(ends[:, :-1], HEADLINE_HORIZON), np.full(len(rows), HEADLINE_HORIZON)])
        probabilities[rows] = -np.expm1(-(hazards * np.maximum(last_days - starts, 0)).sum(axis=1))
    return spreads, probabilities


def _tenors_needed(tenors: tuple[float, ...]) -> tuple[float, ...]:
    """Keep the tenors up to the first that is sure to reach five years. A standard contract may end a quarter early."""
    return tenors[: int(np.searchsorted(tenors, HEADLINE_HORIZON + 0.25)) + 1]


def _extra_years(day: dt.date) -> float:
    """Give how much longer than its tenor a standard contract runs, if it is traded on this day."""
    months = 12 * day.year + day.month - (day.day < _ROLL_DAY)
    return (_five_year_maturity(months - months % 3) - day).days / 365 - HEADLINE_HORIZON


@cache
def _five_year_maturity(roll_month: int) -> dt.date:
    """Give the maturity of the contracts traded in the quarter after a roll, whose month is counted from year 0."""
    year, month = divmod(roll_month, 12)
    return Isda(dt.date(max(year, 1950), month + 1, 15)).maturity(HEADLINE_HORIZON)


def _bootstrap(ends: Array, mean_hazards: Array, rates: Array) -> Array:
    """Find the hazards, a row a day, at which each contract's default leg over its annuity is `mean_hazards`."""

    def miss(hazard: Array, years: Array, rate: Array, target: Array, shortfall: Array) -> Array:
        return (hazard - target) * years * exprel(-(hazard + rate) * years) - shortfall

    hazards = np.zeros_like(ends)
    lengths = np.diff(ends, axis=1, prepend=0)
    annuity = np.zeros(len(ends))
    default_leg = np.zeros(len(ends))
    risky_discount = np.ones(len(ends))
    for period, (years, target) in enumerate(zip(lengths.T, mean_hazards.T, strict=True)):
        arguments = (years, rates, target, (target * annuity - default_leg) / risky_discount)
        root = roots.elementwise().find_root(miss, (0.0, _HIGHEST_HAZARD), args=arguments)
        out_of_reach = np.where(miss(np.zeros_like(years), *arguments) > 0, 0.0, _HIGHEST_HAZARD)
        hazard = np.where(root.success, root.x, out_of_reach)

        period_annuity = risky_discount * years * exprel(-(hazard + rates) * years)
        annuity += period_annuity
        default_leg += hazard * period_annuity
        risky_discount *= np.maximum(np.exp(-(hazard + rates) * years), 1e-20)
        hazards[:, period] = hazard
    return hazards
