"""First passage to zero of a Brownian motion with drift.

The motion starts at `distance` > 0, which for a firm is ln(assets / barrier). Every function broadcasts and
needs `time` > 0.
"""

import numpy as np
from scipy.special import log_ndtr, ndtr

from pricing.quantities import Real


def _image(distance: Real, drift: Real, vol: Real, time: Real, level: Real) -> Real:
    """The chance of touching zero and ending above `level`. Formed in logarithms: its factors overflow at low vol."""
    tail = log_ndtr((drift * time - distance - level) / (vol * np.sqrt(time)))
    return np.exp(np.minimum(tail - 2 * drift * distance / vol**2, 0.0))


def hit(distance: Real, drift: Real, vol: Real, time: Real) -> Real:
    """The chance of touching zero by `time`."""
    ends_below = ndtr(-(distance + drift * time) / (vol * np.sqrt(time)))
    return np.minimum(ends_below + _image(distance, drift, vol, time, 0.0), 1.0)


def above(distance: Real, drift: Real, vol: Real, time: Real, level: Real = 0.0) -> Real:
    """The chance of never touching zero and ending above `level` >= 0."""
    ends_above = ndtr((distance - level + drift * time) / (vol * np.sqrt(time)))
    return np.maximum(ends_above - _image(distance, drift, vol, time, level), 0.0)


def below(distance: Real, drift: Real, vol: Real, time: Real, level: Real) -> Real:
    """The chance of never touching zero and ending below `level` >= 0."""
    ends_below = ndtr((level - distance - drift * time) / (vol * np.sqrt(time)))
    return np.maximum(ends_below + _image(distance, drift, vol, time, level) - hit(distance, drift, vol, time), 0.0)


def discounted_drift(drift: Real, vol: Real, rate: Real) -> Real:
    """The drift under the measure whose numeraire is 1 paid at the passage, discounted at `rate`."""
    return -np.sqrt(drift**2 + 2 * vol**2 * rate)


def exponent(drift: float, vol: float, rate: float) -> float:
    """g such that exp(g distance) is the value of 1 paid at the passage. Each branch avoids a cancellation."""
    root = -float(discounted_drift(drift, vol, rate))
    return -(drift + root) / vol**2 if drift >= 0 else -2 * rate / (root - drift)


def paid_at_hit(distance: Real, drift: float, vol: float, rate: float, time: Real) -> Real:
    """The value of 1 paid at the passage, if that comes by `time`."""
    return np.exp(exponent(drift, vol, rate) * distance) * hit(distance, discounted_drift(drift, vol, rate), vol, time)
