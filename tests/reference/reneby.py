"""The firms and bonds of the rows in reneby_*.csv."""

import math

from pricing.models import Reneby
from pricing.securities import Bond

BASE = Reneby(
    assets=1538, debt=1000, barrier=1000, asset_vol=0.2, rate=0.09, payout=0.035, debt_growth=0.05, recovery=0.4,
    equity_recovery=0.05, tax=0.2, risk_price=0.15,
)  # fmt: skip


def firm_of(row):
    return Reneby(
        assets=1 if math.isnan(row.assets) else row.assets,
        debt=row.debt,
        barrier="endogenous" if math.isnan(row.barrier) else row.barrier,
        asset_vol=row.sigma,
        rate=row.r,
        payout=row.beta,
        debt_growth=row.alpha,
        recovery=row.delta,
        equity_recovery=row.epsilon,
        tax=row.zeta,
        risk_price=row.market_price_of_risk,
    )


def bond_of(row):
    return Bond(row.maturity, row.coupon_rate, row.frequency, row.psi, row.principal)
