"""Reneby (1998): the simulation exhibits."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from pricing.analysis.estimation.simulation_study import METHODS, SCENARIOS, run_study
from pricing.analysis.validation.checks import rows
from pricing.analysis.validation.reneby import firm_of


@cache
def summary(firm, days):
    return run_study(firm, days, 1000).summary.set_index(["method", "quantity"])


def name_of(row):
    rank = "senior" if row.psi == 0.58 else "junior"
    return {"sigma": "Asset volatility", "assets": "Assets"}.get(row.quantity, f"{row.maturity:g}-year {rank} bond")


@pytest.mark.slow
@pytest.mark.xdist_group("study")
@pytest.mark.parametrize("exhibit", [9, 10, 11, 12, 13, 14, 15])
def test_simulation_exhibit(exhibit):
    for row in (row for row in rows("reneby_monte_carlo") if row.exhibit == exhibit):
        firm = replace(firm_of(row), barrier="nominal") if row.barrier == row.debt else firm_of(row)
        found = summary(firm, row.days).loc[METHODS[0 if row.alpha_in_fit else 2], name_of(row)]
        assert found[row.statistic.removeprefix("mean_")] == pytest.approx(row.published, abs=row.tolerance), row


@pytest.mark.xdist_group("study")
@pytest.mark.slow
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
