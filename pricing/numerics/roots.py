"""Root finding on whole arrays."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType

import numpy as np

from pricing.errors import InputError
from pricing.quantities import Real

_MAX_STEPS = 200


def elementwise() -> ModuleType:
    """Import SciPy's array solvers. Unlike its other parts, this one does not load by itself on first use."""
    return import_module("scipy.optimize.elementwise")


def newton(
    function: Callable[[Real], tuple[Real, Real]], low: Real, high: Real, start: Real, tolerance: Real = 1e-13
) -> Real:
    """Find where `function`, negative at `low` and positive at `high`, is zero.

    `function` returns its value and slope. A step that would leave the bracket becomes a bisection, so every
    element converges. SciPy's array root finders take about a millisecond to set up, which a fit cannot spare.
    """
    point = start
    with np.errstate(all="ignore"):
        for _ in range(_MAX_STEPS):
            value, slope = function(point)
            guess = point - value / slope
            margin = tolerance * (1 + np.abs(point))
            settled = np.abs(guess - point) <= margin
            if settled.all():
                return guess[()]

            past_root = value > 0
            low = np.where(past_root, low, point)
            high = np.where(past_root, point, high)
            in_bracket = (guess > low) & (guess < high)
            point = np.where(settled | in_bracket, guess, (low + high) / 2)
            bracket_closed = high - low <= margin
            if (settled | bracket_closed).all() and np.isfinite(value).all():
                return point[()]
    raise InputError("No solution was found: the inputs are too extreme to compute with.")
