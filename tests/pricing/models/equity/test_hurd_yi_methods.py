"""The paper's own methods, against its print."""

from dataclasses import replace

import numpy as np
import pytest

from pricing.analysis.validation.checks import rows
from pricing.analysis.validation.others import hurd_yi_of
from pricing.models.equity.hurd_yi_methods import BASES, gram_charlier, moments, monte_carlo
from tests.pricing.models.equity.test_jump_models import FORD


@pytest.mark.parametrize("table", ["table2_bonds", "table3_calls", "table4_long_bonds"])
def test_both_approximations_on_bonds_and_calls(table):
    for row in rows(f"hurd_yi_{table}"):
        if row.method in ("A1", "A2"):
            expansion = ("moments", 2) if row.method == "A1" else ("local", 3)
            estimate = gram_charlier(hurd_yi_of(row), np.array([getattr(row, "K", 1.0)]), row.T, *expansion)
            value = (
                estimate.calls[0]
                if "calls" in table
                else np.exp(-row.r * row.T) * (row.R + (1 - row.R) * estimate.survival)
            )
            assert value == pytest.approx(row.recomputed, abs=1e-6), row
            assert np.isnan(row.tolerance) or value == pytest.approx(row.published, abs=row.tolerance), row


def test_higher_orders_diverge():
    third, fourth = (gram_charlier(FORD, np.array([7.55]), 1, "moments", order).survival for order in (3, 4))
    assert (third, fourth) == (pytest.approx(1.135, abs=5e-4), pytest.approx(-4.19, abs=5e-3))


@pytest.mark.parametrize("base", BASES)
def test_near_black_scholes_each_order_comes_closer_to_the_pde(base):
    firm, strikes = (
        replace(FORD, hazard=0.01, vol=0.2, vol_share=0.05, power=0.5, dividend_yield=0.02),
        np.array([6.5, 7.5, 8.5]),
    )
    errors = [
        np.abs(gram_charlier(firm, strikes, 0.5, base, order).calls - firm.call(strikes, 0.5)).max() for order in (0, 4)
    ]
    assert errors[1] < min(errors[0] / 5, 1e-4)


def test_the_first_moment_solves_its_equation_also_where_the_rates_coincide():
    firm = replace(FORD, rate=-(FORD.vol_floor() ** 2) * (FORD.power + 1) / 2)
    feed = firm.power * (firm.hazard + firm.vol**2 * firm.vol_share * (firm.power + 1) / 2)
    assert moments(firm, 2)[:2] == pytest.approx([1, 1 + 2 * feed])


def test_monte_carlo_agrees_with_the_converged_values():
    estimate = monte_carlo(FORD, np.array([7.55]), 0.5)
    assert estimate.survival == pytest.approx(0.958798, abs=4 * estimate.survival_error)
    assert estimate.calls[0] == pytest.approx(0.990824, abs=4 * estimate.call_errors[0])
