"""Leland and Toft (1996): Leland's firm, whose bonds have a finite life and are replaced as they fall due.

Formulas use C for the coupon, F for the principal, M for a new bond's maturity, Vb for the barrier, s for the asset
volatility times the root of M, and p = exp(g x) for the value of 1 paid at default.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import scipy

from pricing.errors import InputError
from pricing.models.core import parameters as declare
from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.structural.barrier import BarrierModel
from pricing.models.structural.leland import Leland
from pricing.numerics import normal, passage
from pricing.numerics.special import ndtr
from pricing.quantities import Metric, Real, Unit

_TRIAL_BARRIERS = np.append(1e-9, np.linspace(0.01, 0.99, 50))
"""The barriers, as shares of the assets, among which `optimal` looks for the first peak."""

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


class _NewBond(NamedTuple):
    """The value of newly issued debt, in parts: annuity × coupon + repayment × principal + recovered."""

    annuity: float
    """The value of 1 a year until default or maturity."""
    repayment: float
    """The value of 1 paid at maturity if there has been no default."""
    recovered: float
    """The value of what creditors get from a default before maturity."""


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class LelandToft(Leland):
    """Leland's firm, with bonds of one maturity that are replaced as they fall due (Leland and Toft 1996).

    Total principal and total coupon stay constant. The tax shield lasts until default.

    Rates and volatilities are yearly decimals, and money is per share. It takes the parameters of `Leland`, and:

    Args:
        debt: The principal of all the bonds, F.
        coupon: The amount that all the bonds pay each year, C.
        maturity: The life of each new bond in years, M.

    Example:
        firm = LelandToft(assets=100, debt=40, coupon=3.15, maturity=5, rate=0.075, payout=0.07)
        firm.default_barrier()  # 34.16
    """

    key = "leland-toft"
    label = "Leland-Toft"
    source = "Leland and Toft (1996)"
    summary = "Leland's firm, with bonds of one maturity that are replaced as they fall due."
    good_for = "How the debt's maturity moves the risk"
    description = _DESCRIPTION

    assets: float = declare.assets("V")
    debt: float = declare.debt("F", "Principal of all the bonds, per share.", above=0)
    coupon: float = parameter(
        "Coupon",
        "C",
        Unit.MONEY,
        above=0,
        default=3.0,
        span=(0.005, 0.2),
        relative_to="debt",
        role=Role.GIVEN,
        help="Yearly interest per share. In a fit it follows the debt.",
    )
    maturity: float = parameter(
        "Bond maturity",
        "M",
        Unit.YEARS,
        at_least=0.001,
        at_most=1e6,
        default=5.0,
        span=(0.5, 30),
        log=True,
        role=Role.ASSUMED,
        help="The life of each new bond.",
    )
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
        """Return the principal of all the bonds."""
        return self.debt

    @cached_property
    def _passage_speed(self) -> float:
        """The root of drift² + 2 rate vol², at which x falls when 1 paid at default is the numeraire."""
        return -float(passage.discounted_drift(self.drift, self.asset_vol, self.rate))

    @cached_property
    def _barrier_weights(self) -> tuple[float, float]:
        """The barrier per unit of coupon and per unit of principal, in both of which it is linear.

        With a = drift / vol², b = `_passage_speed` / vol², and N and n the normal distribution and density:

            a1 = (2 a exp(-r M) N(a s) - 2 b N(b s) + b - a) / (r M)
            a2 = -(2 b + 2 / (b s²)) N(b s) - (2 / s) n(b s) + b - a + 1 / (b s²)
            Vb = ((C / r) (a1 - a2 + tax g) - a1 F) / (1 - bankruptcy_cost g - (1 - bankruptcy_cost) a2)
        """
        r = self.rate
        s = self.asset_vol * np.sqrt(self.maturity)
        a = self.drift / self.asset_vol**2
        b = self._passage_speed / self.asset_vol**2
        a1 = (2 * a * np.exp(-r * self.maturity) * ndtr(a * s) - 2 * b * ndtr(b * s) + b - a) / (r * self.maturity)
        a2 = -(2 * b + 2 / (b * s * s)) * ndtr(b * s) - 2 / s * normal.density(b * s) + b - a + 1 / (b * s * s)
        denominator = 1 - self.bankruptcy_cost * self._exponent - (1 - self.bankruptcy_cost) * a2
        per_coupon = (a1 - a2 + self.tax * self._exponent) / r / denominator
        per_principal = -a1 / denominator
        return float(per_coupon), float(per_principal)

    def default_barrier(self) -> float:
        """Return the asset value at which shareholders choose to default, where equity's slope in assets is 0."""
        per_coupon, per_principal = self._barrier_weights
        return per_coupon * self.coupon + per_principal * self.debt

    def _debt_at(self, x: Real, p: Real) -> Real:
        """Value all the bonds, whose remaining lives are spread evenly up to M, at a distance x where p = exp(g x).

        With I the mean over those lives of the discounted default probability, and J that of the default leg:

            debt = C / r + (F - C / r) ((1 - exp(-r M)) / (r M) - I) + ((1 - bankruptcy_cost) Vb - C / r) J
        """
        rate_time = self.rate * self.maturity
        s = self.asset_vol * np.sqrt(self.maturity)
        travel = self._passage_speed * self.maturity

        # The default leg to M is t1 + t2.
        u1 = (travel - x) / s
        u2 = -(travel + x) / s
        t1 = p * ndtr(u1)
        t2 = p * passage.image(x, -self._passage_speed, self.asset_vol, self.maturity, 0.0)

        default_probability = passage.hit(x, self.drift, self.asset_vol, self.maturity)
        mean_discounted_default = (t1 + t2 - np.exp(-rate_time) * default_probability) / rate_time  # I
        mean_discount = -np.expm1(-rate_time) / rate_time
        perpetuity = self.coupon / self.rate
        recovered = (1 - self.bankruptcy_cost) * self.default_barrier()

        repayment_term = (self.debt - perpetuity) * (mean_discount - mean_discounted_default)
        default_term = (recovered - perpetuity) * (t1 * u1 - t2 * u2) * s / travel  # J follows the first bracket
        return perpetuity + repayment_term + default_term

    def _share_at(self, x: Real, time: Real = 0.0) -> Real:
        p = np.exp(self._exponent * x)
        assets_less_bankruptcy = self.default_barrier() * (np.exp(x) - self.bankruptcy_cost * p)
        firm_value = assets_less_bankruptcy + self._tax_shield_at(x)
        alive = x > 0
        return np.maximum(firm_value - self._debt_at(x, p), 0) * alive

    # Leland's closed form holds only for perpetual debt, so the slope goes back to being a difference of `_share_at`.
    _equity_at = BarrierModel._equity_at

    def _new_bond(self, barrier: float) -> _NewBond:
        """Value the parts of newly issued debt, if the firm defaults at `barrier`."""
        distance = max(np.log(self.assets / barrier), 0)
        survival = 1 - passage.hit(distance, self.drift, self.asset_vol, self.maturity)
        repayment = np.exp(-self.rate * self.maturity) * survival
        default_leg = passage.paid_at_hit(distance, self.drift, self.asset_vol, self.rate, self.maturity)
        return _NewBond(
            annuity=(1 - repayment - default_leg) / self.rate,
            repayment=repayment,
            recovered=(1 - self.bankruptcy_cost) * barrier * default_leg,
        )

    def new_bond_price(self) -> float:
        """Return the price of a newly issued bond, per unit of face value."""
        bond = self._new_bond(self.default_barrier())
        return float(bond.repayment + (self.coupon * bond.annuity + bond.recovered) / self.debt)

    def refinanced(self, barrier: float) -> Self:
        """Return the firm with the same assets, and the debt that gives this barrier when its bonds sell at par."""
        bond = self._new_bond(barrier)
        # Both conditions are linear in the coupon and the principal.
        gives_barrier = self._barrier_weights
        sells_at_par = (-bond.annuity, 1 - bond.repayment)
        coupon, debt = np.linalg.solve([gives_barrier, sells_at_par], [barrier, bond.recovered])
        return replace(self, coupon=float(coupon), debt=float(debt))

    def optimal(self) -> Self | None:
        """Return the firm with the same assets at the first peak of `firm_value`, among debts that are issued at par.

        Returns None if there is no peak, or no tax to save. Only the first peak counts: near insolvency a coupon
        without limit can shelter tax without limit, which is no optimum.
        """

        def firm_value_at(barrier_share: float) -> float:
            try:
                return self.refinanced(barrier_share * self.assets).firm_value()
            except InputError:
                return np.nan

        firm_values = [firm_value_at(barrier_share) for barrier_share in _TRIAL_BARRIERS]
        falls = np.flatnonzero(np.diff(firm_values) < 0)
        if self.tax == 0 or not falls.size:
            return None
        peak = falls[0]
        around_peak = (_TRIAL_BARRIERS[max(peak - 1, 0)], _TRIAL_BARRIERS[peak + 1])
        best = scipy.optimize.minimize_scalar(
            lambda share: -firm_value_at(share), bounds=around_peak, options={"xatol": 1e-9}
        )
        return self.refinanced(best.x * self.assets)

    def metrics(self) -> list[Metric]:
        price = Metric("New bond", 100 * self.new_bond_price(), Unit.MONEY, "Its price per 100 of face value.")
        return [*super().metrics(), price]
