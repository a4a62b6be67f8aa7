"""CreditGrades (Finger et al. 2002): the desks' route from a share price, its volatility and the debt to a spread."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.market import Case
from pricing.models.core import parameters as declare
from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.structural.surplus import SurplusModel
from pricing.numerics import normal, passage
from pricing.quantities import EQUITY_VOL, HORIZON, SHARE_PRICE, Array, Metric, Real, Unit

_NOTABLE_MASS = 0.01  # of default at time zero
_LEAST_UNCERTAINTY = 1e-9  # below this the barrier counts as known
_REACH = 9  # standard deviations
_INTEGRATION_FRACTIONS = np.append(1e-12, np.linspace(0, 1, 2001) ** 2)

_DESCRIPTION = ModelDescription(
    equations=(
        r"S = V - L D, \qquad \sigma_S = \sigma V / S",
        r"y = \ln\frac{V}{L D} + \lambda^2, \qquad A^2 = \sigma^2 t + \lambda^2",
        r"Q(t) = N\!\left(\frac{A}{2} - \frac{y}{A}\right) + e^{y}\,N\!\left(-\frac{A}{2} - \frac{y}{A}\right)",
    ),
    assumes=(
        "The firm defaults when its assets touch a barrier, against which they do not drift.",
        "The barrier is a share of the debt that is known only roughly, so default can come at once.",
        "The recovery on the CDS is given, apart from that share.",
    ),
    avoid=(
        "For banks, or any firm whose debt is many times its equity: much of its default then comes at time zero.",
        "To match a whole CDS curve: it has only two numbers to fit.",
    ),
    departures=(
        "Probabilities and spreads use the document's approximation, which is the market's standard. "
        "The exact probability is among the figures.",
        "Spreads follow the case's CDS convention. The document's have continuous premiums, times 360/365.",
        "Options take the shifted lognormal form, which ignores the barrier's uncertainty.",
        "Real-world probabilities are our extension.",
    ),
)


def default_chance(distance: Real, asset_vol: Real, uncertainty: float, time: Real) -> Real:
    """Return the document's probability of default by `time`, for whole arrays of firms.

    `distance` is ln(assets / mean barrier). The barrier's `uncertainty` acts as variance that has already passed.
    """
    return passage.hit(distance + uncertainty**2, -0.5, 1.0, asset_vol**2 * time + uncertainty**2)


def real_world_chance(distance: Real, asset_vol: Real, uncertainty: float, time: Real, excess_return: Real) -> Real:
    """Return the same when assets earn `excess_return` over the rate from today on.

    It is the default at time zero, and the first passage of the firms that survive it, averaged over their distance.
    """
    variance = np.asarray(asset_vol**2 * time)
    drift = np.asarray(excess_return / asset_vol**2 - 0.5)
    if uncertainty < _LEAST_UNCERTAINTY:
        return passage.hit(distance, drift, 1.0, variance)

    def later_default(distances: Array) -> Array:
        return passage.hit(distances, drift[..., None], 1.0, variance[..., None])

    out_of_reach = np.maximum(-drift * variance, 0) + _REACH * np.sqrt(variance)
    start = distance + uncertainty**2
    later = passage.expectation(later_default, start, -0.5, 1.0, uncertainty**2, 0.0, out_of_reach)
    return np.minimum(default_chance(distance, asset_vol, uncertainty, 0.0) + later, 1)


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class CreditGrades(SurplusModel):
    """A firm that defaults when its assets touch an uncertain share of its debt (Finger et al. 2002).

    Rates and volatilities are yearly decimals, and money is per share. `from_equity` builds one from what is observed.

    Args:
        assets: The share price plus the mean barrier.
        debt: The debt for each share.
        asset_vol: The volatility of the assets.
        barrier_share: The mean barrier, as a share of the debt.
        barrier_uncertainty: The standard deviation of the barrier's logarithm.
        rate: The 5-year zero rate.
        dividend_yield: The share's continuous yield. It moves only options.
        recovery: The share of face value that a CDS recovers.

    Example:
        >>> firm = CreditGrades.from_equity(equity=30, equity_vol=0.4, debt=30, rate=0.05)
        >>> round(float(firm.cds_spread(5)), 5)
        0.01328
    """

    key = "creditgrades"
    label = "CreditGrades"
    source = "CreditGrades (Finger et al. 2002)"
    summary = "The desks' standard: a share price, its volatility and the debt give a spread and a hedge."
    good_for = "A spread and a hedge from the share and the debt"
    description = _DESCRIPTION
    smile_note = "for a known barrier, so puts price less default than the CDS do"

    assets: float = declare.assets("V")
    debt: float = declare.debt("D", "Financial debt, per share.", above=0)
    asset_vol: float = declare.asset_vol()
    barrier_share: float = parameter(
        "Barrier share",
        "L",
        Unit.PERCENT,
        above=0,
        at_most=1,
        default=0.5,
        span=(0.1, 1.0),
        role=Role.GIVEN,
        help="The mean default barrier, as a share of the debt.",
    )
    barrier_uncertainty: float = parameter(
        "Barrier uncertainty",
        "λ",
        Unit.PERCENT,
        at_least=0,
        at_most=5,
        default=0.3,
        span=(0.1, 0.5),
        slider=(0.0, 1.0),
        role=Role.ASSUMED,
        help="How roughly the barrier is known. It lifts short spreads.",
    )
    rate: float = declare.rate("The 5-year zero rate. The case's curve shifts with it.")
    dividend_yield: float = declare.dividend_yield()
    recovery: float = declare.recovery(default=0.5)

    @classmethod
    def from_equity(cls, *, equity: float, equity_vol: float, debt: float, **others: Any) -> Self:
        """Build the firm from its share price, the share's yearly volatility as a decimal, and its debt per share.

        `others` are the class's other keywords, such as `rate` and `recovery`.
        """
        firm = cls(debt=debt, **others).at_equity(equity)
        return replace(firm, asset_vol=EQUITY_VOL.check(equity_vol) * SHARE_PRICE.check(equity) / firm.assets)

    @classmethod
    def case_values(cls, case: Case) -> dict[str, Any]:
        values = super().case_values(case)
        values["assets"] = case.spot + values["barrier_share"] * values["debt"]
        if case.equity_vol:
            values["asset_vol"] = case.equity_vol * case.spot / values["assets"]
        return values

    def default_barrier(self) -> float:
        return self.barrier_share * self.debt

    def _variance(self, times: Array) -> Array:
        return self.asset_vol**2 * times

    def _rescaled(self, barrier: float, vol_factor: float) -> Self:
        return replace(self, debt=barrier / self.barrier_share, asset_vol=vol_factor * self.asset_vol)

    def _default_by(self, times: Array, excess_return: Real) -> Real:
        if not np.any(excess_return):
            return default_chance(self.distance, self.asset_vol, self.barrier_uncertainty, times)
        return real_world_chance(self.distance, self.asset_vol, self.barrier_uncertainty, times, excess_return)

    def _integration_dates(self, last: float) -> Array:
        """Start just after today, to part the default at once from the rest. The hazard is smooth from then on."""
        return last * _INTEGRATION_FRACTIONS

    def immediate_default(self) -> float:
        """Return the probability that the barrier already lies above the assets, as the approximation has it."""
        if self.barrier_uncertainty < _LEAST_UNCERTAINTY:
            return float(self._defaulted())
        return float(default_chance(self.distance, self.asset_vol, self.barrier_uncertainty, 0.0))

    def exact_default_probability(self, horizon: ArrayLike) -> Real:
        """Return the risk-neutral probability of default within `horizon` years, averaged exactly over the barrier.

        With y and A as in the approximation, and N2 the bivariate normal distribution, it is

            1 - N2(y/lam - lam/2, y/A - A/2; lam/A) + exp(y) N2(y/lam + lam/2, -y/A - A/2; -lam/A)
        """
        lam = self.barrier_uncertainty
        if lam < _LEAST_UNCERTAINTY or self._defaulted():
            return self.default_probability(horizon)
        times = HORIZON.check_all(horizon)
        y = self.distance + lam**2
        a = np.sqrt(self._variance(times) + lam**2)
        ends_above = normal.bivariate(y / lam - lam / 2, y / a - a / 2, lam / a)
        touched_on_the_way = np.exp(y) * normal.bivariate(y / lam + lam / 2, -y / a - a / 2, -lam / a)
        # The approximation starts the clock early, so it is never the smaller. That bounds the rounding of exp(y).
        return np.clip(1 - ends_above + touched_on_the_way, 0, self.default_probability(times))[()]

    def metrics(self) -> list[Metric]:
        leverage, recovery, *others = super().metrics()
        hedge = self.hedge_ratio(5) * self.equity()
        exact = self.exact_default_probability(5)
        return [
            leverage,
            Metric("Share hedge", hedge, Unit.PERCENT, "Shares to hold against a 5-year CDS, over its notional."),
            recovery,
            *others,
            Metric("Default at once", self.immediate_default(), Unit.PERCENT, "The barrier may already be breached."),
            Metric("Exact 5-year default", exact, Unit.PERCENT, "Risk-neutral, without the approximation."),
        ]

    def cautions(self) -> list[str]:
        mass = self.immediate_default()
        if mass <= _NOTABLE_MASS:
            return []
        return [
            f"The barrier is so near the assets that there is a {Unit.PERCENT.show(mass)} chance of default today. "
            "That inflates the short spreads, and CreditGrades does not suit a firm this levered."
        ]
