"""Black and Cox (1976), in the form that Reneby (1998) builds from barrier options."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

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

_BARRIER_ROUNDING = 1e-12  # lets the barrier end exactly at the debt
_LEAST_YEARS_LEFT = 1e-14  # the formulas divide by the root of the time left
_DUE_TOLERANCE = 1e-9  # a horizon within this many years of maturity reaches it
_JUST_BEFORE_DUE = 1e-8  # in years, and outside that tolerance
_NEGLIGIBLE_DEFAULT_LEG = 1e-280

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


class _BondParts(NamedTuple):
    """The value of each way in which creditors can be paid. Together they are the value of the bond."""

    repaid_in_full: Real
    firm_at_maturity: Real
    firm_at_barrier: Real


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class BlackCox(BarrierModel):
    """A firm with one zero-coupon bond and a covenant (Black and Cox 1976).

    Creditors take the firm at the barrier, or at maturity if it falls short. Shareholders get the payout until then.
    After the debt is repaid there is nothing left to default on.

    Rates and volatilities are yearly decimals, and money is per share. A parameter left out takes its default.

    Args:
        assets: The market value of all that the firm owns.
        debt: The face value that is due at maturity.
        asset_vol: The volatility of the assets.
        maturity: The years until the debt is due.
        rate: The riskless rate.
        payout: The share of the assets that is paid to shareholders each year.
        barrier: The asset value at which the covenant is breached today.
        barrier_growth: The barrier's rate of growth. The barrier must not pass the debt by maturity.

    Example:
        BlackCox(assets=100, debt=50, barrier=35, maturity=10).default_probability([1, 5, 10])
    """

    key = "black-cox"
    label = "Black-Cox"
    source = "Black and Cox (1976)"
    summary = "Merton's firm with a covenant: creditors take over if assets touch a barrier early."
    good_for = "Debt with a covenant"
    description = _DESCRIPTION
    rate_tenor = 10.0

    assets: float = declare.assets("ω")
    debt: float = declare.debt("P", "Face value due at maturity, per share.", above=0)
    asset_vol: float = declare.asset_vol()
    maturity: float = declare.maturity(10.0)
    rate: float = declare.rate("Riskless rate: the case's 10-year zero rate.")
    payout: float = parameter(
        "Payout",
        "β",
        Unit.PERCENT,
        at_least=0,
        at_most=1,
        default=0.0,
        span=(0.0, 0.1),
        role=Role.GIVEN,
        help="Share of assets paid to shareholders each year.",
    )
    barrier: float = parameter(
        "Barrier",
        "L",
        Unit.MONEY,
        above=0,
        default=35.0,
        span=(0.05, 1.0),
        relative_to="debt",
        role=Role.FITTED,
        help="The covenant's asset value today, per share.",
    )
    barrier_growth: float = parameter(
        "Barrier growth",
        "γ",
        Unit.PERCENT,
        at_least=0,
        at_most=0.5,
        default=0.0,
        span=(0.0, 0.1),
        role=Role.GIVEN,
        help="The barrier's yearly growth. It must stay below the debt.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self._repayment_distance < -_BARRIER_ROUNDING:
            final_barrier = Unit.MONEY.show(self._barrier_after(self.maturity))
            raise InputError(
                f"The barrier is {final_barrier} at maturity, above the debt of {Unit.MONEY.show(self.debt)}. "
                "Lower the barrier or its growth.",
                field="barrier",
            )

    @property
    def _repayment_distance(self) -> float:
        """The x at maturity below which the assets do not cover the debt."""
        return float(np.log(self.debt / self.barrier)) - self.barrier_growth * self.maturity

    @property
    def _repayment_level(self) -> float:
        """`_repayment_distance` as the first-passage formulas need it: never below 0, even by rounding."""
        return max(self._repayment_distance, 0)

    def _barrier_after(self, time: Real) -> Real:
        return self.barrier * np.exp(self.barrier_growth * time)

    def growth(self) -> float:
        return self.barrier_growth

    def default_barrier(self) -> float:
        return self.barrier

    def last_expiry(self) -> float:
        return self.maturity

    def _aged(self, time: float) -> Self:
        return replace(self, maturity=self.maturity - time, barrier=self._barrier_after(time))

    # The capital structure

    def _bond_parts(self, x: Real, time: Real = 0.0) -> _BondParts:
        """Value what creditors hold at a distance x from the barrier after `time` years."""
        years_left = np.maximum(self.maturity - time, _LEAST_YEARS_LEFT)
        barrier = self._barrier_after(time)
        vol = self.asset_vol
        level = self._repayment_level

        chance_repaid = passage.above(x, self.drift, vol, years_left, level)
        chance_short = passage.below(x, self.drift + vol**2, vol, years_left, level)  # with the assets as numeraire
        growing_default_leg = passage.paid_at_hit(x, self.drift, vol, self.rate - self.barrier_growth, years_left)
        return _BondParts(
            repaid_in_full=self.debt * np.exp(-self.rate * years_left) * chance_repaid,
            firm_at_maturity=barrier * np.exp(x - self.payout * years_left) * chance_short,
            firm_at_barrier=barrier * growing_default_leg,
        )

    def _share_at(self, x: Real, time: Real = 0.0) -> Real:
        assets = self.barrier * np.exp(x + self.barrier_growth * time)
        bond = sum(self._bond_parts(x, time))
        alive = x > 0
        return np.maximum(assets - bond, 0) * alive

    def debt_value(self) -> float:
        return self.assets - self.equity()

    def residual_claim(self) -> float:
        """Return the equity's value without its payouts: a down-and-out call on the assets, struck at the debt."""
        asset_drift = self.drift + self.asset_vol**2
        chance_repaid = passage.above(self.distance, asset_drift, self.asset_vol, self.maturity, self._repayment_level)
        assets_kept = self.assets * np.exp(-self.payout * self.maturity) * chance_repaid
        return float(assets_kept - self._bond_parts(self.distance).repaid_in_full)

    def claims(self) -> dict[str, float]:
        return {"Shareholders": self.equity(), "Creditors": self.debt_value()}

    # Default

    def _cut_at_maturity(self, horizon: ArrayLike) -> tuple[Array, Real]:
        """Return the horizons cut at maturity, and which of them reach it."""
        times = HORIZON.check_all(horizon)
        reaches_maturity = times >= self.maturity - _DUE_TOLERANCE
        return np.minimum(times, self.maturity), reaches_maturity

    def _shortfall_probability(self, drift: Real) -> Real:
        """Return the chance of never touching the barrier, and yet not covering the debt at maturity."""
        return passage.below(self.distance, drift, self.asset_vol, self.maturity, self._repayment_level)

    def _default_by(self, horizon: ArrayLike, drift: Real) -> Real:
        times, reaches_maturity = self._cut_at_maturity(horizon)
        at_barrier = self._hit(times, drift)
        at_maturity = reaches_maturity * self._shortfall_probability(drift)
        return np.minimum(at_barrier + at_maturity, 1)

    def default_density(self, horizon: ArrayLike, asset_return: ArrayLike | None = None) -> Real:
        """Return the probability density, per year, that the barrier is first touched in `horizon` years.

        It is risk-neutral, or real-world given `asset_return`. It is 0 from maturity on, and leaves out the chance of
        falling short at maturity itself.
        """
        density = super().default_density(horizon, asset_return)
        _, reaches_maturity = self._cut_at_maturity(horizon)
        return density * ~reaches_maturity

    def default_leg(self, horizon: ArrayLike) -> Real:
        """Return the value of 1 paid at a default within `horizon` years, whether at the barrier or at maturity."""
        times, reaches_maturity = self._cut_at_maturity(horizon)
        at_barrier = super().default_leg(times)
        at_maturity = np.exp(-self.rate * self.maturity) * self._shortfall_probability(self.drift)
        return at_barrier + reaches_maturity * at_maturity

    def _integration_dates(self, last: float) -> Array:
        """Add a date on each side of the jump in the default probability at maturity."""
        return np.append(super()._integration_dates(last), [self.maturity - _JUST_BEFORE_DUE, self.maturity])

    def _recoveries(self, horizons: ArrayLike) -> Real:
        """Return what creditors get from a default by each horizon, over what they are owed, both in today's value."""
        times, reaches_maturity = self._cut_at_maturity(horizons)
        at_barrier = self.barrier * self._paid_at_hit(times, self.rate - self.barrier_growth)
        at_maturity = reaches_maturity * self._bond_parts(self.distance).firm_at_maturity
        default_leg = self.default_leg(horizons)
        per_default = (at_barrier + at_maturity) / np.maximum(default_leg, _NEGLIGIBLE_DEFAULT_LEG)
        # Where default is too remote for that ratio to have any digits, today's barrier stands in.
        recovered = np.where(default_leg > _NEGLIGIBLE_DEFAULT_LEG, per_default, self.barrier)
        return np.clip(recovered / self.debt, 0, 1)

    def recovery_rate(self) -> float:
        """Return the mean share of face value that creditors get from a default at or before maturity."""
        return float(self._recoveries(self.maturity))

    # Description

    def metrics(self) -> list[Metric]:
        spread = np.log(self.debt / self.debt_value()) / self.maturity - self.rate
        return [
            *super().metrics(),
            Metric("Debt value", self.debt_value(), Unit.MONEY, "What the bond is worth today."),
            Metric("Debt spread", spread, Unit.BP, "Its yield over the riskless rate."),
            Metric("Residual claim", self.residual_claim(), Unit.MONEY, "The equity without its payouts."),
        ]
