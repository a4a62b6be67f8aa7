"""Black's formula on a forward, and its inverse. Prices here are undiscounted."""

import numpy as np
from scipy.special import erfcx, erfinv, ndtr

from pricing.quantities import Real

_ROOT_2 = np.sqrt(2.0)
_MAX_DEVIATION = 16.0  # beyond it a price equals its upper bound in double precision
_BOUND_MARGIN = 1e-14  # a price relatively nearer than this to its upper bound has no volatility
_STAND_IN_FRACTION = 0.1  # iterated on where no volatility exists, so that such an element settles too
_MAX_STEPS = 40
_LAST_STEP = 1e-5  # relative; convergence is cubic, so the next step would be below rounding
_LEAST_CORRECTION = 0.25  # keeps Halley's step within four times Newton's


def black(forward: Real, strike: Real, deviation: Real, sign: Real = 1) -> Real:
    """Return the expected payoff of a call (`sign` 1) or put (-1). `deviation` is volatility times root time."""
    d1 = np.log(forward / strike) / deviation + deviation / 2
    d2 = d1 - deviation
    return sign * (forward * ndtr(sign * d1) - strike * ndtr(sign * d2))


def vega(forward: Real, strike: Real, expiry: Real, vol: Real) -> Real:
    """Return the slope of `black` in the volatility."""
    deviation = vol * np.sqrt(expiry)
    d1 = np.log(forward / strike) / deviation + deviation / 2
    return forward * np.sqrt(expiry / (2 * np.pi)) * np.exp(-d1 * d1 / 2)


def implied_vol(time_value: Real, forward: Real, strike: Real, expiry: Real) -> Real:
    """Find the volatility at which the out-of-the-money option is worth `time_value`, or NaN where there is none.

    It uses Halley's method on the logarithm of the price over sqrt(F K), which is concave in the deviation. The start
    is the larger of two lower bounds on the deviation.
    """
    with np.errstate(all="ignore"):
        fraction_of_bound = time_value / np.minimum(forward, strike)
        exists = (fraction_of_bound > 0) & (fraction_of_bound < 1 - _BOUND_MARGIN) & (np.asarray(expiry) > 0)
        fraction_of_bound = np.where(exists, fraction_of_bound, _STAND_IN_FRACTION)
        log_moneyness = np.where(exists, -np.abs(np.log(forward / strike)), 0.0)
        log_price = np.log(fraction_of_bound) + log_moneyness / 2

        at_the_money_bound = 2 * _ROOT_2 * erfinv(fraction_of_bound)
        tail_bound = -log_moneyness / np.sqrt(-2 * log_price)
        deviation = np.maximum(at_the_money_bound, tail_bound)
        for _ in range(_MAX_STEPS):
            step = _halley_step(log_moneyness, deviation, log_price)
            deviation = np.minimum(np.maximum(deviation + step, deviation / 2), _MAX_DEVIATION)
            moving = np.abs(step) > _LAST_STEP * deviation
            if not moving.any():
                break
        return np.where(exists & ~moving, deviation / np.sqrt(expiry), np.nan)[()]


def _halley_step(log_moneyness: Real, deviation: Real, log_price: Real) -> Real:
    """Return the change in the deviation s that takes the normalised price towards exp(`log_price`).

    With x = -|ln(F/K)|, h = x/s and t = s/2, that price is exp(-(h^2 + t^2)/2) times a difference of scaled error
    functions, so it keeps its digits far in the tail.
    """
    h = log_moneyness / deviation
    t = deviation / 2
    difference = (erfcx(-(h + t) / _ROOT_2) - erfcx((t - h) / _ROOT_2)) / 2
    slope = 1 / (np.sqrt(2 * np.pi) * difference)
    newton_step = (log_price - np.log(difference) + (h * h + t * t) / 2) / slope
    curvature_over_slope = h * h / deviation - t / 2 - slope
    return newton_step / np.maximum(1 + newton_step * curvature_over_slope / 2, _LEAST_CORRECTION)
