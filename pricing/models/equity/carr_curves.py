"""Carr's (2013) forward problem: from the asset volatility eta(z) to equity and the default probability.

z is net assets over the root of the time left, s(z) the equity in the same units, and f(z) the default probability. All
follow from E = exp(-integral of z / eta^2). Each is summed from its own thin tail, where 1 - x would lose every digit.

Lengths along z are measured in local standard deviations, w = integral of dz / eta. Where eta is linear in z it is
exponential in w, and -ln E has a closed form.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy

from pricing.errors import InputError
from pricing.numerics.special import exprel
from pricing.quantities import Array, Real

_MAX_STEP = 0.04  # in local standard deviations
_MAX_LOG_ETA_STEP = 0.1
_BLOCK = 64  # nodes laid at one spacing
_ENDLESS = 1e9  # the width of the stretch beyond the last knot
_DECAY_SUMMED = 130  # how far -ln E is followed
_DECAY_KEPT = 100  # how far the result is used
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(5)

# The columns of the spline of logarithms.
_EQUITY, _DELTA, _PROBABILITY, _KERNEL = range(4)


class _Stretch(NamedTuple):
    """A stretch of z over which eta is linear, or arrays of them. Its methods take a width w from its start."""

    start: Real
    eta: Real
    """At the start."""
    slope: Real
    """Of eta in z, which is also that of ln eta in w."""
    width: Real

    def z_at(self, w: Real) -> Real:
        """Return z."""
        return self.start + self.eta * w * exprel(self.slope * w)

    def eta_at(self, w: Real) -> Real:
        """Return eta."""
        return self.eta * np.exp(self.slope * w)

    def decay(self, w: Real) -> Real:
        """Return the gain in -ln E since the start."""
        y = -self.slope * w
        series = 1 / 2 + y / 6 + y * y / 24
        closed_form = (exprel(y) - 1) / np.where(y == 0, 1, y)
        curvature = np.where(np.abs(y) < 1e-3, series, closed_form)
        return self.start / self.eta * w * exprel(y) + w * w * curvature

    def decay_rate(self, w: Real) -> Real:
        """Return the slope of `decay`, which is z / eta."""
        return self.start / self.eta * np.exp(-self.slope * w) + w * exprel(-self.slope * w)


def _stretch_between(start: float, end: float, knots: Array, vols: Array) -> _Stretch:
    """Describe the stretch from `start` to the next knot, or to infinity after the last."""
    eta = float(np.interp(start, knots, vols))
    log_change = 0.0
    if end < np.inf:
        log_change = float(np.log(np.interp(end, knots, vols) / eta))
    width = min((end - start) / (eta * exprel(log_change)), _ENDLESS)
    return _Stretch(start, eta, log_change / width, width)


def _next_block(stretch: _Stretch, w: float) -> tuple[Array, float]:
    """Lay evenly spaced nodes from `w`, closer where eta or E changes fast. Return their z, and the w that follows."""
    steepness = abs(stretch.slope)
    decay_rate = stretch.decay_rate(w)
    step = min(_MAX_STEP, _MAX_LOG_ETA_STEP / max(steepness, 1e-9), 1 / max(decay_rate, 1))
    end = w + _BLOCK * step
    count = _BLOCK
    if end >= stretch.width:
        end = stretch.width
        nodes_per_width = max(1 / _MAX_STEP, steepness / _MAX_LOG_ETA_STEP, decay_rate)
        count = max(int(np.ceil((end - w) * nodes_per_width)), 1)
    widths = w + (end - w) * np.arange(count) / count
    return stretch.z_at(widths), end


def _nodes_above_zero(knots: Array, vols: Array) -> Array:
    """Lay nodes from 0 upwards, with one on each knot, until E is negligible."""
    blocks = []
    start = 0.0
    decay_at_start = 0.0
    for end in [*knots[knots > 0].tolist(), np.inf]:
        stretch = _stretch_between(start, end, knots, vols)
        w = 0.0
        while w < stretch.width and decay_at_start + stretch.decay(w) < _DECAY_SUMMED:
            block, w = _next_block(stretch, w)
            blocks.append(block)
        if w < stretch.width:
            return np.concatenate([*blocks, [stretch.z_at(w)]])
        start = end
        decay_at_start += float(stretch.decay(stretch.width))
    raise AssertionError("the last stretch has no end")


def _nodes(knots: Array, vols: Array) -> Array:
    """Lay distinct nodes over the whole line, in rising order."""
    mirrored = _nodes_above_zero(-knots[::-1], vols[::-1])
    negative = -mirrored[1:][::-1]
    z = np.concatenate([negative, _nodes_above_zero(knots, vols)])
    is_distinct = np.diff(z, prepend=-np.inf) > 1e-9 * vols.min()
    return z[is_distinct]


class _Integrals(NamedTuple):
    """E and its two integrals in z, at each node."""

    log_kernel: Array
    """ln E, with its peak at 0."""
    above: Array
    """The integral of E from the node upwards."""
    below: Array
    """The integral of E / eta^2 up to the node."""


def _integrate(z: Array, eta: Array) -> _Integrals:
    """Integrate by a Gauss-Legendre rule in w over each cell between two nodes. In w, dz is eta dw."""
    log_change = np.diff(np.log(eta))
    widths = np.diff(z) / (eta[:-1] * exprel(log_change))
    slopes = log_change / widths
    cells = _Stretch(z[:-1, None], eta[:-1, None], slopes[:, None], widths[:, None])

    log_kernel = -np.append(0, np.cumsum(cells.decay(cells.width)))
    log_kernel -= log_kernel.max()

    w = cells.width * (_GAUSS_NODES + 1) / 2
    kernel_dw = np.exp(log_kernel[:-1, None] - cells.decay(w)) * cells.width / 2
    eta_inside = cells.eta_at(w)
    above_by_cell = (kernel_dw * eta_inside) @ _GAUSS_WEIGHTS
    below_by_cell = (kernel_dw / eta_inside) @ _GAUSS_WEIGHTS
    above = np.append(np.cumsum(above_by_cell[::-1])[::-1], 0)
    below = np.append(0, np.cumsum(below_by_cell))
    return _Integrals(log_kernel, above, below)


class Curves:
    """Equity and the default probability as functions of z, for one asset volatility eta.

    eta is linear between its knots and flat outside them. Beyond the table the firm is riskless, or worthless.
    """

    def __init__(self, knots: Array, vols: Array) -> None:
        """Tabulate equations 30 and 51 to 53 of Carr (2013), and fit splines to their logarithms."""
        self.knots = knots
        self.vols = vols
        all_z = _nodes(knots, vols)
        all_eta = self.eta(all_z)
        integrals = _integrate(all_z, all_eta)
        probability_scale = integrals.above[0]
        equity_scale = integrals.below[-1]

        kept = integrals.log_kernel > -_DECAY_KEPT
        z = all_z[kept]
        eta = all_eta[kept]
        log_kernel = integrals.log_kernel[kept]
        below = integrals.below[kept]
        kernel = np.exp(log_kernel)
        probability = integrals.above[kept] / probability_scale
        probability_slope = -kernel / probability_scale
        equity = (kernel + z * below) / equity_scale
        delta = below / equity_scale
        gamma = kernel / eta**2 / equity_scale

        is_sound = equity[0] > 0 and probability[-1] > 0 and (np.diff(np.log(equity)) > 0).all()
        if not is_sound:
            raise InputError(
                "The asset volatility changes too sharply between its knots to compute with.", field="knot_vols"
            )
        self._lowest_z = z[0]
        self._highest_z = z[-1]
        self._least_equity = equity[0]
        self._equity_scale = equity_scale
        logs = np.column_stack([np.log(equity), np.log(delta), np.log(probability), log_kernel])
        log_slopes = np.column_stack([delta / equity, gamma / delta, probability_slope / probability, -z / eta**2])
        self._logs = scipy.interpolate.CubicHermiteSpline(z, logs, log_slopes)
        self._z_from_log_equity = scipy.interpolate.CubicHermiteSpline(logs[:, _EQUITY], z, equity / delta)

    def eta(self, z: Real) -> Real:
        """Return the asset volatility."""
        return np.interp(z, self.knots, self.vols)

    def _read(self, z: Real, column: int) -> Real:
        """Read one column of the table, holding it level beyond the ends."""
        logs = self._logs(np.clip(z, self._lowest_z, self._highest_z))
        return np.exp(logs[..., column])[()]

    def equity(self, z: Real) -> Real:
        """Return the normalised equity s (equation 51)."""
        return np.maximum(self._read(z, _EQUITY), z)

    def delta(self, z: Real) -> Real:
        """Return the slope of s in z (equation 52)."""
        return np.minimum(self._read(z, _DELTA), 1)

    def probability(self, z: Real) -> Real:
        """Return the risk-neutral probability of default at the debt's maturity (equation 30)."""
        tabulated = np.minimum(self._read(z, _PROBABILITY), 1)
        return np.where(z >= self._highest_z, 0.0, tabulated)[()]

    def gamma(self, z: Real) -> Real:
        """Return the second derivative of s in z (equation 53)."""
        return self._read(z, _KERNEL) / (self._equity_scale * self.eta(z) ** 2)

    def distance(self, s: Real) -> Real:
        """Return the z at which the normalised equity is `s`. Above the table the two are equal."""
        tabulated = self._z_from_log_equity(np.log(np.clip(s, self._least_equity, self._highest_z)))
        return np.where(s < self._highest_z, tabulated, s)[()]

    def relative_vol(self, s: Real) -> Real:
        """Return a(s) / s, the equity's volatility times the root of the time left (equation 65)."""
        z = self.distance(s)
        return self.delta(z) * self.eta(z) / np.maximum(s, self._least_equity)


@lru_cache(maxsize=32)
def solved(knots: tuple[float, ...], vols: tuple[float, ...]) -> Curves:
    """Return the curves for the asset volatilities `vols` at the rising `knots`, reusing a recent solution."""
    return Curves(np.array(knots), np.array(vols))
