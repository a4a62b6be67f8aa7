"""What one market says about default. Every source of evidence returns this shape."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pricing.market import Case
from pricing.market.cds import HazardCurve
from pricing.quantities import Unit

HEADLINE_HORIZON = 5.0
HORIZONS = (1.0, HEADLINE_HORIZON)
"""The years at which a market gives its figures, where it can."""


@dataclass(frozen=True, kw_only=True)
class Probability:
    """A probability of default by `horizon` years, and its range. A ceiling has a range from 0, and no `value`."""

    horizon: float
    value: float | None
    low: float
    high: float
    range_over: str
    """What was varied, in words that can follow "with"."""
    measure: str = "risk-neutral"
    expiry: dt.date | None = None
    """For a ceiling, the day on which it ends."""
    only_caps: bool = False
    """Whether the market can only cap default, so that `high` is the figure to lead with, although there is a value."""
    flat_after: float | None = None
    """The years to the last quote, if the figure runs beyond that by holding the rate of default flat."""

    @property
    def is_cap(self) -> bool:
        """Whether the figure is to be read as "at most" its `high`."""
        return self.value is None or self.only_caps


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """One market's figures, with what stands behind them or the reason why there are none."""

    market: str
    """The name that `Assessment.basis` uses."""
    label: str
    """The name for a table or a chart."""
    subject: str
    """The plural noun for a sentence, such as "CDS spreads"."""
    explanation: str = ""
    """How the figures were found, or why the quotes give none. Empty if the case has nothing of this market."""
    probabilities: tuple[Probability, ...] = ()
    ceilings: tuple[Probability, ...] = ()
    curve: HazardCurve | None = None
    """The whole term structure. Only a market that can carry the headline has one. For a cap, it is the cap's."""
    understates: bool = False
    """Whether the method is known to give less than credit markets do, so that a lower figure is no dissent."""
    warnings: tuple[str, ...] = ()
    technical: tuple[str, ...] = ()
    """Those of the `warnings` that are in an analyst's words, which a report's first page only counts."""
    to_add: str = ""
    """What would let this market give a figure, in words that can follow "add"."""
    awaits_fit: bool = False
    """Whether a fit that the case does not hold yet may add to the figures."""

    def at(self, horizon: float) -> Probability | None:
        """The figure for this many years, if the market gives one."""
        for probability in self.probabilities:
            if probability.horizon == horizon:
                return probability
        return None

    def tightest_ceiling(self) -> Probability | None:
        """The ceiling that says most: the lowest for its length among those of a year or more, or else the last."""
        long_dated = [ceiling for ceiling in self.ceilings if ceiling.horizon >= 1]
        if long_dated:
            return min(long_dated, key=lambda ceiling: ceiling.high / ceiling.horizon)
        return self.ceilings[-1] if self.ceilings else None


def spoken_recovery(recovery: float) -> str:
    """A recovery for use in a sentence, such as "40%"."""
    return Unit.PERCENT.exact(round(recovery, 3))


def probabilities_over(central: HazardCurve, others: list[HazardCurve], range_over: str) -> tuple[Probability, ...]:
    """The central curve's figure at each horizon, with its range over the other curves."""
    probabilities = []
    for horizon in HORIZONS:
        values = [float(curve.default_probability(horizon)) for curve in (central, *others)]
        probabilities.append(
            Probability(horizon=horizon, value=values[0], low=min(values), high=max(values), range_over=range_over)
        )
    return tuple(probabilities)


def curve_through(horizons: ArrayLike, probabilities: ArrayLike, case: Case) -> HazardCurve:
    """The hazard curve that has these default probabilities, on the case's recovery, rates and CDS terms."""
    times = np.asarray(horizons, dtype=float)
    rising = np.maximum.accumulate(np.clip(probabilities, 1e-12 * times, 1 - 1e-12))
    hazards = np.diff(-np.log1p(-rising), prepend=0) / np.diff(times, prepend=0)
    return HazardCurve(
        tenors=tuple(times.tolist()),
        hazards=tuple(hazards.tolist()),
        recovery=case.recovery,
        curve=case.zero_curve(),
        convention=case.cds_terms(),
    )
