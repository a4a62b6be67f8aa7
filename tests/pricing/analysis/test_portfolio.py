"""A book's loss, against enumeration, binomials and Basel's tables."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from pricing import InputError, portfolio_loss

FACTORS, WEIGHTS = np.polynomial.hermite_e.hermegauss(150)
WEIGHTS = WEIGHTS / WEIGHTS.sum()


def given_factor(thresholds, correlation):
    return stats.norm.cdf((thresholds - np.sqrt(correlation) * FACTORS[:, None]) / np.sqrt(1 - correlation))


def in_tail(chances, confidence):
    """How much of each outcome's chance is among the worst. Outcomes come with the losses rising."""
    return np.clip(np.cumsum(chances) - confidence, 0, chances)


@pytest.mark.parametrize("confidence", [0.5, 0.99, 0.9999])
def test_a_short_list_against_every_combination_of_defaults(confidence):
    random = np.random.default_rng(1)
    losses = random.uniform(1, 100, 8)
    probability = np.array([0.0004, 0.002, 0.01, 0.08, 0.3, 0.5, 0.8, 1])
    correlation = random.uniform(0, 0.5, 8)
    defaults = np.array(sorted(product((0, 1), repeat=8), key=lambda row: losses @ row))
    states = given_factor(stats.norm.ppf(probability), correlation)[:, None]
    chances = WEIGHTS @ np.where(defaults, states, 1 - states).prod(axis=2)
    tail = in_tail(chances, confidence)

    found = portfolio_loss(2 * losses, probability, 0.5, correlation=correlation, confidence=confidence)
    assert found.value_at_risk == pytest.approx((defaults @ losses)[np.argmax(tail > 0)], rel=2e-4)
    assert found.contributions == pytest.approx(losses * (tail @ defaults) / (1 - confidence), rel=1e-3)
    assert found.contributions.sum() == pytest.approx(found.expected_shortfall)
    assert found.losses @ found.probabilities == pytest.approx(found.expected_loss, rel=1e-4)


@pytest.mark.parametrize("degrees", [None, 4])
def test_equal_names_against_binomials(degrees):
    counts = np.arange(101)
    thresholds, weights = np.array([stats.norm.ppf(0.01)]), np.ones(1)
    if degrees:
        scales = np.linspace(0.01, 3, 150)
        thresholds, weights = stats.t.ppf(0.01, degrees) * scales, stats.chi.pdf(2 * scales, degrees)
    states = np.clip(given_factor(thresholds, 0.2), 1e-100, 1)
    chances = stats.binom.pmf(counts[:, None, None], 100, states) @ weights @ WEIGHTS / weights.sum()
    tail = in_tail(chances, 0.999)
    found = portfolio_loss([1] * 100, 0.01, 1, correlation=0.2, degrees_of_freedom=degrees)
    assert found.value_at_risk == np.argmax(tail > 0)
    assert found.expected_shortfall == pytest.approx(counts @ tail / 0.001, rel=1e-3)


def test_a_long_list_nears_the_large_pool_and_a_rare_loss_counts_in_the_shortfall():
    long = portfolio_loss([1] * 3000, 0.01, 1, correlation=0.2)
    assert long.large_pool_value_at_risk < long.value_at_risk < 1.005 * long.large_pool_value_at_risk
    assert long.effective_names == pytest.approx(3000)
    rare = portfolio_loss(100, 0.0004, 0.45)
    assert (rare.value_at_risk, rare.expected_shortfall) == pytest.approx((0, 18), rel=1e-5)


def test_a_name_that_all_but_cannot_default_adds_nothing_under_students_t():
    found = portfolio_loss([1, 100], [0.1, 1e-300], 1, degrees_of_freedom=3)
    assert found.contributions == pytest.approx([1, 0], abs=1e-6)


def test_risk_weights_are_those_of_the_basel_committees_annex_5():
    found = portfolio_loss(100, [1e-6, 0.001, 0.01, 0.03], 0.45)
    assert found.risk_weights == pytest.approx([0.1965, 0.2965, 0.9232, 1.2844], abs=6e-5)
    assert found.irb_capital == pytest.approx(8 * found.risk_weights.sum())


@pytest.mark.parametrize("exposure", [[], [0, 5]])
def test_a_list_that_can_lose_nothing(exposure):
    found = portfolio_loss(exposure, [0.1, 0][: len(exposure)], 0.6)
    assert (found.expected_loss, found.value_at_risk, found.expected_shortfall) == (0, 0, 0)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("exposure", [1, -1]),
        ("default_probability", [0.1, 0.1, 0.1]),
        ("loss_given_default", float("nan")),
        ("correlation", 1),
        ("confidence", 99),
        ("degrees_of_freedom", 2),
        ("maturity", 7),
    ],
)
def test_a_wrong_argument_is_named(name, value):
    arguments = {"exposure": [1, 2], "default_probability": 0.1, "loss_given_default": 0.5}
    with pytest.raises(InputError, match=name):
        portfolio_loss(**arguments | {name: value})
