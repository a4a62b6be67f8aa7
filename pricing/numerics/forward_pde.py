"""A forward equation for a share with local volatility that can jump to zero.

Until default dS/S = (r - q + h(S)) dt + sigma(S) dW, and default comes at rate h(S) or on touching zero. The share is
replaced by a Markov chain on a sinh grid, whose discounted probability masses are carried forward in time. One pass
gives the survival curve and puts of every strike at every date. Prices are in units of today's share price.

Two grids, one twice as fine, are solved together and combined by Richardson extrapolation.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pricing.numerics import markov_chain
from pricing.numerics.markov_chain import Cells, Period, Stretches
from pricing.quantities import Array

Local = Callable[[Array], Array]
"""A function of the share price over today's."""

# The grid's reach. Depths and heights are logarithms of the share price over today's.
_CERTAIN = 1e5  # a variance or hazard this large leaves no chance of return, so the grid can end there
_DEPTHS = np.arange(6.0, 41.0)
_HEIGHT_IN_DEVIATIONS = 5
_MAX_HEIGHT = 15
_FAR_BELOW = 0.01  # of today's share price
_CEILING = 1e14  # on a variance or hazard, to keep the far cells finite

_RIPPLE = 1e-5  # negative mass beyond this shows a drift too strong for the grid

# The steps that would lead from today to a date. A later stretch takes its share of them.
_MIN_STEPS = 4
_MAX_STEPS = 64


class States(NamedTuple):
    """The chain at some rising dates."""

    times: Array
    masses: Array
    """The discounted probability of being at each node, with a row for each date."""
    annuity: Array
    """The value so far of 1 a year, paid until default."""
    interest: Array
    """The value so far of the riskless rate, paid until default."""

    def at(self, positions: np.ndarray | slice) -> "States":
        """Pick some of the dates, by their positions."""
        return States(*(values[positions] for values in self))


def joined(runs: Sequence[States]) -> States:
    """Put runs of dates end to end."""
    if len(runs) == 1:
        return runs[0]
    return States(*(np.concatenate(values) for values in zip(*runs, strict=True)))


class CreditValues(NamedTuple):
    """Today's values of three claims, for each of some dates."""

    paid_on_survival: Array
    paid_at_default: Array
    annuity: Array
    """The value of 1 a year, paid until default."""


class Puts(NamedTuple):
    """The values of puts, and how far to trust them."""

    values: Array
    gap: Array
    """The difference between the two grids in each value."""
    doubt: float
    """0 where extrapolation can be trusted, and otherwise the widest gap."""


class Grid:
    """The coarse and the fine nodes, end to end in one array, with the diffusion's rates between them."""

    def __init__(self, vol: Local, hazard: Local, drift: float, first: float, last: float, nodes: int) -> None:
        """Lay out a coarse grid of about `nodes` nodes, and a fine one.

        `hazard` and `drift` (r - q) need only be typical: with the `first` and `last` dates they set the reach.
        """
        self._vol_today = float(vol(np.ones(1))[0])
        hazard_today = float(hazard(np.ones(1))[0])
        fine, today = _fine_nodes(
            depth=_depth(vol, hazard),
            height=_height(self._vol_today, drift + hazard_today, last),
            width=self._vol_today * math.sqrt(min(max(first, 1e-6), 1.0)),
            nodes=nodes,
        )
        coarse = fine[::2]
        self.share = np.concatenate([coarse, fine])
        self._today = today
        self._coarse = slice(0, coarse.size)
        self._fine = slice(coarse.size, None)
        cells = _cells(self.share, coarse.size, vol)
        self._table = np.array(cells)
        self._richardson = cells.richardson

        masses = np.zeros((1, self.share.size))
        masses[0, today] = 1
        masses[0, coarse.size + 2 * today] = 1
        self.start = States(np.zeros(1), masses, np.zeros(1), np.zeros(1))

    def advance(self, earlier: States, dates: Sequence[float], hazard: Array, rate: float, dividend: float) -> States:
        """Carry the chain from the last of the `earlier` dates to each later one, under one rate and one hazard."""
        drift_over_vol = float(abs(rate - dividend + hazard[self._today]) / self._vol_today)
        stretches = _stretches(float(earlier.times[-1]), dates, drift_over_vol)
        period = Period(np.minimum(hazard, _CEILING), rate, dividend)
        masses, earned = markov_chain.carry(self._table, period, stretches, earlier.masses[-1])
        earned_so_far = earned.cumsum()
        annuity = earlier.annuity[-1] + earned_so_far
        interest = earlier.interest[-1] + rate * earned_so_far
        return States(np.array(dates), masses, annuity, interest)

    def credit(self, states: States) -> CreditValues:
        """Value the claims on survival and default to each date."""
        paid_on_survival = states.masses @ self._richardson
        return CreditValues(paid_on_survival, 1 - paid_on_survival - states.interest, states.annuity)

    def surviving_puts(self, states: States, state_index: np.ndarray, strikes: Array) -> Puts:
        """Value what each put pays if there is no default. `state_index` gives each one's expiry among the states."""
        coarse_masses = states.masses[:, self._coarse]
        coarse = markov_chain.puts(self.share[self._coarse], coarse_masses, state_index, strikes)
        fine = markov_chain.puts(self.share[self._fine], states.masses[:, self._fine], state_index, strikes)
        gap = np.abs(fine - coarse)
        negative_mass = np.minimum(coarse_masses, 0).sum(axis=1)
        rippled = negative_mass[state_index] < -_RIPPLE
        doubt = float((gap * rippled).max(initial=0))
        return Puts((4 * fine - coarse) / 3, gap, doubt)

    def disagreement(self, states: States) -> float:
        """Return the largest gap between the two grids in the value of survival."""
        fine_less_coarse = states.masses @ np.sign(self._richardson)
        return float(np.abs(fine_less_coarse).max())


def _cells(share: Array, first_fine: int, vol: Local) -> Cells:
    """Describe the nodes of the coarse grid and, from `first_fine`, those of the fine one."""
    has_below = np.ones(share.size)
    has_below[0] = 0
    has_below[first_fine] = 0
    gap_down = share.copy()
    gap_down[1:] -= share[:-1] * has_below[1:]
    gap_up = np.ones(share.size)
    gap_up[:-1] = gap_down[1:]

    inverse_span = 1 / (gap_down + gap_up)
    inverse_span[first_fine - 1] = 0  # the top nodes hold what reaches them
    inverse_span[-1] = 0
    richardson = np.full(share.size, 4 / 3)
    richardson[:first_fine] = -1 / 3
    return Cells(
        share=share,
        variance=np.minimum(vol(share) ** 2, _CEILING) * share**2,
        gap_down=gap_down,
        gap_up=gap_up,
        down_weight=inverse_span / gap_down,
        up_weight=inverse_span / gap_up,
        is_far=(share < _FAR_BELOW).astype(float),
        has_below=has_below,
        richardson=richardson,
    )


def share_nodes(vol: Local, hazard: Local, drift: float, last: float, nodes: int) -> tuple[Array, int]:
    """Lay out one grid of about `nodes` nodes for a claim that ends at `last`, and give the position of today's."""
    vol_today = float(vol(np.ones(1))[0])
    height = _height(vol_today, drift + float(hazard(np.ones(1))[0]), last)
    fine, coarse_below = _fine_nodes(_depth(vol, hazard), height, vol_today * math.sqrt(last) / 2, nodes // 2)
    return fine, 2 * coarse_below


def _depth(vol: Local, hazard: Local) -> float:
    """Choose how far down the grid goes: to where default is certain, or else as deep as it may."""
    shares = np.exp(-_DEPTHS)
    certain = vol(shares) ** 2 + hazard(shares) >= _CERTAIN
    return _DEPTHS[np.argmax(certain)] if certain.any() else _DEPTHS[-1]


def _height(vol: float, drift: float, horizon: float) -> float:
    """Choose how far up the grid goes, for a share with this volatility and drift before default."""
    diffused = _HEIGHT_IN_DEVIATIONS * vol * math.sqrt(horizon)
    drifted = max(drift, 0) * horizon
    return min(diffused + drifted + 1, _MAX_HEIGHT)


def _fine_nodes(depth: float, height: float, width: float, nodes: int) -> tuple[Array, int]:
    """Return the fine nodes exp(width sinh(u)) for evenly spaced u, and how many coarse nodes lie below today's."""
    u_down = math.asinh(depth / width)
    u_up = math.asinh(height / width)
    coarse_step = (u_down + u_up) / nodes
    count_below = math.ceil(u_down / coarse_step)
    count_above = math.ceil(u_up / coarse_step)
    u = np.arange(-2 * count_below, 2 * count_above + 1) * coarse_step / 2
    return np.exp(width * np.sinh(u)), count_below


def _stretches(start: float, dates: Sequence[float], drift_over_vol: float) -> Stretches:
    """Choose how many equal steps lead to each date from the one before, and their length.

    A fast drift needs shorter ones. Lengths that differ only by rounding are made equal, to share a factorisation.
    """
    counts = []
    lengths = []
    length = math.inf
    for end in dates:
        from_today = min(max(_MIN_STEPS, 2 * drift_over_vol * math.sqrt(end)), _MAX_STEPS)
        count = max(math.ceil(from_today * (end - start) / end - 1e-9), 1)
        if abs((end - start) / count - length) > 1e-12 * end:
            length = (end - start) / count
        counts.append(count)
        lengths.append(length)
        start = end
    return Stretches(np.array(counts, dtype=float), np.array(lengths))


def local_vol_puts(vol: Local, drift: float, strikes: Array, times: Array, nodes: int) -> Puts:
    """Value undiscounted puts on a price that starts at 1 and never jumps, for flat arrays of strikes and times.

    A price that touches zero stays there, and its put pays the whole strike.
    """
    dates, state_index = np.unique(times, return_inverse=True)
    grid = Grid(vol, hazard=np.zeros_like, drift=drift, first=dates[0], last=dates[-1], nodes=nodes)
    states = grid.advance(grid.start, dates.tolist(), hazard=np.zeros_like(grid.share), rate=0.0, dividend=-drift)
    puts = grid.surviving_puts(states, state_index, strikes)
    absorbed = grid.credit(states).paid_at_default[state_index]
    return puts._replace(values=puts.values + strikes * absorbed)
