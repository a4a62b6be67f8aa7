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

_NEGLIGIBLE_BARRIER = 1e-200  # of the assets; below it the firm counts as having no debt
_LEAST_SLOPE_STEP = 1e-12
_SLOPE_STEP = 5e-5  # of the asset volatility
_DISTANCE_TOLERANCE = 1e-9
_OPTION_ERROR = 1e-11  # of the assets


@dataclass(frozen=True, kw_only=True)
class BarrierModel(StructuralModel, SurvivalCurve):
    """A firm that defaults the first time its assets touch a barrier, which may grow at a steady rate.

    Formulas use x for the distance to the barrier, ln(assets / barrier). A subclass gives `default_barrier`, and its
    share price through either `_equity_at` or `_share_at`.
    """

    asset_vol: float
    payout: float

    def growth(self) -> float:
        """Return the barrier's yearly rate of growth."""
        return 0.0

    @property
    def drift(self) -> float:
        """The risk-neutral yearly drift of x."""
        return self.rate - self.payout - self.growth() - self.asset_vol**2 / 2

    @cached_property
    def distance(self) -> float:
        """Today's x, which is 0 once the firm has defaulted, and infinite without debt."""
        barrier = self.default_barrier()
        if barrier < _NEGLIGIBLE_BARRIER * self.assets:
            return math.inf
        return max(math.log(self.assets / barrier), 0.0)

    def _defaulted(self) -> bool:
        return self.distance == 0

    def _debt_free(self) -> bool:
        return self.distance == math.inf

    # The share

    def _equity_at(self, x: Real, time: Real = 0.0) -> tuple[Real, Real]:
        """Return the share price at a distance x from the barrier after `time` years, and its slope in x.

        Unless a model overrides this, the slope is a central difference of `_share_at`.
        """
        step = np.clip(x / 2, _LEAST_SLOPE_STEP, _SLOPE_STEP * self.asset_vol)  # x / 2 stops short of the barrier
        centre, above, below, _ = np.broadcast_arrays(x, x + step, x - step, time)
        value, up, down = self._share_at(np.array([centre, above, below]), time)
        return value, (up - down) / (2 * step)

    def _share_at(self, x: Real, time: Real = 0.0) -> Real:
        """Return the share price at a distance x from the barrier after `time` years."""
        value, _ = self._equity_at(x, time)
        return value

    def _distance_for(self, equity: Real, time: Real = 0.0) -> Real:
        """Solve for the x at which the share is worth `equity` after `time` years; 0 if it is always worth more."""
        high = self._distance_beyond(equity, time)
        reachable = equity > self._share_at(0.0, time)
        # A price that cannot be reached is swapped for one that is solved at once, so that it holds up no other.
        target = np.where(reachable, equity, self._share_at(high, time))

        def miss(x: Real) -> tuple[Real, Real]:
            value, slope = self._equity_at(x, time)
            return value - target, slope

        distance = newton(miss, 0.0, high + _DISTANCE_TOLERANCE, high, _DISTANCE_TOLERANCE)
        return np.where(reachable, distance, 0.0)[()]

    def _distance_beyond(self, equity: Real, time: Real) -> Real:
        """Find an x at which the share is worth at least `equity` after `time` years."""
        x = np.log(2 + equity / self.default_barrier())
        while True:
            too_near = self._share_at(x, time) < equity
            if not too_near.any():
                return x
            x = np.where(too_near, x + 1, x)

    def equity(self) -> float:
        return float(self._share_at(self.distance))

    def delta(self) -> float:
        _, slope = self._equity_at(self.distance)
        return float(slope) / self.assets

    def equity_parts(self) -> dict[str, float]:
        """Return named terms that add up to the share price: the assets, any tax shield, and minus each other claim."""
        claims = self.claims()
        parts = {"Assets": self.assets}
        tax_shield = self.tax_shield()
        if tax_shield:
            parts["Tax shield"] = tax_shield
        for party, value in claims.items():
            if party != "Shareholders":
                parts[party] = -value
        return parts

    def least_equity(self) -> float:
        return float(self._share_at(0.0))

    def along_equity(self, equity: Array) -> tuple[Array, Array]:
        x = self._distance_for(equity)
        assets = self.default_barrier() * np.exp(x)
        _, slope = self._equity_at(x)
        return assets, self.asset_vol * slope / equity

    def at_equity(self, equity: float) -> Self:
        share_price = SHARE_PRICE.check(equity)
        in_default = self.least_equity()
        if share_price <= in_default:
            raise InputError(
                f"No asset value gives a share price of {Unit.MONEY.show(equity)}: shareholders get "
                f"{Unit.MONEY.show(in_default)} even in default.",
                field="equity",
            )
        assets, _ = self.along_equity(np.asarray(share_price))
        return replace(self, assets=float(assets))

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        """Integrate the payoff over the surviving density, on each side of its kink. A defaulted share counts as 0."""
        self._require_solvent()
        motion = (self.distance, self.drift, self.asset_vol, expiry)
        discount = np.exp(-self.rate * expiry)
        kink = self._distance_for(strike, expiry)

        def share_less_strike(x: Array) -> Array:
            return self._share_at(x, expiry[..., None]) - strike[..., None]

        call_payoff = np.maximum(passage.expectation(share_less_strike, *motion, kink, np.inf), 0)
        surviving_put_payoff = np.maximum(-passage.expectation(share_less_strike, *motion, 0.0, kink), 0)
        put_payoff = surviving_put_payoff + strike * passage.hit(*motion)
        return OptionPrices(
            strike=strike,
            expiry=expiry,
            call=discount * call_payoff,
            put=discount * put_payoff,
            forward=np.maximum(strike + call_payoff - put_payoff, 0),
            discount=discount,
            error=_OPTION_ERROR * self.assets,
        )

    # Default

    def _hit(self, horizon: ArrayLike, drift: Real) -> Real:
        """Return the probability that the barrier is touched by `horizon`, when x drifts at `drift`."""
        times, drift = broadcast(horizon=HORIZON.check_all(horizon), drift=drift)
        if self._defaulted():
            return np.ones_like(times)[()]
        if self._debt_free():
            return np.zeros_like(times)[()]
        later = times > 0
        nonzero_times = np.where(later, times, 1.0)  # the formula divides by the root of time
        probability = passage.hit(self.distance, drift, self.asset_vol, nonzero_times)
        return (probability * later)[()]

    def _default_by(self, horizon: ArrayLike, drift: Real) -> Real:
        """Return the probability of default by `horizon`. A model with another way to default adds it here."""
        return self._hit(horizon, drift)

    def _drift_at(self, asset_return: ArrayLike | None) -> Real:
        """Return the drift of x: risk-neutral, or real-world given `asset_return`."""
        if asset_return is None:
            return self.drift
        return self.drift - self.rate + ASSET_RETURN.check_all(asset_return)

    def default_probability(self, horizon: ArrayLike) -> Real:
        """Return the risk-neutral probability of default within `horizon` years, for a number or an array."""
        return self._default_by(horizon, self.drift)

    def real_world_default_probability(self, horizon: ArrayLike, asset_return: ArrayLike) -> Real:
        return self._default_by(horizon, self._drift_at(asset_return))

    def default_density(self, horizon: ArrayLike, asset_return: ArrayLike | None = None) -> Real:
        """Return the probability density, per year, that the barrier is first touched in `horizon` years.

        It is risk-neutral, or real-world given `asset_return`, the assets' expected yearly return as a decimal.
        """
        times = TENOR.check_all(horizon)
        if self._defaulted() or self._debt_free():
            return np.zeros_like(times)[()]
        return passage.density(self.distance, self._drift_at(asset_return), self.asset_vol, times)

    def _paid_at_hit(self, horizon: ArrayLike, rate: float) -> Real:
        """Return the value, discounted at `rate`, of 1 paid when the barrier is touched, if that comes by `horizon`."""
        without_deadline = math.exp(passage.exponent(self.drift, self.asset_vol, rate) * self.distance)
        drift = passage.discounted_drift(self.drift, self.asset_vol, rate)
        return without_deadline * self._hit(horizon, drift)

    def default_leg(self, horizon: ArrayLike) -> Real:
        """Return the value of 1 paid at default, if that comes within `horizon` years.

        This is Barone (2011), eq. 28, with its signs corrected. As it is a closed form, `rate` discounts it and not
        the curve.
        """
        return self._paid_at_hit(horizon, self.rate)

    def cds_spread(self, tenor: ArrayLike) -> Real:
        """Return the par spread, as a decimal, of a CDS of each `tenor` in years, paid as `convention` says.

        With quarterly premiums this is Barone (2011), eq. 27. Raises InputError if the firm has already defaulted.
        """
        if self._defaulted():
            raise self._insolvency_error(self.equity())
        return super().cds_spread(tenor)

    def zero_coupon_spread(self, maturity: ArrayLike, recovery: float) -> Real:
        """Return the yield spread, as a decimal, of a zero-coupon bond that is due in `maturity` years.

        `recovery` is the share of its issue price that the bond pays at default (Reneby 1998, Exhibit 4). Recovery
        on face value instead can give negative long spreads.
        """
        times = TENOR.check_all(maturity)
        without_recovery = self.average_intensity(times)
        recovered = RECOVERY.check(recovery) * self.default_leg(times)
        return without_recovery + np.log1p(-recovered) / times
