"""Reneby's three building blocks, and the claims on the firm's assets that are made of them.

All but the dollar in default use the firm's flat rate.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from pricing.market.cds import Credit
from pricing.models.structural.barrier import BarrierModel
from pricing.numerics import passage
from pricing.quantities import Array, Real
from pricing.securities.security import Security, barrier_firm, before_maturity, survival_curve

_LAST_DIVIDEND = 1000.0  # years


def _level(firm: BarrierModel, strike: Real, time: Real) -> Real:
    """A strike as a distance from the barrier at `time`. Below the barrier, surviving is enough."""
    return np.maximum(np.log(np.maximum(strike, 1e-300) / firm.default_barrier()) - firm.growth() * time, 0)


def _heaviside(firm: BarrierModel, x: Real, strike: Real, maturity: Real, now: float = 0.0) -> Real:
    left = maturity - now
    return np.exp(-firm.rate * left) * passage.above(
        x, firm.drift, firm.asset_vol, left, _level(firm, strike, maturity)
    )


def _call(firm: BarrierModel, x: Real, strike: Real, maturity: Real, now: float = 0.0) -> Real:
    left, sigma = maturity - now, firm.asset_vol
    assets = firm.default_barrier() * np.exp(x + firm.growth() * now - firm.payout * left)
    held = passage.above(x, firm.drift + sigma**2, sigma, left, _level(firm, strike, maturity))
    return np.maximum(assets * held - strike * _heaviside(firm, x, strike, maturity, now), 0)


def _exercised(firm: BarrierModel, gain: Callable[[Array], Array], expiry: float) -> tuple[Array, Array]:
    """The stretches of distance at `expiry` where `gain` is positive. There may be none, or several."""
    low, high = passage.reach(firm.distance, firm.drift, firm.asset_vol, expiry)
    grid = low + (high - low) * np.linspace(0, 1, 161) ** 2
    changes = np.flatnonzero(np.diff(gain(grid) > 0))
    edges = np.array([low, *(brentq(gain, grid[at], grid[at + 1], xtol=1e-13) for at in changes), high])
    wanted = gain((edges[:-1] + edges[1:]) / 2) > 0
    return edges[:-1][wanted], edges[1:][wanted]


def _on_survival(
    firm: BarrierModel, payoff: Callable[[Array], Array], expiry: float, ends: tuple[Array, Array]
) -> float:
    motion = (firm.distance, firm.drift, firm.asset_vol, expiry)
    return math.exp(-firm.rate * expiry) * float(passage.expectation(payoff, *motion, *ends, panels=24).sum())


def surviving_option(firm: BarrierModel, gain: Callable[[Array], Array], expiry: float) -> float:
    """The value of max(gain(x), 0) at `expiry`, if the firm survives. `gain` need not rise or fall steadily with x."""
    return _on_survival(firm, gain, expiry, _exercised(firm, gain, expiry))


@dataclass(frozen=True)
class Heaviside(Security):
    """Pays 1 at `maturity` if the firm has survived and its assets exceed `strike`."""

    strike: float
    maturity: float

    def price(self, model: Credit) -> float:
        firm = barrier_firm(model, self.maturity)
        return float(_heaviside(firm, firm.distance, self.strike, self.maturity))


@dataclass(frozen=True)
class DownAndOutCall(Security):
    """A call on the assets that dies at default."""

    strike: float
    maturity: float

    def price(self, model: Credit) -> float:
        firm = barrier_firm(model, self.maturity)
        return float(_call(firm, firm.distance, self.strike, self.maturity))


@dataclass(frozen=True)
class DollarInDefault(Security):
    """Pays 1 at default, if that comes by `maturity`."""

    maturity: float

    def price(self, model: Credit) -> float:
        return float(survival_curve(model).default_leg(self.maturity))


@dataclass(frozen=True)
class CompoundCall(Security):
    """The right to pay `strike` at `expiry` for a down-and-out call with `inner_strike` and `maturity`."""

    strike: float
    expiry: float
    inner_strike: float
    maturity: float

    def __post_init__(self) -> None:
        super().__post_init__()
        before_maturity(self.expiry, self.maturity, "expiry")

    def _gain(self, firm: BarrierModel) -> Callable[[Array], Array]:
        return lambda x: _call(firm, x, self.inner_strike, self.maturity, self.expiry) - self.strike

    def price(self, model: Credit) -> float:
        firm = barrier_firm(model, self.maturity)
        return surviving_option(firm, self._gain(firm), self.expiry)

    def exercise_probability(self, model: Credit) -> float:
        """The risk-neutral chance that both calls are exercised."""
        firm = barrier_firm(model, self.maturity)
        ends = _exercised(firm, self._gain(firm), self.expiry)
        value = _on_survival(
            firm, lambda x: _heaviside(firm, x, self.inner_strike, self.maturity, self.expiry), self.expiry, ends
        )
        return value * math.exp(firm.rate * self.maturity)


@dataclass(frozen=True)
class PreferenceShare(Security):
    """Pays `dividend` each period for ever, less `cut` for each unit by which assets fall short of `threshold`.

    The threshold grows with the barrier. At default the holder gets `recovery` times `face`.
    """

    dividend: float
    frequency: float
    threshold: float
    cut: float
    recovery: float
    face: float = 100.0

    def price(self, model: Credit) -> float:
        firm = barrier_firm(model, math.inf)
        times = np.arange(1, self.frequency * min(25 / firm.rate, _LAST_DIVIDEND)) / self.frequency
        full = self.threshold * np.exp(firm.growth() * times)
        calls = _call(firm, firm.distance, np.array([full - self.dividend / self.cut, full]), times)
        return float(self.cut * (calls[0] - calls[1]).sum() + self.recovery * self.face * firm.default_leg(1e6))
