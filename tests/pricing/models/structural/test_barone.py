"""Barone's model against its invariants, second methods and hard inputs."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from pricing.market.cds import SurvivalCurve
from pricing.models import Barone

BASE = Barone(assets=100, debt=50, asset_vol=0.2, rate=0.055, payout=0.035, tax=0.35, bankruptcy_cost=0.05)
FIRMS = [
    BASE,
    Barone(assets=168.6, debt=200.5, asset_vol=0.1836, rate=0.04388, payout=0.0001),
    Barone(assets=462.6, debt=588.7, asset_vol=0.1282, rate=0.03568, payout=0.0439),
    Barone(assets=100, debt=30, asset_vol=0.6, rate=0.02, payout=0.06, tax=0, bankruptcy_cost=0.5),
    Barone(assets=100, debt=90, asset_vol=0.01, rate=0.03, payout=0.05),
]
each_firm = pytest.mark.parametrize("firm", FIRMS)
TIMES = np.array([0.25, 1, 5, 10, 30])


def drift(firm):
    return firm.rate - firm.payout - firm.asset_vol**2 / 2


def distance(firm):
    return np.log(firm.assets / firm.default_barrier())


@each_firm
def test_claims_add_up_to_the_assets(firm):
    assert sum(firm.claims().values()) == pytest.approx(firm.assets, rel=1e-12)


@each_firm
def test_tax_and_bankruptcy_cost_move_only_what_they_should(firm):
    assert replace(firm, bankruptcy_cost=0.7).equity() == firm.equity()
    taxed = replace(firm, tax=0.2)
    for method in ("default_barrier", "leverage", "equity_vol"):
        assert getattr(taxed, method)() == pytest.approx(getattr(firm, method)(), rel=1e-12)
    assert taxed.default_probability(TIMES) == pytest.approx(firm.default_probability(TIMES), rel=1e-12)
    assert taxed.cds_spread(TIMES) == pytest.approx(firm.cds_spread(TIMES), rel=1e-12)


@each_firm
def test_equity_solves_the_pricing_equation(firm):
    v, r, q = firm.assets, firm.rate, firm.payout
    left = firm.asset_vol**2 * v**2 * firm.gamma() / 2 + (r - q) * v * firm.delta() - r * firm.equity()
    assert left + firm.cash_dividend_yield() * firm.equity() == pytest.approx(0, abs=1e-11)
    up, down = (replace(firm, assets=v * (1 + step)) for step in (1e-5, -1e-5))
    assert (up.equity() - down.equity()) / (2e-5 * v) == pytest.approx(firm.delta(), rel=1e-7)


@each_firm
def test_the_barrier_maximises_equity_and_pastes_smoothly(firm):
    barrier, g = firm.default_barrier(), -firm.default_option_vol() / firm.asset_vol
    for other in barrier * np.array([0.9, 0.99, 1.01, 1.1]):
        assert (1 - firm.tax) * (
            firm.assets - firm.debt + (firm.debt - other) * (firm.assets / other) ** g
        ) < firm.equity()
    near = replace(firm, assets=barrier * (1 + 1e-7))
    assert near.equity() == pytest.approx((1 - firm.tax) * barrier * (1 - g) * 1e-14 / 2, rel=1e-5)
    assert near.delta() < 1e-6
    assert near.equity_vol() == pytest.approx(2 * firm.asset_vol / 1e-7, rel=1e-5)
    assert near.cds_spread(5) == pytest.approx(8 * (1 - firm.recovery_rate()), rel=1e-3)


@each_firm
def test_bounds_on_leverage_volatility_and_delta(firm):
    assert firm.leverage() >= 1
    assert firm.asset_vol <= firm.equity_vol() <= firm.leverage() * firm.asset_vol
    assert 0 < firm.delta() <= 1 - firm.tax


@each_firm
def test_default_probability_and_leg_match_the_passage_density(firm):
    x, mu, sigma = distance(firm), drift(firm), firm.asset_vol

    def density(t, rate):
        return np.exp(-rate * t) * x / (sigma * t**1.5) * norm.pdf((x + mu * t) / (sigma * np.sqrt(t)))

    for time in TIMES:
        probability, leg = (quad(density, 0, time, args=(r,), epsabs=1e-13, limit=200)[0] for r in (0, firm.rate))
        assert firm.default_probability(time) == pytest.approx(probability, abs=1e-9)
        assert firm.default_leg(time) == pytest.approx(leg, abs=1e-9)
        assert np.exp(-firm.rate * time) * probability - 1e-9 <= firm.default_leg(time) <= probability + 1e-9
    driftless = 2 * norm.cdf(-x / (1e3 * sigma))  # it nears 1 only like 1 / sqrt(T)
    limit = driftless if abs(mu) < 1e-12 else np.exp(-2 * max(mu, 0) * x / sigma**2)
    assert firm.default_probability(1e6) == pytest.approx(limit, abs=1e-6)
    assert firm.default_leg(1e6) == pytest.approx(firm.default_option() / (firm.debt - firm.default_barrier()))


@each_firm
def test_the_general_cds_pricer_agrees_with_the_closed_form_leg(firm):
    assert SurvivalCurve.default_leg(firm, TIMES) == pytest.approx(firm.default_leg(TIMES), rel=1e-4, abs=1e-12)


@each_firm
def test_real_world_probability_keeps_the_barrier_and_changes_the_drift(firm):
    assert firm.real_world_default_probability(TIMES, firm.rate) == pytest.approx(firm.default_probability(TIMES))
    x, mu, s = distance(firm), drift(firm) + 0.03, firm.asset_vol * np.sqrt(5)
    expected = norm.cdf(-(x + 5 * mu) / s) + np.exp(-2 * mu * x / firm.asset_vol**2) * norm.cdf((5 * mu - x) / s)
    assert firm.real_world_default_probability(5, firm.rate + 0.03) == pytest.approx(expected, rel=1e-9)


@each_firm
@pytest.mark.parametrize(("moneyness", "expiry"), [(0.5, 2.0), (1.0, 0.25), (1.3, 1.0)])
def test_options_equal_the_integrated_payoff(firm, moneyness, expiry):
    strike, x, s = moneyness * firm.equity(), distance(firm), firm.asset_vol * np.sqrt(expiry)
    centre, kink = x + drift(firm) * expiry, distance(firm.at_equity(strike))

    def value(sign, low, high):
        def weighted(w):
            share = replace(firm, assets=firm.default_barrier() * np.exp(w)).equity()
            return sign * (share - strike) * norm.pdf((w - centre) / s) * -np.expm1(-2 * x * w / s**2) / s

        low, high = max(low, centre - 10 * s), min(high, centre + 12 * s)
        return np.exp(-firm.rate * expiry) * quad(weighted, low, high)[0] if high > low else 0.0

    default_leg = strike * np.exp(-firm.rate * expiry) * firm.default_probability(expiry)
    prices = firm.option_prices(strike, expiry)
    assert prices.call == pytest.approx(value(1, kink, np.inf), abs=1e-8)
    assert prices.put == pytest.approx(value(-1, 0, kink) + default_leg, abs=1e-8)
    assert prices.put >= default_leg
    assert max(prices.forward - strike, 0) - 1e-10 <= prices.call / prices.discount <= prices.forward


def test_implied_volatility_falls_with_strike():
    assert BASE.implied_vol([20, 30, 40], 1) == pytest.approx([0.3983, 0.3680, 0.3488], abs=5e-5)


def test_a_call_can_be_worth_more_than_a_share_that_pays_in():
    assert FIRMS[1].call(3, 1) == pytest.approx(6.48, abs=0.005)
    assert "paying in" in FIRMS[1].cautions()[0]
    assert BASE.cautions() == []


@each_firm
def test_inversion_returns_the_parameters(firm):
    share = {quantity.name: getattr(firm, quantity.name)() for quantity in firm.share_side}
    found = Barone.from_equity(**share, rate=firm.rate, tax=firm.tax, bankruptcy_cost=firm.bankruptcy_cost)
    assert found.values() == pytest.approx(firm.values(), rel=1e-7, abs=1e-10)


def test_inversion_at_and_below_a_leverage_of_one():
    share = {"equity": 30, "equity_vol": 0.3, "dividend_yield": 0.01, "rate": 0.04}
    firm = Barone.from_equity(leverage=1, **share)
    assert (firm.debt, firm.asset_vol) == (0, 0.3)
    with pytest.raises(ValueError, match=r"leverage is 0\.9.*at least 1"):
        Barone.from_equity(leverage=0.9, **share)


def test_without_debt_it_is_black_scholes_with_its_greeks():
    firm = replace(BASE, debt=0)
    assert (firm.leverage(), firm.equity_vol(), firm.debt_value()) == (1, 0.2, 0)
    assert not firm.cds_spread(TIMES).any()
    spot, strike, t, r, q, vol = 65, 60, 2, 0.055, 0.035, 0.2
    d1 = (np.log(spot / strike) + (r - q + vol**2 / 2) * t) / (vol * np.sqrt(t))
    share, cash, bell = spot * np.exp(-q * t), strike * np.exp(-r * t), norm.pdf(d1)
    for kind, sign in (("call", 1), ("put", -1)):
        n1, n2 = sign * norm.cdf(sign * d1), sign * norm.cdf(sign * (d1 - vol * np.sqrt(t)))
        expected = (
            share * n1 - cash * n2,
            share * n1 / spot,
            share * bell / (spot**2 * vol * np.sqrt(t)),
            share * bell * np.sqrt(t),
            q * share * n1 - r * cash * n2 - share * bell * vol / (2 * np.sqrt(t)),
            t * cash * n2,
        )
        assert firm.greeks(kind, strike, t) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("firm", FIRMS[:4])
def test_greeks_satisfy_the_pricing_equation(firm):
    spot = firm.equity()
    greeks = firm.greeks("call", spot, 1)
    carry = (firm.rate - firm.cash_dividend_yield()) * spot * greeks.delta
    total = greeks.theta + carry + (firm.equity_vol() * spot) ** 2 * greeks.gamma / 2
    assert total == pytest.approx(firm.rate * greeks.price, abs=1e-5 * spot)


def test_below_the_barrier_the_firm_has_defaulted():
    firm = replace(BASE, assets=20)
    assert firm.equity() == 0
    assert firm.default_probability([0, 5]).tolist() == [1, 1]
    assert sum(firm.claims().values()) == pytest.approx(20)
    for refused in (firm.leverage, firm.equity_vol, lambda: firm.cds_spread(5), lambda: firm.call(10, 1)):
        with pytest.raises(ValueError, match=r"assets is 20, not above the default barrier of 31\.19"):
            refused()
    assert firm.at_equity(5).equity() == pytest.approx(5)


@pytest.mark.parametrize("rate", [0, -0.01, 0.0])
def test_a_perpetuity_needs_a_positive_rate(rate):
    with pytest.raises(ValueError, match="Perpetual debt"):
        replace(BASE, rate=rate)


def test_a_rate_near_zero_keeps_its_digits():
    firm = replace(BASE, rate=1e-12)
    assert firm.default_barrier() == pytest.approx(50 * 1e-12 / (0.035 + 0.02), rel=1e-6)
