"""Reneby's (1998) base case."""

from pricing.models import Reneby

BASE = Reneby(
    assets=1538, debt=1000, barrier=1000, asset_vol=0.2, rate=0.09, payout=0.035, debt_growth=0.05, recovery=0.4,
    equity_recovery=0.05, tax=0.2, risk_price=0.15,
)  # fmt: skip
