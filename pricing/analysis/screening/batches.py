"""Merton's, Barone's and CreditGrades's firms, many at a time. Money is per unit of debt, so its unit cannot matter."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol, Self

import numpy as np

from pricing.analysis.default_rates import RISK_PRICE
from pricing.market import ZeroCurve
from pricing.market.conventions import Convention, Legs
from pricing.models import Barone, CreditGrades, Merton
from pricing.models.structural.creditgrades import default_chance, real_world_chance
from pricing.numerics import passage, roots
from pricing.numerics.special import ndtr
from pricing.quantities import Array, Real


class ExcessReturn(NamedTuple):
    """What assets earn above the rate in the real world: a flat premium, and a price for each unit of volatility."""

    premium: float = 0.0
    risk_price: float = 0.0

    def at(self, asset_vol: Array) -> Array:
        """Give the yearly excess return of assets with this volatility."""
        return self.premium + self.risk_price * asset_vol


RISK_NEUTRAL = ExcessReturn()
REAL_WORLD = ExcessReturn(risk_price=RISK_PRICE)


class Batch(Protocol):
    """Many firms of one model, as arrays."""

    assets: Real
    asset_vol: Real
    horizon: float
    rate: float

    @classmethod
    def solve(cls, equity: Array, equity_vol: Array, horizon: float, rate: float) -> Self:
        """Find the firms that have this equity and equity volatility."""

    def moved(self, equity: Array, asset_vol: Array, rate: float) -> Self:
        """Give the firms after a shock that leaves them with this equity, asset volatility and rate."""

    def share(self) -> tuple[Array, Array]:
        """Give the equity and its volatility, against which a solution is checked."""

    def distance(self) -> Array:
        """Give the risk-neutral distance to default at the horizon, in standard deviations."""

    def probability(self, excess_return: ExcessReturn) -> Array:
        """Give the default probability by the horizon. With no excess return, it is risk-neutral."""

    def spread(self) -> Array:
        """Give the credit spread at the horizon."""

    @staticmethod
    def held(horizon: float, rate: float) -> dict[str, float]:
        """Give the model's other parameters, which are the same for every firm."""


class Mertons:
    """A `Batch` of Merton's firms, whose debt is due at the horizon. The model itself takes arrays."""

    def __init__(self, firms: Merton) -> None:
        self.firms = firms
        self.assets = firms.assets
        self.asset_vol = firms.asset_vol
        self.horizon = firms.maturity
        self.rate = firms.rate

    @classmethod
    def solve(cls, equity: Array, equity_vol: Array, horizon: float, rate: float) -> Self:
        return cls(Merton.from_equity(equity=equity, equity_vol=equity_vol, debt=1.0, maturity=horizon, rate=rate))

    def moved(self, equity: Array, asset_vol: Array, rate: float) -> Self:
        firms = replace(self.firms, asset_vol=asset_vol, rate=rate)
        return type(self)(firms.at_equity(equity))

    def share(self) -> tuple[Array, Array]:
        equity = self.firms.equity()
        return equity, self.asset_vol * self.firms.delta() * self.assets / equity

    def distance(self) -> Array:
        return self.firms.distance_to_default()

    def probability(self, excess_return: ExcessReturn) -> Array:
        in_deviations = excess_return.at(self.asset_vol) * np.sqrt(self.horizon) / self.asset_vol
        return ndtr(-self.distance() - in_deviations)

    def spread(self) -> Array:
        return self.firms.spread()

    @staticmethod
    def held(horizon: float, rate: float) -> dict[str, float]:
        return {"maturity": horizon}


def _premium_dates(horizon: float) -> Array:
    return Convention.QUARTERLY.dates(np.array([horizon]))


def _par_spread(legs: Legs, recovery: Real, horizon: float, rate: float) -> Array:
    """Give each firm's par spread to the horizon, from its legs at the `_premium_dates`, a row a firm."""
    value_legs = Convention.QUARTERLY.rule(np.array([horizon]), ZeroCurve([1.0], [rate]))
    protection, premium = value_legs(legs)
    return (1 - recovery) * (protection / premium)[:, 0]


_BANKRUPTCY_COST = float(Barone.parameter("bankruptcy_cost").default)


def _exponent(vol: Array, rate: float, payout: float) -> Array:
    """Give the negative g for which 1 paid at default is worth (assets / barrier)^g."""
    return passage.exponent(rate - payout - vol**2 / 2, vol, rate)


@dataclass
class Barones:
    """A `Batch` of Barone's firms. They are untaxed, so that equity and debt count at their market and face values.

    Their assets pay out today's rate. With less, the assets of a distressed firm, which hardly move, would outgrow
    its debt for certain, and more debt would look safer.

    With x = ln(assets / barrier), and g from `_exponent`:

        barrier = g / (g - 1)
        equity = barrier [(e^x - 1) - (e^(g x) - 1) / g]
    """

    x: Array
    asset_vol: Array
    horizon: float
    rate: float
    payout: float

    def __post_init__(self) -> None:
        self.g = _exponent(self.asset_vol, self.rate, self.payout)
        self.barrier = self.g / (self.g - 1)
        self.assets = self.barrier * np.exp(self.x)

    @classmethod
    def solve(cls, equity: Array, equity_vol: Array, horizon: float, rate: float) -> Self:
        """Find the firms that have this equity and equity volatility.

        With p the value of 1 paid at default, the equations for those two give the asset volatility and x outright:

            asset_vol = equity_vol equity / (equity + 1 - p)
            e^x = 1 + [equity (g - 1) - (1 - p)] / g

        That leaves one root to find, of g x = ln p.
        """

        # `find_root` drops firms as they converge, so it must be the one to pass in their equity and volatility.
        def firm_given(log_p: Array, equity: Array, equity_vol: Array) -> tuple[Array, Array, Array]:
            one_less_p = -np.expm1(log_p)
            asset_vol = equity_vol * equity / (equity + one_less_p)
            g = _exponent(asset_vol, rate, payout=rate)
            x = np.log1p((equity * (g - 1) - one_less_p) / g)
            return x, asset_vol, g

        def miss(log_p: Array, equity: Array, equity_vol: Array) -> Array:
            x, _, g = firm_given(log_p, equity, equity_vol)
            return g * x - log_p

        # The asset volatility is least at p = 0 and greatest at p = 1, which bounds g, x and so ln p.
        steepest_g = _exponent(equity_vol * equity / (equity + 1), rate, payout=rate)
        flattest_g = _exponent(equity_vol, rate, payout=rate)
        greatest_x = np.log((equity + 1) * (1 - 1 / flattest_g))
        least_log_p = steepest_g * greatest_x - 1
        log_p = roots.elementwise().find_root(miss, (least_log_p, 0.0), args=(equity, equity_vol)).x
        x, asset_vol, _ = firm_given(log_p, equity, equity_vol)
        return cls(x, asset_vol, horizon, rate, payout=rate)

    def moved(self, equity: Array, asset_vol: Array, rate: float) -> Self:
        def miss(x: Array, g: Array, equity_per_barrier: Array) -> Array:
            return np.expm1(x) - np.expm1(g * x) / g - equity_per_barrier

        g = _exponent(asset_vol, rate, self.payout)
        equity_per_barrier = equity * (g - 1) / g
        greatest_x = np.log1p(equity_per_barrier - 1 / g) * (1 + 1e-9)  # widened for rounding
        x = roots.elementwise().find_root(miss, (0.0, greatest_x), args=(g, equity_per_barrier)).x
        return type(self)(x, asset_vol, self.horizon, rate, self.payout)

    def share(self) -> tuple[Array, Array]:
        asset_term = np.expm1(self.x)
        default_term = np.expm1(self.g * self.x)
        equity_per_barrier = asset_term - default_term / self.g
        equity_vol = self.asset_vol * (asset_term - default_term) / equity_per_barrier
        return self.barrier * equity_per_barrier, equity_vol

    def _drift(self, asset_return: Real) -> Array:
        return asset_return - self.payout - self.asset_vol**2 / 2

    def distance(self) -> Array:
        return (self.x + self._drift(self.rate) * self.horizon) / (self.asset_vol * np.sqrt(self.horizon))

    def probability(self, excess_return: ExcessReturn) -> Array:
        asset_return = self.rate + excess_return.at(self.asset_vol)
        return passage.hit(self.x, self._drift(asset_return), self.asset_vol, self.horizon)

    def spread(self) -> Array:
        """Give the par spread of a CDS to the horizon, with quarterly premiums."""
        dates = _premium_dates(self.horizon)

        # A row a firm, and a column a date.
        x = self.x[:, None]
        drift = self._drift(self.rate)[:, None]
        vol = self.asset_vol[:, None]
        legs = Legs(
            probability=passage.hit(x, drift, vol, dates),
            protection=passage.paid_at_hit(x, drift, vol, self.rate, dates),
            annuity=None,
        )
        recovery = (1 - _BANKRUPTCY_COST) * self.barrier
        return _par_spread(legs, recovery, self.horizon, self.rate)

    @staticmethod
    def held(horizon: float, rate: float) -> dict[str, float]:
        return {"tax": 0.0, "payout": rate, "bankruptcy_cost": _BANKRUPTCY_COST}


_STANDARD = CreditGrades()
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)  # for each premium period


@dataclass
class CreditGradesFirms:
    """A `Batch` of CreditGrades firms, with the document's barrier, uncertainty and recovery."""

    equity: Array
    asset_vol: Array
    horizon: float
    rate: float

    def __post_init__(self) -> None:
        self.assets = self.equity + _STANDARD.barrier_share
        self.x = np.log1p(self.equity / _STANDARD.barrier_share)

    @classmethod
    def solve(cls, equity: Array, equity_vol: Array, horizon: float, rate: float) -> Self:
        return cls(equity, equity_vol * equity / (equity + _STANDARD.barrier_share), horizon, rate)

    def moved(self, equity: Array, asset_vol: Array, rate: float) -> Self:
        return type(self)(equity, asset_vol, self.horizon, rate)

    def share(self) -> tuple[Array, Array]:
        return self.equity, self.asset_vol * self.assets / self.equity

    def distance(self) -> Array:
        uncertainty = _STANDARD.barrier_uncertainty
        variance = self.asset_vol**2 * self.horizon + uncertainty**2
        return (self.x + uncertainty**2 - variance / 2) / np.sqrt(variance)

    def probability(self, excess_return: ExcessReturn) -> Array:
        firms = (self.x, self.asset_vol, _STANDARD.barrier_uncertainty, self.horizon)
        if excess_return == RISK_NEUTRAL:
            return default_chance(*firms)
        return real_world_chance(*firms, excess_return.at(self.asset_vol))

    def _discounted_probability(self, times: Array) -> Array:
        """Give exp(-r t) Q(t), a row a firm and a column a time."""
        chance = default_chance(self.x[:, None], self.asset_vol[:, None], _STANDARD.barrier_uncertainty, times)
        return np.exp(-self.rate * times) * chance

    def spread(self) -> Array:
        """Give the par spread of a CDS to the horizon, with quarterly premiums.

        By parts, 1 paid at default is worth exp(-r t) Q(t) plus r times its integral, which counts default at once.
        """
        dates = _premium_dates(self.horizon)
        half_periods = np.diff(dates, prepend=0) / 2
        by_period = np.zeros((self.x.size, dates.size))
        for node, weight in zip(_NODES, _WEIGHTS, strict=True):
            by_period += weight * half_periods * self._discounted_probability(dates + (node - 1) * half_periods)
        at_dates = self._discounted_probability(dates)
        legs = Legs(
            probability=at_dates * np.exp(self.rate * dates),
            protection=at_dates + self.rate * np.cumsum(by_period, axis=1),
            annuity=None,
        )
        return _par_spread(legs, _STANDARD.recovery, self.horizon, self.rate)

    @staticmethod
    def held(horizon: float, rate: float) -> dict[str, float]:
        names = ("barrier_share", "barrier_uncertainty", "dividend_yield", "recovery")
        return {name: getattr(_STANDARD, name) for name in names}


BATCHES: dict[str, type[Batch]] = {Merton.key: Mertons, Barone.key: Barones, CreditGrades.key: CreditGradesFirms}
