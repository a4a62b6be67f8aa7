"""Root finding on whole arrays."""

from collections.abc import Callable

import numpy as np

from pricing.errors import InputError
from pricing.quantities import Real

_MAX_STEPS = 200


def newton(
    function: Callable[[Real], tuple[Real, Real]], low: Real, high: Real, start: Real, tolerance: Real = 1e-13
) -> Real:
    """Where `function`, negative at `low` and positive at `high`, is zero.

    `function` returns its value and slope. A step that would leave the bracket becomes a bisection, so every
    element converges. SciPy's array root finders take about a millisecond to set up, which a fit cannot spare.
    """
    x = start
    with np.errstate(all="ignore"):
        for _ in range(_MAX_STEPS):
            value, slope = function(x)
            positive = value > 0
            low, high = np.where(positive, low, x), np.where(positive, x, high)
            guess = x - value / slope
            margin = tolerance * (1 + np.abs(x))
            settled = np.abs(guess - x) <= margin
            if settled.all():
                return guess[()]
            x = np.where(settled | ((guess > low) & (guess < high)), guess, (low + high) / 2)
            if (settled | (high - low <= margin)).all() and np.isfinite(value).all():
                return x[()]
    raise InputError("No solution was found: the inputs are too extreme to compute with.")
