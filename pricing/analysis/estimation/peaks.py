"""Finding the peaks of likelihoods that are tabulated over rising volatilities."""

import numpy as np

from pricing.quantities import Array

DECISIVE = 10.0
"""The gain in log likelihood that one peak needs to rule out another."""

NO_PEAK = -1
"""The index of a second peak where there is none."""


def last_true(marks: np.ndarray) -> np.ndarray:
    """Give the index of the last true value in each row, or of the last column where none is true."""
    return marks.shape[1] - 1 - marks[:, ::-1].argmax(axis=1)


def with_neighbours(values: Array, indices: np.ndarray) -> Array:
    """Take three values from each row: that at the row's index, between those on either side of it."""
    return np.take_along_axis(values, indices[:, None] + np.array([-1, 0, 1]), axis=1)


def peak_offset(values: Array) -> Array:
    """Find where a parabola through each row's three evenly spaced values tops out, in steps from the middle one.

    The answer is at most one step. Where the parabola has no top, it is the offset of the highest value.
    """
    with np.errstate(all="ignore"):
        left, middle, right = values.T
        bend = 2 * middle - left - right
        has_top = np.isfinite(bend) & (bend > 0)
        top = np.clip((right - left) / (2 * bend), -1, 1)
        return np.where(has_top, top, values.argmax(axis=-1) - 1)


def last_and_other_peak(values: Array) -> tuple[np.ndarray, np.ndarray]:
    """Find in each row the index of the last local maximum, and that of the highest other one or else NO_PEAK.

    A row with no local maximum gives its highest inner value as the last.
    """
    inner = values[:, 1:-1]
    is_peak = (inner >= values[:, :-2]) & (inner > values[:, 2:])
    heights = np.where(is_peak, inner, -np.inf)
    is_finite_peak = np.isfinite(heights)
    last = np.where(is_finite_peak.any(axis=1), last_true(is_finite_peak), inner.argmax(axis=1))

    heights[np.arange(len(heights)), last] = -np.inf
    has_other = np.isfinite(heights).any(axis=1)
    # `inner` starts at the second column of `values`.
    return last + 1, np.where(has_other, heights.argmax(axis=1) + 1, NO_PEAK)
