"""The forward equation, against Hurd and Yi's tables, closed forms and invariants."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import gammaincc, gammaln
from scipy.stats import norm

from pricing import Case
from pricing.analysis.model_curves import SHARE_MOVES, structural_vols
from pricing.analysis.validation.checks import rows
from pricing.market import ZeroCurve
from pricing.market.cds import Convention, HazardCurve, SurvivalCurve
from pricing.models import JDCEV, HilberinkRogers, HurdYi, HurdYiTerm

FORD = HurdYi.from_paper(a=3.6421, b=23.593, c=0.2923, p=1.8751, spot=7.55, rate=0.0518)
CURVE = ZeroCurve([0.5, 1, 3, 10], [0.005, 0.01, 0.03, 0.04])


def black_scholes(spot, strike, time, rate, dividend, vol):
    d1 = (np.log(spot / strike) + (rate - dividend + vol**2 / 2) * time) / (vol * np.sqrt(time))
    return spot * np.exp(-dividend * time) * norm.cdf(d1) - strike * np.exp(-rate * time) * norm.cdf(
        d1 - vol * np.sqrt(time)
    )


def test_errors_on_fords_surface():
    strikes, expiries, vols = np.transpose(
        [(q.strike, q.maturity, q.implied_vol) for q in Case.example("ford-2007-03-16").options]
    )
    for row in rows("hurd_yi_ford_rmse"):
        firm = HurdYi.from_paper(a=row.a, b=row.b, c=row.c, p=row.p, spot=7.55, rate=0.0518)
        assert np.sqrt(np.mean((firm.implied_vol(strikes, expiries) - vols) ** 2)) == pytest.approx(
            row.converged, abs=1e-5
        )


def test_check_values():
    ours = [FORD.call(7.55, 0.5), FORD.put(7.55, 0.5), FORD.default_leg(0.5), FORD.risky_annuity(0.5)]
    assert ours == pytest.approx([0.990824, 0.797790, 0.040673, 0.483457], abs=1e-6)
    assert 1 - FORD.default_probability([0.5, 1, 5, 10]) == pytest.approx(
        [0.958798, 0.918020, 0.678518, 0.536428], abs=1e-6
    )
    assert 1 - replace(FORD, hazard=0).default_probability(10) == pytest.approx(0.8064, abs=5e-5)
    moving = 4 / 7.55
    firm = HilberinkRogers(
        spot=7.55, rate=0.0518, dividend_yield=0.02, jump_rate=0.3, distance=7.55**0.5, decay=1.5,
        vol=0.3 * (1 + moving) ** 0.5, vol_share=moving / (1 + moving), power=1,
    )  # fmt: skip
    assert (firm.call(7.55, 3), 1 - firm.default_probability(3)) == pytest.approx((2.367807, 0.881271), abs=2e-6)


def jdcev_closed_form(firm, strike, time):
    """Carr and Linetsky (2006): the survival probability and the call, as Poisson mixtures."""
    beta, b = firm.beta, firm.base_hazard
    y = 2 * beta * (firm.rate - firm.dividend_yield + b) * time
    z = 1 / (2 * beta**2 * firm.vol**2 * time * -np.expm1(-y) / y)
    e, nu, k = 1 / (2 * beta), (firm.hazard_loading + 0.5) / beta, z * (strike / firm.spot) ** (2 * beta) * np.exp(-y)
    j = np.arange(int(z + 12 * np.sqrt(z) + 40))
    log_w = j * np.log(z) - z - gammaln(j + 1)
    g = np.exp(log_w + e * np.log(z) + gammaln(nu + 1 + j - e) - gammaln(nu + 1 + j))
    share = firm.spot * np.exp(-firm.dividend_yield * time) * np.exp(log_w) @ gammaincc(nu + 1 + j, k)
    return np.exp(-b * time) * g.sum(), share - strike * np.exp(-(firm.rate + b) * time) * g @ gammaincc(
        nu + 1 + j - e, k
    )


def test_jdcev_against_its_closed_form():
    firm = JDCEV(spot=50, vol=3 / 50**0.5, beta=0.5, base_hazard=0.02, hazard_loading=1, rate=0.05, dividend_yield=0.01)
    assert jdcev_closed_form(firm, 45, 1) == pytest.approx((0.823911, 16.015952), abs=1e-6)
    random = np.random.default_rng(2)
    for _ in range(40):
        vol, beta, base, loading, time, strike = random.uniform([0.15, 0.25, 0, 0, 0.1, 30], [0.8, 2, 0.2, 2, 10, 80])
        other = replace(firm, vol=vol, beta=beta, base_hazard=base, hazard_loading=loading)
        survival, call = jdcev_closed_form(other, strike, time)
        assert 1 - other.default_probability(time) == pytest.approx(survival, abs=1e-5)
        assert other.call(strike, time) == pytest.approx(call, abs=1e-5 * 50)


@pytest.mark.parametrize(("hazard", "vol"), [(0, 0.3), (0.08, 0.3), (0.5, 0.05), (2.0, 0.2)])
def test_a_constant_hazard_is_black_scholes_at_a_higher_rate(hazard, vol):
    firm = JDCEV(spot=100, vol=vol, beta=0, base_hazard=hazard, hazard_loading=0, rate=-0.006, dividend_yield=0.02)
    strikes, times = np.array([70, 100, 130, 170]), np.array([[0.1], [1], [5]])
    assert firm.default_probability(times) == pytest.approx(-np.expm1(-hazard * times), abs=1e-6)
    assert firm.call(strikes, times) == pytest.approx(
        black_scholes(100, strikes, times, hazard - 0.006, 0.02, vol), abs=1e-3
    )


def test_greeks_without_default_are_black_scholes():
    greeks = HurdYi(spot=100, hazard=0, vol=0.3, vol_share=0, rate=0.05).greeks("call", 110, 1)
    d1 = (np.log(100 / 110) + 0.095) / 0.3
    expected = (norm.cdf(d1), norm.pdf(d1) / 30, 100 * norm.pdf(d1), 110 * np.exp(-0.05) * norm.cdf(d1 - 0.3))
    assert (greeks.delta, greeks.gamma, greeks.vega, greeks.rho) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("convention", Convention)
def test_levels_on_a_curve_agree_with_a_plain_hazard_curve(convention):
    terms = {
        "tenors": (0.7, 2.0, 5.0),
        "hazards": (0.02, 0.1, 0.05),
        "recovery": 0.3,
        "curve": CURVE,
        "convention": convention.on(dt.date(2024, 4, 8)),
    }
    firm, plain = HurdYiTerm(power=1e-9, vol_share=0, rate=0.01, **terms), HazardCurve(**terms)
    tenors = [0.1, 0.7, 1.3, 5, 12]
    assert firm.cds_spread(tenors) == pytest.approx(plain.cds_spread(tenors), rel=1e-6)
    total_rate = CURVE.rate(4) + plain.average_intensity(4)
    assert firm.call(120, 4) == pytest.approx(black_scholes(100, 120, 4, total_rate, 0, 0.3), abs=1e-4)


def test_the_engines_legs_agree_with_integrating_its_survival_curve():
    firm = replace(FORD, curve=CURVE)
    assert firm.default_leg([1, 7]) == pytest.approx(SurvivalCurve.default_leg(firm, [1, 7]), rel=1e-4)
    assert firm.risky_annuity([1, 7]) == pytest.approx(SurvivalCurve.risky_annuity(firm, [1, 7]), rel=1e-4)


def test_invariants():
    assert FORD.default_leg(1e-4) / FORD.risky_annuity(1e-4) == pytest.approx(FORD.hazard, rel=1e-4)
    assert replace(FORD, dividend_yield=0.03).call(8, 2) == pytest.approx(
        np.exp(-0.06) * replace(FORD, rate=0.0218).call(8, 2), abs=1e-6
    )
    flat = HurdYiTerm(**{name: value for name, value in FORD.values().items() if name != "hazard"}, hazards=FORD.hazard)
    assert flat.cds_spread([1, 4, 10]) == pytest.approx(FORD.cds_spread([1, 4, 10]), abs=1e-6)
    assert replace(FORD, **HurdYi.presets["Linetsky"]).local_vol([1, 20]) == pytest.approx(FORD.vol)


@pytest.mark.parametrize(
    "firm",
    [FORD, JDCEV(spot=7.55), HilberinkRogers(spot=7.55), HurdYiTerm(spot=7.55, hazards=[0.01, 0.02, 0, 0.1, 0.2])],
)
def test_at_equity_keeps_the_local_functions(firm):
    moved, prices = firm.at_equity(4), [1, 4, 20]
    assert moved.local_vol(prices) == pytest.approx(firm.local_vol(prices))
    assert moved.local_hazard(prices, 6) == pytest.approx(firm.local_hazard(prices, 6))


def test_one_solve_gives_what_separate_ones_do():
    tenors, strikes, expiries = np.array([1.0, 5.0]), np.array([7.0, 9.0]), np.array([0.3, 2.0])
    spreads, vols = FORD.quotes(tenors, strikes, expiries)
    assert spreads == pytest.approx(FORD.cds_spread(tenors), abs=1e-7)
    assert vols == pytest.approx(FORD.implied_vol(strikes, expiries), abs=1e-6)


def test_the_grid_is_converged_over_the_sliders_range():
    random, times = np.random.default_rng(3), np.array([0.25, 1, 5, 10])
    for _ in range(25):
        hazard, vol, share, power = random.uniform([0, 0.05, 0, 0.2], [0.5, 1.5, 0.95, 4])
        firm = HurdYi(hazard=hazard, vol=vol, vol_share=share, power=power)
        finer = replace(firm, nodes=640)
        assert firm.default_probability(times) == pytest.approx(finer.default_probability(times), abs=5e-4), firm
        assert firm.put(90, times) == pytest.approx(finer.put(90, times), abs=5e-3), firm


def test_series_are_checked():
    with pytest.raises(ValueError, match="one for each of the 2 tenors"):
        HurdYiTerm(tenors=[1, 5], hazards=[0.1, 0.1, 0.1])
    with pytest.raises(ValueError, match="must rise"):
        HurdYiTerm(tenors=[5, 1], hazards=[0.1, 0.1])
    with pytest.raises(ValueError, match=r"hazards\[1\] is -0\.1"):
        HurdYiTerm(tenors=[1, 5], hazards=[0.1, -0.1])


@pytest.mark.parametrize(("name", "vol"), [("Merton", 0.403444), ("Leland", 0.461886)])
def test_the_structural_comparisons_are_the_firms_with_that_volatility(name, vol):
    """With equity 40, debt 60 and a 5% rate, each equity volatility belongs to an asset volatility of 20%."""
    curve = structural_vols(40, vol, 60, 0.05)[name]
    assets = np.linspace(35, 200, 20_001)
    if name == "Merton":
        equity = black_scholes(assets, 60, 5, 0.05, 0, 0.2)
    else:
        assets, barrier = assets + 8, 60 * 2.5 / 3.5
        equity = assets - 60 + (60 - barrier) * (assets / barrier) ** -2.5
    expected = np.interp(40 * SHARE_MOVES, equity, 0.2 * assets * np.gradient(equity, assets) / equity)
    assert curve == pytest.approx(expected, abs=1e-5)
