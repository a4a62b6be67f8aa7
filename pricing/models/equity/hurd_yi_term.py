"""Hurd and Yi's model with a hazard level for each CDS tenor.

The paper fits options or CDS but not both, because its hazard has no term structure. Here the levels match the CDS
curve, which leaves the other parameters free for the options.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from pricing.market import Case
from pricing.models.core import levels
from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.equity import hurd_yi
from pricing.numerics.forward_pde import Grid, States, joined
from pricing.quantities import Array, Unit

# What the grid is sized for, whatever the levels are.
_TYPICAL_HAZARD = 0.02
_SPARE_DRIFT = 0.2

_DESCRIPTION = ModelDescription(
    equations=(
        r"\frac{dS}{S} = (r - q + h(S))\,dt + \sigma(S)\,dW \quad \text{until default}",
        r"\sigma(S) = \sigma_0 \sqrt{1 - w + w\,(S/S_0)^{-p}}, \qquad h(S,t) = h_i\,(S/S_0)^{-p} \quad "
        r"\text{for } t_{i-1} < t \le t_i",
    ),
    assumes=(
        "Default is a jump that leaves the share worthless.",
        "Volatility and hazard rise as the share falls, and the hazard has a level for each CDS tenor.",
        "Recovery is given.",
    ),
    avoid=(
        "As evidence that the CDS are fairly priced: it matches them by construction.",
        "Where at-the-money volatility changes much with expiry.",
    ),
    departures=("The term structure is our extension. The paper could fit options or CDS, but not both.",),
)


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class HurdYiTerm(hurd_yi.LelandVolatility):
    """`HurdYi` with a hazard level for each CDS tenor, so that one fit can match both CDS and options.

    The hazard is hazards[i] (S / spot)^-power up to tenors[i], and the last level continues. This term structure is
    not in Hurd and Yi (2008).

    Args:
        spot: The share price, at which the other parameters are stated.
        vol: The share's yearly volatility today, as a decimal.
        vol_share: The part of today's variance that rises as the share falls, from 0 to below 1.
        tenors: The years at which each level ends, in rising order.
        hazards: The yearly rate of jumping to default up to each tenor, at today's share price, as decimals. One
            number stands for a flat series.
        power: How fast the hazard and that part of the variance rise.
        rate: The 1-year zero rate, as a continuously compounded decimal.
        dividend_yield: The share's continuous yield, as a decimal.
        recovery: The share of face value that creditors get at default.

    Example:
        >>> firm = HurdYiTerm(spot=30, tenors=[1, 3, 5], hazards=[0.015, 0.04, 0.09])
        >>> spreads = firm.cds_spread([1, 3, 5])
    """

    key = "hurd-yi-term"
    label = "Hurd-Yi term"
    source = "Hurd and Yi, with a term structure"
    summary = "A hazard level for each CDS tenor, so that one fit can match both CDS and options."
    good_for = "CDS and a few options together, for stress and hedges"
    description = _DESCRIPTION
    presets = {"Linetsky": {"vol_share": 0.0}}

    tenors: Sequence[float] = levels.period_ends(
        "Tenors", "tenors", (1.0, 3.0, 5.0, 7.0, 10.0), "Each hazard rate ends at one of the CDS tenors."
    )
    hazards: Sequence[float] = parameter(
        "Hazard",
        "h",
        Unit.PERCENT,
        at_least=0,
        at_most=100,
        default=0.03,
        span=(1e-4, 2.0),
        slider=(0.0, 0.5),
        log=True,
        over="tenors",
        role=Role.BOOTSTRAPPED,
        help="Yearly jump rate up to each tenor, at today's share price.",
    )
    power: float = hurd_yi.power(span_top=2.0)  # beyond 2 the fit gains little, and levels start to fall to zero

    def __post_init__(self) -> None:
        super().__post_init__()
        levels.check_rising(self.tenors, "tenors")

    @classmethod
    def case_values(cls, case: Case) -> dict[str, Any]:
        return super().case_values(case) | levels.cds_tenors(case)

    def _hazard(self, ratio: Array, time: float) -> Array:
        period = min(bisect_left(self.tenors, time), len(self.tenors) - 1)
        return self.hazards[period] * ratio**-self.power

    def hazard_tenors(self) -> Sequence[float]:
        return self.tenors

    def _restated(self, ratio: float) -> dict[str, Any]:
        return super()._restated(ratio) | {"hazards": [level * ratio**-self.power for level in self.hazards]}

    def _aged(self, time: float) -> Self:
        return replace(self, tenors=levels.aged(self.tenors, time))

    def _grid(self, first: float, last: float, nodes: int) -> Grid:
        """Lay out the grid for a typical hazard, so that it stays the same while the levels are sought."""

        def typical_hazard(ratio: Array) -> Array:
            return _TYPICAL_HAZARD * ratio**-self.power

        drift = float(self.zero_curve().rate(last)) - self.dividend_yield
        return Grid(self._vol, typical_hazard, drift + _SPARE_DRIFT, first, last, nodes)

    def matching_cds(self, tenors: Array, spreads: Array, first_date: float) -> Self:
        """Return the firm whose hazard levels give these spreads. `first_date` is the earliest that will be priced.

        Each level is one root, found in tenor order from where the chain stood at the tenor before. The present
        levels are the first guesses. A level stops at zero or its limit if its spread is out of reach.
        """
        levels.check_one_level_a_quote(self, self.tenors, tenors)
        schedule = np.unique(np.append(0.0, self.convention.dates(tenors)))
        grid = self._grid(min(first_date, schedule[1]), schedule[-1], self.nodes)
        states = grid.start
        hazards = []
        for period, (tenor, spread) in enumerate(zip(tenors, spreads, strict=True)):
            solved = self._solve_level(period, tenor, spread, grid, schedule, states)
            hazards.append(solved.level)
            states = solved.workings
        return replace(self, hazards=hazards)

    def _solve_level(
        self, period: int, tenor: float, spread: float, grid: Grid, schedule: Array, earlier: States
    ) -> levels.Trial:
        """Find the level for one period that prices the CDS of this `tenor` at `spread`.

        `schedule` holds today and the dates that any of the contracts needs, and `earlier` the chain at those before
        the period. The result's workings are the chain at every date up to the tenor.
        """
        start = float(earlier.times[-1])
        end = self.tenors[period]
        period_dates = schedule[earlier.times.size : np.searchsorted(schedule, end, side="right")]
        contract = self._contracts(np.array([tenor]))
        contract_positions = np.searchsorted(schedule, contract.dates)
        hazard_shape = grid.share**-self.power
        loss = 1 - self.recovery

        def try_level(level: float) -> levels.Trial:
            states = joined([earlier, self._march(grid, earlier, period_dates, level * hazard_shape)])
            legs = self._read_legs(grid, states).at(contract_positions)
            protection, premium = contract.rule(legs)
            model_spread = loss * protection[0] / premium[0]
            return levels.Trial(level, float(model_spread / spread - 1), states)

        # A spread is roughly the loss times the mean hazard, of which this period is a part.
        rough_slope = loss * (end - start) / end / spread
        limit = self.parameter("hazards").at_most
        with np.errstate(all="ignore"):
            return levels.secant_search(try_level, self.hazards[period], rough_slope, floor=0.0, limit=limit)
