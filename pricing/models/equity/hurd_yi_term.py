"""Hurd and Yi's model with a hazard level for each CDS tenor.

The paper fits options or CDS but not both, because its hazard has no term structure. Here the levels match the CDS
curve, which leaves the other parameters free for the options.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from pricing.errors import InputError
from pricing.market import Case
from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.equity import hurd_yi
from pricing.numerics.forward_pde import Grid, State
from pricing.quantities import Array, Unit

_CLOSE_ENOUGH = 1e-9  # in the logarithm of the spread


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
    """The hazard is hazards[i] (S / spot)^-power up to tenors[i]. The last level continues."""

    key = "hurd-yi-term"
    label = "Hurd-Yi term"
    source = "Hurd and Yi, with a term structure"
    summary = "A hazard level for each CDS tenor, so that one fit can match both CDS and options."
    description = _DESCRIPTION
    presets = {"Linetsky": {"vol_share": 0.0}}

    tenors: Sequence[float] = parameter(
        "Tenors", "t", Unit.YEARS, above=0, at_most=100, default=(1.0, 3.0, 5.0, 7.0, 10.0), span=(0.5, 30),
        over="tenors", role=Role.GIVEN, help="Where each hazard level ends: the case's CDS tenors.",
    )  # fmt: skip
    hazards: Sequence[float] = parameter(
        "Hazard", "h", Unit.PERCENT, at_least=0, at_most=100, default=0.03, span=(1e-4, 2.0), slider=(0.0, 0.5),
        log=True, over="tenors", role=Role.BOOTSTRAPPED,
        help="Yearly jump rate up to each tenor, at today's share price.",
    )  # fmt: skip
    power: float = hurd_yi.power(2.0)  # beyond 2 the fit gains little, and levels start to fall to zero

    def __post_init__(self) -> None:
        super().__post_init__()
        if any(later <= earlier for earlier, later in zip(self.tenors, self.tenors[1:], strict=False)):
            raise InputError(f"tenors is {self.tenors}, but must rise.", field="tenors")

    @classmethod
    def case_values(cls, case: Case) -> dict[str, Any]:
        ends = np.unique(case.cds_terms().ends(np.array([quote.tenor for quote in case.cds])))
        return super().case_values(case) | ({"tenors": tuple(ends.tolist())} if case.cds else {})

    def _hazard(self, ratio: Array, time: float) -> Array:
        return self.hazards[min(bisect_left(self.tenors, time), len(self.tenors) - 1)] * ratio**-self.power

    def hazard_tenors(self) -> Sequence[float]:
        return self.tenors

    def _restated(self, ratio: float) -> dict[str, Any]:
        return super()._restated(ratio) | {"hazards": [level * ratio**-self.power for level in self.hazards]}

    def _aged(self, time: float) -> Self:
        return replace(self, tenors=[tenor - time for tenor in self.tenors])

    def _grid(self, first: float, last: float, nodes: int) -> Grid:
        """Sized for a typical hazard, so that the grid stays the same while the levels are sought."""
        drift = float(self.zero_curve().rate(last)) - self.dividend_yield
        return Grid(self._vol, lambda ratio: 0.02 * ratio**-self.power, drift + 0.2, first, last, nodes)

    def matching_cds(self, tenors: Array, spreads: Array, first_date: float) -> Self:
        """Each level is one root, found in tenor order from where the chain stood at the tenor before.

        The present levels are the first guesses. A level stops at zero or its limit if its spread is out of reach.
        """
        if not np.array_equal(self.convention.ends(tenors), self.tenors):
            raise InputError(
                "The hazards can be solved only if each CDS quote ends on a tenor of its own.", field="tenors"
            )
        curve = self.zero_curve()
        schedule = np.unique(self.convention.dates(tenors))
        grid = self._grid(min(first_date, schedule[0]), schedule[-1], self.nodes)
        shape, most = grid.share**-self.power, self.parameter("hazards").at_most
        known: list[State] = []
        levels = []
        for place, (tenor, spread) in enumerate(zip(self.tenors, spreads, strict=True)):
            start = known[-1] if known else grid.start
            dates = schedule[len(known) : np.searchsorted(schedule, tenor, side="right")]
            needed = np.searchsorted(schedule, self.convention.dates(tenors[place : place + 1]))
            rule = self.convention.rule(tenors[place : place + 1], curve)

            def miss(level: float) -> tuple[float, list[State]]:
                states = known + self._march(grid, start, dates, level * shape)  # noqa: B023
                legs = self._read_legs(grid, states).at(needed)  # noqa: B023
                protection, premium = rule(legs)  # noqa: B023
                return float((1 - self.recovery) * protection[0] / premium[0] / spread - 1), states  # noqa: B023

            slope = (1 - self.recovery) * (tenor - start.time) / tenor / spread
            with np.errstate(all="ignore"):
                level, known = _rising_root(miss, self.hazards[place], slope, most)
            levels.append(level)
        return replace(self, hazards=levels)


def _rising_root(
    function: Callable[[float], tuple[float, list[State]]], guess: float, slope: float, most: float
) -> tuple[float, list[State]]:
    """Secant steps from a guess and a rough slope, kept in [0, most]. Gives the point and what came with it.

    A bracketing method would spend two solves on its ends, where a good guess needs three in all.
    """
    low, high, level = -np.inf, np.inf, guess
    value, extra = function(level)
    for _ in range(40):
        if abs(value) < _CLOSE_ENOUGH or (level == 0 and value > 0) or (level == most and value < 0):
            break
        low, high = (low, level) if value > 0 else (level, high)
        trial = level - value / slope if slope > 0 else 4 * level + 1e-3 if value < 0 else 0.0
        trial = min(max(trial, 0.0), most) if low < trial < high else (max(low, 0) + min(high, most)) / 2
        if trial == level:
            break
        before = value
        value, extra = function(trial)
        slope, level = (value - before) / (trial - level), trial
    return level, extra
