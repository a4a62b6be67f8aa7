"""Black and Cox (1976), in the form that Reneby (1998) builds from barrier options."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.errors import InputError
from pricing.models.core import parameters as declare
from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.structural.barrier import BarrierModel
from pricing.numerics import passage
from pricing.quantities import HORIZON, Array, Metric, Real, Unit

_DESCRIPTION = ModelDescription(
    equations=(
        r"\tau = \min\{t : \omega_t = L e^{\gamma t}\}",
        r"D = \mathbb{E}\left[e^{-rM}\min(P, \omega_M)\,\mathbf{1}_{\tau > M} + e^{-r\tau} L "
        r"e^{\gamma\tau}\,\mathbf{1}_{\tau \le M}\right], \qquad S = \omega - D",
    ),
    assumes=(
        "One zero-coupon bond with a covenant.",
        "Creditors take the whole firm at default, at no cost.",
    ),
    avoid=(
        "Beyond the debt's maturity, where nothing is left to default on.",
        "Where recovery is known to be low: it is high whenever the barrier is.",
    ),
)


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class BlackCox(BarrierModel):
    """One zero-coupon bond with a covenant: creditors take the firm at the barrier, or at maturity if it falls short.

    Shareholders get the payout until then. After the debt is repaid there is nothing left to default on.
    """

    key = "black-cox"
    label = "Black-Cox"
    source = "Black and Cox (1976)"
    summary = "Merton's firm with a covenant: creditors take over if assets touch a barrier early."
    description = _DESCRIPTION
    rate_tenor = 10.0

    assets: float = declare.assets("ω")
    debt: float = declare.debt("P", "Face value due at maturity, per share.", above=0)
    asset_vol: float = declare.asset_vol()
    maturity: float = declare.maturity(10.0)
    rate: float = declare.rate("Riskless rate: the case's 10-year zero rate.")
    payout: float = parameter(
        "Payout", "β", Unit.PERCENT, at_least=0, at_most=1, default=0.0, span=(0.0, 0.1), role=Role.GIVEN,
        help="Share of assets paid to shareholders each year.",
    )  # fmt: skip
    barrier: float = parameter(
        "Barrier", "L", Unit.MONEY, above=0, default=35.0, span=(0.05, 1.0), relative_to="debt", role=Role.FITTED,
        help="The covenant's asset value today, per share.",
    )  # fmt: skip
    barrier_growth: float = parameter(
        "Barrier growth", "γ", Unit.PERCENT, at_least=0, at_most=0.5, default=0.0, span=(0.0, 0.1), role=Role.GIVEN,
        help="Its yearly growth. It must not pass the debt.",
    )  # fmt: skip

    def __post_init__(self) -> None:
        super().__post_init__()
        if self._shortfall < -1e-12:
            final = Unit.MONEY.show(self.barrier * np.exp(self.barrier_growth * self.maturity))
            raise InputError(
                f"The barrier is {final} at maturity, above the debt of {Unit.MONEY.show(self.debt)}. "
                "Lower the barrier or its growth.",
                field="barrier",
            )

    @property
    def _shortfall(self) -> float:
        """x at maturity below which the assets do not cover the debt."""
        return float(np.log(self.debt / self.barrier)) - self.barrier_growth * self.maturity

    def growth(self) -> float:
        return self.barrier_growth

    def default_barrier(self) -> float:
        return self.barrier

    def last_expiry(self) -> float:
        return self.maturity

    def _aged(self, time: float) -> Self:
        return replace(self, maturity=self.maturity - time, barrier=self.barrier * np.exp(self.barrier_growth * time))

    def _bond(self, x: Real, time: Real = 0.0) -> tuple[Real, Real, Real]:
        """What creditors hold after `time` years: full repayment, the firm at maturity, and the firm at the barrier."""
        left, barrier = np.maximum(self.maturity - time, 1e-14), self.barrier * np.exp(self.barrier_growth * time)
        sigma, level = self.asset_vol, max(self._shortfall, 0)
        return (
            self.debt * np.exp(-self.rate * left) * passage.above(x, self.drift, sigma, left, level),
            barrier * np.exp(x - self.payout * left) * passage.below(x, self.drift + sigma**2, sigma, left, level),
            barrier * passage.paid_at_hit(x, self.drift, sigma, self.rate - self.barrier_growth, left),
        )

    def _share_at(self, x: Real, time: Real = 0.0) -> Real:
        return np.maximum(self.barrier * np.exp(x + self.barrier_growth * time) - sum(self._bond(x, time)), 0) * (x > 0)

    def debt_value(self) -> float:
        return self.assets - self.equity()

    def residual_claim(self) -> float:
        """The equity less its payouts: a down-and-out call on the assets, struck at the debt."""
        motion = (self.distance, self.drift + self.asset_vol**2, self.asset_vol, self.maturity, max(self._shortfall, 0))
        return float(
            self.assets * np.exp(-self.payout * self.maturity) * passage.above(*motion) - self._bond(self.distance)[0]
        )

    def claims(self) -> dict[str, float]:
        return {"Shareholders": self.equity(), "Creditors": self.debt_value()}

    # Default

    def _due(self, horizon: ArrayLike) -> tuple[Array, Real]:
        """Horizons cut at maturity, and which of them reach it."""
        times = HORIZON.check_all(horizon)
        return np.minimum(times, self.maturity), times >= self.maturity - 1e-9

    def _falls_short(self, drift: Real) -> Real:
        return passage.below(self.distance, drift, self.asset_vol, self.maturity, max(self._shortfall, 0))

    def _default_by(self, horizon: ArrayLike, drift: Real) -> Real:
        times, due = self._due(horizon)
        return np.minimum(self._hit(times, drift) + due * self._falls_short(drift), 1)

    def default_density(self, horizon: ArrayLike, asset_return: ArrayLike | None = None) -> Real:
        return super().default_density(horizon, asset_return) * ~self._due(horizon)[1]

    def default_leg(self, horizon: ArrayLike) -> Real:
        times, due = self._due(horizon)
        return super().default_leg(times) + due * np.exp(-self.rate * self.maturity) * self._falls_short(self.drift)

    def _integration_dates(self, last: float) -> Array:
        return np.append(super()._integration_dates(last), [self.maturity - 1e-8, self.maturity])

    def _recoveries(self, horizons: ArrayLike) -> Real:
        """What creditors get from a default by each horizon, over what they are owed, both in today's value."""
        times, due = self._due(horizons)
        taken = (
            self.barrier * self._paid_at_hit(times, self.rate - self.barrier_growth)
            + due * self._bond(self.distance)[1]
        )
        leg = self.default_leg(horizons)
        return np.clip(np.where(leg > 1e-280, taken / np.maximum(leg, 1e-280), self.barrier) / self.debt, 0, 1)

    def recovery_rate(self) -> float:
        return float(self._recoveries(self.maturity))

    def metrics(self) -> list[Metric]:
        spread = np.log(self.debt / self.debt_value()) / self.maturity - self.rate
        return [
            *super().metrics(),
            Metric("Debt value", self.debt_value(), Unit.MONEY, "What the bond is worth today."),
            Metric("Debt spread", spread, Unit.BP, "Its yield over the riskless rate."),
            Metric("Residual claim", self.residual_claim(), Unit.MONEY, "The equity without its payouts."),
        ]
