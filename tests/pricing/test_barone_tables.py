"""Every cell of Tables 2 to 7 in Barone (2011)."""

import numpy as np
import pytest

from pricing import Case
from pricing.models import Barone
from tests.reference import rows

METHODS = {
    "equity": "equity",
    "bond": "debt_value",
    "third_parties": "bankruptcy_claim",
    "tax_claim": "tax_claim",
    "barrier": "default_barrier",
    "leverage": "leverage",
    "dividend_yield_gross": "dividend_yield",
    "equity_vol": "equity_vol",
    "default_option": "default_option",
    "default_option_vol": "default_option_vol",
    "bond_yield": "bond_yield",
    "recovery": "recovery_rate",
}
FIELDS = {"V": "assets", "Z": "debt", "q": "payout", "sigma": "asset_vol"}


def parameters(row):
    costs = {"tax": row.theta, "bankruptcy_cost": row.alpha} if hasattr(row, "theta") else {}
    return {name: getattr(row, letter) for letter, name in FIELDS.items()} | {"rate": row.r} | costs


def figure(firm, quantity, expiry=None, strike=None):
    if quantity in METHODS:
        return getattr(firm, METHODS[quantity])()
    if quantity in FIELDS:
        return getattr(firm, FIELDS[quantity])
    if quantity.endswith("_leg") and quantity != "put_default_leg":
        side, leg, _ = quantity.split("_")
        legs = firm._option_legs(np.array(float(strike)), np.array(float(expiry)))
        return legs[["call", "put"].index(side)][["asset", "option", "cash"].index(leg)]
    return {
        "default_prob": lambda: firm.default_probability(expiry),
        "survival_prob": lambda: 1 - firm.default_probability(expiry),
        "average_intensity": lambda: firm.average_intensity(expiry),
        "cds_spread": lambda: firm.cds_spread(expiry),
        "critical_value": lambda: firm.at_equity(strike).assets,
        "call": lambda: firm.call(strike, expiry),
        "put": lambda: firm.put(strike, expiry),
        "put_default_leg": lambda: strike * np.exp(-firm.rate * expiry) * firm.default_probability(expiry),
        "call_minus_put": lambda: firm.call(strike, expiry) - firm.put(strike, expiry),
        "parity_rhs": lambda: (firm.option_prices(strike, expiry).forward - strike) * np.exp(-firm.rate * expiry),
    }[quantity]()


def check(row, value):
    assert value == pytest.approx(row.published, abs=row.tolerance), row


@pytest.mark.parametrize("table", ["table2_stakes", "table3_default_prob", "table4_options"])
def test_tables_from_parameters(table):
    for row in rows(f"barone_{table}"):
        check(row, figure(Barone(**parameters(row)), row.quantity, getattr(row, "T", None), getattr(row, "K", None)))


def test_table_5_inversion():
    for row in rows("barone_table5_inversion"):
        firm = Barone.from_equity(
            equity=row.equity,
            equity_vol=row.equity_vol,
            leverage=row.leverage,
            dividend_yield=row.dividend_yield_gross,
            rate=row.r,
            tax=row.theta,
            bankruptcy_cost=row.alpha,
        )
        check(row, figure(firm, row.quantity, row.T, row.K))


def squared_log_errors(firm, case):
    """By (quantity, maturity, strike)."""
    pairs = {("cds", q.tenor, None): (q.spread, firm.cds_spread(q.tenor)) for q in case.cds}
    for q in case.options:
        life = q.life(case.date)
        pairs["call", round(life, 6), q.strike] = (q.price, firm.call(q.strike, life))
    pairs["equity", None, None] = (case.share_price, firm.equity())
    if case.equity_vol:
        pairs["equity_vol", None, None] = (case.equity_vol, firm.equity_vol())
    return {key: np.log(market / model) ** 2 for key, (market, model) in pairs.items()}


@pytest.mark.parametrize(("table", "issuer"), [("table6_lehman", "lehman"), ("table7_gm", "gm")])
def test_calibration_tables_on_the_bundled_examples(table, issuer):
    for row in rows(f"barone_{table}"):
        case = Case.example(f"{issuer}-{row.date}")
        firm = Barone.in_case(case, parameters(row))
        if row.quantity == "loss":
            errors = squared_log_errors(firm, case)
            check(row, sum(errors.values()) + (row.stock_weight - 1) * errors["equity", None, None])
        elif row.quantity.endswith("_sq_log_error"):
            place = (None if np.isnan(value) else round(value, 6) for value in (row.T, row.K))
            check(row, squared_log_errors(firm, case)[row.quantity.removesuffix("_sq_log_error"), *place])
        else:
            check(row, figure(firm, row.quantity, row.T, row.K))
