"""Leland and Toft (1996): Leland's firm, whose bonds have a finite life and are replaced as they fall due."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import ndtr

from pricing.errors import InputError
from pricing.models.core import parameters as declare
from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.structural.barrier import BarrierModel
from pricing.models.structural.leland import Leland
from pricing.numerics import normal, passage
from pricing.quantities import Metric, Real, Unit

_DESCRIPTION = ModelDescription(
    equations=(
        r"\frac{dV}{V} = (r - q)\,dt + \sigma\,dW",
        r"D = \frac1M \int_0^M \mathbb{E}\left[\frac{C}{r}\left(1 - e^{-r(\tau \wedge t)}\right) + F "
        r"e^{-rt}\,\mathbf{1}_{\tau > t} + (1-\alpha) V_b\,e^{-r\tau}\,\mathbf{1}_{\tau \le t}\right] dt",
        r"S = V + \theta\,\frac{C}{r}\,(1-p) - \alpha V_b\,p - D, \qquad \left.\frac{dS}{dV}\right|_{V_b} = 0",
    ),
    assumes=(
        "Bonds of one maturity are replaced as they fall due, whatever their price.",
        "Shareholders default when it suits them best.",
    ),
    avoid=(
        "For short spreads, which tend to zero.",
        "To find a best leverage when the payout is near zero: there may be none.",
    ),
    departures=("The tax shield lasts until default, with no cut-off when earnings fall short.",),
)


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class LelandToft(Leland):
    """Total principal and total coupon stay constant. The tax shield lasts until default."""

    key = "leland-toft"
    label = "Leland-Toft"
    source = "Leland and Toft (1996)"
    summary = "Leland's firm, with bonds of one maturity that are replaced as they fall due."
    description = _DESCRIPTION

    assets: float = declare.assets("V")
    debt: float = declare.debt("F", "Principal of all the bonds, per share.", above=0)
    coupon: float = parameter(
        "Coupon", "C", Unit.MONEY, above=0, default=3.0, span=(0.005, 0.2), relative_to="debt", role=Role.GIVEN,
        help="A year, per share. In a fit it follows the debt.",
    )  # fmt: skip
    maturity: float = parameter(
        "Bond maturity", "M", Unit.YEARS, at_least=0.001, at_most=1e6, default=5.0, span=(0.5, 30), log=True,
        role=Role.ASSUMED, help="The life of each new bond.",
    )  # fmt: skip
    asset_vol: float = declare.asset_vol()
    rate: float = declare.long_rate()
    payout: float = declare.payout(0.03)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.default_barrier() > 0:
            raise InputError(
                "There is no default barrier: with so large a coupon on such short bonds, shareholders would never "
                "walk away. Lower the coupon or lengthen the maturity.",
                field="coupon",
            )

    def face(self) -> float:
        return self.debt

    @cached_property
    def _root(self) -> float:
        return -float(passage.discounted_drift(self.drift, self.asset_vol, self.rate))

    @cached_property
    def _barrier_weights(self) -> tuple[float, float]:
        """The barrier is linear in the coupon and the principal."""
        r, life, s = self.rate, self.maturity, self.asset_vol * np.sqrt(self.maturity)
        a, b = self.drift / self.asset_vol**2, self._root / self.asset_vol**2
        a1 = (2 * a * np.exp(-r * life) * ndtr(a * s) - 2 * b * ndtr(b * s) + b - a) / (r * life)
        a2 = -(2 * b + 2 / (b * s * s)) * ndtr(b * s) - 2 / s * normal.density(b * s) + b - a + 1 / (b * s * s)
        scale = 1 - self.bankruptcy_cost * self._g - (1 - self.bankruptcy_cost) * a2
        return float((a1 - a2 + self.tax * self._g) / r / scale), float(-a1 / scale)

    def default_barrier(self) -> float:
        per_coupon, per_principal = self._barrier_weights
        return per_coupon * self.coupon + per_principal * self.debt

    def _share_at(self, x: Real, time: Real = 0.0) -> Real:
        r, life, s = self.rate, self.maturity, self.asset_vol * np.sqrt(self.maturity)
        barrier, annuity, far = self.default_barrier(), self.coupon / r, self._root * life
        u1, u2, p = (far - x) / s, -(far + x) / s, np.exp(self._g * x)
        t1, t2 = p * ndtr(u1), p * passage.image(x, -self._root, self.asset_vol, life, 0.0)
        lapsed = (t1 + t2 - np.exp(-r * life) * passage.hit(x, self.drift, self.asset_vol, life)) / (r * life)
        debt = annuity + (self.debt - annuity) * (-np.expm1(-r * life) / (r * life) - lapsed)
        debt = debt + ((1 - self.bankruptcy_cost) * barrier - annuity) * (t1 * u1 - t2 * u2) * s / far
        return np.maximum(barrier * (np.exp(x) - self.bankruptcy_cost * p) + self._shield_at(x) - debt, 0) * (x > 0)

    _equity_at = BarrierModel._equity_at

    def _new_bond(self, barrier: float) -> tuple[float, float, float]:
        """A new bond's value, as the weights of the coupon and the principal, and what default pays."""
        motion = (max(np.log(self.assets / barrier), 0), self.drift, self.asset_vol)
        repaid = np.exp(-self.rate * self.maturity) * (1 - passage.hit(*motion, self.maturity))
        at_default = passage.paid_at_hit(*motion, self.rate, self.maturity)
        return (1 - repaid - at_default) / self.rate, repaid, (1 - self.bankruptcy_cost) * barrier * at_default

    def new_bond_price(self) -> float:
        """Per unit of face value."""
        annuity, repaid, recovered = self._new_bond(self.default_barrier())
        return float(repaid + (self.coupon * annuity + recovered) / self.debt)

    def refinanced(self, barrier: float) -> Self:
        """The same assets, with the debt that gives this barrier when its bonds are issued at par."""
        (annuity, repaid, recovered), (per_coupon, per_principal) = self._new_bond(barrier), self._barrier_weights
        coupon, debt = np.linalg.solve([[per_coupon, per_principal], [-annuity, 1 - repaid]], [barrier, recovered])
        return replace(self, coupon=float(coupon), debt=float(debt))

    def optimal(self) -> Self | None:
        """The first peak. Near insolvency a coupon without limit can shelter tax without limit, which is no optimum."""

        def value(share: float) -> float:
            try:
                return self.refinanced(share * self.assets).firm_value()
            except InputError:
                return np.nan

        shares = np.append(1e-9, np.linspace(0.01, 0.99, 50))
        falling = np.flatnonzero(np.diff([value(share) for share in shares]) < 0)
        if self.tax == 0 or not falling.size:
            return None
        ends = shares[[max(falling[0] - 1, 0), falling[0] + 1]]
        best = minimize_scalar(lambda share: -value(share), bounds=ends, options={"xatol": 1e-9})
        return self.refinanced(best.x * self.assets)

    def metrics(self) -> list[Metric]:
        price = Metric("New bond", 100 * self.new_bond_price(), Unit.MONEY, "Its price per 100 of face value.")
        return [*super().metrics(), price]
