"""Black's formula on a forward, and its inverse. Prices here are undiscounted."""

import numpy as np

from pricing.numerics.special import erfcx, erfinv, ndtr
from pricing.quantities import Real

_ROOT_2 = np.sqrt(2.0)
_ROOT_HALF_PI = np.sqrt(np.pi / 2)
_LOG_ROOT_2_PI = np.log(2 * np.pi) / 2
_MAX_DEVIATION = 16.0  # beyond it a price equals its upper bound in double precision
_BOUND_MARGIN = 1e-14  # a price relatively nearer than this to its upper bound has no volatility
_STAND_IN_FRACTION = 0.1  # iterated on where no volatility exists, so that such an element settles too
_MAX_STEPS = 40
_LAST_STEP = 1e-4  # relative; convergence is quartic, so the next step would be below rounding
_CORRECTIONS = (0.25, 4)  # the least and the most that Newton's step is multiplied by
_FAR_TAIL = 6  # standard deviations, beyond which the plain normal distribution loses digits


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

    It uses Householder's method on the logarithm of the price over sqrt(F K), which is concave in the deviation.
    """
    with np.errstate(all="ignore"):
        fraction_of_bound = time_value / np.minimum(forward, strike)
        exists = (fraction_of_bound > 0) & (fraction_of_bound < 1 - _BOUND_MARGIN) & (np.asarray(expiry) > 0)
        fraction_of_bound = np.where(exists, fraction_of_bound, _STAND_IN_FRACTION)
        log_moneyness = np.where(exists, -np.abs(np.log(forward / strike)), 0.0)
        log_price = np.log(fraction_of_bound) + log_moneyness / 2

        deviation = _first_guess(fraction_of_bound, -log_moneyness)
        for _ in range(_MAX_STEPS):
            step = _householder_step(log_moneyness, deviation, log_price)
            deviation = np.minimum(np.maximum(deviation + step, deviation / 2), _MAX_DEVIATION)
            moving = np.abs(step) > _LAST_STEP * deviation
            if not moving.any():
                break
        return np.where(exists & ~moving, deviation / np.sqrt(expiry), np.nan)[()]


def _first_guess(fraction_of_bound: Real, distance: Real) -> Real:
    """Estimate the deviation from the price and `distance`, |ln(F/K)|, closely enough for two steps to finish.

    At the money the inverse is exact. Away from it the deviation is greater by about the distance over h, whose square
    grows like twice the logarithm of the distance over that exact inverse. The coefficients are a least-squares fit,
    and leave under 5% for deviations up to 4 and strikes up to 9 deviations away.
    """
    at_the_money = 2 * _ROOT_2 * erfinv(fraction_of_bound)
    depth = np.log(at_the_money + distance) - np.log(at_the_money)
    h_squared = 0.805 + depth * (0.253 + 0.167 * depth / (1 + 0.095 * depth))
    if_small = at_the_money + distance / np.sqrt(h_squared)
    guess = if_small / (1 + 0.265 * distance / (1 + 0.908 * depth))
    return np.maximum(guess, at_the_money)


def _householder_step(log_moneyness: Real, deviation: Real, log_price: Real) -> Real:
    """Return the change in the deviation s that takes the normalised price towards exp(`log_price`).

    With x = -|ln(F/K)|, h = x/s and t = s/2, the logarithm of that price has the slope g = 1 / `_price_over_vega`.
    The logarithm of the vega has the slope h^2/s - t/2, and the higher derivatives follow from those two.
    """
    h = log_moneyness / deviation
    t = deviation / 2
    h_squared = h * h
    log_vega = -(h_squared + t * t) / 2 - _LOG_ROOT_2_PI
    ratio = _price_over_vega(log_moneyness, h, t, log_vega)
    newton_step = (log_price - log_vega - np.log(ratio)) * ratio

    slope = 1 / ratio
    h_squared_over_s = h_squared / deviation
    second = h_squared_over_s - t / 2 - slope  # this and the third derivative are over the first
    third = second * (second - slope) - 3 * h_squared_over_s / deviation - 0.25
    bend = newton_step * second
    correction = (1 + bend / 2) / (1 + bend + third * newton_step * newton_step / 6)
    least, most = _CORRECTIONS
    return newton_step * np.minimum(np.maximum(correction, least), most)


def _price_over_vega(log_moneyness: Real, h: Real, t: Real, log_vega: Real) -> Real:
    """Return the normalised price over its slope in the deviation.

    Far in the tail it is a difference of scaled error functions, which keeps its digits and takes twice as long.
    """
    if np.any(t - h > _FAR_TAIL):
        return _ROOT_HALF_PI * (erfcx(-(h + t) / _ROOT_2) - erfcx((t - h) / _ROOT_2))
    root_ratio = np.exp(log_moneyness / 2)
    return (root_ratio * ndtr(h + t) - ndtr(h - t) / root_ratio) * np.exp(-log_vega)
