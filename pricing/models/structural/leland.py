"""Leland (1994): perpetual debt whose coupons are deductible, set against the cost of bankruptcy.

Formulas use C for the coupon, Vb for the barrier, and p = exp(g x) for the value of 1 paid at default.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from pricing.market import Case
from pricing.models.core import parameters as declare
from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.structural.barrier import BarrierModel
from pricing.numerics import passage
from pricing.quantities import Metric, Real, Unit

_STARTING_SPREAD = 0.01  # of the coupon over the riskless rate, before any fit

_DESCRIPTION = ModelDescription(
    equations=(
        r"\frac{dV}{V} = (r - q)\,dt + \sigma\,dW",
        r"V_b = (1-\theta)\,\frac{C}{r}\,\frac{g}{g-1}, \qquad p = (V/V_b)^g",
        r"\text{firm} = V + \theta\,\frac{C}{r}\,(1-p) - \alpha V_b\,p",
    ),
    assumes=(
        "The debt is perpetual, and its coupons are deductible until default.",
        "Shareholders default when it suits them best.",
    ),
    avoid=(
        "For short spreads, which tend to zero.",
        "With a long rate near or below zero.",
    ),
    departures=("The payout, CDS and share options are our additions.",),
)


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class Leland(BarrierModel):
    """A firm whose perpetual debt saves tax but risks a costly bankruptcy (Leland 1994).

    The debt's face value is taken to be the riskless value of its coupons.

    Rates and volatilities are yearly decimals, and money is per share. A parameter left out takes its default.

    Args:
        assets: The market value of the firm without its debt, V.
        coupon: The amount that the debt pays each year for ever, C.
        asset_vol: The volatility of the assets.
        rate: The long riskless rate, which must be above 0.
        payout: The share of the assets that is paid to investors each year.
        tax: The rate at which coupons are deducted.
        bankruptcy_cost: The share of the assets that is lost to third parties at default.

    Example:
        Leland(assets=100, rate=0.06, asset_vol=0.2).optimal().coupon  # 6.501
    """

    key = "leland"
    label = "Leland"
    source = "Leland (1994)"
    summary = "Perpetual debt that saves tax but risks a costly bankruptcy, so there is a best leverage."
    good_for = "Tax, bankruptcy costs and the best leverage"
    description = _DESCRIPTION
    rate_tenor = 10.0

    assets: float = declare.assets("V")
    coupon: float = parameter(
        "Coupon",
        "C",
        Unit.MONEY,
        above=0,
        default=5.0,
        span=(0.001, 100),
        log=True,
        role=Role.FITTED,
        help="The interest paid each year for ever, per share.",
    )
    asset_vol: float = declare.asset_vol()
    rate: float = declare.long_rate()
    payout: float = declare.payout(0.0)
    tax: float = parameter(
        "Tax",
        "θ",
        Unit.PERCENT,
        at_least=0,
        below=1,
        default=0.35,
        span=(0.0, 0.6),
        role=Role.GIVEN,
        help="The rate at which coupons are deducted.",
    )
    bankruptcy_cost: float = declare.bankruptcy_cost(0.5)

    @classmethod
    def case_values(cls, case: Case) -> dict[str, Any]:
        """Return each parameter's value before any fit. The coupon starts a point over the rate, on the debt."""
        values = super().case_values(case)
        debt = values.get("debt", case.debt_per_share)
        if not debt:
            return values
        coupon_rate = max(values["rate"], 0) + _STARTING_SPREAD
        return values | {"coupon": debt * coupon_rate}

    @cached_property
    def _exponent(self) -> float:
        """The negative number g for which 1 paid at default is worth exp(g x)."""
        return float(passage.exponent(self.drift, self.asset_vol, self.rate))

    def face(self) -> float:
        """Return the debt's face value, which is taken to be the riskless value of its coupons, C / r."""
        return self.coupon / self.rate

    def default_barrier(self) -> float:
        """Return the asset value at which shareholders choose to default, Vb = (1 - tax) (C / r) g / (g - 1)."""
        return (1 - self.tax) * self.face() * self._exponent / (self._exponent - 1)

    def _equity_at(self, x: Real, time: Real = 0.0) -> tuple[Real, Real]:
        """Return the share price and its slope, in a form that keeps its digits near the barrier."""
        asset_change = np.expm1(x)
        discount_change = np.expm1(self._exponent * x)
        barrier = self.default_barrier()
        value = barrier * (asset_change - discount_change / self._exponent)
        slope = barrier * (asset_change - discount_change)
        return value, slope

    def _tax_shield_at(self, x: Real) -> Real:
        return -self.tax * self.coupon / self.rate * np.expm1(self._exponent * x)

    def tax_shield(self) -> float:
        """Return today's value of the tax that the coupons save until default, tax (C / r) (1 - p)."""
        return float(self._tax_shield_at(self.distance))

    def bankruptcy_claim(self) -> float:
        """Return today's value of what third parties get at default, bankruptcy_cost Vb p."""
        assets_at_default = min(self.default_barrier(), self.assets)
        return float(self.bankruptcy_cost * assets_at_default * np.exp(self._exponent * self.distance))

    def firm_value(self) -> float:
        """Return the value of equity and debt together: the assets and the tax shield, less the cost of bankruptcy."""
        return self.assets + self.tax_shield() - self.bankruptcy_claim()

    def debt_value(self) -> float:
        return self.firm_value() - self.equity()

    def claims(self) -> dict[str, float]:
        return {"Shareholders": self.equity(), "Creditors": self.debt_value(), "Third parties": self.bankruptcy_claim()}

    def recovery_rate(self) -> float:
        return min((1 - self.bankruptcy_cost) * self.default_barrier() / self.face(), 1.0)

    def spread(self) -> float:
        """Return the debt's yield spread as a decimal: the coupon over the debt's value, less the riskless rate."""
        self._require_solvent()
        return self.coupon / self.debt_value() - self.rate

    def refinanced(self, barrier: float) -> Self:
        """Return the firm with the same assets, and as much debt as gives this default barrier."""
        return replace(self, coupon=self.coupon * barrier / self.default_barrier())

    def optimal(self) -> Self | None:
        """Return the firm with the same assets and the debt that maximises `firm_value`, or None if that is no debt.

        The best barrier is V (1 - g (1 + bankruptcy_cost (1 - tax) / tax))^(1 / g).
        """
        if self.tax == 0:
            return None
        g = self._exponent
        default_penalty = 1 + self.bankruptcy_cost * (1 - self.tax) / self.tax
        best_barrier = self.assets * (1 - g * default_penalty) ** (1 / g)
        return self.refinanced(best_barrier)

    def metrics(self) -> list[Metric]:
        return [
            *super().metrics(),
            Metric("Firm value", self.firm_value(), Unit.MONEY, "Assets and tax shield, less the cost of bankruptcy."),
            Metric("Debt value", self.debt_value(), Unit.MONEY, "What all the debt is worth today."),
            Metric("Debt spread", self.spread(), Unit.BP, "Coupon over the debt's value, less the rate."),
        ]
