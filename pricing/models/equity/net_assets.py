"""What Carr's firm and Bachelier's share: net assets that are a martingale, and default if they end below zero.

The paper has no rates. Here net assets are money at the debt's maturity, and the share is carried to that date.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pricing.models.core import parameters as declare
from pricing.models.core.model import Model
from pricing.models.core.option_prices import OptionPrices
from pricing.models.equity.carr_curves import Curves
from pricing.numerics import normal
from pricing.numerics.forward_pde import local_vol_puts
from pricing.numerics.special import exprel, ndtr
from pricing.quantities import HORIZON, SHARE_PRICE, TENOR, Array, Metric, Real, Unit

_NODES = 160
_ROUGH_NODES = 64
_PRICE_ERROR = 1e-6  # of the share price
_LEAST_LIFE_LEFT = 1e-6  # of the debt's maturity, at an option's expiry
_SOONEST_DUE = 1e-200  # years; stands for debt that is due today
_MAX_LOG_GROWTH = 600
_SEARCH_REACH = 15  # in multiples of the largest asset volatility, either side of z = 0
_PROBABILITY = replace(HORIZON, name="probability", unit=Unit.PERCENT, at_least=None, above=0, below=1)


def bachelier_distance(relative_vol: float) -> float:
    """Find d = z / eta for the firm with constant eta whose equity volatility, times root maturity, is `relative_vol`.

    It solves N(d) / (d N(d) + n(d)) = `relative_vol`, which is first brought within the range that can be solved.
    """
    target = min(max(relative_vol, 1e-3), 8)

    def miss(d: float) -> float:
        return ndtr(d) / (d * ndtr(d) + normal.density(d)) - target

    return float(scipy.optimize.brentq(miss, -9, 1 / target + 1, xtol=1e-13))


@dataclass(frozen=True, kw_only=True)
class NetAssetModel(Model):
    """A firm that defaults if its assets less its debt are below zero when the debt is due.

    Its curves at t hold the share price and the asset volatility, and assume that the debt is due at t.
    """

    rate_tenor = 5.0
    first_market = "options"

    spot: float = declare.spot("The share price sets how far the firm is from default.")
    maturity: float = declare.maturity(5.0)
    rate: float = declare.rate("The 5-year zero rate. The case's curve shifts with it.")
    dividend_yield: float = declare.dividend_yield()
    recovery: float = declare.recovery()
    quick: bool = False
    """Whether options are priced on a coarser grid."""

    @abstractmethod
    def curves(self) -> Curves:
        """Return the equity and the default probability as functions of the paper's z."""

    def rough(self) -> Self:
        return replace(self, quick=True)

    def growth(self, time: Real) -> Real:
        """Return the share's forward for `time` years over its price."""
        log_growth = (self.zero_curve().rate(time) - self.dividend_yield) * time
        return np.exp(np.clip(log_growth, -_MAX_LOG_GROWTH, _MAX_LOG_GROWTH))

    def normalised(self, price: Real, due: Real | None = None) -> Real:
        """Return the paper's s for a share price today: its forward over the root of the years until the debt is due.

        `due` stands in for the debt's maturity.
        """
        due = self.maturity if due is None else due
        return price * self.growth(due) / np.sqrt(due)

    def distance(self) -> float:
        """Return the paper's z today: net assets over the root of the maturity."""
        return float(self.curves().distance(self.normalised(self.spot)))

    def net_assets(self) -> float:
        """Return assets less debt, in money per share at the debt's maturity. It may be negative."""
        return float(self.distance() * np.sqrt(self.maturity))

    def equity(self) -> float:
        return self.spot

    def at_equity(self, equity: float) -> Self:
        return replace(self, spot=SHARE_PRICE.check(equity))

    def delta(self) -> float:
        """Return the slope of the forward equity in the net assets, from 0 to 1 (Carr 2013, equation 52)."""
        return float(self.curves().delta(self.distance()))

    def gamma(self) -> float:
        """Return the change in `delta` for one more unit of money in net assets (Carr 2013, equation 53)."""
        return float(self.curves().gamma(self.distance()) / np.sqrt(self.maturity))

    def local_vol(self, price: ArrayLike) -> Real:
        """Return the share's yearly volatility, as a decimal, if its price were `price` today (Carr 2013, equation 65).

        `price` is a number or an array.
        """
        s = self.normalised(SHARE_PRICE.check_all(price))
        return self.curves().relative_vol(s) / np.sqrt(self.maturity)

    def equity_vol(self) -> float:
        return float(self.local_vol(self.spot))

    def probability_at(self, price: ArrayLike, due: Real | None = None) -> Real:
        """Return the risk-neutral default probability at another share price (Carr 2013, equation 30).

        Args:
            price: The share's price today, as a number or an array.
            due: The years until the debt is due, if not `maturity`.
        """
        curves = self.curves()
        s = self.normalised(SHARE_PRICE.check_all(price), due)
        return curves.probability(curves.distance(s))

    def asset_vol_at(self, probability: ArrayLike) -> Real:
        """Return the asset volatility, in money per share per root year, at a given risk of default.

        Args:
            probability: The risk-neutral default probability, above 0 and below 1, as a number or an array.
        """
        probabilities = _PROBABILITY.check_all(probability)
        curves = self.curves()
        reach = _SEARCH_REACH * curves.vols.max()

        def distance_at(target: float) -> float:
            return scipy.optimize.brentq(lambda z: curves.probability(z) - target, -reach, reach, xtol=1e-12 * reach)

        distances = [distance_at(target) for target in probabilities.flat]
        return curves.eta(np.reshape(distances, probabilities.shape))

    def default_probability(self, horizon: ArrayLike) -> Real:
        """Return the risk-neutral default probability of the same firm with its debt due in `horizon` years.

        Each horizon describes other debt, so the results are no survival curve.
        """
        due = np.maximum(HORIZON.check_all(horizon), _SOONEST_DUE)
        return self.probability_at(self.spot, due)

    def recovery_rate(self) -> float:
        return self.recovery

    def cds_spread(self, tenor: ArrayLike) -> Real:
        """Return the par spread, as a decimal, of a CDS on the same firm with its debt due in `tenor` years.

        The premium is paid continuously until the debt is due, and any loss then.
        """
        due = TENOR.check_all(tenor)
        expected_loss = (1 - self.recovery) * self.default_probability(due)
        compounded_annuity = due * exprel(self.zero_curve().rate(due) * due)
        return expected_loss / compounded_annuity

    def last_expiry(self) -> float:
        return self.maturity

    def _aged(self, time: float) -> Self:
        return replace(self, maturity=self.maturity - time)

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        return self.prices_under(self.curves().relative_vol, strike, expiry)

    def prices_under(self, relative_vol: Callable[[Array], Array], strike: Array, expiry: Array) -> OptionPrices:
        """Price options on the share for any a(s) / s, given as `relative_vol`.

        On the clock -ln(time left), s has drift 1/2 and a local volatility that does not change with time.
        """
        s_today = self.normalised(self.spot)
        forward = self.spot * self.growth(expiry)
        discount = self.zero_curve().discount(expiry)
        life_used = expiry / self.maturity
        life_left = np.maximum(1 - life_used, _LEAST_LIFE_LEFT)
        clock = -np.log1p(-np.minimum(life_used, 1 - _LEAST_LIFE_LEFT))
        price_unit = forward * np.sqrt(life_left)  # the share's price at expiry if s is what it is today

        unit_puts = local_vol_puts(
            vol=lambda ratio: relative_vol(s_today * ratio),
            drift=0.5,
            strikes=np.ravel(strike / price_unit),
            times=np.ravel(clock),
            nodes=_ROUGH_NODES if self.quick else _NODES,
        )
        intrinsic = np.maximum(strike - forward, 0)
        put = np.clip(price_unit * unit_puts.values.reshape(strike.shape), intrinsic, strike)
        call = np.maximum(put + forward - strike, 0)
        error = _PRICE_ERROR * self.spot + unit_puts.doubt * discount * price_unit
        return OptionPrices(strike, expiry, discount * call, discount * put, forward, discount, error)

    def metrics(self) -> list[Metric]:
        spread = (1 - self.recovery) * self.average_intensity(self.maturity)
        caveat = "It rests on the knots: options cannot confirm it."
        return [
            Metric("Equity delta", self.delta(), Unit.NUMBER, "The change in the equity for one more unit of assets."),
            Metric("Asset volatility", self.curves().eta(self.distance()), Unit.MONEY, f"In money. {caveat}"),
            Metric("Equity gamma", self.gamma(), Unit.NUMBER, "The change in delta for one more unit of assets."),
            Metric("Assets less debt", self.net_assets(), Unit.MONEY, f"At maturity. {caveat}"),
            Metric("Flat-hazard spread", spread, Unit.BP, "The spread of a flat hazard with the same probability."),
        ]
