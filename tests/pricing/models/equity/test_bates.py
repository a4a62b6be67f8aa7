"""Bates's model against QuantLib, its own differential equations and its limits."""

from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql
from scipy.integrate import solve_ivp

from pricing import InputError
from pricing.market.cds import bootstrap
from pricing.models import Bates
from pricing.models.core.surface_model import OptionTargets
from pricing.numerics import black

STRIKES = np.array([40.0, 80, 100, 125, 220])
LOADED = Bates(tenors=[1, 5], hazards=[0.01, 0.04], hazard_loading=0.3, expiries=[0.25, 1], extra_vols=[0.3, 0.1])


def quantlib_calls(firm, days):
    """With a flat hazard, a call is worth what it would be with no default at the rate r + h."""
    today = ql.Date(2, 1, 2024)
    ql.Settings.instance().evaluationDate = today

    def curve(rate):
        return ql.YieldTermStructureHandle(ql.FlatForward(today, rate, ql.Actual365Fixed()))

    market = (curve(firm.rate + firm.hazards[0]), curve(firm.dividend_yield), ql.makeQuoteHandle(firm.spot))
    variance = (firm.vol**2, firm.reversion, firm.long_vol**2, firm.vol_of_vol, firm.correlation)
    process = ql.BatesProcess(*market, *variance, firm.jump_rate, firm.jump_mean, firm.jump_vol)
    engine = ql.BatesEngine(ql.BatesModel(process), 1e-12, 1_000_000)
    calls = []
    for strike in STRIKES:
        option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Call, strike), ql.EuropeanExercise(today + days))
        option.setPricingEngine(engine)
        calls.append(option.NPV())
    return calls


@pytest.mark.parametrize("seed", range(12))
def test_calls_agree_with_quantlib(seed):
    random = np.random.default_rng(seed)
    firm = Bates(
        vol=random.uniform(0.15, 0.8),
        long_vol=random.uniform(0.15, 0.8),
        reversion=random.uniform(0.3, 6),
        vol_of_vol=random.uniform(0.1, 2),
        correlation=random.uniform(-0.9, 0.5),
        jump_rate=random.uniform(0.05, 3),
        jump_mean=random.uniform(-0.3, 0.1),
        jump_vol=random.uniform(0.03, 0.4),
        hazards=random.uniform(0, 0.2),
        dividend_yield=0.02,
    )
    days = int(random.integers(20, 1500))
    assert firm.call(STRIKES, days / 365) == pytest.approx(quantlib_calls(firm, days), abs=1e-7)


@pytest.mark.parametrize("order", [0.0, 0.5 + 3j, 0.5 + 40j, -0.5, 2.0])
def test_the_moments_solve_their_riccati_equations_with_a_loading(order):
    firm = replace(LOADED, jump_rate=0, hazards=0)

    def slopes(_time, state):
        b = state[0]
        from_default = firm.hazard_loading * (order - 1)
        drag = firm.reversion - firm.correlation * firm.vol_of_vol * order
        b_slope = order * (order - 1) / 2 + from_default - drag * b + firm.vol_of_vol**2 * b**2 / 2
        return [b_slope, firm.reversion * firm.long_vol**2 * b]

    b, a = solve_ivp(slopes, (0, 2), [0j, 0j], rtol=1e-11, atol=1e-13).y[:, -1]
    ours = firm.moments(np.array([2.0])).log_moment(complex(order), 0)
    assert ours == pytest.approx(a + b * firm.vol**2, abs=1e-8)


def test_with_steady_variance_and_no_jumps_it_is_blacks_formula_on_the_summed_variance():
    firm = replace(LOADED, vol_of_vol=0, jump_rate=0, hazard_loading=0)
    survival = np.exp(-0.01 - 0.04)
    variance = 0.3**2 * 2 + 0.3**2 * 0.25 + 0.1**2 * 1.75
    surviving_forward = 100 * np.exp(2 * firm.rate) / survival
    expected = np.exp(-2 * firm.rate) * survival * black.black(surviving_forward, STRIKES, np.sqrt(variance))
    assert firm.call(STRIKES, 2) == pytest.approx(expected, abs=1e-7)


def test_a_put_far_out_of_the_money_is_worth_only_its_default():
    assert LOADED.put(0.01, 1) == pytest.approx(0.01 * np.exp(-0.05) * LOADED.default_probability(1), rel=1e-4)


def test_moves_of_the_share_compose_and_leave_unloaded_credit_alone():
    in_two_moves = LOADED.at_equity(130).at_equity(60)
    assert in_two_moves.vol == pytest.approx(LOADED.at_equity(60).vol, rel=1e-12)
    assert in_two_moves.cds_spread(5) > LOADED.cds_spread(5)
    unloaded = replace(LOADED, hazard_loading=0)
    assert unloaded.at_equity(50).cds_spread(5) == unloaded.cds_spread(5)


def test_its_levels_are_the_plain_bootstrap_and_fall_once_variance_carries_some_hazard():
    tenors = np.array([1.0, 5.0])
    spreads = np.array([0.03, 0.045])
    plain = replace(LOADED, hazard_loading=0).matching_cds(tenors, spreads, np.inf)
    assert plain.hazards == pytest.approx(bootstrap(tenors, spreads, 0.4, 0.05).hazards, rel=1e-7)
    loaded = LOADED.matching_cds(tenors, spreads, np.inf)
    assert loaded.cds_spread(tenors) == pytest.approx(spreads, rel=1e-8)
    assert np.less(loaded.hazards, plain.hazards).all()


def own_chain(firm):
    expiries = np.repeat([0.25, 1.0], 4)
    strikes = np.tile([80.0, 95, 105, 120], 2)
    return OptionTargets(strikes, expiries, firm.implied_vol(strikes, expiries), np.full(8, 0.005))


def test_the_extra_volatilities_are_recovered_from_its_own_chain():
    match = replace(LOADED, extra_vols=0).matching_options(own_chain(LOADED))
    assert match.firm.extra_vols == pytest.approx(LOADED.extra_vols, abs=1e-4)


def test_the_quick_slopes_are_those_of_solving_afresh():
    chain = own_chain(LOADED)
    match = LOADED.matching_options(chain)
    neighbour = replace(LOADED, correlation=LOADED.correlation + 0.01)
    afresh = neighbour.matching_options(chain).vols - match.vols
    assert match.vols_near(neighbour) - match.vols == pytest.approx(afresh, abs=0.03 * np.abs(afresh).max())


def test_a_share_that_hardly_moves_is_refused_and_not_mispriced():
    with pytest.raises(InputError, match="too low"):
        Bates(vol=0, long_vol=1e-6).call(100, 1)
