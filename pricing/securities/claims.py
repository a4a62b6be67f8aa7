"""Reneby's three building blocks, and the claims on the firm's assets that are made of them.

All but the dollar in default use the firm's flat rate. A distance is ln(assets / barrier).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from pricing.market.cds import Credit
from pricing.models.structural.barrier import BarrierModel
from pricing.numerics import passage
from pricing.quantities import Array, Real
from pricing.securities.security import Security, barrier_firm, check_expiry, survival_curve

_SCAN_POINTS = 161  # at which a gain's sign is read, in search of where an option is exercised
_PANELS = 24

# A perpetual dividend is summed until its discount factor is e^-25, but for 1,000 years at most.
_NEGLIGIBLE_LOG_DISCOUNT = 25
_LAST_DIVIDEND = 1000.0
_FOR_EVER = 1e6  # years

Payoff = Callable[[Array], Array]
"""An amount of money, as a function of the distance at expiry."""


class _Intervals(NamedTuple):
    """Some separate stretches of distance. There may be none."""

    lows: Array
    highs: Array


def _strike_distance(firm: BarrierModel, strike: Real, time: Real) -> Real:
    """Return a strike as a distance from the barrier at `time`. It is 0 below the barrier: surviving is enough."""
    from_barrier_today = np.log(np.maximum(strike, 1e-300) / firm.default_barrier())
    return np.maximum(from_barrier_today - firm.growth() * time, 0)


def _heaviside(firm: BarrierModel, distance: Real, strike: Real, maturity: Real, now: float = 0.0) -> Real:
    """Value, at time `now` and this distance, 1 paid at `maturity` on survival with assets above `strike`."""
    time_left = maturity - now
    level = _strike_distance(firm, strike, maturity)
    probability = passage.above(distance, firm.drift, firm.asset_vol, time_left, level)
    return np.exp(-firm.rate * time_left) * probability


def _down_and_out_call(firm: BarrierModel, distance: Real, strike: Real, maturity: Real, now: float = 0.0) -> Real:
    """Value, at time `now` and this distance, a call on the assets that dies at default."""
    time_left = maturity - now
    level = _strike_distance(firm, strike, maturity)
    assets_less_payouts = firm.default_barrier() * np.exp(distance + firm.growth() * now - firm.payout * time_left)
    asset_measure_drift = firm.drift + firm.asset_vol**2
    asset_leg = assets_less_payouts * passage.above(distance, asset_measure_drift, firm.asset_vol, time_left, level)
    strike_leg = strike * _heaviside(firm, distance, strike, maturity, now)
    return np.maximum(asset_leg - strike_leg, 0)


def _exercise_region(firm: BarrierModel, gain: Payoff, expiry: float) -> _Intervals:
    """Find the stretches of distance at `expiry` where `gain` is positive."""
    lowest, highest = passage.reach(firm.distance, firm.drift, firm.asset_vol, expiry)
    scan = lowest + (highest - lowest) * np.linspace(0, 1, _SCAN_POINTS) ** 2  # finer near the barrier
    sign_changes = np.flatnonzero(np.diff(gain(scan) > 0))
    roots = [scipy.optimize.brentq(gain, scan[cell], scan[cell + 1], xtol=1e-13) for cell in sign_changes]
    edges = np.array([lowest, *roots, highest])
    lows = edges[:-1]
    highs = edges[1:]
    is_exercised = gain((lows + highs) / 2) > 0
    return _Intervals(lows[is_exercised], highs[is_exercised])


def _value_on_survival(firm: BarrierModel, payoff: Payoff, expiry: float, region: _Intervals) -> float:
    """Value a payoff that is received at `expiry` only if the firm has survived and ends within `region`."""
    means = passage.expectation(
        payoff, firm.distance, firm.drift, firm.asset_vol, expiry, region.lows, region.highs, panels=_PANELS
    )
    return math.exp(-firm.rate * expiry) * float(means.sum())


def surviving_option(firm: BarrierModel, gain: Payoff, expiry: float) -> float:
    """Value max(gain, 0) at `expiry`, if the firm survives. `gain` need not rise or fall steadily with the distance."""
    return _value_on_survival(firm, gain, expiry, _exercise_region(firm, gain, expiry))


@dataclass(frozen=True)
class Heaviside(Security):
    """A claim to 1 if the firm has survived and its assets exceed a strike (Reneby 1998). It needs a default barrier.

    Args:
        strike: The level that the assets must exceed, in the model's money unit. At 0, surviving is enough.
        maturity: The years until it pays.
    """

    strike: float
    maturity: float

    def price(self, model: Credit) -> float:
        firm = barrier_firm(model, self.maturity)
        return float(_heaviside(firm, firm.distance, self.strike, self.maturity))


@dataclass(frozen=True)
class DownAndOutCall(Security):
    """A European call on the firm's assets that dies at default (Reneby 1998). It needs a default barrier.

    Args:
        strike: The price paid for the assets, in the model's money unit.
        maturity: The years until exercise.
    """

    strike: float
    maturity: float

    def price(self, model: Credit) -> float:
        firm = barrier_firm(model, self.maturity)
        return float(_down_and_out_call(firm, firm.distance, self.strike, self.maturity))


@dataclass(frozen=True)
class DollarInDefault(Security):
    """A claim to 1 at the moment of default (Reneby 1998). Any survival curve can price it.

    Args:
        maturity: The years within which the default must come.
    """

    maturity: float

    def price(self, model: Credit) -> float:
        return float(survival_curve(model).default_leg(self.maturity))


@dataclass(frozen=True)
class CompoundCall(Security):
    """A European call on a `DownAndOutCall` (Reneby 1998). It needs a default barrier.

    Args:
        strike: The price paid for the inner call, in the model's money unit.
        expiry: The years until that choice, which must be fewer than `maturity`.
        inner_strike: The price that the inner call pays for the assets.
        maturity: The years from today until the inner call's exercise.
    """

    strike: float
    expiry: float
    inner_strike: float
    maturity: float

    def __post_init__(self) -> None:
        super().__post_init__()
        check_expiry(self.expiry, self.maturity, "expiry")

    def _gain(self, firm: BarrierModel) -> Payoff:
        """Return what exercise at `expiry` gains: the inner call's value then, less the strike."""

        def gain(distance: Array) -> Array:
            return _down_and_out_call(firm, distance, self.inner_strike, self.maturity, now=self.expiry) - self.strike

        return gain

    def price(self, model: Credit) -> float:
        firm = barrier_firm(model, self.maturity)
        return surviving_option(firm, self._gain(firm), self.expiry)

    def exercise_probability(self, model: Credit) -> float:
        """Return the risk-neutral chance that both calls are exercised."""
        firm = barrier_firm(model, self.maturity)

        def inner_heaviside(distance: Array) -> Array:
            return _heaviside(firm, distance, self.inner_strike, self.maturity, now=self.expiry)

        region = _exercise_region(firm, self._gain(firm), self.expiry)
        discounted_probability = _value_on_survival(firm, inner_heaviside, self.expiry, region)
        return discounted_probability * math.exp(firm.rate * self.maturity)


@dataclass(frozen=True)
class PreferenceShare(Security):
    """A perpetual dividend that is cut when the firm's assets are low (Reneby 1998). It needs a default barrier.

    Args:
        dividend: The money paid each period, when it is paid in full.
        frequency: The number of payments a year.
        threshold: The assets below which the dividend is cut, in the model's money unit. It grows with the barrier.
        cut: The dividend lost for each unit by which the assets fall short.
        recovery: The share of `face` that the holder gets at default.
        face: The face value.
    """

    dividend: float
    frequency: float
    threshold: float
    cut: float
    recovery: float
    face: float = 100.0

    def price(self, model: Credit) -> float:
        firm = barrier_firm(model, math.inf)
        horizon = min(_NEGLIGIBLE_LOG_DISCOUNT / firm.rate, _LAST_DIVIDEND)
        times = np.arange(1, self.frequency * horizon) / self.frequency

        # Each dividend is a call spread on the assets, from where it vanishes to where it is paid in full.
        paid_in_full = self.threshold * np.exp(firm.growth() * times)
        vanishes = paid_in_full - self.dividend / self.cut
        bought, sold = _down_and_out_call(firm, firm.distance, np.array([vanishes, paid_in_full]), times)
        dividends = self.cut * (bought - sold).sum()
        recovered = self.recovery * self.face * firm.default_leg(_FOR_EVER)
        return float(dividends + recovered)
