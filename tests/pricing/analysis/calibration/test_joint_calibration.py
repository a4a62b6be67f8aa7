"""Jump-to-default fits, to one market and to both."""

import numpy as np
import pytest

from pricing import Case, calibrate
from pricing.analysis.calibration.tradeoff import tradeoff
from pricing.analysis.default_fit import default_settings, lead_model
from pricing.market.settings import FitSettings
from pricing.models import HurdYi

FORD, GM = Case.example("ford-2007-03-16"), Case.example("gm-2011-04-18")


def test_ford():
    fit = calibrate("hurd-yi", FORD)
    assert fit.converged
    assert fit.error("option") <= 0.0056
    assert (fit.model.vol, fit.model.hazard) == pytest.approx((0.3554, 0.0731), abs=2e-4)
    assert fit.unpinned == ["vol_share", "power"]
    assert calibrate("hurd-yi", FORD, fixed=HurdYi.presets["Linetsky"]).error("option") == pytest.approx(
        0.00553, abs=1e-5
    )
    assert calibrate("jdcev", FORD).error("option") == pytest.approx(0.00544, abs=1e-5)


def test_gm_in_both_markets():
    fit = calibrate("hurd-yi-term", GM)
    assert fit.converged
    assert fit.model.cds_spread([1, 3, 5, 7, 10]) == pytest.approx([0.0094, 0.0214, 0.0331, 0.0377, 0.0408], abs=0.5e-4)
    assert fit.error("option") <= 0.007
    assert fit.cds_by_construction
    assert any("by construction" in warning for warning in fit.warnings)
    # With the curve matched, the range is that of the recovery, which the quotes alone also show.
    ends = [GM.replace(recovery=recovery).hazard_curve().default_probability(5) for recovery in (0.2, 0.6)]
    assert fit.probability_range == pytest.approx(ends, abs=0.005)


@pytest.mark.parametrize(
    ("fixed", "error", "levels"),
    [
        ({"vol_share": 0, "power": 1}, 0.0105, [0.015, 0.042, 0.088, 0.106, 0.139]),
        ({"vol_share": 0.95, "power": 2}, 0.0055, [0.012, 0.015, 0.066, 0.147, 0.363]),
    ],
)
def test_levels_match_an_independent_solution(fixed, error, levels):
    fit = calibrate("hurd-yi-term", GM.replace(convention="continuous"), fixed=fixed | {"recovery": 0.4})
    assert fit.error("option") == pytest.approx(error, abs=1e-4)
    assert fit.model.hazards == pytest.approx(levels, abs=1e-3)


def test_odd_tenors_and_a_distressed_curve_are_matched():
    quotes = [
        {"tenor": t, "spread": s} for t, s in ((1 / 12, 0.11), (0.6, 0.1214), (1, 0.1769), (2, 0.2471), (3, 0.2816))
    ]
    fit = calibrate("hurd-yi-term", Case(cds=quotes, recovery=0.6), fixed={"power": 0.2, "vol_share": 0, "vol": 0.3})
    assert fit.quotes["model"].tolist() == pytest.approx(fit.quotes["market"].tolist(), abs=1e-6)


def test_a_curve_that_needs_a_negative_hazard_gets_the_tenors_and_the_nearest_fit():
    tenors, spreads = [1, 2, 3, 5, 7], np.array([800, 550, 400, 250, 100]) / 1e4
    case = GM.replace(cds=[{"tenor": t, "spread": s} for t, s in zip(tenors, spreads, strict=True)])
    fit = calibrate("hurd-yi-term", case)
    assert "negative hazard at 5Y and 7Y" in fit.warnings[0]
    assert not fit.cds_by_construction
    assert min(fit.model.hazards) == 0
    in_order = fit.model.matching_cds(np.array(tenors, float), spreads, 1)
    nearest, plain = (np.sum(np.log(firm.cds_spread(tenors) / spreads) ** 2) for firm in (fit.model, in_order))
    assert nearest < plain


def test_fitting_one_market_predicts_the_other():
    fit = calibrate("hurd-yi", GM, targets=["options"])
    assert set(fit.quotes["kind"]) == {"option"}
    assert fit.predicted["market"].tolist() == [quote.spread for quote in GM.cds]
    assert fit.predicted["model"].tolist() == pytest.approx(fit.model.cds_spread([1, 3, 5, 7, 10]))
    assert any("The two markets disagree" in warning for warning in fit.warnings)
    assert calibrate("merton", FORD).predicted.empty


@pytest.mark.slow
def test_the_ends_of_the_trade_off_are_the_fits_to_each_market_alone():
    frontier = tradeoff(HurdYi, GM, FitSettings(targets=["cds", "options"]))
    assert frontier["option"].is_monotonic_increasing
    assert frontier["option"].iloc[0] == pytest.approx(calibrate("hurd-yi", GM, ["options"]).error("option"), rel=0.02)
    weighted = calibrate("hurd-yi", GM, cds_weight=0.9)
    at = frontier.set_index("weight").loc[0.9]
    assert (at["cds"], at["option"]) == pytest.approx((weighted.error("cds"), weighted.error("option")), rel=0.05)


def test_the_lead_model_follows_the_markets():
    cases = [GM, FORD, GM.replace(options=[]), Case(), Case(rates=[{"tenor": 10, "rate": -0.002}])]
    assert [lead_model(case).key for case in cases] == ["bates", "bates", "at1p", "barone", "merton"]
    assert default_settings(lead_model(GM), GM).targets == ("cds", "options")
