"""What every model returns for European options on the share."""

from typing import NamedTuple

import numpy as np

from pricing.numerics import black
from pricing.quantities import Array, Real

_LEAST_RELATIVE_ERROR = 1e-12
"""No price is trusted more closely than this share of its upper bound."""


class OptionPrices(NamedTuple):
    """Calls and puts, with the model's own forward and discount factor. The fields broadcast together."""

    strike: Real
    expiry: Real
    """In years."""
    call: Real
    put: Real
    forward: Real
    """The share's forward price for the expiry, with a defaulted share counted as 0."""
    discount: Real
    """Today's value of 1 paid at the expiry."""
    error: Real
    """A bound on the numerical error of the prices, in money."""

    def implied_vol(self, *, clamp: bool = False) -> Real:
        """Return Black volatilities on the model's forward, so that calls and puts agree.

        The result is NaN where the price lies within its error of a bound. With `clamp` such a price is moved just
        inside instead, which gives a search something continuous to work with.
        """
        out_of_the_money = np.where(self.strike >= self.forward, self.call, self.put)
        time_value = out_of_the_money / self.discount
        ceiling = np.minimum(self.strike, self.forward)
        error = np.maximum(self.error / self.discount, _LEAST_RELATIVE_ERROR * ceiling)
        margin = np.minimum(error, ceiling / 4)  # however large the error, some prices stay between the margins
        clamped = np.minimum(np.maximum(time_value, margin), ceiling - margin)
        usable = clamped if clamp else np.where(clamped == time_value, time_value, np.nan)
        return black.implied_vol(usable, self.forward, self.strike, self.expiry)


def expiring_today(strike: Array, spot: Real) -> OptionPrices:
    """Price options that have no time left, and so are worth their payoff."""
    return OptionPrices(
        strike=strike,
        expiry=0.0,
        call=np.maximum(spot - strike, 0),
        put=np.maximum(strike - spot, 0),
        forward=spot,
        discount=1.0,
        error=0.0,
    )


class Greeks(NamedTuple):
    """An option's price and its slopes, each per unit of the input."""

    price: Real
    delta: Real
    """The slope in the share price."""
    gamma: Real
    """The slope of delta in the share price."""
    vega: Real
    """The slope in the model's volatility parameter, with the share price held."""
    theta: Real
    """The change per year that passes, with the share price held."""
    rho: Real
    """The slope in the rate, with the share price held."""
