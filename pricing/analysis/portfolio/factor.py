"""The states of the world, given which names default independently."""

from collections.abc import Iterator

import numpy as np

from pricing.numerics.special import chdtri, ndtr, ndtri, stdtrit
from pricing.quantities import Array

_WORST = -6.5  # standard deviations of the common factor
_BEST = 5.0
_POINTS = 2584  # two Fibonacci numbers running, which spread points evenly over a rectangle
_STRIDE = 1597
_CHI_SQUARED_TAILS = (1 - 1e-9, 1e-7)  # the chances of lying above the range's two ends
_LEAST_PROBABILITY = 1e-30  # SciPy's quantile of Student's t fails far below this
_NEGLIGIBLE = 1e-11


class Factor:
    """Nodes and weights for the common factor, and for the common scale that makes it Student's t."""

    def __init__(self, probability: Array, correlation: Array, degrees_of_freedom: float | None) -> None:
        self._loading = np.sqrt(correlation)
        self._own_deviation = np.sqrt(1 - correlation)
        if degrees_of_freedom is None:
            self._thresholds = ndtri(probability)
            factors, scales, weights = _gaussian_nodes(correlation)
        else:
            quantiles = stdtrit(degrees_of_freedom, np.maximum(probability, _LEAST_PROBABILITY))
            self._thresholds = np.where(probability < 1, quantiles, np.inf)
            factors, scales, weights = _student_nodes(degrees_of_freedom)
        matters = weights > _NEGLIGIBLE * weights.sum()
        self._factors = factors[matters]
        self._scales = scales[matters]
        self._weights = weights[matters] / weights[matters].sum()

    def states(self) -> Iterator[tuple[float, Array]]:
        """Yield each state's weight, with every name's default probability in it."""
        for weight, factor, scale in zip(self._weights, self._factors, self._scales, strict=True):
            yield weight, ndtr((scale * self._thresholds - self._loading * factor) / self._own_deviation)


def _gaussian_nodes(correlation: Array) -> tuple[Array, Array, Array]:
    """Use the trapezoid rule. A long list's loss follows the factor sharply, so it needs close nodes."""
    sharpness = correlation / (1 - correlation)
    step = 1 / np.sqrt(16 + sharpness.max() + sharpness.sum() / 9)
    factors = np.arange(_WORST, _BEST + step, step)
    return factors, np.ones_like(factors), np.exp(-(factors**2) / 2)


def _student_nodes(degrees_of_freedom: float) -> tuple[Array, Array, Array]:
    """Use a lattice over the factor and the logarithm of the chi-squared variable."""
    index = np.arange(_POINTS)
    factors = _WORST + (_BEST - _WORST) * (index + 0.5) / _POINTS
    lowest, highest = np.log(chdtri(degrees_of_freedom, _CHI_SQUARED_TAILS))
    log_chi_squared = lowest + (highest - lowest) * (index * _STRIDE % _POINTS + 0.5) / _POINTS
    chi_squared = np.exp(log_chi_squared)
    log_density = (degrees_of_freedom * log_chi_squared - chi_squared - factors**2) / 2
    return factors, np.sqrt(chi_squared / degrees_of_freedom), np.exp(log_density - log_density.max())
