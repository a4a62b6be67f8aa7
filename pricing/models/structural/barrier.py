"""What first-passage models share: a firm that defaults when its assets first touch a barrier."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.errors import InputError
from pricing.market.cds import SurvivalCurve
from pricing.models.core.option_prices import OptionPrices
from pricing.models.structural.firm import ASSET_RETURN, StructuralModel
from pricing.numerics import passage
from pricing.numerics.roots import newton
from pricing.quantities import HORIZON, RECOVERY, SHARE_PRICE, TENOR, Array, Real, Unit, broadcast


@dataclass(frozen=True, kw_only=True)
class BarrierModel(StructuralModel, SurvivalCurve):
    """The barrier may grow at a steady rate. Formulas use x for ln(assets / barrier)."""

    asset_vol: float
    payout: float

    def growth(self) -> float:
        """The barrier's yearly rate of growth."""
        return 0.0

    @property
    def drift(self) -> float:
        """The risk-neutral drift of x."""
        return self.rate - self.payout - self.growth() - self.asset_vol**2 / 2

    @cached_property
    def distance(self) -> float:
        """x today: 0 once the firm has defaulted, and infinite without debt."""
        barrier = self.default_barrier()
        return math.inf if barrier < 1e-200 * self.assets else max(math.log(self.assets / barrier), 0.0)

    def _defaulted(self) -> bool:
        return self.distance == 0

    # The share

    def _equity_at(self, x: Real, time: Real = 0.0) -> tuple[Real, Real]:
        """The share price at a distance x from the barrier after `time` years, and its slope in x.

        A model gives either this or `_share_at`.
        """
        step = np.clip(x / 2, 1e-12, 5e-5 * self.asset_vol)
        value, up, down = self._share_at(np.array(np.broadcast_arrays(x, x + step, x - step, time)[:3]), time)
        return value, (up - down) / (2 * step)

    def _share_at(self, x: Real, time: Real = 0.0) -> Real:
        return self._equity_at(x, time)[0]

    def _distance_for(self, equity: Real, time: Real = 0.0) -> Real:
        """x at which the share is worth `equity` after `time` years; 0 if it is always worth more."""

        def miss(x: Real) -> tuple[Real, Real]:
            value, slope = self._equity_at(x, time)
            return value - equity, slope

        high = np.log(2 + equity / self.default_barrier())
        while (short := self._share_at(high, time) < equity).any():
            high = high + short
        floor = self._share_at(0.0, time)
        reachable = equity > floor
        equity = np.where(reachable, equity, self._share_at(high, time))
        return newton(miss, 0.0, high + 1e-9, high, 1e-9) * reachable

    def equity(self) -> float:
        return float(self._share_at(self.distance))

    def delta(self) -> float:
        return float(self._equity_at(self.distance)[1]) / self.assets

    def equity_parts(self) -> dict[str, float]:
        """Terms that add up to the share price."""
        others = {name: -value for name, value in self.claims().items() if name != "Shareholders"}
        return {"Assets": self.assets} | ({"Tax shield": shield} if (shield := self.tax_shield()) else {}) | others

    def least_equity(self) -> float:
        return float(self._share_at(0.0))

    def along_equity(self, equity: Array) -> tuple[Array, Array]:
        x = self._distance_for(equity)
        return self.default_barrier() * np.exp(x), self.asset_vol * self._equity_at(x)[1] / equity

    def at_equity(self, equity: float) -> Self:
        if SHARE_PRICE.check(equity) <= (least := self.least_equity()):
            raise InputError(
                f"No asset value gives a share price of {Unit.MONEY.show(equity)}: shareholders get "
                f"{Unit.MONEY.show(least)} even in default.",
                field="equity",
            )
        return replace(self, assets=float(self.along_equity(np.asarray(float(equity)))[0]))

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        """The payoff integrated over the surviving density, on each side of its kink. A defaulted share counts as 0."""
        self._solvent_equity()
        motion, discount = (self.distance, self.drift, self.asset_vol, expiry), np.exp(-self.rate * expiry)
        kink = self._distance_for(strike, expiry)

        def gain(x: Array) -> Array:
            return self._share_at(x, expiry[..., None]) - strike[..., None]

        call = np.maximum(passage.expectation(gain, *motion, kink, np.inf), 0)
        put = np.maximum(-passage.expectation(gain, *motion, 0.0, kink), 0) + strike * passage.hit(*motion)
        forward = np.maximum(strike + call - put, 0)
        return OptionPrices(strike, expiry, discount * call, discount * put, forward, discount, 1e-11 * self.assets)

    # Default

    def _hit(self, horizon: ArrayLike, drift: Real) -> Real:
        times, drift = broadcast(horizon=HORIZON.check_all(horizon), drift=drift)
        if self.distance in (0, math.inf):
            return np.full_like(times, self.distance == 0)[()]
        return (passage.hit(self.distance, drift, self.asset_vol, np.where(times > 0, times, 1.0)) * (times > 0))[()]

    def _default_by(self, horizon: ArrayLike, drift: Real) -> Real:
        return self._hit(horizon, drift)

    def _drift_at(self, asset_return: ArrayLike | None) -> Real:
        return self.drift if asset_return is None else self.drift - self.rate + ASSET_RETURN.check_all(asset_return)

    def default_probability(self, horizon: ArrayLike) -> Real:
        return self._default_by(horizon, self.drift)

    def real_world_default_probability(self, horizon: ArrayLike, asset_return: ArrayLike) -> Real:
        return self._default_by(horizon, self._drift_at(asset_return))

    def default_density(self, horizon: ArrayLike, asset_return: ArrayLike | None = None) -> Real:
        """The density of the time at which the barrier is touched: risk-neutral, or real-world given `asset_return`."""
        times = TENOR.check_all(horizon)
        if self.distance in (0, math.inf):
            return np.zeros_like(times)[()]
        return passage.density(self.distance, self._drift_at(asset_return), self.asset_vol, times)

    def _paid_at_hit(self, horizon: ArrayLike, rate: float) -> Real:
        whenever = math.exp(passage.exponent(self.drift, self.asset_vol, rate) * self.distance)
        return whenever * self._hit(horizon, passage.discounted_drift(self.drift, self.asset_vol, rate))

    def default_leg(self, horizon: ArrayLike) -> Real:
        """In closed form, so `rate` discounts it and not the curve. It is Barone's eq. 28 with its signs corrected."""
        return self._paid_at_hit(horizon, self.rate)

    def cds_spread(self, tenor: ArrayLike) -> Real:
        if self._defaulted():
            self._solvent_equity()
        return super().cds_spread(tenor)

    def zero_coupon_spread(self, maturity: ArrayLike, recovery: float) -> Real:
        """The spread of a zero-coupon bond that recovers a share of its issue price (Reneby 1998, Exhibit 4).

        Recovery on face value instead can give negative long spreads.
        """
        times = TENOR.check_all(maturity)
        return self.average_intensity(times) + np.log1p(-RECOVERY.check(recovery) * self.default_leg(times)) / times
