"""Firms that several tests and benchmarks use."""

import numpy as np
import pandas as pd

from pricing.models import Reneby

# Reneby's (1998) base case.
BASE = Reneby(
    assets=1538, debt=1000, barrier=1000, asset_vol=0.2, rate=0.09, payout=0.035, debt_growth=0.05, recovery=0.4,
    equity_recovery=0.05, tax=0.2, risk_price=0.15,
)  # fmt: skip


def random_firms(count):
    """Equity from 1 to 1e12, debt from 0.01 to 100 times that, and volatility from 10% to 150%, corners included."""
    draws = np.random.default_rng(0).random((count, 3))
    draws[:8] = np.indices((2, 2, 2)).reshape(3, -1).T
    equity = 1e12 ** draws[:, 0]
    columns = {
        "Equity": equity,
        "Debt": equity * 100 ** (2 * draws[:, 1] - 1),
        "Volatility (%)": 10 + 140 * draws[:, 2],
    }
    return pd.DataFrame({"Name": [f"Firm {number}" for number in range(count)]} | columns)
