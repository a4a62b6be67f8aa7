"""Each compiled loop against its twin in NumPy, which solves by LAPACK and takes the C library's exponential."""

import os

import numpy as np
import pytest

from pricing import InputError
from pricing.models import JDCEV, HurdYi, HurdYiTerm
from pricing.models.structural.merton_inverse import solve_log_cover
from pricing.numerics import compiled, student_paths


@pytest.fixture
def both_ways(monkeypatch):
    """Gives a function's result with the kernels, and then without them."""
    if not compiled.kernels:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("The kernels are not compiled.")

    def run(function):
        with_kernels = function()
        with monkeypatch.context() as patch:
            patch.setattr(compiled, "kernels", None)
            return with_kernels, function()

    return run


@pytest.mark.parametrize(
    "firm",
    [
        HurdYi(),
        HurdYi(spot=10, vol=0.05, hazard=0.5, power=3),  # a drift so strong that some of the chain's rates are negative
        HurdYi(spot=10, vol=3, hazard=0, rate=-0.05, dividend_yield=0.1),
        HurdYiTerm(spot=10, tenors=[0.7, 3, 10], hazards=[0.2, 0, 0.05]),
        JDCEV(spot=10, beta=3).rough(),
    ],
    ids=["usual", "drifting", "wild", "periods", "rough"],
)
def test_the_forward_equation_is_the_same_in_numpy(both_ways, firm):
    strikes = firm.spot * np.array([[1e-9], [0.3], [1], [1.7], [1e7]])

    def prices():
        puts = firm.put(strikes, [0.02, 1, 4]) / strikes
        dates = [0.1, 1, 5, 30]
        return np.concatenate([puts.ravel(), firm.default_probability(dates), firm.risky_annuity(dates)])

    np.testing.assert_allclose(*both_ways(prices), rtol=1e-9, atol=1e-10)


@pytest.mark.parametrize("count", [256, 2048])
@pytest.mark.parametrize(
    ("sigma", "tail", "elasticity", "years"),
    [(0.2, 1.3, 0.3, 5), (2, 1.6, 0, 30), (0.3, 1, 0.999, 1), (1e-3, 1.2, 0.5, 1e-12)],
)
def test_the_simulation_is_the_same_in_numpy(both_ways, count, sigma, tail, elasticity, years):
    def puts():
        outcomes = student_paths.outcomes.__wrapped__(sigma, tail, elasticity, 0.04, years, count)
        return outcomes.put(np.array([0.01, 0.5, 1, 2]))

    np.testing.assert_allclose(*both_ways(puts), rtol=0, atol=1e-7)  # the chance of a touch is in single precision


def test_mertons_assets_are_the_same_in_numpy(both_ways):
    equities = np.geomspace(1e-12, 1e6, 200)[:, None]
    deviations = np.geomspace(1e-6, 20, 100)
    np.testing.assert_allclose(*both_ways(lambda: solve_log_cover(equities, deviations)), rtol=1e-13, atol=1e-13)


def test_assets_that_cannot_be_found_are_refused():
    with pytest.raises(InputError, match="too extreme"):
        solve_log_cover(np.array([1.0, np.nan]), 0.2)


@pytest.mark.parametrize("masses", [np.ones((1, 4)), np.ones((1, 5), dtype=np.float32), np.ones((1, 10))[:, ::2]])
def test_a_kernel_refuses_an_array_of_another_size_or_kind(both_ways, masses):
    with pytest.raises((TypeError, ValueError), match=r"must hold 5 numbers|contiguous"):
        compiled.kernels.puts(np.arange(1.0, 6), masses, np.zeros(1), np.ones(1), np.empty(1))
