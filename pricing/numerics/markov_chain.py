"""The arithmetic of the forward equation's Markov chain: its time steps, and puts from its masses.

These loops are most of a jump model's time, so `carry` and `puts` each have a compiled twin in `kernels/`.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from pricing.numerics import compiled
from pricing.quantities import Array


def _pade() -> tuple[np.ndarray, np.ndarray]:
    """Write the (3,4) Pade approximant of exp(x) as 2 Re sum w / (x - z), and return its upper poles z and their w."""
    numerator = np.poly1d([4, 60, 360, 840])
    denominator = np.poly1d([1, -16, 120, -480, 840])
    slope = denominator.deriv()
    poles = denominator.roots[denominator.roots.imag > 0]
    poles = poles - denominator(poles) / slope(poles)  # one Newton step recovers the last digits
    return poles, numerator(poles) / slope(poles)


_POLES, _RESIDUES = _pade()


class Cells(NamedTuple):
    """The rows of the table that describes the nodes. Several grids may lie end to end in it."""

    share: Array
    variance: Array
    """Of the share price, a year."""
    gap_down: Array
    gap_up: Array
    down_weight: Array
    """What turns a variance into the rate of moving down: 1 / (gap_down (gap_down + gap_up)), or 0 at a top node."""
    up_weight: Array
    is_far: Array
    """1 where the cells are so coarse that the variance needs a floor, and 0 elsewhere."""
    has_below: Array
    """0 at a grid's first node, below which lies default, and 1 elsewhere."""
    richardson: Array
    """The node's weight in an extrapolated value."""


class Period(NamedTuple):
    """What holds from one change of the rate or the hazard to the next."""

    hazard: Array
    """At each node."""
    rate: float
    dividend: float


class Stretches(NamedTuple):
    """Spans of time, each taken in equal steps."""

    steps: Array
    lengths: Array
    """Of one step."""


def _generator(cells: Cells, period: Period) -> tuple[Array, Array, Array]:
    """Return the three diagonals of M in P' = M P, each padded to the full length."""
    drift = (period.rate - period.dividend + period.hazard) * cells.share
    drift_up = drift * cells.gap_up
    drift_down = drift * cells.gap_down
    # Without this floor the far cells' rates turn negative, and the solution can explode.
    variance = np.maximum(cells.variance, cells.is_far * np.maximum(drift_up, -drift_down))
    down = (variance - drift_up) * cells.down_weight
    up = (variance + drift_down) * cells.up_weight
    centre = -(down + up + period.hazard + period.rate)
    return up, centre, down * cells.has_below


def carry(table: Array, period: Period, stretches: Stretches, start: Array) -> tuple[Array, Array]:
    """Return the masses after each stretch, and the annuity earned in it. `table` has the rows of `Cells`.

    A step of length dt solves y = (M - z / dt)^-1 P for each pole z, and takes P to 2 Re sum w y / dt.
    """
    steps, lengths = stretches
    reached = np.empty((steps.size, start.size))
    earned = np.zeros(steps.size)
    if compiled.kernels:
        rates = np.array([period.rate, period.dividend], dtype=float)
        compiled.kernels.carry(table, period.hazard, rates, _POLES, _RESIDUES, steps, lengths, start, reached, earned)
        return reached, earned

    cells = Cells(*table)
    up, centre, down = _generator(cells, period)
    # Both poles share one banded system, as the calls cost more than the arithmetic.
    lower = np.concatenate([up, up[:-1]]).astype(complex)
    upper = np.concatenate([down[1:], down]).astype(complex)
    right_side = np.empty((_POLES.size, start.size), dtype=complex)
    to_annuity = np.outer(2 * _RESIDUES / _POLES, cells.richardson).ravel()

    masses = start
    factored_length = math.inf
    for stretch, length in enumerate(lengths.tolist()):
        if length != factored_length:
            diagonal = (centre - _POLES[:, None] / length).ravel()
            *factors, _status = scipy.linalg.lapack.zgttrf(lower, diagonal, upper)
            to_masses = 2 * _RESIDUES / length
            factored_length = length
        for _ in range(int(steps[stretch])):
            right_side[:] = masses
            solved, _status = scipy.linalg.lapack.zgttrs(*factors, right_side.reshape(-1), overwrite_b=True)
            masses = to_masses.dot(solved.reshape(2, -1)).real
            earned[stretch] += to_annuity.dot(solved).real
        reached[stretch] = masses
    return reached, earned


def puts(share: Array, masses: Array, expiries: np.ndarray, strikes: Array) -> Array:
    """Value puts on one grid. `masses` has a row for each date, and `expiries` gives the row for each strike."""
    if compiled.kernels:
        values = np.empty(strikes.size)
        compiled.kernels.puts(share, masses.copy(), expiries.astype(float), strikes.astype(float), values)
        return values

    masses = masses.T
    mass_below = np.cumsum(masses, axis=0)
    value_below = np.cumsum(masses * share[:, None], axis=0)
    struck_at_nodes = share[:, None] * mass_below - value_below
    strikes_on_grid = np.minimum(np.maximum(strikes, share[0]), share[-1])
    beyond_grid = np.maximum(strikes - share[-1], 0) * mass_below[-1, expiries]
    return _spline(share, struck_at_nodes, masses, expiries, strikes_on_grid) + beyond_grid


def _spline(nodes: Array, values: Array, kinks: Array, columns: np.ndarray, points: Array) -> Array:
    """Read natural cubic splines through each column of `values`, whose slope changes by `kinks` at each node.

    Each point is read from its own column. SciPy's spline reads every column at every point, and building one
    costs as much as the whole solve.
    """
    gaps = np.diff(nodes)
    diagonal = 2 * (gaps[:-1] + gaps[1:])
    *_, inner_curvature, _status = scipy.linalg.lapack.dgtsv(gaps[1:-1], diagonal, gaps[1:-1], 6 * kinks[1:-1])
    curvature = np.zeros_like(values)
    curvature[1:-1] = inner_curvature

    cell = np.minimum(np.searchsorted(nodes, points, side="right") - 1, gaps.size - 1)
    right = (points - nodes[cell]) / gaps[cell]
    left = 1 - right
    linear = left * values[cell, columns] + right * values[cell + 1, columns]
    cubic = (left**3 - left) * curvature[cell, columns] + (right**3 - right) * curvature[cell + 1, columns]
    return linear + cubic * gaps[cell] ** 2 / 6
