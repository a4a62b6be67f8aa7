"""Credit default swaps: the one pricer, and the hazard curve that quotes alone imply."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import exprel

from pricing.errors import InputError
from pricing.market.conventions import Convention, Isda, Legs, Terms, terms
from pricing.market.curves import ZeroCurve, by_tenor
from pricing.market.quoting import upfront
from pricing.quantities import HORIZON, RECOVERY, SPREAD, TENOR, Array, Real, Unit, listed, tenor_name

__all__ = ["Convention", "HazardCurve", "Isda", "SurvivalCurve", "bootstrap", "upfront"]

_MAX_HAZARD = 1e6


class Credit(ABC):
    """A name that can default: a model, or a curve read from quotes."""

    convention: Terms

    @abstractmethod
    def default_probability(self, horizon: ArrayLike) -> Real:
        """The risk-neutral probability of default by `horizon`."""

    @abstractmethod
    def recovery_rate(self) -> float:
        """What creditors recover at default, as a share of face value."""

    @abstractmethod
    def zero_curve(self) -> ZeroCurve:
        """The curve that discounts the contract."""

    @abstractmethod
    def cds_spread(self, tenor: ArrayLike) -> Real:
        """The par spread of a CDS of each tenor."""

    def average_intensity(self, horizon: ArrayLike) -> Real:
        """The flat hazard rate that gives the same default probability by `horizon`."""
        times = TENOR.check_all(horizon)
        return -self._log_survival(times) / times

    def _log_survival(self, times: Array) -> Array:
        return np.log1p(-np.minimum(self.default_probability(times), 1 - 1e-16))


class SurvivalCurve(Credit):
    """A name that can default at any moment. Give it probabilities, a recovery and rates, and it prices CDS."""

    def default_leg(self, horizon: ArrayLike) -> Real:
        """The value of 1 paid at default, if that comes by `horizon`."""
        return self._integrals(TENOR.check_all(horizon))[0]

    def risky_annuity(self, horizon: ArrayLike) -> Real:
        """The value of 1 a year, paid continuously until default or `horizon`."""
        return self._integrals(TENOR.check_all(horizon))[1]

    def zero_coupon_bond(self, maturity: ArrayLike) -> Real:
        """The price of a bond that pays 1 at `maturity`, or the recovery then if there has been a default."""
        times = TENOR.check_all(maturity)
        return self.zero_curve().discount(times) * (1 - (1 - self.recovery_rate()) * self.default_probability(times))

    def cds_spread(self, tenor: ArrayLike) -> Real:
        tenors = TENOR.check_all(tenor)
        spreads = self._par_spreads(tenors.ravel(), self._values(self.convention.dates(tenors.ravel())))
        return spreads.reshape(tenors.shape)[()]

    def _par_spreads(self, tenors: Array, legs: Legs) -> Array:
        protection, premium = self.convention.rule(tenors, self.zero_curve())(legs)
        return (1 - self._recoveries(self.convention.ends(tenors))) * protection / premium

    def _recoveries(self, horizons: Array) -> Real:
        """The mean recovery from a default by each horizon."""
        return self.recovery_rate()

    def cds_legs(self, tenor: float, convention: Terms | None = None) -> tuple[float, float]:
        """The value of a contract's protection, and of its premium at 1 a year."""
        tenors, convention = np.array([TENOR.check(tenor)]), convention or self.convention
        protection, premium = convention.rule(tenors, self.zero_curve())(self._values(convention.dates(tenors)))
        return float(((1 - self._recoveries(convention.ends(tenors))) * protection)[0]), float(premium[0])

    def _values(self, dates: Array) -> Legs:
        annuity = self.risky_annuity(dates) if self.convention is Convention.CONTINUOUS else None
        return Legs(self.default_probability(dates), self.default_leg(dates), annuity)

    def _integration_dates(self, last: float) -> Array:
        """Dates between which the hazard may be taken as flat. They crowd near today, where it changes fastest."""
        return last * np.linspace(0, 1, 801) ** 3

    def _integrals(self, horizons: Array) -> tuple[Real, Real]:
        """The default leg and the risky annuity, exact for a flat hazard and forward rate between dates."""
        curve, last = self.zero_curve(), horizons.max(initial=0)
        dates = np.unique(np.concatenate([[0.0], self._integration_dates(last), curve.tenors, horizons.ravel()]))
        dates = dates[dates <= last]
        log_survival = self._log_survival(dates)
        log_value = log_survival - curve.rate(dates) * dates
        mean_value = np.exp(log_value[:-1]) * exprel(np.diff(log_value))
        index = np.searchsorted(dates, horizons) - 1
        return np.cumsum(-np.diff(log_survival) * mean_value)[index], np.cumsum(np.diff(dates) * mean_value)[index]


@dataclass(frozen=True, kw_only=True)
class HazardCurve(SurvivalCurve):
    """A hazard rate that is flat up to each tenor. The last level continues."""

    tenors: tuple[float, ...]
    hazards: tuple[float, ...]
    recovery: float
    curve: ZeroCurve
    convention: Terms = Convention.QUARTERLY

    def default_probability(self, horizon: ArrayLike) -> Real:
        return -np.expm1(self._log_survival(HORIZON.check_all(horizon)))

    def recovery_rate(self) -> float:
        return self.recovery

    def zero_curve(self) -> ZeroCurve:
        return self.curve

    def _integration_dates(self, last: float) -> Array:
        return np.array(self.tenors)

    def _log_survival(self, times: Array) -> Array:
        knots = np.concatenate([[0.0], self.tenors])
        total = np.concatenate([[0.0], np.cumsum(np.diff(knots) * self.hazards)])
        return -np.interp(times, knots, total) - self.hazards[-1] * np.maximum(times - knots[-1], 0)


def bootstrap(
    tenors: ArrayLike,
    spreads: ArrayLike,
    recovery: float,
    rate: float | ZeroCurve,
    *,
    convention: Terms = Convention.QUARTERLY,
    upfronts: ArrayLike = 0.0,
) -> HazardCurve:
    """The hazard curve that reprices each par spread, found one tenor at a time. Hazards are not capped.

    A quote with a clean upfront, as a share of notional, gives its coupon as the spread.
    Raises a ValueError that names every tenor whose spread no hazard of zero or more can reach.
    """
    times, quotes = by_tenor(tenors, spreads, SPREAD)
    recovery, curve, convention = RECOVERY.check(recovery), ZeroCurve.of(rate), terms(convention)
    ends, paid = (
        convention.ends(times),
        dict(zip(np.ravel(tenors), np.broadcast_to(upfronts, times.shape), strict=True)),
    )
    if (same := np.flatnonzero(np.diff(ends) == 0)).size:
        raise InputError(
            f"{listed(map(tenor_name, times[same[0] : same[0] + 2]))} are the same standard contract. Keep one.",
            field="tenor",
        )
    hazards: list[float] = []
    too_low, too_high = [], []

    def extended(*levels: float) -> HazardCurve:
        known = (*hazards, *levels)
        knots = tuple(ends[: len(known)].tolist())
        return HazardCurve(tenors=knots, hazards=known, recovery=recovery, curve=curve, convention=convention)

    def miss(level: float, tenor: float, quote: float) -> float:
        protection, premium = extended(level).cds_legs(tenor)
        return (protection - paid[tenor]) / (quote * max(premium, 1e-12)) - 1

    for tenor, quote in zip(times, quotes, strict=True):
        ceiling = 4 * quote / (1 - recovery)
        while miss(ceiling, tenor, quote) < 0 and ceiling < _MAX_HAZARD:
            ceiling *= 8
        if (floor_miss := miss(0.0, tenor, quote)) >= 0:
            if floor_miss > 1e-9:
                too_low.append(tenor)
            hazards.append(0.0)
        elif miss(ceiling, tenor, quote) < 0:
            too_high.append(tenor)
            hazards.append(hazards[-1] if hazards else ceiling)
        else:
            hazards.append(brentq(miss, 0.0, ceiling, args=(tenor, quote), xtol=1e-15))
    reasons = []
    if too_low:
        reasons.append(
            f"The CDS curve falls too steeply: it needs a negative hazard at {listed(map(tenor_name, too_low))}."
        )
    if too_high:
        reasons.append(
            f"The spread at {listed(map(tenor_name, too_high))} is more than even certain default could pay for, "
            f"with a recovery of {Unit.PERCENT.exact(recovery)}."
        )
    if reasons:
        raise InputError(" ".join([*reasons, "Check those quotes and the recovery."]), field="spreads")
    return extended()
