"""A quick sketch of Borland's share price against its assets, for charts. Each exact point would cost a search.

A "move" is the logarithm of the factor by which today's assets are multiplied.
"""

import numpy as np
import scipy

from pricing.quantities import Array

# Where the few priced firms lie, as shares of the lowest move and of the highest.
_FALLS = np.array([1, 0.6, 0.35, 0.15])
_RISES = np.array([0, 0.4, 1])
_TODAY = len(_FALLS)  # the index of the firm that has not moved

_DEVIATIONS_BELOW_DEBT = 2.5
_LOWEST_FACTOR = 0.03
_LEAST_RESOLVED_PRICE = 1e-4  # of today's; the simulation cannot price a cheaper share
_TINY = 1e-300
_GRID_POINTS = 400


def sketch_moves(*, debt_ratio: float, noise_scale: float, noise_deviation: float, highest: float) -> Array:
    """Choose the moves at which to price the share, from well below the debt up to the factor `highest`.

    `debt_ratio` is the debt's riskless value over the assets, and `noise_deviation` is that of the noise at maturity.
    """
    reach = _DEVIATIONS_BELOW_DEBT * noise_scale * noise_deviation
    lowest = max(min(debt_ratio, 1) * (1 - reach), _LOWEST_FACTOR)
    return np.append(np.log(lowest) * _FALLS, np.log(highest) * _RISES)


def interpolate_moves(moves: Array, rough_prices: Array, spot: float, equity: Array) -> tuple[Array, Array]:
    """Return the move that gives each share price in `equity`, and the slope of ln(share price) in the move there.

    `rough_prices` are the share prices at `moves`, and are scaled so that today's is `spot`. The results are NaN
    below the lowest price that can be resolved.
    """
    rough_spot = rough_prices[_TODAY]
    resolved = (rough_prices > _LEAST_RESOLVED_PRICE * rough_spot) | (moves >= 0)
    prices = np.maximum(rough_prices[resolved], _TINY) / max(rough_spot, _TINY) * spot
    log_price = scipy.interpolate.CubicSpline(moves[resolved], np.log(prices))

    # The spline is inverted on a fine grid, along which it is made never to fall.
    grid = np.linspace(moves[resolved][0], moves[-1], _GRID_POINTS)
    rising_log_prices = np.maximum.accumulate(log_price(grid))
    move = np.interp(np.log(equity), rising_log_prices, grid, left=np.nan)
    return move, log_price(move, 1)
