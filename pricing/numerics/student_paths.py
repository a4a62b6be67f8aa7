"""A price with CEV skew, driven by noise whose law is Student-t at every date, by quasi-Monte Carlo.

dA = r A dt + sigma A0^(1 - alpha) A^alpha dOmega, absorbed at 0. `q` sets the tails of Omega, and 1 is Gaussian. On a
logarithmic clock a transform of Omega is stationary and reversible, so each path is drawn at its end and walked back:
the singular start is never stepped from. Paths depend on q alone, and are cached.

The clock is tau = (t / T)^(2 / (3 - q)), and the transform z is given by Omega = sqrt(G tau) sinh(e z) / e, where G
depends only on q and T. In ln(tau), z has unit noise and the drift -pull tanh(e z) / e.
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
_SOBOL_SEED = 2004
_BLUR = 0.03  # of a standard deviation
_LEAST_SKEW = 1e-6  # of 1 - alpha; below it the price is taken as lognormal in Omega, and never touches zero
_MAX_LOG_PRICE = 600


def width(q: float, time: Real) -> Real:
    """Return beta(t): the density of Omega is proportional to (1 + (q - 1) beta Omega^2)^(-1 / (q - 1)).

    beta = c^((1 - q) / (3 - q)) ((2 - q) (3 - q) t)^(-2 / (3 - q)), where c = B(1/2, 1 / (q - 1) - 1/2)^2 / (q - 1).
    """
    is_gaussian = q - 1 < 1e-8
    c = np.pi if is_gaussian else np.exp(2 * betaln(0.5, 1 / (q - 1) - 0.5)) / (q - 1)
    return c ** ((1 - q) / (3 - q)) * ((2 - q) * (3 - q) * time) ** (-2 / (3 - q))


def deviation(q: float, time: Real) -> Real:
    """Return the standard deviation of Omega."""
    return ((5 - 3 * q) * width(q, time)) ** -0.5


def _stretch(q: float) -> float:
    """Return e in sinh(e z) / e. It is kept above 0, so that the Gaussian case needs no branch."""
    return max(np.sqrt((q - 1) / (4 - 2 * q)), 1e-8)


def _pull(q: float) -> float:
    """Return the strength with which z reverts to 0."""
    return (3 - q) / (8 - 4 * q)


@lru_cache(maxsize=2)
def _draws(count: int) -> tuple[Array, Array]:
    """Draw logistic end points, and normal steps whose best Sobol coordinates go to the slowest movements.

    The end points cover the lower half of the distribution only, as each path also has a mirror.
    """
    from scipy.stats import qmc  # a slow import that only this needs

    points = qmc.Sobol(_STEPS, seed=_SOBOL_SEED).random(count).T
    quantiles = (np.floor(count * points[0]) + 0.5) / (2 * count)
    ends = np.log(quantiles / (1 - quantiles))
    normals = ndtri(points[1:].clip(1e-12, 1 - 1e-12))
    steps = idct(normals, axis=0, norm="ortho")
    return ends, np.ascontiguousarray(steps)


class _Paths(NamedTuple):
    """Paths of Omega / sqrt(G), with a row for each step or date and a column for each path."""

    moves: Array
    """The change over each step."""
    rates: Array
    """The rate of the variance at each date."""
    weights: Array
    """The probability of each path."""
    starts: np.ndarray
    """The value at the start of each step, in single precision."""
    rate_sums: np.ndarray
    """The sum of the rates at the two ends of each step, in single precision."""


def _walk_back(q: float, ends: Array, steps: Array) -> Array:
    """Return z at every date, by Heun steps from its last value back towards the start."""
    e = _stretch(q)
    pull = _pull(q)
    z = np.empty((_STEPS + 1, ends.size))
    z[-1] = ends
    for date in range(_STEPS, 1, -1):
        elapsed = np.log(_CLOCK[date] / _CLOCK[date - 1])
        diffused = z[date] + np.sqrt(elapsed) * steps[_STEPS - date]
        reversion_before = np.tanh(e * z[date])
        reversion_after = np.tanh(e * diffused - pull * elapsed * reversion_before)
        z[date - 1] = diffused - pull * elapsed * (reversion_before + reversion_after) / (2 * e)
    z[0] = z[1]
    return z


@lru_cache(maxsize=4)
def _paths(q: float, count: int) -> _Paths:
    """Build `count` paths of Omega, and their mirrors."""
    ends, steps = _draws(count)
    e = _stretch(q)
    sinh = np.sinh(e * _walk_back(q, q * ends, steps))

    # The ends were drawn from a logistic law, so each is weighted by z's own density over that one.
    stationary_density = np.exp(-_pull(q) / e**2 * np.log1p(sinh[-1] ** 2))
    weights = stationary_density * np.cosh(ends / 2) ** 2

    noise = np.sqrt(_CLOCK)[:, None] / e * sinh
    rates = 1 + sinh**2
    moves = np.diff(noise, axis=0)
    starts = noise[:-1].astype(np.float32)
    rate_sums = (rates[1:] + rates[:-1]).astype(np.float32)
    return _Paths(
        moves=np.hstack([moves, -moves]),
        rates=np.hstack([rates, rates]),
        weights=np.tile(weights / (2 * weights.sum()), 2),
        starts=np.hstack([starts, -starts]),
        rate_sums=np.hstack([rate_sums, rate_sums]),
    )


class _Sweep(NamedTuple):
    """The price to the power 1 - alpha, along each path."""

    before: np.ndarray
    """Its value before each step's noise, in single precision."""
    after: np.ndarray
    """Its value after each step's noise, in single precision."""
    final_square: Array


def _sweep(paths: _Paths, scales: Array, drags: Array) -> _Sweep:
    """Step the price to the power 1 - alpha forwards. The noise moves that level, and the drag lowers its square.

    Half of a step's drag comes before the noise and half after, so neighbouring halves are taken together. The work
    is done in place, as this loop is most of a fit's time: `daxpy(x, y, a=a)` adds a x to y.
    """
    before, after = np.empty((2, *paths.moves.shape), dtype=np.float32)
    joined_drags = np.append(drags, 0) + np.append(0, drags)
    square = np.ones(paths.weights.size)
    zeros = np.zeros_like(square)
    for step in range(_STEPS):
        square = daxpy(paths.rates[step], square, a=-joined_drags[step])
        np.maximum(square, zeros, out=square)
        level = np.sqrt(square, out=square)
        before[step] = level
        level = daxpy(paths.moves[step], level, a=scales[step])
        np.maximum(level, zeros, out=level)
        after[step] = level
        square = np.multiply(level, level, out=level)
    final_square = np.maximum(square - joined_drags[-1] * paths.rates[-1], 0)
    return _Sweep(before, after, final_square)


def _single_column(values: Array) -> np.ndarray:
    """Turn a value for each step into a column in single precision, clipped so that its products stay finite."""
    return np.clip(values, -1e25, 1e12).astype(np.float32)[:, None]


def _no_touch(sweep: _Sweep, paths: _Paths, q: float, scales: Array, half_variances: Array) -> Array:
    """Return each path's chance of not touching zero between its dates. It overwrites `sweep.after`.

    A step touches with the bridge's chance exp(-sqrt(2) before after / (half_variance sqrt(v rate_sum))), where
    v = 1 + e^2 (before / scale - start)^2 / tau is the rate of the variance at a price of zero. Working in place and
    in single precision is ample, and halves the cost.
    """
    with np.errstate(all="ignore"):
        variance = sweep.before * _single_column(1 / scales)
        variance -= paths.starts
        variance *= variance
        variance *= _single_column(_stretch(q) ** 2 / _MIDDLES)
        variance += 1  # this is now v
        variance *= paths.rate_sums

        exponent = sweep.after
        exponent *= sweep.before
        exponent *= _single_column(-np.sqrt(2) / half_variances)
        exponent /= np.sqrt(variance, out=variance)
        np.fmax(exponent, -20, out=exponent)  # anything lower also leaves a chance of 1 in single precision
        touch = np.exp(exponent, out=exponent)
        no_touch = np.subtract(1, touch, out=touch)
        return no_touch.prod(axis=0).astype(float)


class Outcomes(NamedTuple):
    """The discounted price over today's, in rising order, with each value's probability. The first is 0: absorbed."""

    values: Array
    weights: Array
    blur: float
    """The relative change in the strike over which `below` is averaged."""
    cumulative_weights: Array
    cumulative_means: Array
    """The running sum of weight times value."""

    def put(self, strike: Real) -> Real:
        """Return the mean of max(strike - value, 0)."""
        last_below = np.maximum(np.searchsorted(self.values, strike) - 1, 0)
        return strike * self.cumulative_weights[last_below] - self.cumulative_means[last_below]

    def below(self, strike: Real) -> Real:
        """Return the chance of ending below the strike, as the slope of a narrow put spread.

        That slight blur turns a staircase into a curve that a search can follow.
        """
        spread_strikes = np.multiply.outer([1 + self.blur, 1 - self.blur], strike)
        upper_put, lower_put = self.put(spread_strikes)
        return np.clip((upper_put - lower_put) / (2 * self.blur * strike), 0, 1)


def _sorted_outcomes(prices: Array, path_weights: Array, survival: Array, blur: float) -> Outcomes:
    """Sort the paths' final prices, and gather at 0 the part of each path's weight that was absorbed."""
    order = np.argsort(prices)
    absorbed = path_weights @ (1 - survival)
    values = np.append(0, prices[order])
    weights = np.append(absorbed, (path_weights * survival)[order])
    return Outcomes(values, weights, blur, np.cumsum(weights), np.cumsum(weights * values))


@lru_cache(maxsize=48)
def outcomes(sigma: float, q: float, alpha: float, rate: float, time: float, count: int) -> Outcomes:
    """Simulate the price at `time` on `count` paths and their mirrors. One sweep serves every strike.

    The mean may be below 1, so price from puts and never rescale.
    """
    paths = _paths(q, count)
    skew = 1 - alpha
    total_scale = sigma / np.sqrt(2 * (2 - q) * width(q, time))  # sigma sqrt(G)
    elapsed_share = _MIDDLES ** ((3 - q) / 2)  # t / T at the middle of each step
    scales = total_scale * np.exp(-skew * rate * time * elapsed_share)
    half_variances = scales**2 * np.diff(_CLOCK) / 2
    if skew < _LEAST_SKEW:
        drag = half_variances @ (paths.rates[1:] + paths.rates[:-1]) / 2
        prices = np.exp(scales @ paths.moves - drag)
        survival = np.ones_like(paths.weights)
    else:
        sweep = _sweep(paths, skew * scales, alpha * skew * half_variances)
        survival = _no_touch(sweep, paths, q, skew * scales, skew * skew * half_variances)
        log_prices = np.log(np.maximum(sweep.final_square, 1e-300)) / (2 * skew)
        prices = np.exp(np.minimum(log_prices, _MAX_LOG_PRICE))
    return _sorted_outcomes(prices, paths.weights, survival, blur=_BLUR * min(total_scale, 0.5))
