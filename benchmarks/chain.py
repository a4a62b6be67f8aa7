"""A simulated listed chain."""

import numpy as np

from pricing import Case
from pricing.models import HurdYi

_SPOT = 100
_RATE = 0.05


def listed_chain() -> Case:
    """Simulate calls and puts at 50 strikes and 15 expiries, quoted to the cent.

    A dividend gives both kinds an early-exercise premium to remove.
    """
    firm = HurdYi(spot=_SPOT, rate=_RATE, dividend_yield=0.02, hazard=0.02, vol=0.4, vol_share=0.5, power=1)
    days = np.geomspace(14, 900, 15).round()
    lives = days[:, None] / 365
    log_moneyness = np.linspace(-0.9, 0.9, 50) * np.sqrt(lives)
    strikes = (_SPOT * np.exp(log_moneyness)).round(2)
    prices = firm.option_prices(strikes, lives)

    quotes = []
    for option_type, sign, values in (("call", 1, prices.call), ("put", -1, prices.put)):
        for life, strike, value in zip(prices.expiry.flat, prices.strike.flat, values.flat, strict=True):
            exercise_value = sign * (_SPOT - strike)
            mid = max(value, exercise_value)
            bid = max(round(0.99 * mid - 0.01, 2), 0)
            ask = round(1.01 * mid + 0.01, 2)
            quotes.append({"maturity": life, "type": option_type, "strike": strike, "bid": bid, "ask": ask})
    return Case.from_dict({"share_price": _SPOT, "rates": [{"tenor": 1, "rate": _RATE}], "options": quotes})
