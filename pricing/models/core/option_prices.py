"""What every model returns for European options on the share."""

from typing import NamedTuple

import numpy as np

from pricing.numerics import black
from pricing.quantities import Real


class OptionPrices(NamedTuple):
    """Calls and puts, with the model's own forward and discount factor. `error` bounds the prices' numerical error."""

    strike: Real
    expiry: Real
    call: Real
    put: Real
    forward: Real
    discount: Real
    error: Real

    def implied_vol(self, *, clamp: bool = False) -> Real:
        """Black volatilities on the model's forward, so that calls and puts agree.

        NaN where the price lies within its error of a bound. With `clamp` such a price is moved just inside
        instead, which gives a search something continuous to work with.
        """
        value = np.where(self.strike >= self.forward, self.call, self.put) / self.discount
        ceiling = np.minimum(self.strike, self.forward)
        margin = np.minimum(np.maximum(self.error / self.discount, 1e-12 * ceiling), ceiling / 4)
        inside = np.minimum(np.maximum(value, margin), ceiling - margin)
        return black.implied_vol(
            inside if clamp else np.where(inside == value, value, np.nan), self.forward, self.strike, self.expiry
        )


class Greeks(NamedTuple):
    """An option's price and its slopes, each per unit of the input."""

    price: Real
    delta: Real
    """In the share price."""
    gamma: Real
    vega: Real
    """In the model's volatility parameter, with the share price held."""
    theta: Real
    """Per year that passes, with the share price held."""
    rho: Real
    """In the rate, with the share price held."""
