"""What CreditGrades and AT1P share: creditors take the assets at a barrier, and the share is what that leaves.

With x = ln(assets / barrier) and B the barrier's shape, the share is worth barrier × f(x), where

    f(x) = exp(x) - exp(-2 B x)

Assets and barrier both grow at the rate less the dividend yield, and the barrier also falls by B times the variance
that has accumulated. Measured in that variance, x has unit volatility and a drift of B - 1/2.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.market.cds import SurvivalCurve
from pricing.models.core.option_prices import OptionPrices
from pricing.models.structural.firm import ASSET_RETURN, StructuralModel, no_firm_error
from pricing.numerics import passage
from pricing.numerics.roots import newton
from pricing.quantities import HORIZON, SHARE_PRICE, Array, Real, broadcast

_OPTION_ERROR = 1e-13  # of the assets and the strike
_HEDGE_STEP = 1e-4  # of the share price


@dataclass(frozen=True, kw_only=True)
class SurplusModel(StructuralModel, SurvivalCurve):
    """A firm whose share is the surplus of its assets over a default barrier. Its recovery is given."""

    rate_tenor = 5.0
    cautions_concern_credit = True

    dividend_yield: float
    recovery: float

    def _shape(self) -> float:
        """Return the barrier's shape, B."""
        return 0.0

    @abstractmethod
    def _variance(self, times: Array) -> Array:
        """Return the variance of the log assets that has accumulated by each time."""

    @abstractmethod
    def _default_by(self, times: Array, excess_return: Real) -> Real:
        """Return the probability of default by times above 0, when assets earn `excess_return` over the rate."""

    @abstractmethod
    def _rescaled(self, barrier: float, vol_factor: float) -> Self:
        """Return the firm with this barrier, and with its asset volatility multiplied by a factor."""

    # The share

    @cached_property
    def distance(self) -> float:
        """Today's x, which is 0 once the firm has defaulted."""
        return max(math.log(self.assets / self.default_barrier()), 0.0)

    def _defaulted(self) -> bool:
        return self.distance == 0

    def _surplus(self, x: Real) -> tuple[Real, Real]:
        """Return f(x) and its slope."""
        power = -2 * self._shape()
        return np.expm1(x) - np.expm1(power * x), np.exp(x) - power * np.exp(power * x)

    def _distance_for(self, surplus: Real) -> Real:
        """Invert f."""
        without_shape = np.log1p(surplus)
        if not self._shape():
            return without_shape

        def miss(x: Real) -> tuple[Real, Real]:
            value, slope = self._surplus(x)
            return value - surplus, slope

        return newton(miss, 0.0, 2 * without_shape, without_shape / (1 + 2 * self._shape()))

    def equity(self) -> float:
        surplus, _ = self._surplus(self.distance)
        return float(self.default_barrier() * surplus)

    def delta(self) -> float:
        _, slope = self._surplus(self.distance)
        return float(self.default_barrier() * slope / self.assets)

    def debt_value(self) -> float:
        return self.assets - self.equity()

    def claims(self) -> dict[str, float]:
        return {"Shareholders": self.equity(), "Creditors": self.debt_value()}

    def along_equity(self, equity: Array) -> tuple[Array, Array]:
        barrier = self.default_barrier()
        x = self._distance_for(equity / barrier)
        _, slope = self._surplus(x)
        return barrier * np.exp(x), self._asset_vol() * barrier * slope / equity

    def at_equity(self, equity: float) -> Self:
        assets, _ = self.along_equity(np.asarray(SHARE_PRICE.check(equity)))
        return replace(self, assets=float(assets))

    def with_share(self, **share: float) -> Self:
        """Return the firm with this `equity`, `equity_vol` and `leverage`. They give its barrier outright."""
        equity, equity_vol, leverage = self._checked_share(share)
        if leverage == 1:
            raise no_firm_error(leverage, equity_vol)
        barrier = equity * leverage * (1 - 1 / leverage) ** (1 / (1 + 2 * self._shape()))
        levered = self._rescaled(barrier, 1.0).at_equity(equity)
        return levered._rescaled(barrier, equity_vol / levered.equity_vol())

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        """Price the call as three claims on survival above the strike's distance, and the put by parity."""
        self._require_solvent()
        shape = self._shape()
        variance = self._variance(expiry)
        discount = self.zero_curve().discount(expiry)
        after_dividends = np.exp(-self.dividend_yield * expiry)
        final_barrier = self.default_barrier() * after_dividends / discount * np.exp(-shape * variance)
        strike_distance = self._distance_for(strike / final_barrier)

        def chance_in_the_money(drift: float) -> Real:
            return passage.above(self.distance, drift, 1.0, variance, strike_distance)

        assets_received = self.assets * chance_in_the_money(shape + 0.5)
        debt_owed = self.debt_value() * chance_in_the_money(-shape - 0.5)
        strike_paid = strike * discount * chance_in_the_money(shape - 0.5)
        share_value = self.equity() * after_dividends
        call = after_dividends * (assets_received - debt_owed) - strike_paid
        call = np.clip(call, np.maximum(share_value - strike * discount, 0), share_value)
        return OptionPrices(
            strike=strike,
            expiry=expiry,
            call=call,
            put=np.maximum(call - share_value + strike * discount, 0),
            forward=share_value / discount,
            discount=discount,
            error=_OPTION_ERROR * (self.assets * after_dividends + strike * discount),
        )

    # Default

    def _probability(self, horizon: ArrayLike, excess_return: Real) -> Real:
        """Return the probability of default by `horizon`. It is 0 today, so that a CDS pays for any default at once."""
        times, excess_return = broadcast(horizon=HORIZON.check_all(horizon), asset_return=excess_return)
        if self._defaulted():
            return np.ones_like(times)[()]
        later = times > 0
        nonzero_times = np.where(later, times, 1.0)  # the formulas divide by the root of time
        return np.where(later, self._default_by(nonzero_times, excess_return), 0.0)[()]

    def default_probability(self, horizon: ArrayLike) -> Real:
        return self._probability(horizon, 0.0)

    def real_world_default_probability(self, horizon: ArrayLike, asset_return: ArrayLike) -> Real:
        return self._probability(horizon, ASSET_RETURN.check_all(asset_return) - self.rate)

    def recovery_rate(self) -> float:
        return self.recovery

    def cds_spread(self, tenor: ArrayLike) -> Real:
        """Return the par spread, as a decimal, of a CDS of each `tenor` in years.

        Raises InputError if the firm has already defaulted.
        """
        self._require_solvent()
        return super().cds_spread(tenor)

    def hedge_ratio(self, tenor: float) -> float:
        """Return the shares to buy against each unit of protection bought at par, for a CDS of `tenor` years.

        It is -(premium leg) d(spread) / dS, with the asset volatility held as the share moves.
        """
        share_price = self._solvent_equity()
        step = _HEDGE_STEP * share_price
        after_fall = self.at_equity(share_price - step).cds_spread(tenor)
        after_rise = self.at_equity(share_price + step).cds_spread(tenor)
        _, premium_leg = self.cds_legs(tenor)
        return float(premium_leg * (after_fall - after_rise) / (2 * step))
