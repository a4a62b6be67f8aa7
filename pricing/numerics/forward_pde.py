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

_CERTAIN = 1e5  # a variance or hazard this large leaves no chance of return, so the grid can end there
_RIPPLE = 1e-5  # negative mass beyond this shows a drift too strong for the grid
_CEILING = 1e14  # keeps the far cells finite


def _pade() -> tuple[np.ndarray, np.ndarray]:
    """The (3,4) Pade approximant of exp(x) as 2 Re sum w / (x - z): its two upper poles z, and their residues w."""
    top, bottom = np.poly1d([4, 60, 360, 840]), np.poly1d([1, -16, 120, -480, 840])
    poles = bottom.roots[bottom.roots.imag > 0]
    poles = poles - bottom(poles) / bottom.deriv()(poles)
    return poles, top(poles) / bottom.deriv()(poles)


_POLES, _RESIDUES = _pade()


class State(NamedTuple):
    """The chain at one date: its masses, and the value so far of 1 a year paid until default, and of r a year."""

    time: float
    masses: Array
    annuity: float = 0.0
    interest: float = 0.0


class Puts(NamedTuple):
    values: Array
    gap: Array
    """Between the two grids."""
    doubt: float
    """0 where extrapolation can be trusted, and otherwise the widest gap."""


class Grid:
    """The coarse and the fine nodes, end to end, with the diffusion's rates between them."""

    def __init__(self, vol: Local, hazard: Local, drift: float, first: float, last: float, nodes: int) -> None:
        """`hazard` and `drift` (r - q) need only be typical: with the `first` and `last` dates they set its reach."""
        self.vol_now, hazard_now = float(vol(np.ones(1))[0]), float(hazard(np.ones(1))[0])
        depths = np.arange(6.0, 41.0)
        certain = vol(np.exp(-depths)) ** 2 + hazard(np.exp(-depths)) >= _CERTAIN
        depth = depths[np.argmax(certain)] if certain.any() else depths[-1]
        height = min(5 * self.vol_now * math.sqrt(last) + max(drift + hazard_now, 0) * last + 1, 15)
        width = self.vol_now * math.sqrt(min(max(first, 1e-6), 1.0))
        down, up = math.asinh(depth / width), math.asinh(height / width)
        step = (down + up) / nodes
        below, above = math.ceil(down / step), math.ceil(up / step)
        fine = np.exp(width * np.sinh(np.arange(-2 * below, 2 * above + 1) * step / 2))
        split = below + above + 1
        self.share = np.concatenate([fine[::2], fine])
        self.parts = slice(0, split), slice(split, None)
        self.weights = np.where(np.arange(self.share.size) < split, -1 / 3, 4 / 3)

        masses = np.zeros_like(self.share)
        masses[[below, split + 2 * below]] = 1
        self.start = State(0.0, masses)

        self._split = split
        self._gap_down = np.diff(self.share, prepend=0.0)
        self._gap_down[split] = fine[0]
        self._gap_up = np.append(self._gap_down[1:], 1.0)
        self._moves = np.ones_like(self.share)
        self._moves[[split - 1, -1]] = 0  # the top nodes hold what reaches them
        self._moves /= self._gap_down + self._gap_up
        self._variance = np.minimum(vol(self.share) ** 2, _CEILING) * self.share**2
        self._far = self.share < 0.01
        self._today = below

    def _generator(self, hazard: Array, rate: float, dividend: float) -> tuple[Array, Array, Array]:
        """The three diagonals of M in P' = M P, each padded to the full length."""
        hazard = np.minimum(hazard, _CEILING)
        drift = (rate - dividend + hazard) * self.share
        rise, fall = drift * self._gap_up, drift * self._gap_down
        # Far cells are coarse, and without this floor their rates turn negative and the solution can explode.
        variance = np.maximum(self._variance, self._far * np.maximum(rise, -fall))
        down, up = (variance - rise) * self._moves / self._gap_down, (variance + fall) * self._moves / self._gap_up
        centre = -(down + up + hazard + rate)
        down[[0, self._split]] = 0  # below the first node lies default
        return up, centre, down

    def advance(self, state: State, dates: Sequence[float], hazard: Array, rate: float, dividend: float) -> list[State]:
        """The chain at each later date, under one rate and one hazard at each node."""
        up, centre, down = self._generator(hazard, rate, dividend)
        lower, upper = np.concatenate([up, up[:-1]]).astype(complex), np.concatenate([down[1:], down]).astype(complex)
        haste = 2 * abs(rate - dividend + hazard[self._today]) / self.vol_now  # a fast drift needs shorter steps
        time, masses, annuity, interest = state
        states, length = [], math.inf
        for date in dates:
            steps = max(math.ceil(min(max(4, haste * math.sqrt(date)), 64) * (date - time) / date - 1e-9), 1)
            if abs((date - time) / steps - length) > 1e-12 * date:
                length = (date - time) / steps
                # Both poles share one banded system, as the calls cost more than the arithmetic.
                factors = zgttrf(lower, (centre - _POLES[:, None] / length).ravel(), upper)[:5]
                to_masses, to_annuity = 2 * _RESIDUES / length, np.outer(2 * _RESIDUES / _POLES, self.weights).ravel()
            both = np.empty((2, masses.size), dtype=complex)
            for _ in range(steps):
                both[:] = masses
                solved = zgttrs(*factors, both.reshape(-1), overwrite_b=True)[0]
                masses = to_masses.dot(solved.reshape(2, -1)).real
                gained = float(to_annuity.dot(solved).real)
                annuity, interest = annuity + gained, interest + rate * gained
            time = date
            states.append(State(date, masses, annuity, interest))
        return states

    def credit(self, states: Sequence[State]) -> tuple[Array, Array, Array]:
        """At each date: the value of 1 paid on survival, of 1 paid at default, and of 1 a year until default."""
        alive = np.array([state.masses for state in states]) @ self.weights
        annuity, interest = np.array([state[2:] for state in states]).T
        return alive, 1 - alive - interest, annuity

    def surviving_puts(self, states: Sequence[State], which: np.ndarray, strikes: Array) -> Puts:
        """The value of each put where there is no default. `which` gives each strike's position among the states."""
        masses, values = np.array([state.masses for state in states]).T, []
        for part in self.parts:
            share = self.share[part]
            below = np.cumsum(masses[part], axis=0)
            at_nodes = share[:, None] * below - np.cumsum(masses[part] * share[:, None], axis=0)
            inside = np.minimum(np.maximum(strikes, share[0]), share[-1])
            beyond = np.maximum(strikes - share[-1], 0) * below[-1, which]
            values.append(_spline(share, at_nodes, masses[part], which, inside) + beyond)
        coarse, fine = values
        gap, rippled = np.abs(fine - coarse), np.minimum(masses[self.parts[0]], 0).sum(axis=0)[which] < -_RIPPLE
        return Puts((4 * fine - coarse) / 3, gap, float((gap * rippled).max(initial=0)))

    def disagreement(self, states: Sequence[State]) -> float:
        """The largest gap between the two grids in the value of survival."""
        return float(np.abs(np.array([state.masses for state in states]) @ np.sign(self.weights)).max())


def _spline(x: Array, y: Array, kinks: Array, column: np.ndarray, at: Array) -> Array:
    """Natural cubic splines through each column of y, whose slope changes by `kinks` at each node.

    Each point is read from its own column. SciPy's spline reads every column at every point, and building one
    costs as much as the whole solve.
    """
    gap = np.diff(x)
    bend = np.zeros_like(y)
    bend[1:-1] = dgtsv(gap[1:-1], 2 * (gap[:-1] + gap[1:]), gap[1:-1], 6 * kinks[1:-1])[3]
    cell = np.minimum(np.searchsorted(x, at, side="right") - 1, gap.size - 1)
    right = (at - x[cell]) / gap[cell]
    left = 1 - right
    curved = (left**3 - left) * bend[cell, column] + (right**3 - right) * bend[cell + 1, column]
    return left * y[cell, column] + right * y[cell + 1, column] + curved * gap[cell] ** 2 / 6


def local_vol_puts(vol: Local, drift: float, strikes: Array, times: Array, nodes: int) -> Puts:
    """Undiscounted puts on a price that starts at 1 and never jumps, for flat arrays of strikes and times."""
    dates, which = np.unique(times, return_inverse=True)
    grid = Grid(vol, np.zeros_like, drift, dates[0], dates[-1], nodes)
    states = grid.advance(grid.start, dates.tolist(), np.zeros_like(grid.share), 0.0, -drift)
    puts = grid.surviving_puts(states, which, strikes)
    return puts._replace(values=puts.values + strikes * grid.credit(states)[1][which])
