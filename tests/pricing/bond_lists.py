"""Invented bonds, priced on a known curve."""

import datetime as dt

import numpy as np

from pricing import Case
from pricing.market.bond_yields import priced_bond
from pricing.market.cds import bootstrap
from pricing.market.records import BondQuote

RATES = [{"tenor": tenor, "rate": rate} for tenor, rate in ((1, 0.05), (3, 0.044), (5, 0.041), (10, 0.04))]
BARE = Case(issuer="Acme Corp", ticker="ACME", date="2024-04-08", rates=RATES)
CURVE = bootstrap([1, 3, 5, 10], [0.01, 0.014, 0.017, 0.02], 0.4, BARE.zero_curve())


def fair_quote(maturity, coupon, curve=CURVE, **fields):
    """Sum the payments that survive, and the recovery day by day."""
    quote = BondQuote(maturity_date=maturity, coupon=coupon, price=100, **fields)
    bond = priced_bond(quote.replace(call_date=None), BARE.date, BARE.zero_curve())
    discount = BARE.zero_curve().discount
    times = bond.payments.times
    days = np.arange(round(365 * times[-1]) + 1) / 365
    value = bond.payments.amounts @ (discount(times) * (1 - curve.default_probability(times)))
    value += 40 * discount(days[1:] - 0.5 / 365) @ np.diff(curve.default_probability(days))
    return quote.replace(price=value / discount(2 / 365) - bond.accrued)


def bond_case(count=20):
    maturities = [BARE.date + dt.timedelta(days=round(days)) for days in np.linspace(270, 3600, count)]
    return BARE.replace(
        bonds=[fair_quote(day, 0.03 + 0.005 * (at % 7), amount=1000) for at, day in enumerate(maturities)]
    )
