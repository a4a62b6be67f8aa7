"""AT1P (Brigo and Tarenghi 2004): a first-passage firm with an asset volatility for each CDS tenor."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
import scipy

from pricing.errors import InputError
from pricing.market import Case
from pricing.models.core import levels
from pricing.models.core import parameters as declare
from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.structural.surplus import SurplusModel
from pricing.numerics import passage
from pricing.quantities import Array, Metric, Real, Unit

_BARRIER_SPAN = (0.1, 10.0)  # of the share price
_NEARLY_LEAST = 1.15  # an equity volatility over the least that any barrier gives
_PERIOD_FRACTIONS = np.linspace(0, 1, 121) ** 2  # the hazard jumps with the volatility, and changes fastest just after
_LEVERAGE_HELP = (
    "The leverage, which is 1 for a firm with no debt. It follows from the barrier, which spreads cannot tell. "
    "Without the case's debt or volatility the barrier is 40% of the assets, which gives 1.67 for any issuer. "
    "Enter the total debt and the share count on the Data page to see this issuer's own."
)

_DESCRIPTION = ModelDescription(
    equations=(
        r"\frac{dV}{V} = (r - q)\,dt + \sigma_i\,dW \quad \text{for } t_{i-1} < t \le t_i, \qquad "
        r"v(t) = \int_0^t \sigma^2\,ds",
        r"H(t) = H\,e^{(r - q)\,t - B\,v(t)}, \qquad \tau = \min\{t : V_t = H(t)\}",
        r"S = V - H\,(H/V)^{2B}",
    ),
    assumes=(
        "The firm defaults when its assets touch a known barrier, and recovery is given.",
        "The assets' volatility has a level for each CDS tenor.",
        "CDS cannot tell the barrier. It is the case's debt per share, or else what gives the share its volatility, "
        "or else 40% of the assets, as the authors have it.",
    ),
    avoid=(
        "As evidence that the CDS are fairly priced: it matches them by construction.",
        "For spreads shorter than the first quote, which fall to nothing.",
    ),
    departures=(
        "The share's value is our extension, and so are its volatility, its options and any hedge. "
        "The fit to CDS needs none of them.",
        "Real-world probabilities are our extension: the risk premium follows the variance.",
    ),
)


class _Barrier(NamedTuple):
    """A barrier for a case, with the reason for it in words that can follow "held at 40"."""

    value: float
    reason: str


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class AT1P(SurplusModel):
    """The analytically tractable first-passage firm of Brigo and Tarenghi (2004), which matches a whole CDS curve.

    The barrier is H exp((r - q) t - B v(t)), where v is the variance of the assets so far. The share's value is not
    in the paper: here it is what is left once creditors take the assets at the barrier.

    Args:
        assets: The market value of all that the firm owns, per share.
        barrier: The asset value at which the firm defaults today.
        tenors: The years at which each volatility ends, in rising order.
        asset_vols: The assets' yearly volatility up to each tenor, as decimals. The last continues, and one number
            stands for a flat series.
        barrier_shape: How far the barrier falls as variance accumulates.
        rate: The 5-year zero rate, as a continuously compounded decimal.
        dividend_yield: The continuous yield of the assets and the share, as a decimal.
        recovery: The share of face value that creditors get at default.

    Example:
        >>> firm = AT1P(assets=100, barrier=40, tenors=[1, 5], asset_vols=[0.35, 0.2])
        >>> spreads = firm.cds_spread([1, 5])
    """

    key = "at1p"
    label = "AT1P"
    source = "AT1P (Brigo and Tarenghi 2004)"
    summary = "A firm with an asset volatility for each CDS tenor, so it matches the curve. Its share is our extension."
    good_for = "A firm with assets that matches any CDS curve"
    description = _DESCRIPTION
    vol_parameter = "asset_vols"
    share_note = "our extension of AT1P"
    barrier_label = "Assumed barrier"

    assets: float = declare.assets("V")
    barrier: float = parameter(
        "Barrier",
        "H",
        Unit.MONEY,
        above=0,
        default=40.0,
        span=_BARRIER_SPAN,
        log=True,
        role=Role.ASSUMED,
        help="The firm defaults with assets below this, per share.",
    )
    tenors: Sequence[float] = levels.period_ends(
        "Tenors", "tenors", (1.0, 3.0, 5.0, 7.0, 10.0), "Each volatility ends at one of the CDS tenors."
    )
    asset_vols: Sequence[float] = parameter(
        "Asset volatility",
        "σ",
        Unit.PERCENT,
        at_least=1e-10,
        at_most=20,
        default=0.25,
        span=(0.02, 2.0),
        log=True,
        over="tenors",
        role=Role.BOOTSTRAPPED,
        help="How much the assets move in a year, up to each tenor.",
    )
    barrier_shape: float = parameter(
        "Barrier shape",
        "B",
        Unit.NUMBER,
        at_least=0,
        at_most=20,
        default=0.0,
        span=(0.0, 1.0),
        role=Role.GIVEN,
        help="How far the barrier falls as the assets' variance builds up.",
    )
    rate: float = declare.rate("The 5-year zero rate. The case's curve shifts with it.")
    dividend_yield: float = declare.dividend_yield()
    recovery: float = declare.recovery()

    def __post_init__(self) -> None:
        super().__post_init__()
        levels.check_rising(self.tenors, "tenors")

    @classmethod
    def case_values(cls, case: Case) -> dict[str, Any]:
        values = super().case_values(case) | levels.cds_tenors(case)
        barrier = cls._barrier_for(case, values).value
        return values | {"barrier": barrier, "assets": barrier + case.spot}

    @classmethod
    def reasons(cls, case: Case) -> dict[str, str]:
        values = super().case_values(case) | levels.cds_tenors(case)
        return {"barrier": cls._barrier_for(case, values).reason}

    @classmethod
    def _barrier_for(cls, case: Case, values: dict[str, Any]) -> _Barrier:
        """Let the debt set the barrier, or else the share's volatility. `values` holds the authors' barrier."""
        if case.debt_per_share:
            return _Barrier(case.debt_per_share, "which is the case's debt per share")
        authors = _Barrier(values["barrier"], "which is the authors' 40% of the assets, as spreads cannot tell it")
        if not (case.equity_vol and case.cds):
            return authors
        try:
            return cls.in_case(case, values)._barrier_for_vol(case, case.equity_vol)
        except InputError:  # the quotes admit no curve, which the fit itself will say
            return authors

    def _barrier_for_vol(self, case: Case, equity_vol: float) -> _Barrier:
        """Find the barrier at which the firm that matches the shortest CDS has this equity volatility.

        A higher barrier needs less, but only down to a limit, which a short spread can put above the market's.
        Pressing on towards that limit would gain little, at an absurd leverage.
        """
        shortest = case.par_quotes()[0]
        tenors = np.array([shortest.tenor])
        spreads = np.array([shortest.spread])

        def vol_at(barrier: float) -> float:
            firm = replace(self, barrier=barrier, tenors=self.tenors[:1], asset_vols=self.asset_vols[:1])
            return firm.at_equity(case.spot).matching_cds(tenors, spreads, np.inf).equity_vol()

        lowest, highest = (case.spot * multiple for multiple in _BARRIER_SPAN)

        def barrier_for(vol: float) -> float:
            if vol_at(lowest) <= vol:
                return lowest
            return scipy.optimize.brentq(lambda barrier: vol_at(barrier) - vol, lowest, highest, rtol=1e-8)

        market = f"the share's volatility of {Unit.PERCENT.show(equity_vol)}"
        least_vol = vol_at(highest)
        if equity_vol < least_vol:
            reason = f"which moves towards {market}, although no barrier lets the CDS give so little"
            return _Barrier(barrier_for(_NEARLY_LEAST * least_vol), reason)
        barrier = barrier_for(equity_vol)
        return _Barrier(barrier, f"which comes nearest to {market}" if barrier == lowest else f"which gives {market}")

    def matching_cds(self, tenors: Array, spreads: Array, first_date: float) -> Self:
        return levels.bootstrapped(self, "asset_vols", tenors, spreads)

    def _aged(self, time: float) -> Self:
        return replace(self, tenors=levels.aged(self.tenors, time))

    def default_barrier(self) -> float:
        return self.barrier

    def _shape(self) -> float:
        return self.barrier_shape

    def _asset_vol(self) -> float:
        return self.asset_vols[0]

    def _variance(self, times: Array) -> Array:
        return levels.years_in_periods(self.tenors, times) @ np.square(self.asset_vols)

    def _rescaled(self, barrier: float, vol_factor: float) -> Self:
        return replace(self, barrier=barrier, asset_vols=[vol_factor * vol for vol in self.asset_vols])

    def _default_by(self, times: Array, excess_return: Real) -> Real:
        drift = self.barrier_shape - 0.5 + excess_return / self._asset_vol() ** 2
        return passage.hit(self.distance, drift, 1.0, self._variance(times))

    def metrics(self) -> list[Metric]:
        leverage, *others = super().metrics()
        assumed_leverage = leverage._replace(label="Assets over equity, assumed", help=_LEVERAGE_HELP)
        return [assumed_leverage, *others]

    def cautions(self) -> list[str]:
        return [f"The share's value is {self.share_note}, and so are its volatility, its options and any hedge."]

    def _integration_dates(self, last: float) -> Array:
        """Take dates that do not depend on the horizon, so that a contract's spread is the same however it is asked."""
        starts = np.array([0.0, *self.tenors])
        ends = np.array([*self.tenors, max(last, self.tenors[-1])])
        return (starts[:, None] + np.outer(ends - starts, _PERIOD_FRACTIONS)).ravel()
