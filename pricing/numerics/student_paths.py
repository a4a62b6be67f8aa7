"""A price with CEV skew, driven by noise whose law is Student-t at every date, by quasi-Monte Carlo.

dA = r A dt + sigma A0^(1 - alpha) A^alpha dOmega, absorbed at 0. `q` sets the tails of Omega, and 1 is Gaussian. On a
logarithmic clock a transform of Omega is stationary and reversible, so each path is drawn at its end and walked back:
the singular start is never stepped from. Paths depend on q alone, and are cached.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.fft import idct
from scipy.linalg.blas import daxpy
from scipy.special import betaln, ndtri

from pricing.quantities import Array, Real

_STEPS = 32
_CLOCK = (np.arange(_STEPS + 1) / _STEPS) ** 1.5
_MIDDLES = (_CLOCK[1:] + _CLOCK[:-1]) / 2
_BLUR = 0.03  # of a standard deviation


def width(q: float, time: Real) -> Real:
    """beta(t): the density of Omega is proportional to (1 + (q - 1) beta Omega^2)^(-1 / (q - 1))."""
    c = np.pi if q - 1 < 1e-8 else np.exp(2 * betaln(0.5, 1 / (q - 1) - 0.5)) / (q - 1)
    return c ** ((1 - q) / (3 - q)) * ((2 - q) * (3 - q) * time) ** (-2 / (3 - q))


def deviation(q: float, time: Real) -> Real:
    """The standard deviation of Omega."""
    return ((5 - 3 * q) * width(q, time)) ** -0.5


def _stretch(q: float) -> float:
    return max(np.sqrt((q - 1) / (4 - 2 * q)), 1e-8)


@lru_cache(maxsize=2)
def _draws(count: int) -> tuple[Array, Array]:
    """Logistic end points, and normal steps whose best Sobol coordinates go to the slowest movements."""
    from scipy.stats import qmc  # a slow import that only this needs

    points = qmc.Sobol(_STEPS, seed=2004).random(count).T
    p = (np.floor(count * points[0]) + 0.5) / (2 * count)
    return np.log(p / (1 - p)), np.ascontiguousarray(
        idct(ndtri(points[1:].clip(1e-12, 1 - 1e-12)), axis=0, norm="ortho")
    )


class _Paths(NamedTuple):
    """A row a step or date, and a column a path."""

    moves: Array
    rates: Array
    """Of Omega's variance."""
    weights: Array
    starts: np.ndarray
    """Omega at the start of each step, and below the sum of the rates at its ends, both in single precision."""
    rate_sums: np.ndarray


@lru_cache(maxsize=4)
def _paths(q: float, count: int) -> _Paths:
    """`count` paths of Omega, and their mirrors."""
    (ends, steps), e, pull = _draws(count), _stretch(q), (3 - q) / (8 - 4 * q)
    z = np.empty((_STEPS + 1, count))
    z[-1] = q * ends
    for j in range(_STEPS, 1, -1):
        du = np.log(_CLOCK[j] / _CLOCK[j - 1])
        moved, back = z[j] + np.sqrt(du) * steps[_STEPS - j], np.tanh(e * z[j])
        z[j - 1] = moved - pull * du * (back + np.tanh(e * moved - pull * du * back)) / (2 * e)
    z[0] = z[1]
    sinh = np.sinh(e * z)
    weights = np.exp(-pull / e**2 * np.log1p(sinh[-1] ** 2)) * np.cosh(ends / 2) ** 2
    noise = np.sqrt(_CLOCK)[:, None] / e * sinh
    rate = 1 + sinh**2
    moves = np.diff(noise, axis=0)
    starts = noise[:-1].astype("f4")
    rate_sums = (rate[1:] + rate[:-1]).astype("f4")
    return _Paths(
        moves=np.hstack([moves, -moves]),
        rates=np.hstack([rate, rate]),
        weights=np.tile(weights / (2 * weights.sum()), 2),
        starts=np.hstack([starts, -starts]),
        rate_sums=np.hstack([rate_sums, rate_sums]),
    )


def _walk(moves: Array, rates: Array, scales: Array, drags: Array) -> tuple[np.ndarray, np.ndarray, Array]:
    """Step the price to the power b: its value before and after each step's noise, and its square at the end.

    Half of a step's drag comes before the noise and half after, so neighbouring halves are taken together. The work
    is done in place, as this loop is most of a fit's time.
    """
    before, after = np.empty((2, *moves.shape), dtype=np.float32)
    joined_drags = np.append(drags, 0) + np.append(0, drags)
    level = np.ones(moves.shape[1])
    floor = np.zeros_like(level)
    for j in range(_STEPS):
        level = daxpy(rates[j], level, a=-joined_drags[j])
        np.maximum(level, floor, out=level)
        before[j] = np.sqrt(level, out=level)
        level = daxpy(moves[j], level, a=scales[j])
        after[j] = np.maximum(level, floor, out=level)
        level *= level
    return before, after, np.maximum(level - joined_drags[-1] * rates[-1], 0)


def _no_touch(before: np.ndarray, after: np.ndarray, q: float, count: int, scales: Array, halves: Array) -> Array:
    """Each path's chance of not touching zero between its dates. Single precision is ample, and halves the cost."""
    paths, columns = _paths(q, count), [1 / scales, _stretch(q) ** 2 / _MIDDLES, -np.sqrt(2) / halves]
    inverse, bend, steep = np.clip(columns, -1e25, 1e12).astype("f4")[..., None]
    with np.errstate(all="ignore"):
        work = before * inverse
        work -= paths.starts
        work *= work
        work *= bend
        work += 1  # the variance rate where the price is zero
        work *= paths.rate_sums
        after *= before
        after *= steep
        after /= np.sqrt(work, out=work)
        np.exp(np.fmax(after, -20, out=after), out=after)
        return np.subtract(1, after, out=after).prod(axis=0).astype(float)


class Outcomes(NamedTuple):
    """The discounted price over today's, in rising order, with each value's probability. The first is 0: absorbed."""

    values: Array
    weights: Array
    blur: float
    cumulative_weights: Array
    cumulative_means: Array
    """The running sum of weight times value."""

    def put(self, strike: Real) -> Real:
        """The mean of max(strike - value, 0)."""
        at = np.maximum(np.searchsorted(self.values, strike) - 1, 0)
        return strike * self.cumulative_weights[at] - self.cumulative_means[at]

    def below(self, strike: Real) -> Real:
        """The chance of ending below. A slight blur turns its staircase into a curve that a search can follow."""
        high, low = self.put(np.multiply.outer([1 + self.blur, 1 - self.blur], strike))
        return np.clip((high - low) / (2 * self.blur * strike), 0, 1)


@lru_cache(maxsize=48)
def outcomes(sigma: float, q: float, alpha: float, rate: float, time: float, count: int) -> Outcomes:
    """One sweep serves every strike. The mean may be below 1, so price from puts and never rescale."""
    (moves, v, weights, *_), b = _paths(q, count), 1 - alpha
    size = sigma / np.sqrt(2 * (2 - q) * width(q, time))
    scales = size * np.exp(-b * rate * time * _MIDDLES ** ((3 - q) / 2))
    halves = scales**2 * np.diff(_CLOCK) / 2
    live = np.ones_like(weights)
    if b < 1e-6:
        values = np.exp(scales @ moves - halves @ (v[1:] + v[:-1]) / 2)
    else:
        before, after, square = _walk(moves, v, b * scales, alpha * b * halves)
        live = _no_touch(before, after, q, count, b * scales, b * b * halves)
        values = np.exp(np.minimum(np.log(np.maximum(square, 1e-300)) / (2 * b), 600))
    order = np.argsort(values)
    values = np.append(0, values[order])
    weights = np.append(weights @ (1 - live), (weights * live)[order])
    return Outcomes(values, weights, _BLUR * min(size, 0.5), np.cumsum(weights), np.cumsum(weights * values))
