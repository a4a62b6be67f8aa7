"""Merton's and Barone's firms, many at a time. Money is per unit of debt, so its unit cannot matter."""

from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np
from scipy.optimize.elementwise import find_root

from pricing.market import ZeroCurve
from pricing.market.conventions import Convention, Legs
from pricing.models import Barone, Merton
from pricing.numerics import passage
from pricing.quantities import Array, Real


class Batch(Protocol):
    """Firms as arrays. Probabilities are at an `asset_return`, which is the rate for risk-neutral ones."""

    assets: Real
    asset_vol: Real

    @classmethod
    def solve(cls, equity: Array, equity_vol: Array, horizon: float, rate: float) -> Self: ...
    def moved(self, equity: Array, asset_vol: Array, rate: float) -> Self: ...
    def share(self) -> tuple[Array, Array]:
        """The equity and its volatility, against which a solution is checked."""

    def distance(self) -> Array: ...
    def probability(self, horizon: float, asset_return: float) -> Array: ...
    def spread(self) -> Array: ...
    @staticmethod
    def held(horizon: float) -> dict[str, float]:
        """The model's other parameters."""


class Mertons:
    def __init__(self, firms: Merton) -> None:
        self.firms, self.assets, self.asset_vol = firms, firms.assets, firms.asset_vol

    @classmethod
    def solve(cls, equity: Array, equity_vol: Array, horizon: float, rate: float) -> Self:
        return cls(Merton.from_equity(equity=equity, equity_vol=equity_vol, debt=1.0, maturity=horizon, rate=rate))

    def moved(self, equity: Array, asset_vol: Array, rate: float) -> Self:
        return type(self)(replace(self.firms, asset_vol=asset_vol, rate=rate).at_equity(equity))

    def share(self) -> tuple[Array, Array]:
        equity = self.firms.equity()
        return equity, self.asset_vol * self.firms.delta() * self.assets / equity

    def distance(self) -> Array:
        return self.firms.distance_to_default()

    def probability(self, horizon: float, asset_return: float) -> Array:
        return self.firms.real_world_default_probability(horizon, asset_return)

    def spread(self) -> Array:
        return self.firms.spread()

    @staticmethod
    def held(horizon: float) -> dict[str, float]:
        return {"maturity": horizon}


_PAYOUT, _COST = (float(Barone.parameter(name).default) for name in ("payout", "bankruptcy_cost"))


def _exponent(vol: Array, rate: float) -> Array:
    return passage.exponent(rate - _PAYOUT - vol**2 / 2, vol, rate)


@dataclass
class Barones:
    """Untaxed, so that equity and debt count at their market and face values. x is ln(assets / barrier)."""

    x: Array
    asset_vol: Array
    horizon: float
    rate: float

    def __post_init__(self) -> None:
        self.g = _exponent(self.asset_vol, self.rate)
        self.barrier = self.g / (self.g - 1)
        self.assets = self.barrier * np.exp(self.x)

    @classmethod
    def solve(cls, equity: Array, equity_vol: Array, horizon: float, rate: float) -> Self:
        """With p the value of 1 paid at default, the two equations give the asset volatility and x outright.

        That leaves one root, of g x = ln p.
        """

        def given(log_p: Array, e: Array, vol: Array) -> tuple[Array, Array, Array]:
            lost = -np.expm1(log_p)
            g = _exponent(sigma := vol * e / (e + lost), rate)
            return np.log1p((e * (g - 1) - lost) / g), sigma, g

        def miss(log_p: Array, e: Array, vol: Array) -> Array:
            x, _, g = given(log_p, e, vol)
            return g * x - log_p

        steepest, flattest = _exponent(equity_vol * equity / (equity + 1), rate), _exponent(equity_vol, rate)
        least = steepest * np.log((equity + 1) * (1 - 1 / flattest)) - 1
        root = find_root(miss, (least, 0.0), args=(equity, equity_vol)).x
        return cls(*given(root, equity, equity_vol)[:2], horizon, rate)

    def moved(self, equity: Array, asset_vol: Array, rate: float) -> Self:
        g = _exponent(asset_vol, rate)
        target = equity * (g - 1) / g
        high = np.log1p(target - 1 / g) * (1 + 1e-9)
        root = find_root(lambda x, g, e: np.expm1(x) - np.expm1(g * x) / g - e, (0.0, high), args=(g, target)).x
        return type(self)(root, asset_vol, self.horizon, rate)

    def share(self) -> tuple[Array, Array]:
        grown, shrunk = np.expm1(self.x), np.expm1(self.g * self.x)
        equity = grown - shrunk / self.g
        return self.barrier * equity, self.asset_vol * (grown - shrunk) / equity

    def _drift(self, asset_return: float) -> Array:
        return asset_return - _PAYOUT - self.asset_vol**2 / 2

    def distance(self) -> Array:
        return (self.x + self._drift(self.rate) * self.horizon) / (self.asset_vol * np.sqrt(self.horizon))

    def probability(self, horizon: float, asset_return: float) -> Array:
        return passage.hit(self.x, self._drift(asset_return), self.asset_vol, horizon)

    def spread(self) -> Array:
        tenor, convention = np.array([self.horizon]), Convention.QUARTERLY
        motion, dates = (
            (self.x[:, None], self._drift(self.rate)[:, None], self.asset_vol[:, None]),
            convention.dates(tenor),
        )
        legs = Legs(passage.hit(*motion, dates), passage.paid_at_hit(*motion, self.rate, dates), None)
        protection, premium = convention.rule(tenor, ZeroCurve([1.0], [self.rate]))(legs)
        return (1 - (1 - _COST) * self.barrier) * (protection / premium)[:, 0]

    @staticmethod
    def held(horizon: float) -> dict[str, float]:
        return {"tax": 0.0, "payout": _PAYOUT, "bankruptcy_cost": _COST}


BATCHES: dict[str, type[Batch]] = {Merton.key: Mertons, Barone.key: Barones}
