"""Every cell of Tables 2 to 7 in Barone (2011)."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from pricing.analysis.validation.checks import Check, Suite, label, rows
from pricing.market import Case
from pricing.models import Barone

_METHODS = {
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
_FIELDS = {"V": "assets", "Z": "debt", "q": "payout", "sigma": "asset_vol"}


def _parameters(row: Any) -> dict[str, Any]:
    costs = {"tax": row.theta, "bankruptcy_cost": row.alpha} if hasattr(row, "theta") else {}
    return {name: getattr(row, letter) for letter, name in _FIELDS.items()} | {"rate": row.r} | costs


def _figure(firm: Barone, row: Any) -> Any:
    quantity, expiry, strike = row.quantity, getattr(row, "T", np.nan), getattr(row, "K", np.nan)
    if quantity in _METHODS:
        return getattr(firm, _METHODS[quantity])()
    if quantity in _FIELDS:
        return getattr(firm, _FIELDS[quantity])
    if quantity.endswith("_leg") and quantity != "put_default_leg":
        side, leg, _ = quantity.split("_")
        legs = firm._option_legs(np.array(float(strike)), np.array(float(expiry)))
        return legs[["call", "put"].index(side)][["asset", "option", "cash"].index(leg)]
    figures: dict[str, Callable[[], Any]] = {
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
    }
    return figures[quantity]()


def _squared_log_errors(firm: Barone, case: Case) -> dict[tuple[Any, ...], float]:
    """By (quantity, maturity, strike)."""
    pairs: dict[tuple[Any, ...], Any] = {("cds", q.tenor, None): (q.spread, firm.cds_spread(q.tenor)) for q in case.cds}
    for q in case.options:
        life = q.life(case.date)
        pairs["call", round(life, 6), q.strike] = (q.price, firm.call(q.strike or 0, life))
    pairs["equity", None, None] = (case.share_price, firm.equity())
    if case.equity_vol:
        pairs["equity_vol", None, None] = (case.equity_vol, firm.equity_vol())
    return {key: np.log(market / model) ** 2 for key, (market, model) in pairs.items()}


def _check(row: Any, value: float) -> Check:
    return Check(
        label(row, row.quantity, "rating", "date", "Z", "sigma", "T", "K"), row.published, value, row.tolerance
    )


def _from_parameters(table: str) -> Iterator[Check]:
    return (_check(row, _figure(Barone(**_parameters(row)), row)) for row in rows(table))


def _inversion() -> Iterator[Check]:
    for row in rows("barone_table5_inversion"):
        share = {"equity": row.equity, "equity_vol": row.equity_vol, "leverage": row.leverage}
        firm = Barone.from_equity(
            **share, dividend_yield=row.dividend_yield_gross, rate=row.r, tax=row.theta, bankruptcy_cost=row.alpha
        )
        yield _check(row, _figure(firm, row))


def _calibration(table: str, issuer: str) -> Iterator[Check]:
    for row in rows(table):
        case = Case.example(f"{issuer}-{row.date}")
        firm = Barone.in_case(case, _parameters(row))
        if row.quantity == "loss":
            errors = _squared_log_errors(firm, case)
            yield _check(row, sum(errors.values()) + (row.stock_weight - 1) * errors["equity", None, None])
        elif row.quantity.endswith("_sq_log_error"):
            place = (None if np.isnan(value) else round(value, 6) for value in (row.T, row.K))
            yield _check(row, _squared_log_errors(firm, case)[row.quantity.removesuffix("_sq_log_error"), *place])
        else:
            yield _check(row, _figure(firm, row))


_TABLES: dict[str, Callable[[], Iterator[Check]]] = {
    "Table 2: the claims on the firm": partial(_from_parameters, "barone_table2_stakes"),
    "Table 3: default by rating": partial(_from_parameters, "barone_table3_default_prob"),
    "Table 4: options": partial(_from_parameters, "barone_table4_options"),
    "Table 5: the firm behind a share": _inversion,
    "Table 6: Lehman Brothers": partial(_calibration, "barone_table6_lehman", "lehman"),
    "Table 7: General Motors": partial(_calibration, "barone_table7_gm", "gm"),
}
SUITES = [Suite(Barone.key, title, run) for title, run in _TABLES.items()]
