"""Barone (2011), "Equity Options, Credit Default Swaps and Leverage".

Leland's firm with every claim taxed: one perpetual bond, and shareholders who default when it suits them best.
Formulas use the paper's letters: V assets, Z debt, Vb barrier, g its gamma_2, P the option to default.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy.optimize import brentq

from pricing.models.core import parameters as declare
from pricing.models.core.description import ModelDescription
from pricing.models.core.option_prices import OptionPrices
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.structural.barrier import BarrierModel
from pricing.models.structural.firm import StructuralModel
from pricing.numerics import black, passage
from pricing.numerics.roots import newton
from pricing.quantities import DIVIDEND_YIELD, Array, Metric, Real, Unit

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


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class Barone(BarrierModel):
    """A firm with perpetual debt that defaults the first time its assets fall to a barrier."""

    key = "barone"
    label = "Barone"
    source = "Barone (2011)"
    summary = "Perpetual debt. Shareholders default the first time assets fall to a barrier."
    description = _DESCRIPTION
    rate_tenor = 10.0
    share_side = (*StructuralModel.share_side, _GROSS_YIELD)

    assets: float = declare.assets("V")
    debt: float = declare.debt("Z", "Face value of the perpetual bond, per share.", at_least=0)
    asset_vol: float = declare.asset_vol()
    rate: float = declare.long_rate()
    payout: float = declare.payout(0.0001)
    tax: float = parameter(
        "Tax", "θ", Unit.PERCENT, at_least=0, below=1, default=0.35, span=(0.0, 0.6), role=Role.GIVEN,
        help="Taken from every claim. It moves no spread.",
    )  # fmt: skip
    bankruptcy_cost: float = declare.bankruptcy_cost(0.05)

    @classmethod
    def from_equity(
        cls, *, equity: float, equity_vol: float, leverage: float, dividend_yield: float, rate: float, **given: Any
    ) -> Self:
        """The firm whose share has this price, volatility, leverage and gross dividend yield (the paper's Table 5)."""
        share = {"equity": equity, "equity_vol": equity_vol, "leverage": leverage, "dividend_yield": dividend_yield}
        return cls(rate=rate, **given).with_share(**share)

    def with_share(self, **share: float) -> Self:
        """Two nested roots, per unit of assets: debt matches the share price, and asset volatility its volatility."""
        equity, vol, leverage, dividend = (quantity.check(share.get(quantity.name)) for quantity in self.share_side)
        assets, r = leverage * equity / (1 - self.tax), self.rate

        def payout(debt: float) -> float:
            return dividend * equity / assets + r * debt

        def put_and_exponent(debt: float, sigma: float) -> tuple[float, float]:
            g = float(passage.exponent(r - payout(debt) - sigma**2 / 2, sigma, r))
            barrier = debt * g / (g - 1)
            return (debt - 1 if barrier >= 1 else (debt - barrier) * barrier**-g), g

        def debt_for(sigma: float) -> float:
            def miss(debt: float) -> float:
                return 1 - debt + put_and_exponent(debt, sigma)[0] - 1 / leverage

            low, high = (1 - 1 / leverage) * (1 - 1e-9), 2.0
            while miss(high) > 0:
                if (high := 2 * high) > 1e12:
                    raise self._no_firm(leverage, vol)
            return brentq(miss, low, high, xtol=1e-16)

        def vol_miss(sigma: float) -> float:
            put, g = put_and_exponent(debt_for(sigma), sigma)
            return (1 + g * put) * leverage * sigma - vol

        if leverage < 1 + 1e-7:
            sigma, debt = vol, 0.0
        else:
            low = high = vol / leverage * (1 - 1e-9)
            while high < vol and vol_miss(high) < 0:
                low, high = high, min(1.5 * high, vol)
            if vol_miss(high) < 0:
                raise self._no_firm(leverage, vol)
            sigma = brentq(vol_miss, low, high, xtol=1e-16)
            debt = debt_for(sigma)
        if not self.parameter("payout").accepts(payout(debt)):
            raise self._no_firm(leverage, vol)
        return replace(self, assets=assets, debt=debt * assets, asset_vol=sigma, payout=payout(debt))

    # The capital structure

    @cached_property
    def _g(self) -> float:
        return float(passage.exponent(self.drift, self.asset_vol, self.rate))

    def default_barrier(self) -> float:
        return self.debt * self._g / (self._g - 1)

    def default_option(self) -> float:
        """P, the value before tax of the shareholders' right to walk away."""
        return (self.debt - min(self.default_barrier(), self.assets)) * math.exp(self._g * self.distance)

    def default_option_vol(self) -> float:
        return -self._g * self.asset_vol

    def _equity_at(self, x: Real, time: Real = 0.0) -> tuple[Real, Real]:
        """V - Z + P after tax, in a form that keeps its digits near the barrier."""
        grown, shrunk, scale = np.expm1(x), np.expm1(self._g * x), (1 - self.tax) * self.default_barrier()
        return scale * (grown - shrunk / self._g), scale * (grown - shrunk)

    def _distance_for(self, equity: Real, time: Real = 0.0) -> Real:
        """Equity is convex in x and a close upper bound is known, so this is quicker than the general search."""
        target = equity / ((1 - self.tax) * self.default_barrier())
        high = np.log1p(target + np.minimum(np.sqrt(2 * target), -1 / self._g)) * (1 + 1e-9)

        def miss(x: Real) -> tuple[Real, Real]:
            value, slope = self._equity_at(x)
            return value - equity, slope

        return newton(miss, 0.0, high, high)

    def equity(self) -> float:
        return (1 - self.tax) * self.assets if self.distance == math.inf else super().equity()

    def bankruptcy_claim(self) -> float:
        """The value after tax of what third parties get at default."""
        at_default = min(self.default_barrier(), self.assets)
        return (1 - self.tax) * self.bankruptcy_cost * at_default * math.exp(self._g * self.distance)

    def debt_value(self) -> float:
        """The bond's value after tax."""
        return (1 - self.tax) * (self.debt - self.default_option()) - self.bankruptcy_claim()

    def tax_claim(self) -> float:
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
        return -(1 - self.tax) * math.expm1((self._g - 1) * self.distance)

    def gamma(self) -> float:
        """The slope of `delta` in assets."""
        self._solvent_equity()
        return (1 - self.tax) * self._g * (self._g - 1) * self.default_option() / self.assets**2

    def dividend_yield(self) -> float:
        """The gross yield, (qV - rZ) / S, as in the paper's tables. Negative when shareholders pay in."""
        return (self.payout * self.assets - self.rate * self.debt) / self._solvent_equity()

    def cash_dividend_yield(self) -> float:
        """The yield after tax: what a shareholder receives."""
        return (1 - self.tax) * self.dividend_yield()

    def bond_yield(self) -> float:
        self._solvent_equity()
        return self.rate * (1 - self.tax) * self.debt / self.debt_value() if self.debt else self.rate

    def recovery_rate(self) -> float:
        return (1 - self.bankruptcy_cost) * self._g / (self._g - 1)

    def along_equity(self, equity: Array) -> tuple[Array, Array]:
        if self.distance == math.inf:
            return equity / (1 - self.tax), np.full_like(equity, self.asset_vol)
        return super().along_equity(equity)

    # Options

    def _option_legs(self, strike: Array, expiry: Array) -> tuple[Array, Array, Array]:
        """The asset, default-option and cash legs (eqs. 29, 30) of the call, of the put, and of the share at expiry."""
        sigma, x, kept = self.asset_vol, self.distance, 1 - self.tax
        drifts = np.array([self.drift + sigma**2, passage.discounted_drift(self.drift, sigma, self.rate), self.drift])
        drifts = drifts.reshape(3, *[1] * strike.ndim)
        level, discount = self._distance_for(strike), np.exp(-self.rate * expiry)
        asset = kept * self.assets * np.exp(-self.payout * expiry)
        option, cash = np.full_like(asset, kept * self.default_option()), kept * self.debt * discount
        struck = np.array([asset, option, cash + strike * discount])
        return (
            struck * passage.above(x, drifts, sigma, expiry, level),
            struck * passage.below(x, drifts, sigma, expiry, level),
            np.array([asset, option, cash]) * passage.above(x, drifts, sigma, expiry),
        )

    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        equity, discount = self._solvent_equity(), np.exp(-self.rate * expiry)
        if self.distance == math.inf:
            forward, deviation = equity * np.exp(-self.payout * expiry) / discount, self.asset_vol * np.sqrt(expiry)
            call, put = (discount * black.black(forward, strike, deviation, sign) for sign in (1, -1))
        else:
            call, put, share = (asset + option - cash for asset, option, cash in self._option_legs(strike, expiry))
            put = strike * discount * passage.hit(self.distance, self.drift, self.asset_vol, expiry) - put
            forward = np.maximum(share, 0) / discount
        error = 1e-13 * (self.assets + self.debt)
        return OptionPrices(strike, expiry, np.maximum(call, 0), np.maximum(put, 0), forward, discount, error)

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
        if (cash := self.cash_dividend_yield()) > -0.02:
            return []
        return [
            f"Interest exceeds the payout, so the model has shareholders paying in {Unit.PERCENT.show(-cash)} of the "
            "share price a year. That lifts its forward above the market's, so its option prices will differ from "
            "quoted ones even where the implied volatilities agree."
        ]
