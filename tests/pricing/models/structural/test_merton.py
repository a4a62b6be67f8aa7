"""Merton's model against published examples, independent values and hard inputs."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from pricing.analysis.validation.checks import rows
from pricing.models import Merton


@pytest.mark.parametrize("row", rows("merton_computed"), ids=lambda row: row.case)
def test_computed_values_and_their_inversions(row):
    firm = Merton(assets=row.A, debt=row.L, asset_vol=row.sigma, maturity=row.M, rate=row.r)
    assert firm.recovery_rate() == pytest.approx(1 + np.expm1(-row.spread * row.M) / row.pd, rel=row.tolerance)

    found = Merton.from_equity(equity=row.equity, equity_vol=row.equity_vol, debt=row.L, maturity=row.M, rate=row.r)
    assert found.values() == pytest.approx(firm.values(), rel=row.inverse_tolerance)
    other = replace(firm, assets=1, debt=1, asset_vol=0.5)
    found = other.with_share(equity=row.equity, equity_vol=row.equity_vol, leverage=row.A / row.equity)
    assert found.values() == pytest.approx(firm.values(), rel=row.inverse_tolerance)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6, 1e12])
def test_hull_example_in_any_money_unit(unit):
    """Hull, Options, Futures, and Other Derivatives, Example 24.3, recomputed to more digits than it prints."""
    firm = Merton.from_equity(equity=3 * unit, equity_vol=0.8, debt=10 * unit, maturity=1, rate=0.05)
    assert firm.assets / unit == pytest.approx(12.395387, abs=5e-7)
    assert firm.asset_vol == pytest.approx(0.2123047, abs=5e-8)
    assert firm.default_probability(1) == pytest.approx(0.1269712, abs=5e-8)
    assert firm.debt_value() / unit == pytest.approx(9.395387, abs=5e-7)


def test_matlab_example_as_one_array():
    """The five firms in the documentation of MATLAB's `mertonmodel`."""
    drift = [0.0306, 0.03, 0.031, 0.0302, 0.0305]
    firms = Merton.from_equity(
        equity=[2.6406e7, 2.6817e7, 3.977e7, 2.947e7, 2.528e7],
        equity_vol=[0.7103, 0.3929, 0.3121, 0.4595, 0.6181],
        debt=[4e7, 3.5e7, 3.5e7, 3.2e7, 4e7],
        maturity=1,
        rate=0.05,
    )
    assert firms.assets / 1e7 == pytest.approx([6.4210, 6.0109, 7.3063, 5.9906, 6.3231], abs=5e-5)
    assert firms.asset_vol == pytest.approx([0.3010, 0.1753, 0.1699, 0.2263, 0.2511], abs=5e-5)
    assert firms.distance_to_default(drift) == pytest.approx([1.5237, 3.1679, 4.4298, 2.7916, 1.8196], abs=5e-5)
    assert firms.real_world_default_probability(1, drift) == pytest.approx(
        [0.0638, 0.0008, 0, 0.0026, 0.0344], abs=5e-5
    )


def test_assets_below_the_debt_are_a_valid_answer():
    firm = Merton.from_equity(equity=1e9, equity_vol=0.9, debt=50e9, maturity=1, rate=0.03)
    assert firm.assets == pytest.approx(49.3637e9, abs=5e4)
    assert firm.asset_vol == pytest.approx(0.023689, abs=5e-7)
    assert firm.default_probability(1) == pytest.approx(0.23764, abs=5e-6)


def test_inversion_reprices_a_wide_population():
    random = np.random.default_rng(1)
    equity = 10 ** random.uniform(0, 12, 20_000)
    vol, debt = random.uniform(0.02, 4, equity.size), equity * 10 ** random.uniform(-4, 4, equity.size)
    maturity, rate = 10 ** random.uniform(-1, 1.3, equity.size), random.uniform(-0.01, 0.15, equity.size)
    firms = Merton.from_equity(equity=equity, equity_vol=vol, debt=debt, maturity=maturity, rate=rate)
    s, owed = firms.asset_vol * np.sqrt(maturity), debt * np.exp(-rate * maturity)
    d1 = np.log(firms.assets / owed) / s + s / 2
    np.testing.assert_allclose(firms.assets * norm.cdf(d1) - owed * norm.cdf(d1 - s), equity, rtol=1e-8)
    np.testing.assert_allclose(firms.asset_vol * firms.assets * norm.cdf(d1) / equity, vol, rtol=1e-8)


def test_a_bad_element_is_named():
    with pytest.raises(ValueError, match=r"equity_vol\[1\] is -0\.3"):
        Merton.from_equity(equity=[3, 4], equity_vol=[0.8, -0.3], debt=10, maturity=1, rate=0.05)


def test_curves_describe_the_same_firm_with_its_debt_due_then():
    firm = Merton(assets=100, debt=70, asset_vol=0.25, maturity=5, rate=0.05)
    assert firm.defaults_at_maturity()
    due_earlier = replace(firm, maturity=2)
    assert firm.cds_spread(2) == pytest.approx(-np.log((100 - due_earlier.equity()) / 70) / 2 - 0.05)


def test_an_option_expiring_with_the_debt_is_a_call_on_the_assets():
    firm = Merton(assets=100, debt=70, asset_vol=0.25, maturity=5, rate=0.05)
    assert firm.call(30, 5) == pytest.approx(replace(firm, debt=100).equity(), rel=1e-10)
    with pytest.raises(ValueError, match="past the debt's maturity"):
        firm.call(30, 6)


def test_greeks_satisfy_the_pricing_equation():
    firm = Merton(assets=100, debt=70, asset_vol=0.25, maturity=5, rate=0.05)
    spot, greeks = firm.equity(), firm.greeks("put", 45, 1)
    total = greeks.theta + 0.05 * spot * greeks.delta + (firm.equity_vol() * spot) ** 2 * greeks.gamma / 2
    assert total == pytest.approx(0.05 * greeks.price, abs=1e-4)
