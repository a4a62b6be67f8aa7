"""Credit default swaps: the one pricer, and the hazard curve that quotes alone imply."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pricing.errors import InputError
from pricing.market.conventions import Contracts, Convention, Isda, Legs, Terms, contracts, terms
from pricing.market.curves import ZeroCurve, by_tenor
from pricing.market.quoting import upfront
from pricing.numerics.special import exprel
from pricing.quantities import HORIZON, RECOVERY, SPREAD, TENOR, Array, Real, Unit, listed, tenor_name

__all__ = ["Convention", "HazardCurve", "Isda", "SurvivalCurve", "bootstrap", "upfront"]

_MAX_HAZARD = 1e6
_HIGHEST_PROBABILITY = 1 - 1e-16  # keeps the log of survival finite
_LEAST_ANNUITY = 1e-12  # keeps a relative miss finite where default is all but certain
_ROUNDING_MISS = 1e-9  # a quote that a hazard of zero overshoots by less than this share counts as repriced
_INTEGRATION_POINTS = 801


class Credit(ABC):
    """A name that can default: a model, or a curve read from quotes."""

    convention: Terms

    @abstractmethod
    def default_probability(self, horizon: ArrayLike) -> Real:
        """Return the risk-neutral probability of default by `horizon` years, which is a number or an array."""

    @abstractmethod
    def recovery_rate(self) -> float:
        """Return what creditors recover at default, as a share of face value."""

    @abstractmethod
    def zero_curve(self) -> ZeroCurve:
        """Return the riskless curve that discounts the contract."""

    @abstractmethod
    def cds_spread(self, tenor: ArrayLike) -> Real:
        """Return the par spread of a CDS of `tenor` years, which is a number or an array. 0.01 is 100 bp."""

    def average_intensity(self, horizon: ArrayLike) -> Real:
        """Return the flat hazard rate, a year, that gives the same default probability by `horizon` years."""
        times = TENOR.check_all(horizon)
        return -self._log_survival(times) / times

    def _log_survival(self, times: Array) -> Array:
        probability = np.minimum(self.default_probability(times), _HIGHEST_PROBABILITY)
        return np.log1p(-probability)


class SurvivalCurve(Credit):
    """A name that can default at any moment. Give it probabilities, a recovery and rates, and it prices CDS."""

    def default_leg(self, horizon: ArrayLike) -> Real:
        """Return today's value of 1 paid at default, if that comes within `horizon` years."""
        default_leg, _ = self._integrals(TENOR.check_all(horizon))
        return default_leg

    def risky_annuity(self, horizon: ArrayLike) -> Real:
        """Return today's value of 1 a year, paid continuously until default or for `horizon` years."""
        _, annuity = self._integrals(TENOR.check_all(horizon))
        return annuity

    def zero_coupon_bond(self, maturity: ArrayLike) -> Real:
        """Price a bond that pays 1 in `maturity` years, or the recovery then if there has been a default."""
        times = TENOR.check_all(maturity)
        expected_loss = (1 - self.recovery_rate()) * self.default_probability(times)
        return self.zero_curve().discount(times) * (1 - expected_loss)

    def cds_spread(self, tenor: ArrayLike) -> Real:
        tenors = TENOR.check_all(tenor)
        quoted = self._contracts(tenors.ravel())
        spreads = self._par_spreads(quoted, self._values(quoted.dates))
        return spreads.reshape(tenors.shape)[()]

    def _contracts(self, tenors: Array) -> Contracts:
        """Prepare contracts of these tenors, on the name's own convention and curve."""
        return contracts(self.convention, tenors, self.zero_curve())

    def _par_spreads(self, quoted: Contracts, legs: Legs) -> Array:
        """Return the contracts' par spreads, given the legs at their dates."""
        protection, premium = quoted.rule(legs)
        loss_given_default = 1 - self._recoveries(quoted.ends)
        return loss_given_default * protection / premium

    def _recoveries(self, horizons: Array) -> Real:
        """Return the mean recovery from a default by each horizon."""
        return self.recovery_rate()

    def cds_legs(self, tenor: float, convention: Terms | None = None) -> tuple[float, float]:
        """Value the two legs of a CDS of `tenor` years, under `convention` or else the name's own.

        Returns the protection, net of recovery, and the premium at 1 a year. Both are per unit of notional, and
        their ratio is the par spread.
        """
        tenors = np.array([TENOR.check(tenor)])
        contract = contracts(convention or self.convention, tenors, self.zero_curve())
        protection, premium = contract.rule(self._values(contract.dates))
        loss_given_default = 1 - self._recoveries(contract.ends)
        net_protection = loss_given_default * protection
        return float(net_protection[0]), float(premium[0])

    def _values(self, dates: Array) -> Legs:
        """Return the legs at each date. Only continuous premiums need the annuity."""
        annuity = self.risky_annuity(dates) if self.convention is Convention.CONTINUOUS else None
        return Legs(self.default_probability(dates), self.default_leg(dates), annuity)

    def _integration_dates(self, last: float) -> Array:
        """Return dates between which the hazard may be taken as flat.

        They crowd near today, where it changes fastest.
        """
        return last * np.linspace(0, 1, _INTEGRATION_POINTS) ** 3

    def _integrals(self, horizons: Array) -> tuple[Real, Real]:
        """Return the default leg and the risky annuity, exact for a flat hazard and forward rate between dates."""
        curve = self.zero_curve()
        last = horizons.max(initial=0)
        dates = np.unique(np.concatenate([[0.0], self._integration_dates(last), curve.tenors, horizons.ravel()]))
        dates = dates[dates <= last]

        log_survival = self._log_survival(dates)
        log_risky_discount = log_survival - curve.rate(dates) * dates
        mean_risky_discount = np.exp(log_risky_discount[:-1]) * exprel(np.diff(log_risky_discount))
        default_leg = np.cumsum(-np.diff(log_survival) * mean_risky_discount)
        annuity = np.cumsum(np.diff(dates) * mean_risky_discount)

        last_step = np.searchsorted(dates, horizons) - 1
        return default_leg[last_step], annuity[last_step]


@dataclass(frozen=True, kw_only=True)
class HazardCurve(SurvivalCurve):
    """A hazard rate that is flat up to each tenor. The last level continues.

    `tenors` are in years and rise, `hazards` are decimals a year, and `recovery` is a share of face value. `curve`
    discounts. `bootstrap` builds one from CDS quotes.
    """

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
        cumulative_hazard = np.concatenate([[0.0], np.cumsum(np.diff(knots) * self.hazards)])
        years_past_last_knot = np.maximum(times - knots[-1], 0)
        return -np.interp(times, knots, cumulative_hazard) - self.hazards[-1] * years_past_last_knot


def bootstrap(
    tenors: ArrayLike,
    spreads: ArrayLike,
    recovery: float,
    rate: float | ZeroCurve,
    *,
    convention: Terms = Convention.QUARTERLY,
    upfronts: ArrayLike = 0.0,
) -> HazardCurve:
    """Find the hazard curve that reprices each CDS quote, one tenor at a time. Hazards are not capped.

    `tenors` are in years, in any order, and `spreads` are their par spreads as decimals, so 0.02 is 200 bp.
    `recovery` is a share of face value, and `rate` is a continuously compounded rate or a `ZeroCurve`. `convention`
    says how premiums are paid. A quote with a clean upfront gives that in `upfronts`, as a share of notional, and
    gives its coupon as the spread.

    Returns a `HazardCurve`. Raises a ValueError that names every tenor whose spread no hazard of zero or more can
    reach.

        bootstrap([1, 5], [0.02, 0.02], recovery=0.4, rate=0.03).default_probability(5)
    """
    sorted_tenors, sorted_spreads = by_tenor(tenors, spreads, SPREAD)
    recovery = RECOVERY.check(recovery)
    zero_curve = ZeroCurve.of(rate)
    convention = terms(convention)
    maturities = convention.ends(sorted_tenors)
    upfronts = np.broadcast_to(upfronts, sorted_tenors.shape)
    upfront_by_tenor = dict(zip(np.ravel(tenors), upfronts, strict=True))
    _check_contracts_differ(sorted_tenors, maturities)

    def curve_with(levels: list[float]) -> HazardCurve:
        knots = tuple(maturities[: len(levels)].tolist())
        return HazardCurve(
            tenors=knots, hazards=tuple(levels), recovery=recovery, curve=zero_curve, convention=convention
        )

    hazards: list[float] = []

    def miss(next_hazard: float, tenor: float, spread: float) -> float:
        """Return the model's spread over the quoted one, less 1. It rises with the hazard."""
        protection, premium = curve_with([*hazards, next_hazard]).cds_legs(tenor)
        return (protection - upfront_by_tenor[tenor]) / (spread * max(premium, _LEAST_ANNUITY)) - 1

    # The search goes on past a quote that is out of reach, so that the error can name them all.
    too_low = []
    too_high = []
    for tenor, spread in zip(sorted_tenors, sorted_spreads, strict=True):
        highest_hazard = 4 * spread / (1 - recovery)  # spread / (1 - recovery) is about the hazard of a flat curve
        while miss(highest_hazard, tenor, spread) < 0 and highest_hazard < _MAX_HAZARD:
            highest_hazard *= 8

        miss_at_zero = miss(0.0, tenor, spread)
        if miss_at_zero >= 0:
            if miss_at_zero > _ROUNDING_MISS:
                too_low.append(tenor)
            hazards.append(0.0)
        elif miss(highest_hazard, tenor, spread) < 0:
            too_high.append(tenor)
            hazards.append(hazards[-1] if hazards else highest_hazard)
        else:
            hazards.append(scipy.optimize.brentq(miss, 0.0, highest_hazard, args=(tenor, spread), xtol=1e-15))

    if too_low or too_high:
        raise _out_of_reach(too_low, too_high, recovery)
    return curve_with(hazards)


def _check_contracts_differ(tenors: Array, maturities: Array) -> None:
    """Refuse two tenors that round to one standard maturity."""
    repeats = np.flatnonzero(np.diff(maturities) == 0)
    if repeats.size:
        first = repeats[0]
        names = listed(map(tenor_name, tenors[first : first + 2]))
        raise InputError(f"{names} are the same standard contract. Keep one.", field="tenor")


def _out_of_reach(too_low: list[float], too_high: list[float], recovery: float) -> InputError:
    """Build the error that names the tenors whose spreads are too low, or too high, for any hazard."""
    sentences = []
    if too_low:
        names = listed(map(tenor_name, too_low))
        sentences.append(f"The CDS curve falls too steeply: it needs a negative hazard at {names}.")
    if too_high:
        names = listed(map(tenor_name, too_high))
        sentences.append(
            f"The spread at {names} is more than even certain default could pay for, "
            f"with a recovery of {Unit.PERCENT.exact(recovery)}."
        )
    sentences.append("Check those quotes and the recovery.")
    return InputError(" ".join(sentences), field="spreads")
