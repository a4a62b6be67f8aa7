"""Bates's model fitted to option chains, and the range of default that they leave open."""

import numpy as np
import pytest

from pricing import Case, calibrate
from pricing.analysis.calibration.search import allowance
from pricing.models import Bates

GM = Case.example("gm-2011-04-18")
FORD = Case.example("ford-2007-03-16")


def loss(fit):
    return float((fit.quotes["miss"] ** 2).sum())


def chain_of(firm, expiries, deviations):
    quotes = []
    for expiry in expiries:
        strikes = firm.spot * np.exp(0.45 * np.sqrt(expiry) * np.asarray(deviations))
        for strike, vol in zip(strikes, firm.implied_vol(strikes, expiry), strict=True):
            quotes.append({"maturity": expiry, "strike": strike, "implied_vol": vol})
    return Case(share_price=firm.spot, rates=[{"tenor": 1, "rate": firm.rate}], options=quotes)


def test_it_matches_both_of_general_motors_markets():
    fit = calibrate(Bates, GM)
    assert fit.error("cds") < 1e-7
    assert fit.error("option") < 0.0025
    at_recoveries = [GM.replace(recovery=recovery).hazard_curve().default_probability(5) for recovery in (0.2, 0.6)]
    assert fit.probability_range == pytest.approx(at_recoveries, rel=1e-6)


@pytest.mark.slow
def test_fords_options_cap_default_and_do_not_floor_it():
    fit = calibrate(Bates, FORD)
    low, high = fit.probability_range
    assert fit.error("option") < 0.003
    assert low == 0 < fit.probability < high

    def with_default(probability):
        return calibrate(Bates, FORD, fixed={"hazards": -np.log1p(-probability) / 5})

    assert loss(with_default(high - 0.02)) < loss(fit) + allowance(loss(fit)) < loss(with_default(high + 0.03))


@pytest.mark.slow
def test_a_chain_with_an_earnings_date_gives_back_its_hazard():
    truth = Bates(vol_of_vol=1.5, hazards=0.02, expiries=[0.1, 0.2, 2], extra_vols=[0.1, 0.5, 0.15])
    fit = calibrate(Bates, chain_of(truth, [0.1, 0.2, 0.5, 1, 2], np.linspace(-3, 2, 11)), vol_tolerance=0.002)
    low, high = fit.probability_range
    assert fit.error("option") < 0.001
    assert low <= truth.default_probability(5) <= high < 0.15
    assert np.argmax(fit.model.extra_vols) == 1


@pytest.mark.slow
def test_a_chain_with_more_expiries_than_a_series_holds_is_still_fitted():
    case = chain_of(Bates(), np.linspace(0.05, 2.5, 50), [-1, 0, 1])
    fit = calibrate(Bates, case, fixed={"hazards": 0.01})
    assert fit.error("option") < 0.001
    assert Case.from_json(case.replace(fits={"bates": fit.saved(case)}).to_json()).fits["bates"].converged


def test_the_extra_volatility_can_be_held_and_the_loading_set():
    fit = calibrate(Bates, GM, fixed={"extra_vols": 0, "hazard_loading": 0.05, "recovery": 0.4})
    assert set(fit.model.extra_vols) == {0}
    assert fit.error("cds") < 1e-7
