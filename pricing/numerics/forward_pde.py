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
from scipy.linalg.lapack import dgtsv, zgttrf, zgttrs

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


def _pade() -> tuple[np.ndarray, np.ndarray]:
    """Write the (3,4) Pade approximant of exp(x) as 2 Re sum w / (x - z), and return its upper poles z and their w."""
    numerator = np.poly1d([4, 60, 360, 840])
    denominator = np.poly1d([1, -16, 120, -480, 840])
    slope = denominator.deriv()
    poles = denominator.roots[denominator.roots.imag > 0]
    poles = poles - denominator(poles) / slope(poles)  # one Newton step recovers the last digits
    return poles, numerator(poles) / slope(poles)


_POLES, _RESIDUES = _pade()


class State(NamedTuple):
    """The chain at one date."""

    time: float
    masses: Array
    """The discounted probability of being at each node."""
    annuity: float = 0.0
    """The value so far of 1 a year, paid until default."""
    interest: float = 0.0
    """The value so far of the riskless rate, paid until default."""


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
        self._first_fine = coarse.size
        self._coarse = slice(0, coarse.size)
        self._fine = slice(coarse.size, None)
        self._richardson = np.where(np.arange(self.share.size) < coarse.size, -1 / 3, 4 / 3)

        masses = np.zeros_like(self.share)
        masses[[today, coarse.size + 2 * today]] = 1
        self.start = State(0.0, masses)

        self._gap_down = np.diff(self.share, prepend=0.0)
        self._gap_down[coarse.size] = fine[0]
        self._gap_up = np.append(self._gap_down[1:], 1.0)
        self._inverse_span = 1 / (self._gap_down + self._gap_up)
        self._inverse_span[[coarse.size - 1, -1]] = 0  # the top nodes hold what reaches them
        self._variance = np.minimum(vol(self.share) ** 2, _CEILING) * self.share**2
        self._is_far = self.share < _FAR_BELOW

    def _generator(self, hazard: Array, rate: float, dividend: float) -> tuple[Array, Array, Array]:
        """Return the three diagonals of M in P' = M P, each padded to the full length."""
        hazard = np.minimum(hazard, _CEILING)
        drift = (rate - dividend + hazard) * self.share
        drift_up = drift * self._gap_up
        drift_down = drift * self._gap_down
        # Far cells are coarse, and without this floor their rates turn negative and the solution can explode.
        floor = np.where(self._is_far, np.maximum(drift_up, -drift_down), 0.0)
        variance = np.maximum(self._variance, floor)
        down = (variance - drift_up) * self._inverse_span / self._gap_down
        up = (variance + drift_down) * self._inverse_span / self._gap_up
        centre = -(down + up + hazard + rate)
        down[[0, self._first_fine]] = 0  # below the first node lies default
        return up, centre, down

    def advance(self, state: State, dates: Sequence[float], hazard: Array, rate: float, dividend: float) -> list[State]:
        """Carry the chain to each later date, under one rate and one hazard at each node.

        A step of length dt solves y = (M - z / dt)^-1 P for each pole z, and takes P to 2 Re sum w y / dt.
        """
        up, centre, down = self._generator(hazard, rate, dividend)
        # Both poles share one banded system, as the calls cost more than the arithmetic.
        lower = np.concatenate([up, up[:-1]]).astype(complex)
        upper = np.concatenate([down[1:], down]).astype(complex)
        right_side = np.empty((_POLES.size, self.share.size), dtype=complex)
        to_annuity = np.outer(2 * _RESIDUES / _POLES, self._richardson).ravel()
        drift_over_vol = abs(rate - dividend + hazard[self._today]) / self._vol_today

        time, masses, annuity, interest = state
        states = []
        factored_length = math.inf
        for date in dates:
            steps = _step_count(time, date, drift_over_vol)
            length = (date - time) / steps
            if abs(length - factored_length) > 1e-12 * date:
                diagonal = (centre - _POLES[:, None] / length).ravel()
                *factors, _status = zgttrf(lower, diagonal, upper)
                to_masses = 2 * _RESIDUES / length
                factored_length = length
            for _ in range(steps):
                right_side[:] = masses
                solved, _status = zgttrs(*factors, right_side.reshape(-1), overwrite_b=True)
                masses = to_masses.dot(solved.reshape(2, -1)).real
                earned = float(to_annuity.dot(solved).real)
                annuity += earned
                interest += rate * earned
            time = date
            states.append(State(date, masses, annuity, interest))
        return states

    def credit(self, states: Sequence[State]) -> CreditValues:
        """Value the claims on survival and default to each state's date."""
        paid_on_survival = _masses(states) @ self._richardson
        annuity = np.array([state.annuity for state in states])
        interest = np.array([state.interest for state in states])
        return CreditValues(paid_on_survival, 1 - paid_on_survival - interest, annuity)

    def surviving_puts(self, states: Sequence[State], state_index: np.ndarray, strikes: Array) -> Puts:
        """Value what each put pays if there is no default. `state_index` gives each one's expiry among the states."""
        masses = _masses(states).T
        coarse = _puts_on_nodes(self.share[self._coarse], masses[self._coarse], state_index, strikes)
        fine = _puts_on_nodes(self.share[self._fine], masses[self._fine], state_index, strikes)
        gap = np.abs(fine - coarse)
        negative_mass = np.minimum(masses[self._coarse], 0).sum(axis=0)
        rippled = negative_mass[state_index] < -_RIPPLE
        doubt = float((gap * rippled).max(initial=0))
        return Puts((4 * fine - coarse) / 3, gap, doubt)

    def disagreement(self, states: Sequence[State]) -> float:
        """Return the largest gap between the two grids in the value of survival."""
        fine_less_coarse = _masses(states) @ np.sign(self._richardson)
        return float(np.abs(fine_less_coarse).max())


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


def _step_count(start: float, end: float, drift_over_vol: float) -> int:
    """Choose how many equal steps lead from `start` to `end`. A fast drift needs shorter ones."""
    from_today = min(max(_MIN_STEPS, 2 * drift_over_vol * math.sqrt(end)), _MAX_STEPS)
    return max(math.ceil(from_today * (end - start) / end - 1e-9), 1)


def _masses(states: Sequence[State]) -> Array:
    """Stack the masses, with a row for each state."""
    return np.array([state.masses for state in states])


def _puts_on_nodes(share: Array, masses: Array, columns: np.ndarray, strikes: Array) -> Array:
    """Value puts on one grid. `masses` has a row for each node, and `columns` gives the column for each strike."""
    mass_below = np.cumsum(masses, axis=0)
    value_below = np.cumsum(masses * share[:, None], axis=0)
    struck_at_nodes = share[:, None] * mass_below - value_below
    strikes_on_grid = np.minimum(np.maximum(strikes, share[0]), share[-1])
    beyond_grid = np.maximum(strikes - share[-1], 0) * mass_below[-1, columns]
    return _spline(share, struck_at_nodes, masses, columns, strikes_on_grid) + beyond_grid


def _spline(nodes: Array, values: Array, kinks: Array, columns: np.ndarray, points: Array) -> Array:
    """Read natural cubic splines through each column of `values`, whose slope changes by `kinks` at each node.

    Each point is read from its own column. SciPy's spline reads every column at every point, and building one
    costs as much as the whole solve.
    """
    gaps = np.diff(nodes)
    diagonal = 2 * (gaps[:-1] + gaps[1:])
    *_, inner_curvature, _status = dgtsv(gaps[1:-1], diagonal, gaps[1:-1], 6 * kinks[1:-1])
    curvature = np.zeros_like(values)
    curvature[1:-1] = inner_curvature

    cell = np.minimum(np.searchsorted(nodes, points, side="right") - 1, gaps.size - 1)
    right = (points - nodes[cell]) / gaps[cell]
    left = 1 - right
    linear = left * values[cell, columns] + right * values[cell + 1, columns]
    cubic = (left**3 - left) * curvature[cell, columns] + (right**3 - right) * curvature[cell + 1, columns]
    return linear + cubic * gaps[cell] ** 2 / 6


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
