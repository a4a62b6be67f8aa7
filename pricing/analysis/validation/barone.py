"""Every cell of Tables 2 to 7 in Barone (2011)."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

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
"""The method of `Barone` that gives each quantity which needs no strike or expiry."""
_FIELDS = {"V": "assets", "Z": "debt", "q": "payout", "sigma": "asset_vol"}
_OPTION_SIDES = ("call", "put")
_OPTION_LEGS = ("asset", "option", "cash")
"""In the order of `Barone._option_legs`."""


class _Quote(NamedTuple):
    """Which market figure an error belongs to. The maturity is rounded, so that a table's matches a case's."""

    quantity: str
    maturity: float | None = None
    strike: float | None = None


def _parameters(row: Any) -> dict[str, Any]:
    """Read a row's firm from the paper's letters."""
    parameters = {name: getattr(row, letter) for letter, name in _FIELDS.items()}
    parameters["rate"] = row.r
    if hasattr(row, "theta"):
        parameters["tax"] = row.theta
        parameters["bankruptcy_cost"] = row.alpha
    return parameters


def _figure(firm: Barone, row: Any) -> Any:
    """Compute the quantity that a row names."""
    quantity = row.quantity
    expiry = getattr(row, "T", np.nan)
    strike = getattr(row, "K", np.nan)
    if quantity in _METHODS:
        return getattr(firm, _METHODS[quantity])()
    if quantity in _FIELDS:
        return getattr(firm, _FIELDS[quantity])
    if quantity.endswith("_leg") and quantity != "put_default_leg":
        side, leg, _ = quantity.split("_")
        legs = firm._option_legs(np.array(float(strike)), np.array(float(expiry)))
        return legs[_OPTION_SIDES.index(side)][_OPTION_LEGS.index(leg)]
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


def _squared_log_errors(firm: Barone, case: Case) -> dict[_Quote, float]:
    """Give ln(market / model)^2 for each of the case's quotes, its share price and its volatility."""
    assert case.share_price
    ratios = {}
    for cds in case.cds:
        ratios[_Quote("cds", cds.tenor)] = cds.spread / firm.cds_spread(cds.tenor)
    for option in case.options:
        life = option.life(case.date)
        ratios[_Quote("call", round(life, 6), option.strike)] = option.price / firm.call(option.strike or 0, life)
    ratios[_Quote("equity")] = case.share_price / firm.equity()
    if case.equity_vol:
        ratios[_Quote("equity_vol")] = case.equity_vol / firm.equity_vol()
    return {quote: np.log(ratio) ** 2 for quote, ratio in ratios.items()}


def _check(row: Any, ours: float) -> Check:
    text = label(row, row.quantity, "rating", "date", "Z", "sigma", "T", "K")
    return Check(text, row.published, ours, row.tolerance)


def _from_parameters(table: str) -> Iterator[Check]:
    """Check a table whose rows each give a firm's parameters."""
    for row in rows(table):
        firm = Barone(**_parameters(row))
        yield _check(row, _figure(firm, row))


def _inversion() -> Iterator[Check]:
    """Check the firms that are found from their shares."""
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
        yield _check(row, _figure(firm, row))


def _rounded(value: float) -> float | None:
    """Round a cell as a `_Quote` has it. A blank is None."""
    return None if np.isnan(value) else round(value, 6)


def _calibration(table: str, issuer: str) -> Iterator[Check]:
    """Check the paper's fitted firms, and their misses on the example cases' quotes."""
    for row in rows(table):
        case = Case.example(f"{issuer}-{row.date}")
        firm = Barone.in_case(case, _parameters(row))
        if row.quantity == "loss":
            errors = _squared_log_errors(firm, case)
            extra_weight = row.stock_weight - 1  # the sum already counts the share once
            ours = sum(errors.values()) + extra_weight * errors[_Quote("equity")]
        elif row.quantity.endswith("_sq_log_error"):
            quote = _Quote(row.quantity.removesuffix("_sq_log_error"), _rounded(row.T), _rounded(row.K))
            ours = _squared_log_errors(firm, case)[quote]
        else:
            ours = _figure(firm, row)
        yield _check(row, ours)


_TABLES: dict[str, Callable[[], Iterator[Check]]] = {
    "Table 2: the claims on the firm": partial(_from_parameters, "barone_table2_stakes"),
    "Table 3: default by rating": partial(_from_parameters, "barone_table3_default_prob"),
    "Table 4: options": partial(_from_parameters, "barone_table4_options"),
    "Table 5: the firm behind a share": _inversion,
    "Table 6: Lehman Brothers": partial(_calibration, "barone_table6_lehman", "lehman"),
    "Table 7: General Motors": partial(_calibration, "barone_table7_gm", "gm"),
}
SUITES = [Suite(Barone.key, title, run) for title, run in _TABLES.items()]
