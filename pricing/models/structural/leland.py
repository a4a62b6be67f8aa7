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
    """The face value of the perpetual debt is taken to be the riskless value of its coupons."""

    key = "leland"
    label = "Leland"
    source = "Leland (1994)"
    summary = "Perpetual debt that saves tax but risks a costly bankruptcy, so there is a best leverage."
    description = _DESCRIPTION
    rate_tenor = 10.0

    assets: float = declare.assets("V")
    coupon: float = parameter(
        "Coupon", "C", Unit.MONEY, above=0, default=5.0, span=(0.001, 100), log=True, role=Role.FITTED,
        help="Paid each year for ever, per share.",
    )  # fmt: skip
    asset_vol: float = declare.asset_vol()
    rate: float = declare.long_rate()
    payout: float = declare.payout(0.0)
    tax: float = parameter(
        "Tax", "θ", Unit.PERCENT, at_least=0, below=1, default=0.35, span=(0.0, 0.6), role=Role.GIVEN,
        help="The rate at which coupons are deducted.",
    )  # fmt: skip
    bankruptcy_cost: float = declare.bankruptcy_cost(0.5)

    @classmethod
    def case_values(cls, case: Case) -> dict[str, Any]:
        """The coupon starts at a point over the rate, on the debt."""
        values = super().case_values(case)
        debt = values.get("debt", case.debt_per_share)
        return values | ({"coupon": debt * (max(values["rate"], 0) + 0.01)} if debt else {})

    @cached_property
    def _g(self) -> float:
        return float(passage.exponent(self.drift, self.asset_vol, self.rate))

    def face(self) -> float:
        return self.coupon / self.rate

    def default_barrier(self) -> float:
        return (1 - self.tax) * self.face() * self._g / (self._g - 1)

    def _equity_at(self, x: Real, time: Real = 0.0) -> tuple[Real, Real]:
        grown, shrunk, barrier = np.expm1(x), np.expm1(self._g * x), self.default_barrier()
        return barrier * (grown - shrunk / self._g), barrier * (grown - shrunk)

    def _shield_at(self, x: Real) -> Real:
        return -self.tax * self.coupon / self.rate * np.expm1(self._g * x)

    def tax_shield(self) -> float:
        return float(self._shield_at(self.distance))

    def bankruptcy_claim(self) -> float:
        """The value of what third parties get at default."""
        return float(self.bankruptcy_cost * min(self.default_barrier(), self.assets) * np.exp(self._g * self.distance))

    def firm_value(self) -> float:
        """Equity and debt together: the assets and the tax shield, less the cost of bankruptcy."""
        return self.assets + self.tax_shield() - self.bankruptcy_claim()

    def debt_value(self) -> float:
        return self.firm_value() - self.equity()

    def claims(self) -> dict[str, float]:
        return {"Shareholders": self.equity(), "Creditors": self.debt_value(), "Third parties": self.bankruptcy_claim()}

    def recovery_rate(self) -> float:
        return min((1 - self.bankruptcy_cost) * self.default_barrier() / self.face(), 1.0)

    def spread(self) -> float:
        """The coupon over the debt's value, less the rate."""
        self._solvent_equity()
        return self.coupon / self.debt_value() - self.rate

    def refinanced(self, barrier: float) -> Self:
        """The same assets, with as much debt as gives this barrier."""
        return replace(self, coupon=self.coupon * barrier / self.default_barrier())

    def optimal(self) -> Self | None:
        """The same assets with the debt that maximises `firm_value`. None if that is no debt."""
        if self.tax == 0:
            return None
        penalty = 1 + self.bankruptcy_cost * (1 - self.tax) / self.tax
        return self.refinanced(self.assets * (1 - self._g * penalty) ** (1 / self._g))

    def metrics(self) -> list[Metric]:
        return [
            *super().metrics(),
            Metric("Firm value", self.firm_value(), Unit.MONEY, "Assets and tax shield, less the cost of bankruptcy."),
            Metric("Debt value", self.debt_value(), Unit.MONEY, "What all the debt is worth today."),
            Metric("Debt spread", self.spread(), Unit.BP, "Coupon over the debt's value, less the rate."),
        ]
