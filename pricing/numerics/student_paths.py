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
import scipy

from pricing.numerics import compiled
from pricing.numerics.special import betaln, ndtri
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
    steps = scipy.fft.idct(normals, axis=0, norm="ortho")
    return ends, np.ascontiguousarray(steps)


class _Paths(NamedTuple):
    """Paths of Omega / sqrt(G), with a row for each step or date and a column for each path.

    Each path also has a mirror, whose moves and starts have the other sign.
    """

    moves: Array
    """The change over each step."""
    rates: Array
    """The rate of the variance at each date."""
    weights: Array
    """The probability of each path, and then of each mirror."""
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
    """Build `count` paths of Omega."""
    ends, steps = _draws(count)
    e = _stretch(q)
    sinh = np.sinh(e * _walk_back(q, q * ends, steps))

    # The ends were drawn from a logistic law, so each is weighted by z's own density over that one.
    stationary_density = np.exp(-_pull(q) / e**2 * np.log1p(sinh[-1] ** 2))
    weights = stationary_density * np.cosh(ends / 2) ** 2

    noise = np.sqrt(_CLOCK)[:, None] / e * sinh
    rates = 1 + sinh**2
    return _Paths(
        moves=np.diff(noise, axis=0),
        rates=rates,
        weights=np.tile(weights / (2 * weights.sum()), 2),
        starts=noise[:-1].astype(np.float32),
        rate_sums=(rates[1:] + rates[:-1]).astype(np.float32),
    )


class _Coefficients(NamedTuple):
    """What a sweep multiplies by at each step. The last three are in single precision."""

    scales: Array
    """Of the noise."""
    drags: Array
    """Half of a step's drag comes before the noise and half after. These join neighbouring halves, one at each date."""
    inverse_scales: np.ndarray
    stretches: np.ndarray
    """e^2 / tau."""
    steepness: np.ndarray
    """-sqrt(2) / half_variance."""


def _coefficients(q: float, scales: Array, drags: Array, half_variances: Array) -> _Coefficients:
    """Work out a sweep's coefficients from each step's scale, half its drag and half its variance."""
    joined_drags = np.zeros(_STEPS + 1)
    joined_drags[:-1] = drags
    joined_drags[1:] += drags
    with np.errstate(all="ignore"):
        of_touch = np.array([1 / scales, _stretch(q) ** 2 / _MIDDLES, -np.sqrt(2) / half_variances])
    keeping_products_finite = of_touch.clip(-1e25, 1e12)
    return _Coefficients(scales, joined_drags, *keeping_products_finite.astype(np.float32))


class _Sweep(NamedTuple):
    """How each path ends, and then each mirror."""

    final_square: Array
    """Of the price to the power 1 - alpha."""
    no_touch: Array
    """The chance of not touching zero between the dates."""


def _sweep(paths: _Paths, coefficients: _Coefficients) -> _Sweep:
    """Step the price to the power 1 - alpha forwards. The noise moves that level, and the drag lowers its square.

    This is most of a fit's time, so it has a compiled twin. Here the work is done in place: `daxpy(x, y, a=a)` adds
    a x to y.
    """
    if compiled.kernels:
        sweep = _Sweep(*np.empty((2, paths.weights.size)))
        compiled.kernels.sweep(paths.moves, paths.rates, paths.starts, paths.rate_sums, *coefficients, *sweep)
        return sweep

    count = paths.moves.shape[1]
    before, after = np.empty((2, _STEPS, 2, count), dtype=np.float32)
    square = np.ones((2, count))
    zeros = np.zeros_like(square)
    for step in range(_STEPS):
        square -= coefficients.drags[step] * paths.rates[step]
        np.maximum(square, zeros, out=square)
        level = np.sqrt(square, out=square)
        before[step] = level
        scipy.linalg.blas.daxpy(paths.moves[step], level[0], a=coefficients.scales[step])
        scipy.linalg.blas.daxpy(paths.moves[step], level[1], a=-coefficients.scales[step])
        np.maximum(level, zeros, out=level)
        after[step] = level
        square = np.multiply(level, level, out=level)
    final_square = np.maximum(square - coefficients.drags[-1] * paths.rates[-1], 0)
    return _Sweep(final_square.ravel(), _no_touch(before, after, paths, coefficients).ravel())


def _no_touch(before: np.ndarray, after: np.ndarray, paths: _Paths, coefficients: _Coefficients) -> Array:
    """Return each path's chance of not touching zero between its dates. It overwrites `after`.

    `before` and `after` are the levels around each step's noise, indexed [step, path or mirror, path].
    A step touches with the bridge's chance exp(-sqrt(2) before after / (half_variance sqrt(v rate_sum))), where
    v = 1 + e^2 (before / scale - start)^2 / tau is the rate of the variance at a price of zero. Working in place and
    in single precision is ample, and halves the cost.
    """
    with np.errstate(all="ignore"):
        variance = before * coefficients.inverse_scales[:, None, None]
        variance[:, 0] -= paths.starts
        variance[:, 1] += paths.starts
        variance *= variance
        variance *= coefficients.stretches[:, None, None]
        variance += 1  # this is now v
        variance *= paths.rate_sums[:, None]

        exponent = after
        exponent *= before
        exponent *= coefficients.steepness[:, None, None]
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
        noise = scales @ paths.moves
        prices = np.exp(np.concatenate([noise - drag, -noise - drag]))
        survival = np.ones_like(paths.weights)
    else:
        coefficients = _coefficients(q, skew * scales, alpha * skew * half_variances, skew * skew * half_variances)
        final_square, survival = _sweep(paths, coefficients)
        log_prices = np.log(np.maximum(final_square, 1e-300)) / (2 * skew)
        prices = np.exp(np.minimum(log_prices, _MAX_LOG_PRICE))
    return _sorted_outcomes(prices, paths.weights, survival, blur=_BLUR * min(total_scale, 0.5))
