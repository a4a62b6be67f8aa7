"""CreditGrades and AT1P against integration, the document's closed form, and their CDS curves."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from pricing import Case, calibrate
from pricing.models import AT1P, CreditGrades
from pricing.numerics import passage
from pricing.securities import Bond

SOUND = CreditGrades.from_equity(equity=30, equity_vol=0.4, debt=30, rate=0.05)
LEVERED = CreditGrades.from_equity(equity=10, equity_vol=0.5, debt=100, rate=0.05)
SHAPED = AT1P(assets=100, barrier=40, tenors=[1, 5], asset_vols=[0.35, 0.2], barrier_shape=0.3, dividend_yield=0.01)
GM = Case.example("gm-2011-04-18")


def documents_default_leg(firm, years):
    """Finger et al. (2002): the value of 1 paid at default, with the mass at time zero."""
    lam = firm.barrier_uncertainty
    y = np.log(firm.assets / firm.default_barrier()) + lam**2
    head_start = lam**2 / firm.asset_vol**2
    z = np.sqrt(0.25 + 2 * firm.rate / firm.asset_vol**2)

    def g(time):
        w = firm.asset_vol * np.sqrt(time)
        return np.exp((0.5 + z) * y) * norm.cdf(-y / w - z * w) + np.exp((0.5 - z) * y) * norm.cdf(-y / w + z * w)

    at_once = 1 - norm.cdf(y / lam - lam / 2) + np.exp(y) * norm.cdf(-y / lam - lam / 2)
    return at_once + np.exp(firm.rate * head_start) * (g(years + head_start) - g(head_start))


@pytest.mark.parametrize("firm", [SOUND, LEVERED])
def test_protection_and_bonds_pay_for_the_default_at_time_zero(firm):
    leg = documents_default_leg(firm, 5)
    assert firm.default_probability(0) == 0
    assert firm.default_leg(5) == pytest.approx(leg, rel=1e-6)
    survives = np.exp(-0.25) * (1 - firm.default_probability(5))
    assert Bond(5, 0, 1, recovery=0.4).price(firm) == pytest.approx(100 * survives + 40 * leg, rel=1e-6)


def test_much_default_at_once_gets_a_caution():
    assert SOUND.cautions() == []
    assert "a 41.5% chance of default today" in LEVERED.cautions()[0]


@pytest.mark.parametrize("firm", [SOUND, LEVERED])
def test_the_exact_probability_averages_first_passage_over_the_barrier(firm):
    lam = firm.barrier_uncertainty
    mean_distance = np.log(firm.assets / firm.default_barrier()) + lam**2 / 2

    def later(distance):
        return norm.pdf(distance, mean_distance, lam) * passage.hit(distance, -0.5, 1.0, firm.asset_vol**2 * 3)

    expected = norm.cdf(0, mean_distance, lam) + quad(later, 0, 5, epsabs=1e-13)[0]
    assert firm.exact_default_probability(3) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("firm", [SOUND, LEVERED, SHAPED])
def test_the_real_world_probability_starts_from_the_risk_neutral_one_and_falls_with_the_return(firm):
    horizons = np.array([[0.1], [5.0]])
    chances = firm.real_world_default_probability(horizons, firm.rate + np.array([1e-11, 0.02, 0.1]))
    assert chances[:, :1] == pytest.approx(firm.default_probability(horizons), rel=1e-7)
    assert (np.diff(chances) < 0).all()


def test_at1ps_call_is_its_payoff_over_the_surviving_density():
    variance = 0.35**2 + 0.2**2
    x = np.log(100 / 40)
    drift = 0.3 - 0.5
    final_barrier = 40 * np.exp((0.05 - 0.01) * 2 - 0.3 * variance)

    def weighted_payoff(u):
        share = final_barrier * (np.exp(u) - np.exp(-0.6 * u))
        density = norm.pdf(u, x + drift * variance, np.sqrt(variance)) * -np.expm1(-2 * x * u / variance)
        return max(share - 70, 0) * density

    expected = np.exp(-0.1) * quad(weighted_payoff, 0, 6, epsabs=1e-10, limit=200)[0]
    assert SHAPED.call(70, 2) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("firm", [SOUND, SHAPED])
def test_a_firm_is_found_from_its_share(firm):
    found = firm.with_share(equity=12, equity_vol=0.55, leverage=4)
    assert (found.equity(), found.equity_vol(), found.leverage()) == pytest.approx((12, 0.55, 4))


@pytest.mark.parametrize("convention", ["quarterly", "isda"])
@pytest.mark.parametrize("scale", [0.05, 1, 5])
def test_at1p_reprices_a_whole_curve(convention, scale):
    quotes = [{"tenor": quote.tenor, "spread": scale * quote.spread} for quote in GM.cds[:3]]
    fit = calibrate("at1p", Case(cds=quotes, convention=convention, date="2024-04-08"), fixed={"recovery": 0.2})
    assert (fit.quotes["model"] - fit.quotes["market"]).abs().max() < 1e-5
    assert "one asset volatility for each quote" in fit.warnings[0]


def test_a_curve_that_falls_too_steeply_is_put_down_to_variance():
    case = Case(cds=[{"tenor": 1, "spread": 0.1}, {"tenor": 3, "spread": 0.02}])
    fit = calibrate("at1p", case, fixed={"recovery": 0.4, "barrier": 60})
    assert any("negative variance at" in warning and "3Y" in warning for warning in fit.warnings)


def fitted_to_cds(case):
    return calibrate("at1p", case, ["cds"], fixed={"recovery": 0.4})


def test_the_debt_sets_the_barrier_or_else_the_shares_volatility():
    indebted = fitted_to_cds(GM.replace(debt=9e10, share_count=1.5e9))
    assert indebted.model.barrier == 60
    assert any("the case's debt per share" in warning for warning in indebted.warnings)
    assert fitted_to_cds(GM.replace(equity_vol=0.55)).model.equity_vol() == pytest.approx(0.55, rel=1e-6)


def test_a_volatility_that_no_barrier_gives_is_approached_at_a_believable_leverage():
    fit = fitted_to_cds(GM)
    authors = fitted_to_cds(GM.replace(equity_vol=None)).model
    assert authors.barrier / authors.assets == pytest.approx(0.4)
    assert GM.equity_vol < fit.model.equity_vol() < authors.equity_vol()
    assert fit.model.leverage() < 5
    assert any("no barrier lets the CDS give so little" in warning for warning in fit.warnings)


def test_the_hedge_offsets_a_small_move_of_the_share():
    moved = SOUND.at_equity(29.97)
    protection, premium = moved.cds_legs(5)
    gain_on_protection = protection - SOUND.cds_spread(5) * premium
    assert gain_on_protection == pytest.approx(0.03 * SOUND.hedge_ratio(5), rel=2e-3)
    assert replace(SOUND, rate=-0.01).hedge_ratio(5) > 0


def test_at1p_says_that_its_leverage_and_its_barrier_are_assumed():
    lehman = Case.example("lehman-2008-09-12")
    metrics = AT1P.in_case(lehman, AT1P.case_values(lehman)).metrics()
    assert metrics[0].label == "Assets over equity, assumed"
    assert metrics[0].value == pytest.approx(1 / (1 - 0.4))
    assert "Assumed barrier" in [metric.label for metric in metrics]
