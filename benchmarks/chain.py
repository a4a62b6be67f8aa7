"""A simulated listed chain."""

import numpy as np

from pricing import Case
from pricing.models import HurdYi


def listed_chain() -> Case:
    """Calls and puts at 50 strikes and 15 expiries, quoted to the cent. A dividend makes both kinds American."""
    firm = HurdYi(spot=100, rate=0.05, dividend_yield=0.02, hazard=0.02, vol=0.4, vol_share=0.5, power=1)
    lives = np.geomspace(14, 900, 15).round()[:, None] / 365
    prices = firm.option_prices((100 * np.exp(np.linspace(-0.9, 0.9, 50) * np.sqrt(lives))).round(2), lives)
    quotes = []
    for kind, sign, values in (("call", 1, prices.call), ("put", -1, prices.put)):
        for life, strike, value in zip(prices.expiry.flat, prices.strike.flat, values.flat, strict=True):
            mid = max(value, sign * (100 - strike))
            bid, ask = max(round(0.99 * mid - 0.01, 2), 0), round(1.01 * mid + 0.01, 2)
            quotes.append({"maturity": life, "type": kind, "strike": strike, "bid": bid, "ask": ask})
    return Case.from_dict({"share_price": 100, "rates": [{"tenor": 1, "rate": 0.05}], "options": quotes})
