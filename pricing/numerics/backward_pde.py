"""A backward equation for a claim that can be exercised or called early, on a share that can jump to default.

    V_t + sigma^2 S^2 V_SS / 2 + (r - q + e h) S V_S - (r + h) V + h X = 0

The share loses the part e at default, when the claim is worth X. This is the hedge model of Ayache, Forsyth and
Vetzal (2003). Time steps are BDF2, and the floor and the ceiling are met by policy iteration.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy

from pricing.numerics.forward_pde import Local, share_nodes
from pricing.quantities import Array

SAME_DATE = 1e-9  # years
_NODES = 400
_STEPS = 100  # over the claim's life
_FEWEST_STEPS = 13  # between two dates
_CROWDING = 1.5  # of the steps just before a date, where the value has a fresh kink
_HIGHEST = 1e14  # variance or hazard, to keep the far cells finite
_SLACK = 1e-12


@dataclass(frozen=True, kw_only=True)
class Dynamics:
    """How a share moves. The volatility and the hazard are functions of its price over `spot`."""

    spot: float
    vol: Local
    hazard: Callable[[Array, float], Array]
    forward_rate: Callable[[float, float], float]
    dividend_yield: float
    changes: Sequence[float]
    """The dates at which the forward rate or the hazard function changes."""
    hazard_scale: float = 1.0
    added_hazard: float = 0.0
    added_rate: float = 0.0

    def hazards(self, ratios: Array, time: float) -> Array:
        """Give the hazard at each share price over today's, once scaled and shifted."""
        return np.minimum(self.hazard_scale * self.hazard(ratios, time), _HIGHEST) + self.added_hazard


class Ceiling(NamedTuple):
    """What an issuer's call allows."""

    values: Array
    edge: float
    """The share price from which the claim is worth its floor, as the holder is forced to convert."""
    value_at_edge: float


class Claim(ABC):
    """What the equation needs to know of a contract. Arrays follow the share prices given."""

    maturity: float
    share_loss: float = 1.0

    @abstractmethod
    def floor(self, share: Array) -> Array:
        """Give what the holder can take at any time."""

    @abstractmethod
    def at_default(self, share: Array, time: float) -> Array:
        """Give the value if default comes when the share has these prices."""

    @abstractmethod
    def at_maturity(self, share: Array) -> Array:
        """Give the value just before the end."""

    def dates(self) -> Sequence[float]:
        """List the dates on which something is paid, or a right starts or ends."""
        return ()

    def before(self, time: float, share: Array, values: Array) -> Array:
        """Give the values just before a date, from those just after it."""
        return values

    def ceiling(self, share: Array, time: float, period: tuple[float, float]) -> Ceiling | None:
        """Give the ceiling at a time in a period between two dates, or None if the issuer cannot call then."""
        return None


class Solution(NamedTuple):
    """A claim's value today at each share price."""

    share: Array
    values: Array
    today: int
    ceiling: Ceiling | None

    @property
    def value(self) -> float:
        """The value at today's share price."""
        return float(self.values[self.today])

    def slopes(self) -> tuple[float, float]:
        """Give delta and gamma. Neither looks across the edge of forced conversion, where the value has a kink."""
        around = slice(self.today - 1, self.today + 2)
        share = self.share[around].copy()
        values = self.values[around].copy()
        if self.ceiling and self.ceiling.edge <= share[1]:
            return float((values[2] - values[1]) / (share[2] - share[1])), 0.0
        if self.ceiling and self.ceiling.edge < share[2]:
            share[2] = self.ceiling.edge
            values[2] = self.ceiling.value_at_edge
        gap_down, gap_up = np.diff(share)
        slope_down, slope_up = np.diff(values) / np.diff(share)
        span = gap_down + gap_up
        return float((slope_down * gap_up + slope_up * gap_down) / span), float(2 * (slope_up - slope_down) / span)


def solve(claim: Claim, *variants: Dynamics) -> list[Solution]:
    """Carry a claim's value back from its maturity to today, under each of some dynamics.

    All share the first one's grid and dates, as a slope needs, and are solved together as one system.
    """
    first = variants[0]
    dates = [0.0]
    for date in sorted({*claim.dates(), *first.changes}):
        if dates[-1] + SAME_DATE < date < claim.maturity - SAME_DATE:
            dates.append(date)
    periods = list(pairwise([*dates, claim.maturity]))

    with np.errstate(all="ignore"):
        drift = first.forward_rate(0.0, claim.maturity) - first.dividend_yield
        last_hazard = partial(first.hazards, time=claim.maturity)
        ratios, today = share_nodes(first.vol, last_hazard, drift, claim.maturity, _NODES)
        share = first.spot * ratios
        variance = np.minimum([variant.vol(ratios) ** 2 for variant in variants], _HIGHEST) * share**2
        values = np.tile(claim.at_maturity(share), (len(variants), 1))
        for period in reversed(periods):
            values = _Period(claim, variants, share, variance, period).carry_back(values)
            values = claim.before(period[0], share, values)
    ceiling = claim.ceiling(share, 0.0, periods[0])
    return [Solution(share, row, today, ceiling) for row in values]


def _jump_rates(variance: Array, drift: Array, gap_down: Array, gap_up: Array) -> tuple[Array, Array]:
    """Give the rates of moving a node down and up. The variance is raised where either would turn negative."""
    variance = np.maximum(variance, np.maximum(drift * gap_up, -drift * gap_down))
    span = gap_down + gap_up
    return (variance - drift * gap_up) / (gap_down * span), (variance + drift * gap_down) / (gap_up * span)


class _Period:
    """The equation between two dates, where its coefficients are constant.

    Each array has a row for each variant. The rows are laid end to end for the solver, and nothing links them.
    """

    def __init__(
        self, claim: Claim, variants: Sequence[Dynamics], share: Array, variance: Array, period: tuple[float, float]
    ) -> None:
        self._claim = claim
        self._share = share
        self._variance = variance
        self._period = period
        middle = sum(period) / 2
        hazard = np.array([variant.hazards(share / variant.spot, middle) for variant in variants])
        rate = np.array([[variant.forward_rate(*period) + variant.added_rate] for variant in variants])
        self._decay = rate + hazard
        self._drift = (rate - variants[0].dividend_yield + claim.share_loss * hazard) * share

        self._gap_down = share - np.append(0.0, share[:-1])
        down, up = _jump_rates(variance, self._drift, self._gap_down, np.append(self._gap_down[1:], 1.0))
        down[:, -1] = up[:, -1] = 0  # the top node stays where it is
        self._outflow = down + up + self._decay
        self._income = hazard * claim.at_default(share, middle)
        self._income[:, 0] += down[:, 0] * claim.at_default(np.zeros(1), middle)  # below the first node lies default
        down[:, 0] = 0
        self._lower = -down
        self._upper = -up

        self._floor = claim.floor(share)
        self._under_floor = self._floor * (1 - _SLACK)
        self._is_floored = self._is_capped = np.zeros(variance.shape, dtype=bool)
        self._has_pins = False

    def carry_back(self, values: Array) -> Array:
        """Give the values at the period's start, from those at its end."""
        start, end = self._period
        count = max(math.ceil(_STEPS * (end - start) / self._claim.maturity), _FEWEST_STEPS)
        times = [end - (end - start) * (step / count) ** _CROWDING for step in range(count + 1)]
        later_values = values
        later_step = math.inf  # so that the first step is implicit Euler
        for later_time, time in pairwise(times):
            step = later_time - time
            growth = step / later_step
            inertia = (1 + 2 * growth) / (step * (1 + growth))
            memory = growth**2 / (step * (1 + growth))
            right = (inertia + memory) * values - memory * later_values + self._income
            later_values = values
            later_step = step
            values = self._step(right, inertia, time)
        return values

    def _step(self, right: Array, inertia: float, time: float) -> Array:
        """Solve (inertia - B) V = right within the bounds, where B is the backward generator."""
        ceiling = self._claim.ceiling(self._share, time, self._period)
        diagonal = self._outflow + inertia
        if ceiling is None or ceiling.edge > self._share[-1]:
            return self._bounded(self._lower, diagonal, self._upper, right, ceiling)

        # From the edge up the claim is worth its floor. The last node below has the edge itself as its neighbour.
        converted = int(self._share.searchsorted(ceiling.edge * (1 - _SLACK)))
        lower = self._lower.copy()
        upper = self._upper.copy()
        lower[:, converted:] = upper[:, converted:] = 0
        right[:, converted:] = diagonal[:, converted:] * self._floor[converted:]
        if converted > 1:
            last = converted - 1
            gap_up = ceiling.edge - self._share[last]
            down, up = _jump_rates(self._variance[:, last], self._drift[:, last], self._gap_down[last], gap_up)
            lower[:, last] = -down
            upper[:, last] = 0
            diagonal[:, last] = down + up + self._decay[:, last] + inertia
            right[:, last] += up * ceiling.value_at_edge
        return self._bounded(lower, diagonal, upper, right, ceiling)

    def _bounded(self, lower: Array, diagonal: Array, upper: Array, right: Array, ceiling: Ceiling | None) -> Array:
        """Pin the marked nodes, solve, and mark each again by what its own row wants, until no mark changes."""
        for _ in range(self._share.size):
            if self._has_pins:
                is_free = ~(self._is_floored | self._is_capped)
                pins = np.where(self._is_capped, ceiling.values, self._floor) if ceiling else self._floor
                pinned_right = np.where(is_free, right, pins * diagonal)
                values = _tridiagonal(lower * is_free, diagonal, upper * is_free, pinned_right)
                wanted = right.copy()
                wanted[:, 1:] -= lower[:, 1:] * values[:, :-1]
                wanted[:, :-1] -= upper[:, :-1] * values[:, 1:]
                wanted /= diagonal
            else:
                values = wanted = _tridiagonal(lower, diagonal, upper, right)

            is_floored = wanted < self._under_floor
            is_capped = wanted > ceiling.values * (1 + _SLACK) if ceiling else self._is_capped
            if _same(is_floored, self._is_floored) and _same(is_capped, self._is_capped):
                break
            self._is_floored = is_floored
            self._is_capped = is_capped
            self._has_pins = bool(is_floored.any() or is_capped.any())
        return values


def _same(marks: np.ndarray, others: np.ndarray) -> bool:
    """Compare as bytes, which is several times as quick as NumPy's own test on arrays this small."""
    return marks.tobytes() == others.tobytes()


def _tridiagonal(lower: Array, diagonal: Array, upper: Array, right: Array) -> Array:
    solved: Array = scipy.linalg.lapack.dgtsv(lower.ravel()[1:], diagonal.ravel(), upper.ravel()[:-1], right.ravel())[3]
    return solved.reshape(right.shape)
