"""Merton (1974), with Geske's (1979) options on its equity.

Formulas use A for assets, P for the debt's face value discounted to today, and s for volatility times root time.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.errors import InputError
from pricing.models.core import parameters as declare
from pricing.models.core.description import ModelDescription
from pricing.models.core.option_prices import OptionPrices
from pricing.models.core.parameters import Parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.structural.estimable import EstimableModel, Implied
from pricing.models.structural.firm import ASSET_RETURN
from pricing.models.structural.merton_inverse import solve_assets, solve_capital_structure, solve_log_cover
from pricing.numerics import normal
from pricing.numerics.black import black
from pricing.numerics.special import erfcx, log_ndtr, ndtr
from pricing.quantities import EQUITY_VOL, HORIZON, SHARE_PRICE, TENOR, Array, Metric, Real, Unit, broadcast

# The formulas divide by the root of time and by the deviation, so these stand in for 0.
_LEAST_HORIZON = 1e-200
_LEAST_DEVIATION = 1e-100

_TRIAL_VOL_RANGE = (1e-12, 20)  # what `asset_vol` accepts
_LARGEST_EXPONENT = 700  # exp overflows just above it
_OPTION_ERROR = 1e-12  # of the assets and the debt together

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


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class Merton(EstimableModel):
    """A firm with one zero-coupon bond, which defaults if its assets fall short when that is due (Merton 1974).

    Its curves at t describe the same firm with all its debt due at t, so they are no survival curve.

    Rates and volatilities are yearly decimals, and money is per share. A parameter left out takes its default.
    Parameters may be arrays, one firm an element; all but options and `claims` then broadcast.

    Args:
        assets: The market value of all that the firm owns.
        debt: The face value that is due at maturity.
        asset_vol: The volatility of the assets.
        maturity: The years until the debt is due.
        rate: The riskless rate.

    Example:
        Merton(assets=100, debt=50, asset_vol=0.2, maturity=5, rate=0.05).spread()
    """

    key = "merton"
    label = "Merton"
    source = "Merton (1974)"
    summary = "One zero-coupon bond. The firm defaults only if assets fall short when it is due."
    good_for = "The textbook distance to default"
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
        """Accept an array as well as a number. An array is copied and locked, so that the model stays immutable."""
        if np.ndim(value) == 0 and not isinstance(value, np.ndarray):
            return declared.check(value)
        values = declared.check_all(value).copy()
        values.flags.writeable = False
        return values if values.ndim else float(values)

    @classmethod
    def from_equity(
        cls, *, equity: ArrayLike, equity_vol: ArrayLike, debt: ArrayLike, maturity: ArrayLike, rate: ArrayLike
    ) -> Self:
        """Build the firm, or firms, whose equity has this value and volatility.

        The arguments are numbers or arrays, and broadcast. The money unit cannot change the answer.

        Args:
            equity: The share price, or the value of all the shares.
            equity_vol: The share's yearly volatility, as a decimal.
            debt: The face value that is due at maturity, on the same footing as `equity`.
            maturity: The years until the debt is due.
            rate: The riskless rate, as a decimal.

        Example:
            firm = Merton.from_equity(equity=3, equity_vol=0.8, debt=10, maturity=1, rate=0.05)
            firm.default_probability(1)  # 0.12697
        """
        template = cls(debt=debt, maturity=maturity, rate=rate)
        equities, equity_vols, *_ = broadcast(
            equity=SHARE_PRICE.check_all(equity), equity_vol=EQUITY_VOL.check_all(equity_vol), **template.values()
        )
        root_time = np.sqrt(template.maturity)
        assets, asset_deviation = solve_assets(equities, equity_vols * root_time, template._riskless_debt())
        return replace(template, assets=assets, asset_vol=asset_deviation / root_time)

    def with_share(self, **share: float) -> Self:
        """Return the firm whose share has this `equity`, `equity_vol` and `leverage`.

        Leverage fixes the assets, and the debt and the asset volatility are solved for. The maturity and rate stay.
        """
        equity, equity_vol, leverage = self._checked_share(share)
        if leverage <= 1:
            raise InputError("Leverage is 1, which means no debt. Merton's firm needs more than 1.", field="leverage")
        root_time = np.sqrt(self.maturity)
        structure = solve_capital_structure(leverage, equity_vol * root_time)
        assets = leverage * equity
        log_face_ratio = structure.log_debt_ratio + self.rate * self.maturity
        debt = assets * np.exp(min(log_face_ratio, _LARGEST_EXPONENT))
        return replace(self, assets=assets, debt=debt, asset_vol=structure.asset_deviation / root_time)

    # The capital structure

    def _riskless_debt(self) -> Real:
        return self.debt * np.exp(-self.rate * self.maturity)

    def _deviation(self) -> Real:
        return self.asset_vol * np.sqrt(self.maturity)

    def _d2(self, due: Real, asset_return: Real) -> Real:
        """Return the standard deviations by which ln(assets) is expected to exceed ln(debt) in `due` years."""
        expected_log_cover = np.log(self.assets / self.debt) + (asset_return - self.asset_vol**2 / 2) * due
        return expected_log_cover / (self.asset_vol * np.sqrt(due))

    def equity(self) -> Real:
        """Return the share price, which is a call on the assets struck at the debt: A N(d1) - P N(d2)."""
        return np.maximum(black(self.assets, self._riskless_debt(), self._deviation()), 0)

    def debt_value(self) -> Real:
        return self._riskless_debt() * np.exp(-self.spread() * self.maturity)

    def claims(self) -> dict[str, float]:
        return {"Shareholders": float(self.equity()), "Creditors": float(self.debt_value())}

    def default_barrier(self) -> Real:
        """Return the debt's face value, which the assets must cover at maturity."""
        return self.debt

    def delta(self) -> Real:
        d1 = self.distance_to_default() + self._deviation()
        return ndtr(d1)

    def _assets_for(self, equity: Real, due: Real) -> Real:
        """Solve for the assets at which the share is worth `equity`, with the debt due in `due` years."""
        riskless_debt = self.debt * np.exp(-self.rate * due)
        deviation = np.maximum(self.asset_vol * np.sqrt(due), _LEAST_DEVIATION)
        return riskless_debt * np.exp(solve_log_cover(equity / riskless_debt, deviation))

    def at_equity(self, equity: ArrayLike) -> Self:
        return replace(self, assets=self._assets_for(SHARE_PRICE.check_all(equity), self.maturity))

    def along_equity(self, equity: Array) -> tuple[Array, Array]:
        moved = self.at_equity(equity)
        return moved.assets, moved.equity_vol()

    # Estimation from the share's history

    def horizon(self) -> float:
        return float(self.maturity)

    def carry(self) -> tuple[float, float]:
        return self.rate, 0.0

    def implied_firm(self, equity_per_debt: Real, asset_vol: Real) -> Implied:
        """Solve for the firm behind each day's equity, taking its debt to be due `maturity` years after that day."""
        has_vol = np.isfinite(asset_vol)
        usable_vol = np.where(has_vol, np.clip(asset_vol, *_TRIAL_VOL_RANGE), 1.0)  # a NaN would stop the solver
        s = usable_vol * np.sqrt(self.maturity)
        log_discount = -self.rate * self.maturity
        log_cover = solve_log_cover(equity_per_debt * np.exp(-log_discount), s)
        log_assets = log_cover + log_discount
        d1 = log_cover / s + s / 2
        return Implied(
            log_assets=np.where(has_vol, log_assets, np.nan),
            slope=np.exp(log_assets) * ndtr(d1),
            log_barrier=0.0,
        )

    # Default

    def distance_to_default(self, asset_return: ArrayLike | None = None) -> Real:
        """Return d2, the number of standard deviations by which the firm is expected to avoid default at maturity.

        It is risk-neutral, or real-world given `asset_return`, the assets' expected yearly return as a decimal.
        """
        expected_return = self.rate if asset_return is None else ASSET_RETURN.check_all(asset_return)
        return self._d2(self.maturity, expected_return)

    def default_probability(self, horizon: ArrayLike) -> Real:
        """Return the risk-neutral probability of default, N(-d2), if the debt were due in `horizon` years."""
        return self.real_world_default_probability(horizon, self.rate)

    def real_world_default_probability(self, horizon: ArrayLike, asset_return: ArrayLike) -> Real:
        """Return the real-world probability of default if the debt were due in `horizon` years.

        `asset_return` is the assets' expected yearly return, as a decimal. The arguments broadcast.
        """
        due = np.maximum(HORIZON.check_all(horizon), _LEAST_HORIZON)
        return ndtr(-self._d2(due, ASSET_RETURN.check_all(asset_return)))

    def _log_recovered(self, d2: Real, due: Real) -> Real:
        """Return ln(A N(-d1) / P): what creditors get from a default, over the riskless value of the debt."""
        s = self.asset_vol * np.sqrt(due)
        return s * (d2 + s / 2) + log_ndtr(-d2 - s)

    def cds_spread(self, tenor: ArrayLike) -> Real:
        """Return the debt's yield spread, as a decimal, if it were due in `tenor` years.

        That is -ln(N(d2) + A N(-d1) / P) / tenor, and it stands for the CDS spread in this model.
        """
        due = TENOR.check_all(tenor)
        d2 = self._d2(due, self.rate)
        log_price = np.logaddexp(log_ndtr(d2), self._log_recovered(d2, due))
        return np.maximum(-log_price / due, 0)

    def spread(self) -> Real:
        """Return the debt's yield over the riskless rate at its own maturity, as a decimal."""
        return self.cds_spread(self.maturity)

    def recovery_rate(self) -> Real:
        """Return the mean share of face value that creditors get from a default, A N(-d1) / (P N(-d2))."""
        d2 = self._d2(self.maturity, self.rate)
        log_recovery = self._log_recovered(d2, self.maturity) - log_ndtr(-d2)
        if_default_likely = np.exp(np.minimum(log_recovery, 0))

        # Where default is remote this is a ratio of two far tails, which needs the scaled error function.
        tail_start = np.maximum(d2, 0) / np.sqrt(2)
        if_default_remote = erfcx(tail_start + self._deviation() / np.sqrt(2)) / erfcx(tail_start)
        return np.where(d2 > 0, if_default_remote, if_default_likely)[()]

    # Options

    def last_expiry(self) -> float:
        return float(np.min(self.maturity))

    def _aged(self, time: float) -> Self:
        return replace(self, maturity=self.maturity - time)

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        """Price a call on the equity as Geske's (1979) call on a call, and the put by parity.

        With N2 the bivariate normal distribution, and a2 the d2 of reaching the assets at which the call is exercised:

            call = A N2(a1, d1, rho) - P N2(a2, d2, rho) - strike discount N(a2),    rho = sqrt(expiry / maturity)
        """
        equity = self._solvent_equity()
        discount = np.exp(-self.rate * expiry)
        riskless_debt = self._riskless_debt()
        discounted_strike = strike * discount
        exercise_assets = self._assets_for(strike, self.maturity - expiry)

        s = self.asset_vol * np.sqrt(expiry)
        rho = np.sqrt(expiry / self.maturity)
        a2 = np.log(self.assets / (discount * exercise_assets)) / s - s / 2
        d2 = self.distance_to_default()
        asset_leg = self.assets * normal.bivariate(a2 + s, d2 + self._deviation(), rho)
        debt_leg = riskless_debt * normal.bivariate(a2, d2, rho)
        strike_leg = discounted_strike * ndtr(a2)

        least_call = np.maximum(equity - discounted_strike, 0)
        call = np.clip(asset_leg - debt_leg - strike_leg, least_call, equity)
        return OptionPrices(
            strike=strike,
            expiry=expiry,
            call=call,
            put=np.maximum(call - equity + discounted_strike, 0),
            forward=equity / discount,
            discount=discount,
            error=_OPTION_ERROR * (self.assets + riskless_debt),
        )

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
