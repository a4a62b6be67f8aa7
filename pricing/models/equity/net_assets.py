"""What Carr's firm and Bachelier's share: net assets that are a martingale, and default if they end below zero.

The paper has no rates. Here net assets are money at the debt's maturity, and the share is carried to that date.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import exprel, ndtr

from pricing.models.core import parameters as declare
from pricing.models.core.model import Model
from pricing.models.core.option_prices import OptionPrices
from pricing.models.equity.carr_curves import Curves
from pricing.numerics import normal
from pricing.numerics.forward_pde import local_vol_puts
from pricing.quantities import HORIZON, SHARE_PRICE, TENOR, Array, Metric, Real, Unit

_NODES, _ROUGH_NODES = 160, 64


def bachelier_distance(relative_vol: float) -> float:
    """z / eta for the firm with constant eta whose equity volatility, times root maturity, is `relative_vol`."""
    v = min(max(relative_vol, 1e-3), 8)
    return float(brentq(lambda d: ndtr(d) / (d * ndtr(d) + normal.density(d)) - v, -9, 1 / v + 1, xtol=1e-13))


@dataclass(frozen=True, kw_only=True)
class NetAssetModel(Model):
    """Its curves at t hold the share price and the asset volatility, and assume that the debt is due at t."""

    rate_tenor = 5.0
    first_market = "options"

    spot: float = declare.spot("It sets how far the firm is from default.")
    maturity: float = declare.maturity(5.0)
    rate: float = declare.rate("The 5-year zero rate. The case's curve shifts with it.")
    dividend_yield: float = declare.dividend_yield()
    recovery: float = declare.recovery()
    quick: bool = False
    """Whether options are priced on a coarser grid."""

    @abstractmethod
    def curves(self) -> Curves: ...

    def rough(self) -> Self:
        return replace(self, quick=True)

    def growth(self, time: Real) -> Real:
        """The share's forward over its price."""
        return np.exp(np.clip((self.zero_curve().rate(time) - self.dividend_yield) * time, -600, 600))

    def normalised(self, price: Real, due: Real | None = None) -> Real:
        """The paper's s for a share price today."""
        due = self.maturity if due is None else due
        return price * self.growth(due) / np.sqrt(due)

    def distance(self) -> float:
        """The paper's z today: net assets over the root of the maturity."""
        return float(self.curves().distance(self.normalised(self.spot)))

    def net_assets(self) -> float:
        """Assets less debt, in money at the debt's maturity."""
        return float(self.distance() * np.sqrt(self.maturity))

    def equity(self) -> float:
        return self.spot

    def at_equity(self, equity: float) -> Self:
        return replace(self, spot=SHARE_PRICE.check(equity))

    def delta(self) -> float:
        """The slope of the forward equity in the net assets."""
        return float(self.curves().delta(self.distance()))

    def gamma(self) -> float:
        return float(self.curves().gamma(self.distance()) / np.sqrt(self.maturity))

    def local_vol(self, price: ArrayLike) -> Real:
        """The share's volatility if its price were `price` today."""
        return self.curves().relative_vol(self.normalised(SHARE_PRICE.check_all(price))) / np.sqrt(self.maturity)

    def equity_vol(self) -> float:
        return float(self.local_vol(self.spot))

    def probability_at(self, price: ArrayLike, due: Real | None = None) -> Real:
        """The default probability if the share's price were `price` today."""
        return self.curves().probability(self.curves().distance(self.normalised(SHARE_PRICE.check_all(price), due)))

    def asset_vol_at(self, probability: ArrayLike) -> Real:
        """The asset volatility, in money, where the default probability is `probability`."""
        chances = replace(HORIZON, name="probability", unit=Unit.PERCENT, at_least=None, above=0, below=1).check_all(
            probability
        )
        curves, reach = self.curves(), 15 * self.curves().vols.max()
        roots = [
            brentq(lambda z, p=p: curves.probability(z) - p, -reach, reach, xtol=1e-12 * reach) for p in chances.flat
        ]
        return curves.eta(np.reshape(roots, chances.shape))

    def default_probability(self, horizon: ArrayLike) -> Real:
        return self.probability_at(self.spot, np.maximum(HORIZON.check_all(horizon), 1e-200))

    def recovery_rate(self) -> float:
        return self.recovery

    def cds_spread(self, tenor: ArrayLike) -> Real:
        """The premium is paid continuously until the debt is due, and any loss then."""
        due = TENOR.check_all(tenor)
        return (1 - self.recovery) * self.default_probability(due) / (due * exprel(self.zero_curve().rate(due) * due))

    def last_expiry(self) -> float:
        return self.maturity

    def _aged(self, time: float) -> Self:
        return replace(self, maturity=self.maturity - time)

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        return self.prices_under(self.curves().relative_vol, strike, expiry)

    def prices_under(self, relative_vol: Callable[[Array], Array], strike: Array, expiry: Array) -> OptionPrices:
        """Options for any a(s) / s. On the clock -ln(time left), s has drift 1/2 and a steady local volatility."""
        left, today = np.maximum(1 - expiry / self.maturity, 1e-6), self.normalised(self.spot)
        forward, discount = self.spot * self.growth(expiry), self.zero_curve().discount(expiry)
        unit, nodes = forward * np.sqrt(left), _ROUGH_NODES if self.quick else _NODES
        clock = -np.log1p(-np.minimum(expiry / self.maturity, 1 - 1e-6))
        puts = local_vol_puts(lambda x: relative_vol(today * x), 0.5, np.ravel(strike / unit), np.ravel(clock), nodes)
        put = np.clip(unit * puts.values.reshape(strike.shape), np.maximum(strike - forward, 0), strike)
        call = np.maximum(put + forward - strike, 0)
        error = 1e-6 * self.spot + puts.doubt * discount * unit
        return OptionPrices(strike, expiry, discount * call, discount * put, forward, discount, error)

    def metrics(self) -> list[Metric]:
        hazard = (1 - self.recovery) * self.average_intensity(self.maturity)
        assumed = "It rests on the knots: options cannot confirm it."
        return [
            Metric("Equity delta", self.delta(), Unit.NUMBER, "The change in the equity for one more unit of assets."),
            Metric("Asset volatility", self.curves().eta(self.distance()), Unit.MONEY, f"In money. {assumed}"),
            Metric("Equity gamma", self.gamma(), Unit.NUMBER, "The change in delta for one more unit of assets."),
            Metric("Assets less debt", self.net_assets(), Unit.MONEY, f"At maturity. {assumed}"),
            Metric("Flat-hazard spread", hazard, Unit.BP, "The spread of a flat hazard with the same probability."),
        ]
