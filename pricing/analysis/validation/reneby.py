"""Reneby (1998): the printed exhibits, and values confirmed by two methods."""

import math
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from pricing.analysis.validation.checks import Check, Suite, label, rows
from pricing.models import BlackCox, Reneby
from pricing.securities import Bond, BondOption, CompoundCall, DownAndOutCall, PutableBond

_RISKLESS_ASSETS = 1e18  # so far above the barrier that the firm never defaults


def firm_of(row: Any) -> Reneby:
    """Build a row's firm. Its assets are 1 where the figure does not depend on them."""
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


def _bond(row: Any) -> Bond:
    return Bond(row.maturity, row.coupon_rate, row.frequency, row.psi, row.principal)


def _black_cox(firm: Reneby, row: Any) -> float:
    """Value the row's bond in Black and Cox's firm. It takes `firm` only to match the other figures."""
    black_cox = BlackCox(
        assets=row.assets,
        debt=row.principal,
        asset_vol=row.sigma,
        maturity=row.maturity,
        rate=row.r,
        payout=row.beta,
        barrier=row.barrier,
        barrier_growth=row.alpha,
    )
    return black_cox.debt_value()


def _putable_bond(firm: Reneby, row: Any) -> float:
    bond = PutableBond(**asdict(_bond(row)), put_expiry=row.expiry, put_price=row.strike)
    return bond.price(firm)


def _compound_probability(firm: Reneby, row: Any) -> float:
    """Give the probability that a compound call is exercised.

    The row gives the assets needed at expiry, so the strike is what the inner call is worth there.
    """
    firm_at_expiry = replace(firm, assets=row.strike, barrier=row.barrier * np.exp(row.alpha * row.expiry))
    strike = DownAndOutCall(row.inner_strike, row.maturity - row.expiry).price(firm_at_expiry)
    return CompoundCall(strike, row.expiry, row.inner_strike, row.maturity).exercise_probability(firm)


def _bond_option(firm: Reneby, row: Any, *, kind: Literal["call", "put"], embedded: bool) -> float:
    return BondOption(_bond(row), kind, row.strike, row.expiry, embedded).price(firm)


_FIGURES: dict[str, Callable[[Reneby, Any], Any]] = {
    "equity_expected_return": lambda firm, row: firm.equity_return(),
    "equity_volatility": lambda firm, row: firm.equity_vol(),
    "leverage": lambda firm, row: firm.debt / firm.assets,
    "dividend_yield": lambda firm, row: firm.dividend_yield(),
    "default_probability_real_world": lambda firm, row: firm.real_world_default_probability(row.horizon),
    "endogenous_barrier": lambda firm, row: firm.default_barrier(),
    "implied_assets": lambda firm, row: firm.at_equity(row.equity).assets,
    "bond_price": lambda firm, row: _bond(row).price(firm),
    "riskfree_bond_price": lambda firm, row: _bond(row).price(replace(firm, assets=_RISKLESS_ASSETS)),
    "credit_discount": lambda firm, row: _bond(row).value(firm).credit_discount,
    "yield_spread": lambda firm, row: _bond(row).value(firm).spread,
    "bond_call": partial(_bond_option, kind="call", embedded=False),
    "bond_put_embedded": partial(_bond_option, kind="put", embedded=True),
    "bond_put_third_party": partial(_bond_option, kind="put", embedded=False),
    "putable_bond": _putable_bond,
    "compound_call": lambda firm, row: CompoundCall(row.strike, row.expiry, row.inner_strike, row.maturity).price(firm),
    "compound_probability_risk_neutral": _compound_probability,
    "equity_forward": lambda firm, row: firm.option_prices(1, row.expiry).forward,
    "equity_call": lambda firm, row: firm.call(row.strike, row.expiry),
    "equity_put": lambda firm, row: firm.put(row.strike, row.expiry),
    "equity_implied_volatility": lambda firm, row: firm.implied_vol(row.strike, row.expiry),
    "black_cox_bond": _black_cox,
}


def _table(name: str, *, black_cox: bool = False) -> Iterator[Check]:
    """Check a table's rows for Reneby's model or, with `black_cox`, its rows for Black and Cox's."""
    for row in rows(f"reneby_{name}"):
        is_black_cox = row.quantity == "black_cox_bond"
        if is_black_cox != black_cox:
            continue
        text = label(row, row.quantity, "assets", "sigma", "horizon", "maturity", "psi", "strike")
        expected = row.value if name == "computed" else row.published
        figure = _FIGURES[row.quantity]
        yield Check(text, expected, figure(firm_of(row), row), row.tolerance)


SUITES = [
    Suite(Reneby.key, "Exhibit 5: the share and default", partial(_table, "exhibit5")),
    Suite(Reneby.key, "Exhibit 6: bonds", partial(_table, "exhibit6")),
    Suite(Reneby.key, "The endogenous barrier", partial(_table, "endogenous")),
    Suite(Reneby.key, "Ann Taylor", partial(_table, "ann_taylor")),
    Suite(Reneby.key, "Options on bonds, assets and the share", partial(_table, "computed"), published=False),
    Suite(BlackCox.key, "The bond", partial(_table, "computed", black_cox=True), published=False),
]
