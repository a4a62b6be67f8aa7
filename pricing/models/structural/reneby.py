"""Reneby (1998), "Pricing Corporate Debt": perpetual equity in a firm whose debt and default barrier grow together.

Formulas use the thesis's letters: N debt, L barrier, x = ln(assets / L), G the value of 1 paid at default, and Ga that
of a payment which grows with the debt until then.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pricing.errors import InputError
from pricing.models.core import parameters as declare
from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.structural.barrier import BarrierModel
from pricing.models.structural.estimable import EstimableModel, Implied
from pricing.models.structural.firm import RISK_PRICE
from pricing.models.structural.reneby_equity import EquityFormula
from pricing.numerics import passage
from pricing.quantities import Metric, Real, Unit

_PROBE_DISTANCES = np.append(0, np.geomspace(1e-3, 5, 24))
"""Where equity is checked to rise with assets if the debt shrinks. Otherwise a check at the barrier is enough."""
_SLOPE_ROUNDING = 1e-9
_NEARLY_ZERO_RATE = 1e-100

_DESCRIPTION = ModelDescription(
    equations=(
        r"\frac{d\omega}{\omega} = (r + \lambda\sigma - \beta)\,dt + \sigma\,dW, \qquad N_t = N e^{\alpha t}, "
        r"\quad L_t = L e^{\alpha t}",
        r"E = \omega - (1-\varepsilon) L\,G_\alpha - N(1-G) + \zeta r N\,\frac{1-G_\alpha}{r-\alpha} + \delta "
        r"N (G_\alpha - G)",
        r"G = \mathbb{E}\left[e^{-r\tau}\right], \qquad G_\alpha = \mathbb{E}\left[e^{-(r-\alpha)\tau}\right]",
    ),
    assumes=(
        "Debt and barrier grow at one steady rate, and default is the first touch.",
        "Any one security is too small to change the firm.",
    ),
    avoid=(
        "For short spreads, which tend to zero.",
        "Where the barrier is in doubt: a share's history cannot confirm it.",
    ),
    departures=(
        "The endogenous barrier has L on both sides and a wrong sign, and is corrected.",
        "Options on a bond count the coupons and recovery before expiry. The putable bond is worth 92.09, not 58.20.",
        "The likelihood's Jacobian and the appendix's derivatives are corrected.",
        "Options on the share are our extension.",
    ),
)


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class Reneby(BarrierModel, EstimableModel):
    """A firm that keeps borrowing, so that its debt and its default barrier grow together (Reneby 1998).

    Rates and volatilities are yearly decimals, and money is per share. A parameter left out takes its default.

    Args:
        assets: The market value of all that the firm owns.
        debt: The nominal value of all debt today, N.
        barrier: The assets at default today, L. It is an amount, or a rule: "nominal" is the debt, "cash-flow" is
            where the payout just covers the interest, and "endogenous" is where shareholders choose to walk away.
        asset_vol: The volatility of the assets.
        rate: The long riskless rate, which must be above 0.
        payout: The share of the assets that is paid out each year.
        debt_growth: The rate at which the debt and the barrier grow.
        recovery: The share of the debt that creditors get at default.
        equity_recovery: The share of the barrier that shareholders get at default.
        tax: The rate at which interest is deducted.
        risk_price: The assets' excess return per unit of volatility. No price depends on it.

    Example:
        firm = Reneby(assets=1538, debt=1000, barrier="endogenous", rate=0.09, debt_growth=0.05, equity_recovery=0.05)
        firm.default_barrier()  # 510.73
    """

    key = "reneby"
    label = "Reneby"
    source = "Reneby (1998)"
    summary = "The firm keeps borrowing, so its debt and its default barrier grow together."
    good_for = "Bonds and their options, from the share's history"
    description = _DESCRIPTION
    rate_tenor = 10.0

    assets: float = declare.assets("ω")
    debt: float = declare.debt("N", "Nominal value of all debt today, per share.", above=0)
    barrier: float | str = parameter(
        "Barrier",
        "L",
        Unit.MONEY,
        above=0,
        default="nominal",
        span=(0.2, 1.5),
        relative_to="debt",
        role=Role.GIVEN,
        rules=(("nominal", "Nominal debt"), ("cash-flow", "Cash flow"), ("endogenous", "Endogenous")),
        help="The asset value that triggers default: a rule or an amount.",
        why="Or choose a rule from the list.",
    )
    asset_vol: float = declare.asset_vol()
    rate: float = declare.long_rate()
    payout: float = parameter(
        "Payout",
        "β",
        Unit.PERCENT,
        at_least=0,
        at_most=1,
        default=0.035,
        span=(0.005, 0.1),
        slider=(0.0, 0.15),
        role=Role.ASSUMED,
        help="Cash that the assets pay out each year.",
    )
    debt_growth: float = parameter(
        "Debt growth",
        "α",
        Unit.PERCENT,
        at_least=-0.5,
        at_most=0.5,
        default=0.02,
        span=(-0.05, 0.12),
        role=Role.GIVEN,
        help="Yearly growth of the debt and the barrier.",
    )
    recovery: float = parameter(
        "Recovery",
        "δ",
        Unit.PERCENT,
        at_least=0,
        at_most=1,
        default=0.4,
        span=(0.2, 0.6),
        slider=(0.0, 0.95),
        role=Role.ASSUMED,
        help="The share of the debt that creditors get at default.",
    )
    equity_recovery: float = parameter(
        "Equity recovery",
        "ε",
        Unit.PERCENT,
        at_least=0,
        below=1,
        default=0.0,
        span=(0.0, 0.2),
        role=Role.GIVEN,
        help="The share of the assets left to shareholders at default.",
    )
    tax: float = parameter(
        "Tax",
        "ζ",
        Unit.PERCENT,
        at_least=0,
        below=1,
        default=0.2,
        span=(0.0, 0.6),
        role=Role.GIVEN,
        help="The rate at which interest is deducted.",
    )
    risk_price: float = parameter(
        "Price of risk",
        "λ",
        Unit.NUMBER,
        at_least=-10,
        at_most=10,
        default=RISK_PRICE,
        span=(0.0, 1.0),
        role=Role.GIVEN,
        help="Excess return per unit of volatility. Prices ignore it.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.payout == 0 and self.barrier == "cash-flow":
            raise InputError("The cash-flow barrier needs a payout above 0.", field="payout")
        if self.payout == 0 and self.debt_growth >= self.rate + self.asset_vol**2 / 2:
            raise InputError(
                "With no payout, debt cannot grow this fast: the firm would have no finite value.", field="debt_growth"
            )
        if not self._formula.barrier > 0:
            raise InputError(
                "There is no endogenous barrier: the tax shield and future borrowing are worth so much that "
                "shareholders would never walk away. Lower the debt growth or the tax, or choose another barrier.",
                field="barrier",
            )

    def _formula_at(self, vol: Real) -> EquityFormula:
        """Work out the coefficients of the equity's value at an asset volatility, or at an array of them."""
        net_rate = self.rate - self.debt_growth
        drift = net_rate - self.payout - vol**2 / 2
        exponent = -passage.exponent(drift, vol, self.rate)

        # q is the growing exponent over the net rate, and stays finite as both tend to 0. Each branch avoids a
        # cancellation.
        speed = -passage.discounted_drift(drift, vol, net_rate)
        with np.errstate(all="ignore"):
            q = np.where(drift > 0, (speed + drift) / (net_rate * vol**2), 2 / (speed - drift))[()]
        growing_exponent = q * (net_rate or _NEARLY_ZERO_RATE)  # expm1 then gives the exact limit at a net rate of 0
        tax_saving = self.tax * self.rate * q

        barrier = self._barrier_per_debt(exponent, growing_exponent, tax_saving)
        return EquityFormula(
            exponent=exponent,
            growing_exponent=growing_exponent,
            tax_saving=tax_saving,
            creditors_loss=1 - self.recovery,
            barrier=barrier,
            bankruptcy_loss=(1 - self.equity_recovery) * barrier - self.recovery,
        )

    def _barrier_per_debt(self, exponent: Real, growing_exponent: Real, tax_saving: Real) -> Real:
        """Return L / N. The endogenous barrier is where the slope of equity in assets is `equity_recovery`."""
        if not isinstance(self.barrier, str):
            return self.barrier / self.debt
        if self.barrier == "nominal":
            return 1.0
        if self.barrier == "cash-flow":
            return self.rate / self.payout
        debt_burden = exponent - self.recovery * (exponent - growing_exponent) - tax_saving
        return debt_burden / ((1 - self.equity_recovery) * (1 + growing_exponent))

    @cached_property
    def _formula(self) -> EquityFormula:
        return self._formula_at(self.asset_vol)

    @cached_property
    def _rising_formula(self) -> EquityFormula:
        """The formula, once equity is known to rise with assets. Below the endogenous barrier it can dip."""
        distances = _PROBE_DISTANCES if self.debt_growth < 0 else 0.0
        _, slopes = self._formula.value_and_slope(distances)
        if np.min(slopes) < -_SLOPE_ROUNDING * (1 + self._formula.exponent):
            raise InputError(
                f"With a barrier of {Unit.MONEY.show(self.default_barrier())}, equity would fall as assets rise: "
                "shareholders would have walked away before it. Raise the barrier, or choose the endogenous one.",
                field="barrier",
            )
        return self._formula

    def growth(self) -> float:
        return self.debt_growth

    def default_barrier(self) -> float:
        return float(self.debt * self._formula.barrier)

    def least_equity(self) -> float:
        return self.equity_recovery * self.default_barrier()

    def _equity_at(self, x: Real, time: Real = 0.0) -> tuple[Real, Real]:
        value, slope = self._rising_formula.value_and_slope(x)
        debt = self.debt * np.exp(self.debt_growth * time)
        return debt * np.maximum(value, 0), debt * slope

    # Estimation from the share's history

    def carry(self) -> tuple[float, float]:
        return self.rate - self.payout, self.debt_growth

    def implied_firm(self, equity_per_debt: Real, asset_vol: Real) -> Implied:
        with np.errstate(all="ignore"):
            formula = self._formula_at(asset_vol)
            solvable = (formula.barrier > 0) & (equity_per_debt > self.equity_recovery * formula.barrier)
            x = formula.distance_for(equity_per_debt, solvable)
            _, slope = formula.value_and_slope(x)
            log_barrier = np.log(formula.barrier)
            return Implied(log_assets=x + log_barrier, slope=slope, log_barrier=log_barrier)

    # The capital structure

    def _default_discount(self) -> float:
        """Return G, the value of 1 paid at default."""
        return float(np.exp(-self._formula.exponent * self.distance))

    def _growing_default_discount(self) -> float:
        """Return Ga, the value of a payment at default that is 1 today and grows with the debt."""
        return float(np.exp(-self._formula.growing_exponent * self.distance))

    def tax_shield(self) -> float:
        exponent = self._formula.growing_exponent
        return float(-self.debt * self._formula.tax_saving * np.expm1(-exponent * self.distance) / exponent)

    def equity_parts(self) -> dict[str, float]:
        """Return the five named terms that add up to the share price (Reneby 1998, Proposition 1)."""
        discount = self._default_discount()
        growing_discount = self._growing_default_discount()
        barrier = self.default_barrier()
        return {
            "Assets until default": max(self.assets - barrier * growing_discount, 0),
            "Service of today's debt": -self.debt * (1 - discount),
            "Tax shield": self.tax_shield(),
            "Gain on future borrowing": self.recovery * self.debt * (growing_discount - discount),
            "Payoff in default": self.equity_recovery * barrier * growing_discount,
        }

    def debt_value(self) -> float:
        """Return the value of today's debt, without what will be borrowed later: N (1 - (1 - recovery) G)."""
        return self.debt * (1 - (1 - self.recovery) * self._default_discount())

    def claims(self) -> dict[str, float]:
        third_parties = float(self.debt * self._formula.bankruptcy_loss * self._growing_default_discount())
        return {"Shareholders": self.equity(), "Creditors": self.debt_value(), "Third parties": third_parties}

    def recovery_rate(self) -> float:
        return self.recovery

    def dividend_yield(self) -> float:
        """Return the payout and new borrowing, less interest after tax, as a yearly share of the equity.

        It is negative when shareholders pay in.
        """
        payout = self.payout * self.assets
        new_borrowing = self.debt_growth * self.debt_value()
        interest_after_tax = (1 - self.tax) * self.rate * self.debt
        return (payout + new_borrowing - interest_after_tax) / self._solvent_equity()

    # The real world

    def asset_return(self) -> float:
        """Return the assets' expected yearly return at `risk_price`, kept between -100% and 100%."""
        return min(max(self.rate + self.risk_price * self.asset_vol, -1), 1)

    def equity_return(self) -> float:
        """Return the share's expected yearly return: the rate, plus `risk_price` times the share's volatility."""
        return self.rate + self.risk_price * self.equity_vol()

    def real_world_default_probability(self, horizon: ArrayLike, asset_return: ArrayLike | None = None) -> Real:
        """Return the real-world probability of default within `horizon` years.

        `asset_return` is the assets' expected yearly return as a decimal, payout included. Left out, it is the one
        that `risk_price` gives.
        """
        if asset_return is None:
            return self._hit(horizon, self.drift + self.risk_price * self.asset_vol)
        return super().real_world_default_probability(horizon, asset_return)

    # Description

    def metrics(self) -> list[Metric]:
        leverage, *others = super().metrics()
        five_year = self.real_world_default_probability(5)
        return [
            leverage,
            Metric("5-year default, real-world", five_year, Unit.PERCENT, "At the price of risk that you set."),
            *others,
            Metric("Debt over assets", self.debt / self.assets, Unit.PERCENT, "What the thesis calls leverage."),
            Metric("Expected equity return", self.equity_return(), Unit.PERCENT, "At the price of risk that you set."),
            Metric(
                "Dividend yield", self.dividend_yield(), Unit.PERCENT, "Payout and new debt, less interest after tax."
            ),
        ]

    def cautions(self) -> list[str]:
        if self._formula.bankruptcy_loss >= 0:
            return []
        return ["Creditors and shareholders together recover more than the firm is worth at its barrier."]
