import numpy as np
import pytest

from pricing import Case, Fit, calibrate
from pricing.models import Barone, Merton

LEHMAN = Case.example("lehman-2008-06-12")
GM = Case.example("gm-2011-04-18")


def quoted_by(firm):
    strikes = firm.equity() * np.array([0.8, 1.0, 1.2])
    return Case(
        share_price=firm.equity(),
        rates=[{"tenor": 1, "rate": firm.rate}],
        cds=[{"tenor": t, "spread": firm.cds_spread(t)} for t in (1, 3, 5, 10)],
        options=[{"maturity": 0.5, "strike": k, "implied_vol": firm.implied_vol(k, 0.5)} for k in strikes],
    )


@pytest.mark.parametrize(
    ("date", "loss", "published"),
    [
        ("2007-07-10", 0.4108, (564.5, 469.6, 0.1494)),
        ("2008-06-12", 0.0301, (450.1, 464.1, 0.1699)),
        ("2008-09-12", 0.0131, (168.6, 200.5, 0.1836)),
    ],
)
def test_lehman_fits_match_table_6(date, loss, published):
    case = Case.example(f"lehman-{date}")
    fit = calibrate("barone", case, targets=["cds"], fixed={"payout": 0.0001})
    assert fit.converged
    assert (np.log(fit.quotes["market"] / fit.quotes["model"]) ** 2).sum() <= 1.05 * loss
    assert (fit.model.assets, fit.model.debt, fit.model.asset_vol) == pytest.approx(published, rel=0.006)
    assert fit.model.equity() == pytest.approx(case.share_price, rel=1e-12)
    assert fit.model.cds_spread(fit.quotes["maturity"]) == pytest.approx(fit.quotes["model"].to_numpy())


@pytest.mark.parametrize("targets", [["cds"], ["options"], ["cds", "options"]])
@pytest.mark.parametrize(
    "firm",
    [Barone(assets=100, debt=95, asset_vol=0.25, rate=0.04), Merton(assets=100, debt=70, asset_vol=0.3, rate=0.04)],
)
def test_a_fit_recovers_the_firm_that_made_the_quotes(firm, targets):
    fit = calibrate(firm.key, quoted_by(firm), targets)
    assert fit.converged
    assert fit.model.values() == pytest.approx(firm.values(), rel=1e-4)
    assert set(fit.quotes["kind"]) == {target.removesuffix("s") if target != "cds" else target for target in targets}
    assert not any("fit these" in warning for warning in fit.warnings)


def test_it_is_deterministic():
    first, second = (calibrate("barone", LEHMAN) for _ in range(2))
    assert first.model == second.model
    assert first.probability_range == second.probability_range


@pytest.mark.parametrize(
    "fixed",
    [{"asset_vol": 0.12}, {"debt": 300}, {"assets": 300}, {"assets": 400, "debt": 420}, {"debt": 400, "asset_vol": 0.2}]
    + [{name: 0.03} for name in ("rate", "payout", "tax", "bankruptcy_cost")],
)
def test_any_parameter_can_be_held_and_the_share_is_still_matched(fixed):
    fit = calibrate("barone", LEHMAN, fixed=fixed)
    assert fit.model.values().items() >= fixed.items()
    assert fit.model.equity() == pytest.approx(22.51, rel=1e-9)


def test_holding_too_much_is_explained():
    with pytest.raises(ValueError, match=r"No firm with the held parameters has a share price of 22\.51"):
        calibrate("barone", LEHMAN, fixed={"assets": 400, "debt": 420, "asset_vol": 0.3})


def test_the_payout_is_held_by_default_and_let_go_for_the_range():
    assumed, known = calibrate("barone", LEHMAN), calibrate("barone", LEHMAN, fixed={"payout": 0.0001})
    assert assumed.model == known.model
    assert any("Payout is held at 0.01%" in warning for warning in assumed.warnings)
    # A firm far along the valley, found independently, with a loss of 0.0126 against the published 0.0301.
    far = Barone.in_case(
        LEHMAN, {"assets": 2750.3, "debt": 2936.91, "payout": 0.045212, "asset_vol": 0.05, "rate": 0.04925}
    )
    assert (
        assumed.probability_range[0] < assumed.probability < far.default_probability(5) < assumed.probability_range[1]
    )
    assert known.probability_range[1] < 0.45


def test_the_range_agrees_with_a_grid_search():
    fit = calibrate("merton", LEHMAN, fixed={"maturity": 5})
    debt, vol = np.meshgrid(
        np.linspace(0.9, 1.1, 201) * fit.model.debt, np.linspace(0.95, 1.05, 201) * fit.model.asset_vol
    )
    firms = Merton(debt=debt, asset_vol=vol, maturity=5, rate=0.04608).at_equity(22.51)
    loss = sum((np.log(firms.cds_spread(quote.tenor) / quote.spread) / 0.05) ** 2 for quote in LEHMAN.cds)
    near = firms.default_probability(5)[loss <= max(loss.min() + 1, 1.21 * loss.min())]
    assert fit.probability_range == pytest.approx((near.min(), near.max()), abs=3e-4)


def test_a_freed_payout_runs_to_a_bound_and_is_not_pinned_down():
    fit = calibrate("barone", LEHMAN, free=["payout", "tax"])
    assert fit.on_bound == ["asset_vol"]
    assert "tax" in fit.unpinned
    assert any("edge of the range" in warning for warning in fit.warnings)
    assert any("do not pin down" in warning and "tax" in warning for warning in fit.warnings)


def test_one_quote_pins_nothing_down():
    fit = calibrate("barone", LEHMAN.replace(cds=LEHMAN.cds[2:3]))
    assert fit.unpinned == ["debt", "asset_vol"]


def test_a_model_that_cannot_fit_says_so():
    fit = calibrate("barone", GM)
    assert len(fit.quotes) == 13
    assert any(warning.startswith("Barone cannot fit these options") for warning in fit.warnings)


def test_a_tight_market_pulls_the_fit_towards_it():
    tight = [
        quote.replace(bid=0.995 * quote.spread, ask=1.005 * quote.spread) if quote.tenor == 10 else quote
        for quote in LEHMAN.cds
    ]
    loose, pulled = (calibrate("barone", case).quotes.iloc[-1] for case in (LEHMAN, LEHMAN.replace(cds=tight)))
    assert (loose.tolerance, pulled.tolerance) == pytest.approx((0.05 * 0.024, 0.005 * 0.024))
    assert abs(pulled.model - 0.024) < abs(loose.model - 0.024) / 10


def test_the_tolerances_can_be_set():
    fit = calibrate("merton", GM, spread_tolerance=0.1, vol_tolerance=0.02)
    assert fit.quotes["tolerance"].iloc[[0, -1]].tolist() == pytest.approx([0.00094, 0.02])


def test_missing_facts_are_assumed_aloud():
    fit = calibrate("barone", Case(cds=LEHMAN.cds))
    assert sum("is assumed" in warning for warning in fit.warnings) == 2


def test_a_saved_fit_is_restored_until_the_quotes_change():
    fit = calibrate("barone", LEHMAN)
    case = Case.from_json(LEHMAN.replace(issuer="Renamed", fits={"barone": fit.saved(LEHMAN)}).to_json())
    restored = Fit.restored("barone", case.fits["barone"], case)
    assert (restored.model, restored.warnings, restored.intervals) == (fit.model, fit.warnings, fit.intervals)
    assert restored.quotes.equals(fit.quotes)
    assert Fit.restored("barone", case.fits["barone"], case.replace(share_price=20)) is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": "vasicek"}, "no model 'vasicek'"),
        ({"case": Case()}, "no CDS or option quotes"),
        ({"targets": ["options"]}, "no option quotes"),
        ({"targets": ["swaps"]}, "'cds', 'bonds' or 'options'"),
        ({"targets": ["bonds"]}, "no bond with a price"),
        ({"fixed": {"colour": 1}}, "no parameter 'colour'"),
        ({"fixed": {"asset_vol": -1}}, "asset_vol is -1"),
        ({"spread_tolerance": 0}, "spread_tolerance is 0"),
        ({"case": LEHMAN.replace(rates=[{"tenor": 10, "rate": 0}])}, "Perpetual debt"),
        ({"case": GM.replace(share_price=None), "targets": ["options"]}, "no share price"),
    ],
)
def test_bad_requests(arguments, message):
    with pytest.raises(ValueError, match=message):
        calibrate(**{"model": "barone", "case": LEHMAN} | arguments)


def test_a_fit_whose_recovery_is_far_from_the_cases_says_so():
    lehman = Case.example("lehman-2008-09-12")
    assert any("against the 40% that the case assumes" in warning for warning in calibrate("barone", lehman).warnings)
    assert not any("that the case assumes" in warning for warning in calibrate("at1p", lehman).warnings)


def test_a_fits_range_varies_the_recovery_about_the_cases_own():
    flat_curve = [{"tenor": tenor, "spread": 0.02} for tenor in (1, 2, 3, 4, 5)]
    fit = calibrate("at1p", Case(share_price=20, recovery=0.1, cds=flat_curve))
    by_the_credit_triangle = [1 - np.exp(-5 * 0.02 / (1 - recovery)) for recovery in (0, 0.3)]
    assert fit.probability_range == pytest.approx(by_the_credit_triangle, abs=0.004)
    assert any("varies from 0% to 30%" in warning for warning in fit.warnings)
