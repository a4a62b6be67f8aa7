"""Reneby (1998): the printed exhibits, and values confirmed by two methods."""

from dataclasses import asdict, replace
from functools import cache

import numpy as np
import pytest

from pricing.analysis.history.study import METHODS, SCENARIOS, run_study
from pricing.models import BlackCox
from pricing.securities import BondOption, CompoundCall, DownAndOutCall, PutableBond
from tests.reference import rows
from tests.reference.reneby import bond_of, firm_of


def black_cox(firm, row):
    terms = {"debt": row.principal, "maturity": row.maturity, "barrier": row.barrier, "barrier_growth": row.alpha}
    return BlackCox(assets=row.assets, asset_vol=row.sigma, rate=row.r, payout=row.beta, **terms).debt_value()


def compound_probability(firm, row):
    """The row gives the assets needed at expiry, so the strike is what the inner call is worth there."""
    then = replace(firm, assets=row.strike, barrier=row.barrier * np.exp(row.alpha * row.expiry))
    strike = DownAndOutCall(row.inner_strike, row.maturity - row.expiry).price(then)
    return CompoundCall(strike, row.expiry, row.inner_strike, row.maturity).exercise_probability(firm)


def option(kind, embedded):
    return lambda firm, row: BondOption(bond_of(row), kind, row.strike, row.expiry, embedded).price(firm)


FIGURES = {
    "equity_expected_return": lambda firm, row: firm.equity_return(),
    "equity_volatility": lambda firm, row: firm.equity_vol(),
    "leverage": lambda firm, row: firm.debt / firm.assets,
    "dividend_yield": lambda firm, row: firm.dividend_yield(),
    "default_probability_real_world": lambda firm, row: firm.real_world_default_probability(row.horizon),
    "endogenous_barrier": lambda firm, row: firm.default_barrier(),
    "implied_assets": lambda firm, row: firm.at_equity(row.equity).assets,
    "bond_price": lambda firm, row: bond_of(row).price(firm),
    "riskfree_bond_price": lambda firm, row: bond_of(row).price(replace(firm, assets=1e18)),
    "credit_discount": lambda firm, row: bond_of(row).value(firm).credit_discount,
    "yield_spread": lambda firm, row: bond_of(row).value(firm).spread,
    "bond_call": option("call", False),
    "bond_put_embedded": option("put", True),
    "bond_put_third_party": option("put", False),
    "putable_bond": lambda firm, row: PutableBond(
        **asdict(bond_of(row)), put_expiry=row.expiry, put_price=row.strike
    ).price(firm),
    "compound_call": lambda firm, row: CompoundCall(row.strike, row.expiry, row.inner_strike, row.maturity).price(firm),
    "compound_probability_risk_neutral": compound_probability,
    "equity_forward": lambda firm, row: firm.option_prices(1, row.expiry).forward,
    "equity_call": lambda firm, row: firm.call(row.strike, row.expiry),
    "equity_put": lambda firm, row: firm.put(row.strike, row.expiry),
    "equity_implied_volatility": lambda firm, row: firm.implied_vol(row.strike, row.expiry),
    "black_cox_bond": black_cox,
}


@pytest.mark.parametrize("table", ["exhibit5", "exhibit6", "endogenous", "ann_taylor", "computed"])
def test_table(table):
    for row in rows(f"reneby_{table}"):
        expected = row.value if table == "computed" else row.published
        assert FIGURES[row.quantity](firm_of(row), row) == pytest.approx(expected, abs=row.tolerance), row


@cache
def summary(firm, days):
    return run_study(firm, days, 1000).summary.set_index(["method", "quantity"])


def name_of(row):
    rank = "senior" if row.psi == 0.58 else "junior"
    return {"sigma": "Asset volatility", "assets": "Assets"}.get(row.quantity, f"{row.maturity:g}-year {rank} bond")


@pytest.mark.xdist_group("study")
@pytest.mark.parametrize("exhibit", [9, 10, 11, 12, 13, 14, 15])
def test_simulation_exhibit(exhibit):
    for row in (row for row in rows("reneby_monte_carlo") if row.exhibit == exhibit):
        firm = replace(firm_of(row), barrier="nominal") if row.barrier == row.debt else firm_of(row)
        found = summary(firm, row.days).loc[METHODS[0 if row.alpha_in_fit else 2], name_of(row)]
        assert found[row.statistic.removeprefix("mean_")] == pytest.approx(row.published, abs=row.tolerance), row


@pytest.mark.xdist_group("study")
def test_exhibit_7_averages_the_four_firms():
    studies = [summary(firm, 250) for firm in list(SCENARIOS.values())[:4]]
    for row in (row for row in rows("reneby_monte_carlo") if row.exhibit == 7):
        cells = [study.loc[METHODS[row.estimator == "vr"], name_of(row)] for study in studies]
        values = [cell["std"] if row.statistic == "std" else abs(cell["mean"] / cell["truth"] - 1) for cell in cells]
        assert np.mean(values) == pytest.approx(row.published, abs=row.tolerance), row


@pytest.mark.xdist_group("study")
def test_the_likelihood_is_unbiased_covers_95_percent_and_beats_the_volatility_restriction():
    study = summary(SCENARIOS["Base case"], 250)
    best, restricted = study.loc[METHODS[0]], study.loc[METHODS[1]]
    vol = best.loc["Asset volatility"]
    sample_bias = 0.2 * 5 / (4 * 249)  # of any standard deviation taken about a fitted mean
    assert vol["mean"] == pytest.approx(0.2 - sample_bias, abs=3 * vol["std"] / np.sqrt(1000))
    assert best["coverage"].between(0.92, 0.97).all()
    assert (restricted["std"] > 4 * best["std"]).all()
