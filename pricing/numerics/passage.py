"""First passage to zero of a Brownian motion with drift.

The motion starts at `distance` > 0, which for a firm is ln(assets / barrier). Every function broadcasts and
needs `time` > 0.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import log_ndtr, ndtr

from pricing.quantities import Array, Real


def image(distance: Real, drift: Real, vol: Real, time: Real, level: Real) -> Real:
    """The chance of touching zero and ending above `level`. Formed in logarithms: its factors overflow at low vol."""
    tail = log_ndtr((drift * time - distance - level) / (vol * np.sqrt(time)))
    return np.exp(np.minimum(tail - 2 * drift * distance / vol**2, 0.0))


def hit(distance: Real, drift: Real, vol: Real, time: Real) -> Real:
    """The chance of touching zero by `time`."""
    ends_below = ndtr(-(distance + drift * time) / (vol * np.sqrt(time)))
    return np.minimum(ends_below + image(distance, drift, vol, time, 0.0), 1.0)


def above(distance: Real, drift: Real, vol: Real, time: Real, level: Real = 0.0) -> Real:
    """The chance of never touching zero and ending above `level` >= 0."""
    ends_above = ndtr((distance - level + drift * time) / (vol * np.sqrt(time)))
    return np.maximum(ends_above - image(distance, drift, vol, time, level), 0.0)


def below(distance: Real, drift: Real, vol: Real, time: Real, level: Real) -> Real:
    """The chance of never touching zero and ending below `level` >= 0."""
    ends_below = ndtr((level - distance - drift * time) / (vol * np.sqrt(time)))
    return np.maximum(ends_below + image(distance, drift, vol, time, level) - hit(distance, drift, vol, time), 0.0)


def discounted_drift(drift: Real, vol: Real, rate: Real) -> Real:
    """The drift under the measure whose numeraire is 1 paid at the passage, discounted at `rate`."""
    return -np.sqrt(np.maximum(drift**2 + 2 * vol**2 * rate, 0))


def exponent(drift: Real, vol: Real, rate: float) -> Real:
    """g such that exp(g distance) is the value of 1 paid at the passage. Each branch avoids a cancellation."""
    total = np.abs(drift) - discounted_drift(drift, vol, rate)
    return np.where(drift >= 0, -total / vol**2, -2 * rate / (total + 1e-300))[()]


def paid_at_hit(distance: Real, drift: Real, vol: Real, rate: float, time: Real) -> Real:
    """The value of 1 paid at the passage, if that comes by `time`."""
    return np.exp(exponent(drift, vol, rate) * distance) * hit(distance, discounted_drift(drift, vol, rate), vol, time)


def density(distance: Real, drift: Real, vol: Real, time: Real) -> Real:
    """The density of the time of the passage."""
    return (
        distance
        / (vol * np.sqrt(2 * np.pi * time**3))
        * np.exp(-((distance + drift * time) ** 2) / (2 * vol**2 * time))
    )


def reach(distance: Real, drift: Real, vol: Real, time: Real) -> tuple[Real, Real]:
    """The levels between which a surviving motion ends, for all that matters to a payoff that grows like e^level."""
    centre, spread = distance + drift * time, vol * np.sqrt(time)
    return np.maximum(centre - 9 * spread, 0), np.maximum(centre + spread**2, 0) + 9 * spread


@cache
def _rule(panels: int) -> tuple[Array, Array]:
    """Gauss-Legendre panels on [0, 1], finer at the low end, where the barrier bends everything."""
    nodes, weights = np.polynomial.legendre.leggauss(14)
    edges = np.linspace(0, 1, panels + 1)[:, None] ** (1 + panels / 12)
    widths = np.diff(edges, axis=0) / 2
    return (edges[:-1] + widths * (nodes + 1)).ravel(), (widths * weights).ravel()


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
    """The mean of `payoff` of the final level, counting only paths that survive and end between `low` and `high`.

    `payoff` must be smooth there. It is given levels with one more axis than the other arguments.
    """
    least, most = reach(distance, drift, vol, time)
    low, (nodes, weights) = np.maximum(low, least), _rule(panels)
    width = np.maximum(np.minimum(high, most) - low, 0)
    levels, time = np.minimum(low, most)[..., None] + width[..., None] * nodes, np.asarray(time)[..., None]
    variance = vol**2 * time
    surviving = np.exp(-((levels - distance - drift * time) ** 2) / (2 * variance)) * -np.expm1(
        -2 * distance * levels / variance
    )
    return width * ((payoff(levels) * surviving / np.sqrt(2 * np.pi * variance)) @ weights)
