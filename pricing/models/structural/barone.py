"""Barone (2011), "Equity Options, Credit Default Swaps and Leverage".

Leland's firm with every claim taxed: one perpetual bond, and shareholders who default when it suits them best.
Formulas use the paper's letters: V assets, Z debt, Vb barrier, g its gamma_2, P the option to default.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from pricing.models.core import parameters as declare
from pricing.models.core.description import ModelDescription
from pricing.models.core.option_prices import OptionPrices
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.structural.barone_inverse import InverseProblem
from pricing.models.structural.barrier import BarrierModel
from pricing.models.structural.firm import StructuralModel, no_firm_error
from pricing.numerics import black, passage
from pricing.numerics.roots import newton
from pricing.quantities import DIVIDEND_YIELD, Array, Metric, Real, Unit

_OPTION_ERROR = 1e-13  # of the assets and the debt together
_JUST_ABOVE = 1 + 1e-9  # keeps rounding from putting a root outside its bracket
_NOTABLE_PAYING_IN = 0.02  # of the share price, a year

_GROSS_YIELD = replace(
    DIVIDEND_YIELD,
    label="Gross dividend yield",
    at_least=-100,
    at_most=100,
    help="Payout less interest, over equity. Negative where shareholders pay in.",
)


_DESCRIPTION = ModelDescription(
    equations=(
        r"\frac{dV}{V} = (r - q)\,dt + \sigma\,dW",
        r"V_b = Z\,\frac{g}{g-1}, \qquad \tfrac12 \sigma^2 g(g-1) + (r-q)\,g = r, \quad g < 0",
        r"S = (1-\theta)\left[V - Z + (Z - V_b)\,(V/V_b)^{g}\right], \qquad R = (1-\alpha)\,V_b/Z",
    ),
    assumes=(
        "The debt is one perpetual bond, and its amount never changes.",
        "Assets move smoothly, with a constant volatility.",
        "Shareholders default when it suits them best, and every claim is taxed.",
    ),
    avoid=(
        "For spreads under two years: default cannot come as a surprise, so they tend to zero.",
        "With a long rate near or below zero.",
        "To price CDS and options together: it cannot match both.",
    ),
    departures=(
        "Equation 28 has the wrong sign in both arguments, and is corrected.",
        "Equation 12 is the dividend yield after tax, but the tables use it before tax, and so do we.",
        "The parameters of Tables 3, 6 and 7 are not best fits. They lie in a nearly flat valley.",
    ),
)


class _OptionLegs(NamedTuple):
    """The legs of three claims on a surviving firm. Each array stacks the asset, default-option and cash legs."""

    call: Array
    put: Array
    share: Array
    """The share delivered at expiry."""


def _net_value(legs: Array) -> Array:
    asset_leg, option_leg, cash_leg = legs
    return asset_leg + option_leg - cash_leg


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class Barone(BarrierModel):
    """A firm with perpetual debt that defaults the first time its assets fall to a barrier (Barone 2011).

    Rates and volatilities are yearly decimals, and money is per share. A parameter left out takes its default.

    Args:
        assets: The market value of all that the firm owns, V.
        debt: The face value of the perpetual bond, Z. Its coupon is `rate` times this.
        asset_vol: The volatility of the assets.
        rate: The long riskless rate, which must be above 0.
        payout: The share of the assets that is paid to investors each year.
        tax: The rate at which every claim is taxed.
        bankruptcy_cost: The share of the assets that is lost to third parties at default.

    Example:
        firm = Barone(assets=100, debt=50, asset_vol=0.2, rate=0.055, payout=0.035)
        firm.equity()  # 34.27
        firm.cds_spread([1, 5, 10])
    """

    key = "barone"
    label = "Barone"
    source = "Barone (2011)"
    summary = "Perpetual debt. Shareholders default the first time assets fall to a barrier."
    good_for = "A few plain numbers behind a CDS curve"
    description = _DESCRIPTION
    rate_tenor = 10.0
    share_side = (*StructuralModel.share_side, _GROSS_YIELD)

    assets: float = declare.assets("V")
    debt: float = declare.debt("Z", "Face value of the perpetual bond, per share.", at_least=0)
    asset_vol: float = declare.asset_vol()
    rate: float = declare.long_rate()
    payout: float = declare.payout(0.0001)
    tax: float = parameter(
        "Tax",
        "θ",
        Unit.PERCENT,
        at_least=0,
        below=1,
        default=0.35,
        span=(0.0, 0.6),
        role=Role.GIVEN,
        help="Tax takes from every claim alike, so spreads ignore it.",
    )
    bankruptcy_cost: float = declare.bankruptcy_cost(0.05)

    @classmethod
    def from_equity(
        cls, *, equity: float, equity_vol: float, leverage: float, dividend_yield: float, rate: float, **given: Any
    ) -> Self:
        """Build the firm whose share has these features, as in Barone (2011), Table 5.

        Args:
            equity: The share price.
            equity_vol: The share's yearly volatility, as a decimal.
            leverage: The assets after tax over the equity, which is at least 1.
            dividend_yield: The gross yield, before tax, as a decimal. It is negative if shareholders pay in.
            rate: The long riskless rate, as a decimal.
            given: Any of `tax`, `bankruptcy_cost`, `curve` and `convention`.

        Raises InputError if no firm has such a share.

        Example:
            Barone.from_equity(equity=34.27, equity_vol=0.3622, leverage=1.8967, dividend_yield=0.0219, rate=0.055)
        """
        template = cls(rate=rate, **given)
        return template.with_share(
            equity=equity, equity_vol=equity_vol, leverage=leverage, dividend_yield=dividend_yield
        )

    def with_share(self, **share: float) -> Self:
        """Return the firm whose share has this `equity`, `equity_vol`, `leverage` and gross `dividend_yield`.

        The assets, debt, asset volatility and payout are solved for, and the other parameters stay.
        """
        equity, equity_vol, leverage, dividend_yield = self._checked_share(share)
        assets = leverage * equity / (1 - self.tax)
        problem = InverseProblem(
            equity_vol=equity_vol, leverage=leverage, dividends=dividend_yield * equity / assets, rate=self.rate
        )
        debt_per_asset, asset_vol = problem.solve()
        payout = problem.payout(debt_per_asset)
        if not self.parameter("payout").accepts(payout):
            raise no_firm_error(leverage, equity_vol)
        return replace(self, assets=assets, debt=debt_per_asset * assets, asset_vol=asset_vol, payout=payout)

    # The capital structure

    @cached_property
    def _exponent(self) -> float:
        """The negative number g for which 1 paid at default is worth (V / Vb)^g."""
        return float(passage.exponent(self.drift, self.asset_vol, self.rate))

    def _default_discount(self) -> float:
        """Return the value of 1 paid at default, whenever that comes."""
        return math.exp(self._exponent * self.distance)

    def _assets_at_default(self) -> float:
        return min(self.default_barrier(), self.assets)

    def default_barrier(self) -> float:
        """Return the asset value at which shareholders choose to default, Vb = Z g / (g - 1)."""
        return self.debt * self._exponent / (self._exponent - 1)

    def default_option(self) -> float:
        """Return the value before tax of the shareholders' right to walk away, P = (Z - Vb) (V / Vb)^g."""
        return (self.debt - self._assets_at_default()) * self._default_discount()

    def default_option_vol(self) -> float:
        """Return the yearly volatility of the option to default, which is -g times that of the assets."""
        return -self._exponent * self.asset_vol

    def _equity_at(self, x: Real, time: Real = 0.0) -> tuple[Real, Real]:
        """Return V - Z + P after tax and its slope, in a form that keeps its digits near the barrier."""
        asset_change = np.expm1(x)
        discount_change = np.expm1(self._exponent * x)
        barrier_after_tax = (1 - self.tax) * self.default_barrier()
        value = barrier_after_tax * (asset_change - discount_change / self._exponent)
        slope = barrier_after_tax * (asset_change - discount_change)
        return value, slope

    def _distance_for(self, equity: Real, time: Real = 0.0) -> Real:
        """Solve for x from a close upper bound. As equity is convex in x, this is quicker than the general search."""
        target = equity / ((1 - self.tax) * self.default_barrier())
        high = np.log1p(target + np.minimum(np.sqrt(2 * target), -1 / self._exponent)) * _JUST_ABOVE

        def miss(x: Real) -> tuple[Real, Real]:
            value, slope = self._equity_at(x)
            return value - equity, slope

        return newton(miss, 0.0, high, high)

    def equity(self) -> float:
        """Return the share price, which is V - Z + P after tax. It is 0 once the firm has defaulted."""
        if self._debt_free():
            return (1 - self.tax) * self.assets
        return super().equity()

    def bankruptcy_claim(self) -> float:
        """Return today's value, after tax, of what third parties get at default."""
        return (1 - self.tax) * self.bankruptcy_cost * self._assets_at_default() * self._default_discount()

    def debt_value(self) -> float:
        """Return the bond's value after tax: its face value, less the option to default and the bankruptcy claim."""
        return (1 - self.tax) * (self.debt - self.default_option()) - self.bankruptcy_claim()

    def tax_claim(self) -> float:
        """Return the value of the tax authority's claim, which is the tax rate times the assets."""
        return self.tax * self.assets

    def claims(self) -> dict[str, float]:
        return {
            "Shareholders": self.equity(),
            "Creditors": self.debt_value(),
            "Tax authority": self.tax_claim(),
            "Third parties": self.bankruptcy_claim(),
        }

    def leverage(self) -> float:
        return (1 - self.tax) * self.assets / self._solvent_equity()

    def delta(self) -> float:
        return -(1 - self.tax) * math.expm1((self._exponent - 1) * self.distance)

    def gamma(self) -> float:
        """Return the change in `delta` for one more unit of assets, which is g (g - 1) P / V² after tax."""
        self._require_solvent()
        g = self._exponent
        return (1 - self.tax) * g * (g - 1) * self.default_option() / self.assets**2

    def dividend_yield(self) -> float:
        """Return the gross dividend yield as a decimal: the payout less the interest, over the share price.

        This is the yield in the paper's tables. It is negative when shareholders pay in.
        """
        return (self.payout * self.assets - self.rate * self.debt) / self._solvent_equity()

    def cash_dividend_yield(self) -> float:
        """Return the dividend yield after tax, which is what a shareholder receives (Barone 2011, eq. 12)."""
        return (1 - self.tax) * self.dividend_yield()

    def bond_yield(self) -> float:
        """Return the perpetual bond's coupon over its value, as a decimal. Without debt it is the riskless rate."""
        self._require_solvent()
        if not self.debt:
            return self.rate
        return self.rate * (1 - self.tax) * self.debt / self.debt_value()

    def recovery_rate(self) -> float:
        """Return the share of face value that creditors get at default: Vb / Z, less the cost of bankruptcy."""
        return (1 - self.bankruptcy_cost) * self._exponent / (self._exponent - 1)

    def along_equity(self, equity: Array) -> tuple[Array, Array]:
        if self._debt_free():
            return equity / (1 - self.tax), np.full_like(equity, self.asset_vol)
        return super().along_equity(equity)

    # Options

    def _option_legs(self, strike: Array, expiry: Array) -> _OptionLegs:
        """Value each leg of eqs. 29 and 30 as an amount, times the chance of exercise under that leg's own measure."""
        x = self.distance
        vol = self.asset_vol
        after_tax = 1 - self.tax
        discount = np.exp(-self.rate * expiry)
        exercise_level = self._distance_for(strike)

        asset_drift = self.drift + vol**2
        option_drift = passage.discounted_drift(self.drift, vol, self.rate)
        drifts = np.array([asset_drift, option_drift, self.drift])
        drifts = drifts.reshape(3, *[1] * strike.ndim)  # the legs run along a new first axis

        assets = after_tax * self.assets * np.exp(-self.payout * expiry)
        option = np.full_like(assets, after_tax * self.default_option())
        debt = after_tax * self.debt * discount
        amounts = np.array([assets, option, debt])
        amounts_with_strike = np.array([assets, option, debt + strike * discount])
        return _OptionLegs(
            call=amounts_with_strike * passage.above(x, drifts, vol, expiry, exercise_level),
            put=amounts_with_strike * passage.below(x, drifts, vol, expiry, exercise_level),
            share=amounts * passage.above(x, drifts, vol, expiry),
        )

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        equity = self._solvent_equity()
        discount = np.exp(-self.rate * expiry)
        if self._debt_free():  # the share is then lognormal
            forward = equity * np.exp(-self.payout * expiry) / discount
            deviation = self.asset_vol * np.sqrt(expiry)
            call = discount * black.black(forward, strike, deviation, 1)
            put = discount * black.black(forward, strike, deviation, -1)
        else:
            legs = self._option_legs(strike, expiry)
            strike_after_default = strike * discount * passage.hit(self.distance, self.drift, self.asset_vol, expiry)
            call = _net_value(legs.call)
            put = strike_after_default - _net_value(legs.put)
            forward = np.maximum(_net_value(legs.share), 0) / discount
        return OptionPrices(
            strike=strike,
            expiry=expiry,
            call=np.maximum(call, 0),
            put=np.maximum(put, 0),
            forward=forward,
            discount=discount,
            error=_OPTION_ERROR * (self.assets + self.debt),
        )

    # Description

    def metrics(self) -> list[Metric]:
        percent = Unit.PERCENT
        return [
            *super().metrics(),
            Metric("Equity gamma", self.gamma(), Unit.NUMBER, "The change in delta for one more unit of assets."),
            Metric("Option to default", self.default_option(), Unit.MONEY, "The right to walk away, before tax."),
            Metric("Its volatility", self.default_option_vol(), percent, "The volatility of the option to default."),
            Metric("Bond yield", self.bond_yield(), percent, "Coupon over the perpetual bond's value."),
            Metric(_GROSS_YIELD.label, self.dividend_yield(), percent, _GROSS_YIELD.help),
            Metric(
                "Cash dividend yield", self.cash_dividend_yield(), percent, "What a shareholder receives, after tax."
            ),
        ]

    def cautions(self) -> list[str]:
        paying_in = -self.cash_dividend_yield()
        if paying_in < _NOTABLE_PAYING_IN:
            return []
        return [
            f"Interest exceeds the payout, so the model has shareholders paying in {Unit.PERCENT.show(paying_in)} of "
            "the share price a year. That lifts its forward above the market's, so its option prices will differ from "
            "quoted ones even where the implied volatilities agree."
        ]
