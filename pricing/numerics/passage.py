"""First passage to zero of a Brownian motion with drift.

The motion starts at `distance` > 0, which for a firm is ln(assets / barrier). Every function broadcasts and
needs `time` > 0.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from pricing.numerics.special import log_ndtr, ndtr
from pricing.quantities import Array, Real

_REACH = 9  # standard deviations either side of the mean
_NODES_PER_PANEL = 14


def image(distance: Real, drift: Real, vol: Real, time: Real, level: Real) -> Real:
    """Return the chance of touching zero and ending above `level`, by the method of images.

    It is formed in logarithms, because its factors overflow at low volatility.
    """
    log_tail = log_ndtr((drift * time - distance - level) / (vol * np.sqrt(time)))
    return np.exp(np.minimum(log_tail - 2 * drift * distance / vol**2, 0.0))


def hit(distance: Real, drift: Real, vol: Real, time: Real) -> Real:
    """Return the chance of touching zero by `time`."""
    ends_below = ndtr(-(distance + drift * time) / (vol * np.sqrt(time)))
    return np.minimum(ends_below + image(distance, drift, vol, time, 0.0), 1.0)


def above(distance: Real, drift: Real, vol: Real, time: Real, level: Real = 0.0) -> Real:
    """Return the chance of never touching zero and ending above `level` >= 0."""
    ends_above = ndtr((distance - level + drift * time) / (vol * np.sqrt(time)))
    return np.maximum(ends_above - image(distance, drift, vol, time, level), 0.0)


def below(distance: Real, drift: Real, vol: Real, time: Real, level: Real) -> Real:
    """Return the chance of never touching zero and ending below `level` >= 0."""
    ends_below = ndtr((level - distance - drift * time) / (vol * np.sqrt(time)))
    return np.maximum(ends_below + image(distance, drift, vol, time, level) - hit(distance, drift, vol, time), 0.0)


def discounted_drift(drift: Real, vol: Real, rate: Real) -> Real:
    """Return the drift under the measure whose numeraire is 1 paid at the passage, discounted at `rate`."""
    return -np.sqrt(np.maximum(drift**2 + 2 * vol**2 * rate, 0))


def exponent(drift: Real, vol: Real, rate: float) -> Real:
    """Return g such that exp(g distance) is the value of 1 paid at the passage.

    g = -(drift + sqrt(drift^2 + 2 vol^2 rate)) / vol^2. For a negative drift that sum cancels, so it is rationalised.
    """
    total = np.abs(drift) - discounted_drift(drift, vol, rate)
    direct = -total / vol**2
    rationalised = -2 * rate / (total + 1e-300)
    return np.where(drift >= 0, direct, rationalised)[()]


def paid_at_hit(distance: Real, drift: Real, vol: Real, rate: float, time: Real) -> Real:
    """Return the value of 1 paid at the passage, if that comes by `time`."""
    paid_whenever = np.exp(exponent(drift, vol, rate) * distance)
    return paid_whenever * hit(distance, discounted_drift(drift, vol, rate), vol, time)


def density(distance: Real, drift: Real, vol: Real, time: Real) -> Real:
    """Return the density of the time of the passage."""
    scale = distance / (vol * np.sqrt(2 * np.pi * time**3))
    return scale * np.exp(-((distance + drift * time) ** 2) / (2 * vol**2 * time))


def reach(distance: Real, drift: Real, vol: Real, time: Real) -> tuple[Real, Real]:
    """Return the levels between which a surviving motion ends, for any payoff that grows no faster than e^level."""
    mean = distance + drift * time
    deviation = vol * np.sqrt(time)
    lowest = np.maximum(mean - _REACH * deviation, 0)
    highest = np.maximum(mean + deviation**2, 0) + _REACH * deviation  # e^level shifts the mean up by the variance
    return lowest, highest


@cache
def _quadrature(panels: int) -> tuple[Array, Array]:
    """Return Gauss-Legendre nodes and weights on [0, 1]. Panels are finer at the low end, near the barrier."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES_PER_PANEL)
    crowding = 1 + panels / 12
    edges = np.linspace(0, 1, panels + 1)[:, None] ** crowding
    half_widths = np.diff(edges, axis=0) / 2
    panel_nodes = edges[:-1] + half_widths * (nodes + 1)
    panel_weights = half_widths * weights
    return panel_nodes.ravel(), panel_weights.ravel()


def expectation(
    payoff: Callable[[Array], Array],
    distance: Real,
    drift: Real,
    vol: Real,
    time: Real,
    low: Real,
    high: Real,
    panels: int = 5,
) -> Real:
    """Return the mean payoff at the final level, counting only paths that survive and end between `low` and `high`.

    `payoff` must be smooth there. It is given levels with one more axis than the other arguments. `drift` and `vol`
    are single numbers.
    """
    lowest, highest = reach(distance, drift, vol, time)
    low = np.maximum(low, lowest)
    width = np.maximum(np.minimum(high, highest) - low, 0)
    nodes, weights = _quadrature(panels)
    levels = np.minimum(low, highest)[..., None] + width[..., None] * nodes

    distance = np.asarray(distance)[..., None]
    time = np.asarray(time)[..., None]
    variance = vol**2 * time
    gaussian = np.exp(-((levels - distance - drift * time) ** 2) / (2 * variance))
    never_touched = -np.expm1(-2 * distance * levels / variance)  # for a Brownian bridge that ends at each level
    surviving = gaussian * never_touched
    integrand = payoff(levels) * surviving / np.sqrt(2 * np.pi * variance)
    return width * (integrand @ weights)
