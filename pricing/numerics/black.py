"""Black's formula on a forward, and its inverse. Prices here are undiscounted."""

import numpy as np
from scipy.special import erfcx, erfinv, ndtr

from pricing.quantities import Real

_ROOT_2 = np.sqrt(2.0)
_MAX_DEVIATION = 16.0  # beyond it a price equals its upper bound in double precision


def black(forward: Real, strike: Real, deviation: Real, sign: Real = 1) -> Real:
    """The expected payoff of a call (`sign` 1) or put (-1); `deviation` is volatility times root time."""
    d1 = np.log(forward / strike) / deviation + deviation / 2
    return sign * (forward * ndtr(sign * d1) - strike * ndtr(sign * (d1 - deviation)))


def vega(forward: Real, strike: Real, expiry: Real, vol: Real) -> Real:
    """The slope of `black` in the volatility."""
    deviation = vol * np.sqrt(expiry)
    d1 = np.log(forward / strike) / deviation + deviation / 2
    return forward * np.sqrt(expiry / (2 * np.pi)) * np.exp(-d1 * d1 / 2)


def implied_vol(time_value: Real, forward: Real, strike: Real, expiry: Real) -> Real:
    """The volatility at which the out-of-the-money option is worth `time_value`; NaN where there is none.

    Halley's method on the logarithm of the normalised price, which is concave in the deviation s. With
    x = -|ln(F/K)| that price is exp(-(x/s)^2/2 - s^2/8) times a difference of scaled error functions, so it keeps
    its digits far in the tail. The start is the larger of two lower bounds on s.
    """
    with np.errstate(all="ignore"):
        share = time_value / np.minimum(forward, strike)
        exists = (share > 0) & (share < 1 - 1e-14) & (np.asarray(expiry) > 0)
        share = np.where(exists, share, 0.1)
        x = np.where(exists, -np.abs(np.log(forward / strike)), 0.0)
        target = np.log(share) + x / 2
        s = np.maximum(2 * _ROOT_2 * erfinv(share), -x / np.sqrt(-2 * target))
        for _ in range(40):
            h, t = x / s, s / 2
            gap = (erfcx(-(h + t) / _ROOT_2) - erfcx((t - h) / _ROOT_2)) / 2
            slope = 1 / (np.sqrt(2 * np.pi) * gap)
            step = (target - np.log(gap) + (h * h + t * t) / 2) / slope
            step = step / np.maximum(1 + step * (h * h / s - t / 2 - slope) / 2, 0.25)
            s = np.minimum(np.maximum(s + step, s / 2), _MAX_DEVIATION)
            moving = np.abs(step) > 1e-5 * s  # convergence is cubic, so the next step would be below rounding
            if not moving.any():
                break
        return np.where(exists & ~moving, s / np.sqrt(expiry), np.nan)[()]
