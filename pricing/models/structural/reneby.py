"""Reneby (1998), "Pricing Corporate Debt": perpetual equity in a firm whose debt and default barrier grow together.

Formulas use the thesis's letters: N debt, L barrier, x = ln(assets / L), G the value of 1 paid at default, and Ga that
of a payment which grows with the debt until then.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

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
from pricing.numerics import passage
from pricing.numerics.roots import newton
from pricing.quantities import Metric, Real, Unit

_PROBES = np.append(0, np.geomspace(1e-3, 5, 24))  # distances at which equity is checked to rise, where debt shrinks


class _Terms(NamedTuple):
    """Equity per unit of debt at one asset volatility, or at an array of them.

    It is barrier e^x - 1 + lost G + shield (1 - Ga) / ta - surrendered Ga, with G = e^(-th x) and Ga = e^(-ta x).
    """

    th: Real
    ta: Real
    shield: Real
    lost: float
    barrier: Real
    surrendered: Real

    def equity(self, x: Real) -> tuple[Real, Real]:
        """The value and its slope in x. Each term starts from the barrier, so that none cancels near it."""
        grown, plain, growing = np.expm1(x), np.expm1(-self.th * x), np.expm1(-self.ta * x)
        weight = self.shield / self.ta + self.surrendered
        at_default = self.barrier - self.surrendered + self.lost - 1
        value = self.barrier * grown + self.lost * plain - weight * growing + at_default
        return value, self.barrier * (grown + 1) - self.lost * self.th * (plain + 1) + weight * self.ta * (growing + 1)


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
    """`barrier` is a number, or the rule that sets it: "nominal", "cash-flow" or "endogenous"."""

    key = "reneby"
    label = "Reneby"
    source = "Reneby (1998)"
    summary = "The firm keeps borrowing, so its debt and its default barrier grow together."
    description = _DESCRIPTION
    rate_tenor = 10.0

    assets: float = declare.assets("ω")
    debt: float = declare.debt("N", "Nominal value of all debt today, per share.", above=0)
    barrier: float | str = parameter(
        "Barrier", "L", Unit.MONEY, above=0, default="nominal", span=(0.2, 1.5), relative_to="debt", role=Role.GIVEN,
        rules=(("nominal", "Nominal debt"), ("cash-flow", "Cash flow"), ("endogenous", "Endogenous")),
        help="Assets at default: a rule, or an amount.",
        why="Or choose a rule from the list.",
    )  # fmt: skip
    asset_vol: float = declare.asset_vol()
    rate: float = declare.long_rate()
    payout: float = parameter(
        "Payout", "β", Unit.PERCENT, at_least=0, at_most=1, default=0.035, span=(0.005, 0.1), slider=(0.0, 0.15),
        role=Role.ASSUMED, help="Cash that the assets pay out each year.",
    )  # fmt: skip
    debt_growth: float = parameter(
        "Debt growth", "α", Unit.PERCENT, at_least=-0.5, at_most=0.5, default=0.02, span=(-0.05, 0.12),
        role=Role.GIVEN, help="Yearly growth of the debt and the barrier.",
    )  # fmt: skip
    recovery: float = parameter(
        "Recovery", "δ", Unit.PERCENT, at_least=0, at_most=1, default=0.4, span=(0.2, 0.6), slider=(0.0, 0.95),
        role=Role.ASSUMED, help="What creditors get at default, of the debt.",
    )  # fmt: skip
    equity_recovery: float = parameter(
        "Equity recovery", "ε", Unit.PERCENT, at_least=0, below=1, default=0.0, span=(0.0, 0.2), role=Role.GIVEN,
        help="What shareholders get at default, of the barrier.",
    )  # fmt: skip
    tax: float = parameter(
        "Tax", "ζ", Unit.PERCENT, at_least=0, below=1, default=0.2, span=(0.0, 0.6), role=Role.GIVEN,
        help="The rate at which interest is deducted.",
    )  # fmt: skip
    risk_price: float = parameter(
        "Price of risk", "λ", Unit.NUMBER, at_least=-10, at_most=10, default=RISK_PRICE, span=(0.0, 1.0),
        role=Role.GIVEN, help="Excess return per unit of volatility. No price uses it.",
    )  # fmt: skip

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.payout == 0 and self.barrier == "cash-flow":
            raise InputError("The cash-flow barrier needs a payout above 0.", field="payout")
        if self.payout == 0 and self.debt_growth >= self.rate + self.asset_vol**2 / 2:
            raise InputError(
                "With no payout, debt cannot grow this fast: the firm would have no finite value.", field="debt_growth"
            )
        if not self._terms.barrier > 0:
            raise InputError(
                "There is no endogenous barrier: the tax shield and future borrowing are worth so much that "
                "shareholders would never walk away. Lower the debt growth or the tax, or choose another barrier.",
                field="barrier",
            )

    def _terms_at(self, vol: Real) -> _Terms:
        r, real_rate, kept = self.rate, self.rate - self.debt_growth, 1 - self.equity_recovery
        drift = real_rate - self.payout - vol**2 / 2
        th, root = -passage.exponent(drift, vol, r), -passage.discounted_drift(drift, vol, real_rate)
        with np.errstate(all="ignore"):
            q = np.where(drift > 0, (root + drift) / (real_rate * vol**2), 2 / (root - drift))[()]
        ta, shield = q * (real_rate or 1e-100), self.tax * r * q  # expm1 keeps the limit exact as ta tends to 0
        if self.barrier == "endogenous":
            barrier = (th - self.recovery * (th - ta) - shield) / (kept * (1 + ta))
        elif self.barrier == "cash-flow":
            barrier = r / self.payout
        else:
            barrier = 1.0 if isinstance(self.barrier, str) else self.barrier / self.debt
        return _Terms(th, ta, shield, 1 - self.recovery, barrier, kept * barrier - self.recovery)

    @cached_property
    def _terms(self) -> _Terms:
        return self._terms_at(self.asset_vol)

    @cached_property
    def _sound_terms(self) -> _Terms:
        """Equity must rise with assets everywhere. Below the endogenous barrier it can dip, and turn negative."""
        slopes = self._terms.equity(_PROBES if self.debt_growth < 0 else 0.0)[1]
        if np.min(slopes) < -1e-9 * (1 + self._terms.th):
            raise InputError(
                f"With a barrier of {Unit.MONEY.show(self.default_barrier())}, equity would fall as assets rise: "
                "shareholders would have walked away before it. Raise the barrier, or choose the endogenous one.",
                field="barrier",
            )
        return self._terms

    def growth(self) -> float:
        return self.debt_growth

    def default_barrier(self) -> float:
        return float(self.debt * self._terms.barrier)

    def least_equity(self) -> float:
        return self.equity_recovery * self.default_barrier()

    def _equity_at(self, x: Real, time: Real = 0.0) -> tuple[Real, Real]:
        (value, slope), debt = self._sound_terms.equity(x), self.debt * np.exp(self.debt_growth * time)
        return debt * np.maximum(value, 0), debt * slope

    def carry(self) -> tuple[float, float]:
        return self.rate - self.payout, self.debt_growth

    def behind(self, equity_per_debt: Real, asset_vol: Real) -> Implied:
        """A trial volatility may make equity dip near the barrier. The root beyond the dip is taken."""
        with np.errstate(all="ignore"):
            terms = self._terms_at(asset_vol)
            exists = (terms.barrier > 0) & (equity_per_debt > self.equity_recovery * terms.barrier)
            high = np.log((equity_per_debt + 1) / terms.barrier + 1)

            def miss(x: Real) -> tuple[Real, Real]:
                value, slope = terms.equity(x)
                return np.where(exists, value - equity_per_debt, 0.0), np.where(exists, slope, 1.0)

            high = np.where(exists, high, 1.0)
            while (short := miss(high)[0] < 0).any():
                high = high + short
            x = np.where(
                exists,
                newton(
                    miss, 0.0, high, np.maximum(high - np.log1p(terms.barrier / (1 + equity_per_debt)), high / 8), 1e-8
                ),
                np.nan,
            )
            return Implied(x + np.log(terms.barrier), terms.equity(x)[1], np.log(terms.barrier))

    # The capital structure

    def _default_values(self) -> tuple[float, float]:
        """G and Ga."""
        return float(np.exp(-self._terms.th * self.distance)), float(np.exp(-self._terms.ta * self.distance))

    def tax_shield(self) -> float:
        return float(-self.debt * self._terms.shield * np.expm1(-self._terms.ta * self.distance) / self._terms.ta)

    def equity_parts(self) -> dict[str, float]:
        """The five terms of the equity's value (the thesis's Proposition 1)."""
        (plain, growing), barrier = self._default_values(), self.default_barrier()
        return {
            "Assets until default": max(self.assets - barrier * growing, 0),
            "Service of today's debt": -self.debt * (1 - plain),
            "Tax shield": self.tax_shield(),
            "Gain on future borrowing": self.recovery * self.debt * (growing - plain),
            "Payoff in default": self.equity_recovery * barrier * growing,
        }

    def debt_value(self) -> float:
        """The value of today's debt."""
        return self.debt * (1 - (1 - self.recovery) * self._default_values()[0])

    def claims(self) -> dict[str, float]:
        lost = float(self.debt * self._terms.surrendered * self._default_values()[1])
        return {"Shareholders": self.equity(), "Creditors": self.debt_value(), "Third parties": lost}

    def recovery_rate(self) -> float:
        return self.recovery

    def dividend_yield(self) -> float:
        """Payout and new borrowing, less interest after tax, over equity. Negative when shareholders pay in."""
        flow = self.payout * self.assets + self.debt_growth * self.debt_value() - (1 - self.tax) * self.rate * self.debt
        return flow / self._solvent_equity()

    def asset_return(self) -> float:
        return min(max(self.rate + self.risk_price * self.asset_vol, -1), 1)

    def equity_return(self) -> float:
        return self.rate + self.risk_price * self.equity_vol()

    def real_world_default_probability(self, horizon: ArrayLike, asset_return: ArrayLike | None = None) -> Real:
        """The assets' expected return defaults to the one that `risk_price` gives."""
        if asset_return is None:
            return self._hit(horizon, self.drift + self.risk_price * self.asset_vol)
        return super().real_world_default_probability(horizon, asset_return)

    def metrics(self) -> list[Metric]:
        leverage, *others = super().metrics()
        real = self.real_world_default_probability(5)
        return [
            leverage,
            Metric("5-year default, real-world", real, Unit.PERCENT, "At the price of risk that you set."),
            *others,
            Metric("Debt over assets", self.debt / self.assets, Unit.PERCENT, "What the thesis calls leverage."),
            Metric("Expected equity return", self.equity_return(), Unit.PERCENT, "At the price of risk that you set."),
            Metric(
                "Dividend yield", self.dividend_yield(), Unit.PERCENT, "Payout and new debt, less interest after tax."
            ),
        ]

    def cautions(self) -> list[str]:
        if self._terms.surrendered >= 0:
            return []
        return ["Creditors and shareholders together recover more than the firm is worth at its barrier."]
