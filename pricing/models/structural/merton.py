"""Merton (1974), with Geske's (1979) options on its equity.

Formulas use A for assets, P for the debt's face value discounted to today, and s for volatility times root time.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import erfcx, log_ndtr, ndtr, ndtri

from pricing.errors import InputError
from pricing.models.core import parameters as declare
from pricing.models.core.description import ModelDescription
from pricing.models.core.option_prices import OptionPrices
from pricing.models.core.parameters import Parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.structural.estimable import EstimableModel, Implied
from pricing.models.structural.firm import ASSET_RETURN
from pricing.numerics import normal
from pricing.numerics.black import black
from pricing.numerics.roots import newton
from pricing.quantities import EQUITY_VOL, HORIZON, SHARE_PRICE, TENOR, Array, Metric, Real, Unit, broadcast

_DESCRIPTION = ModelDescription(
    equations=(
        r"S = A\,N(d_1) - L e^{-rM} N(d_2), \qquad d_{1,2} = \frac{\ln(A/L) + (r \pm "
        r"\sigma^2/2)\,M}{\sigma\sqrt{M}}",
        r"\text{default probability} = N(-d_2), \qquad \sigma_S = \sigma\,N(d_1)\,A/S",
    ),
    assumes=(
        "The debt is one zero-coupon bond, and default can come only when it is due.",
        "Assets are lognormal, and pay nothing out.",
    ),
    avoid=(
        "For coupon bonds or CDS positions: it has no survival curve.",
        "For steep skews or short spreads, which it cannot reach.",
    ),
)


def _log_cover(e: Real, s: Real) -> Real:
    """ln(A / P), given equity / P.

    ln(equity) is concave in ln(assets), so Newton's method is quick even for a nearly worthless share. Its error is
    the square of its last step over s, so it can stop early.
    """

    def miss(x: Real) -> tuple[Real, Real]:
        d1 = x / s + s / 2
        held = np.exp(x) * ndtr(d1)
        value = np.maximum(held - ndtr(d1 - s), 0)
        return np.log(value / e), held / value

    return newton(miss, np.log(e) - 1e-9, np.log1p(e) + 1e-9, np.log1p(e), np.clip(1e-8 * s, 1e-13, 1e-8))


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class Merton(EstimableModel):
    """A firm with one zero-coupon bond, which defaults if its assets fall short when that is due.

    Parameters may be arrays, one firm an element; all but options and `claims` then broadcast.
    """

    key = "merton"
    label = "Merton"
    source = "Merton (1974)"
    summary = "One zero-coupon bond. The firm defaults only if assets fall short when it is due."
    description = _DESCRIPTION
    rate_tenor = 5.0
    barrier_label = "Debt due"
    history_defaults = {"maturity": 1.0}

    assets: Real = declare.assets("A")
    debt: Real = declare.debt("L", "Face value due at maturity, per share.", above=0)
    asset_vol: Real = declare.asset_vol()
    maturity: Real = declare.maturity(5.0)
    rate: Real = declare.rate("Riskless rate: the case's 5-year zero rate.")

    def _checked(self, declared: Parameter, value: Any) -> Any:
        if np.ndim(value) == 0 and not isinstance(value, np.ndarray):
            return declared.check(value)
        values = declared.check_all(value).copy()
        values.flags.writeable = False
        return values if values.ndim else float(values)

    @classmethod
    def from_equity(
        cls, *, equity: ArrayLike, equity_vol: ArrayLike, debt: ArrayLike, maturity: ArrayLike, rate: ArrayLike
    ) -> Self:
        """The firm, or firms, whose equity has this value and volatility.

        Everything is a ratio to P, so the money unit cannot matter. With e = equity / P and v the equity's
        deviation, the two equations give s = v e / (e + N(d2)) and A / P = (e + N(d2)) / N(d1), which leaves one
        root in d2.
        """
        terms = cls(debt=debt, maturity=maturity, rate=rate)
        e, v, *_ = broadcast(
            equity=SHARE_PRICE.check_all(equity), equity_vol=EQUITY_VOL.check_all(equity_vol), **terms.values()
        )
        e, v = e / terms._riskless_debt(), v * np.sqrt(terms.maturity)

        def parts(d2: Real) -> tuple[Real, Real]:
            total = e + ndtr(d2)
            return total, v * e / total

        def miss(d2: Real) -> tuple[Real, Real]:
            total, s = parts(d2)
            d1, rise = d2 + s, normal.density(d2) / total
            log_delta = log_ndtr(d1)
            mills = np.exp(-d1 * d1 / 2 - log_delta) / np.sqrt(2 * np.pi)
            return s * (d2 + s / 2) + log_delta - np.log(total), s + mills - rise * (1 + s * (d1 + mills))

        safest = np.log1p(e) * (1 + e) / (v * e)
        d2 = newton(miss, ndtri(np.minimum(e / (1 + e), 0.5)) - v - 1, safest + 1, safest - v * e / (1 + e) / 2)
        total, s = parts(d2)
        assets = terms._riskless_debt() * total / ndtr(d2 + s)
        return replace(terms, assets=assets, asset_vol=s / np.sqrt(terms.maturity))

    def with_share(self, **share: float) -> Self:
        """Leverage fixes the assets. One root in d1 then gives the debt and the asset volatility."""
        equity, vol, leverage = (quantity.check(share.get(quantity.name)) for quantity in self.share_side)
        if leverage <= 1:
            raise InputError("Leverage is 1, which means no debt. Merton's firm needs more than 1.", field="leverage")
        v = vol * np.sqrt(self.maturity)

        def miss(d1: float) -> float:
            """Equity per unit of assets, less 1 / leverage, where s = v / (leverage N(d1)) keeps the volatility."""
            s = v / (leverage * ndtr(d1))
            return ndtr(d1) - np.exp(s * (s / 2 - d1) + log_ndtr(d1 - s)) - 1 / leverage

        d1 = brentq(miss, ndtri(1 / leverage) - 1e-6, 40 + v - 2 * leverage * np.log1p(-1 / leverage) / v, xtol=1e-14)
        s, assets = v / (leverage * ndtr(d1)), leverage * equity
        debt = assets * np.exp(min(s * (s / 2 - d1) + self.rate * self.maturity, 700))
        return replace(self, assets=assets, debt=debt, asset_vol=s / np.sqrt(self.maturity))

    # The capital structure

    def _riskless_debt(self) -> Real:
        return self.debt * np.exp(-self.rate * self.maturity)

    def _deviation(self) -> Real:
        return self.asset_vol * np.sqrt(self.maturity)

    def _d2(self, due: Real, growth: Real) -> Real:
        return (np.log(self.assets / self.debt) + (growth - self.asset_vol**2 / 2) * due) / (
            self.asset_vol * np.sqrt(due)
        )

    def equity(self) -> Real:
        return np.maximum(black(self.assets, self._riskless_debt(), self._deviation()), 0)

    def debt_value(self) -> Real:
        return self._riskless_debt() * np.exp(-self.spread() * self.maturity)

    def claims(self) -> dict[str, float]:
        return {"Shareholders": float(self.equity()), "Creditors": float(self.debt_value())}

    def default_barrier(self) -> Real:
        return self.debt

    def delta(self) -> Real:
        return ndtr(self.distance_to_default() + self._deviation())

    def _assets_for(self, equity: Real, due: Real) -> Real:
        """The assets at which the share is worth `equity`, with the debt due in `due` years."""
        owed = self.debt * np.exp(-self.rate * due)
        return owed * np.exp(_log_cover(equity / owed, np.maximum(self.asset_vol * np.sqrt(due), 1e-100)))

    def at_equity(self, equity: ArrayLike) -> Self:
        return replace(self, assets=self._assets_for(SHARE_PRICE.check_all(equity), self.maturity))

    def horizon(self) -> float:
        return float(self.maturity)

    def carry(self) -> tuple[float, float]:
        return self.rate, 0.0

    def behind(self, equity_per_debt: Real, asset_vol: Real) -> Implied:
        """On every day the debt is due `maturity` years later."""
        known = np.isfinite(asset_vol)
        s, log_owed = (
            np.where(known, np.clip(asset_vol, 1e-12, 20), 1.0) * np.sqrt(self.maturity),
            -self.rate * self.maturity,
        )
        x = _log_cover(equity_per_debt * np.exp(-log_owed), s)
        return Implied(np.where(known, x + log_owed, np.nan), np.exp(x + log_owed) * ndtr(x / s + s / 2), 0.0)

    def along_equity(self, equity: Array) -> tuple[Array, Array]:
        moved = self.at_equity(equity)
        return moved.assets, moved.equity_vol()

    # Default

    def distance_to_default(self, asset_return: ArrayLike | None = None) -> Real:
        """Standard deviations from default at maturity: risk-neutral, or real-world given `asset_return`."""
        return self._d2(self.maturity, self.rate if asset_return is None else ASSET_RETURN.check_all(asset_return))

    def default_probability(self, horizon: ArrayLike) -> Real:
        """The risk-neutral probability of default if the debt were due at `horizon`."""
        return self.real_world_default_probability(horizon, self.rate)

    def real_world_default_probability(self, horizon: ArrayLike, asset_return: ArrayLike) -> Real:
        return ndtr(-self._d2(np.maximum(HORIZON.check_all(horizon), 1e-200), ASSET_RETURN.check_all(asset_return)))

    def _log_recovered(self, due: Real) -> tuple[Real, Real]:
        """d2, and ln(A N(-d1) / P): what creditors get from a default, over the riskless value of the debt."""
        d2, s = self._d2(due, self.rate), self.asset_vol * np.sqrt(due)
        return d2, s * (d2 + s / 2) + log_ndtr(-d2 - s)

    def cds_spread(self, tenor: ArrayLike) -> Real:
        """The yield spread of the debt if it were due at `tenor`, which stands for the CDS spread in this model."""
        due = TENOR.check_all(tenor)
        d2, recovered = self._log_recovered(due)
        return np.maximum(-np.logaddexp(log_ndtr(d2), recovered) / due, 0)

    def spread(self) -> Real:
        """The debt's yield over the riskless rate."""
        return self.cds_spread(self.maturity)

    def recovery_rate(self) -> Real:
        d2, recovered = self._log_recovered(self.maturity)
        remote = np.maximum(d2, 0) / np.sqrt(2)  # a ratio of two far tails needs the scaled error function
        tails = erfcx(remote + self._deviation() / np.sqrt(2)) / erfcx(remote)
        return np.where(d2 > 0, tails, np.exp(np.minimum(recovered - log_ndtr(-d2), 0)))[()]

    # Options

    def last_expiry(self) -> float:
        return float(np.min(self.maturity))

    def _aged(self, time: float) -> Self:
        return replace(self, maturity=self.maturity - time)

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        equity, discount, owed = self._solvent_equity(), np.exp(-self.rate * expiry), self._riskless_debt()
        s, rho, d2 = self.asset_vol * np.sqrt(expiry), np.sqrt(expiry / self.maturity), self.distance_to_default()
        a2 = np.log(self.assets / (discount * self._assets_for(strike, self.maturity - expiry))) / s - s / 2
        call = self.assets * normal.bivariate(a2 + s, d2 + self._deviation(), rho)
        call = call - owed * normal.bivariate(a2, d2, rho) - strike * discount * ndtr(a2)
        call = np.clip(call, np.maximum(equity - strike * discount, 0), equity)
        put = np.maximum(call - equity + strike * discount, 0)
        return OptionPrices(strike, expiry, call, put, equity / discount, discount, 1e-12 * (self.assets + owed))

    # Description

    def metrics(self) -> list[Metric]:
        return [
            *super().metrics(),
            Metric(
                "Distance to default", self.distance_to_default(), Unit.NUMBER, "Risk-neutral, in standard deviations."
            ),
            Metric("Debt value", self.debt_value(), Unit.MONEY, "What the bond is worth today."),
            Metric("Debt spread", self.spread(), Unit.BP, "The bond's yield over the riskless rate."),
        ]
