from dataclasses import replace

import numpy as np
import pytest

from pricing import Case, InputError, calibrate
from pricing.analysis.review import comparison, equity_credit, ratings, stress
from pricing.analysis.review.dates import over_time
from pricing.analysis.review.finding import finding
from pricing.analysis.standard import starting_model
from pricing.analysis.validation.checks import rows
from pricing.market.choices import Shock
from pricing.models import MODELS, Barone, HurdYi, Merton
from pricing.securities.cds import clean_value

pytestmark = pytest.mark.xdist_group("review")


def test_every_model_is_fitted_and_ranked_and_the_range_covers_the_acceptable_ones(reviewed):
    found = comparison.entries(Case.from_json(reviewed.to_json()))
    assert {entry.kind for entry in found if entry.model} == set(MODELS.values())
    assert (found[0].kind.key, found[0].searched) == ("hurd-yi-term", 5 + 3)
    low, high = comparison.model_range(found, 5)
    assert low < reviewed.hazard_curve().default_probability(5) < high
    assert max(entry.model.default_probability(5) for entry in found if not entry.acceptable) > high
    assert f"{low:.0%} to {high:.0%}" in finding(reviewed).verdict.caveat
    assert comparison.is_current(reviewed.replace(issuer="Renamed", review={"notes": "x"}))
    assert not comparison.is_current(reviewed.replace(share_price=31))


def test_a_model_that_fails_leaves_the_others_standing(monkeypatch):
    monkeypatch.setattr(comparison, "MODELS", {kind.key: kind for kind in (Barone, Merton)})
    case = Case.example("lehman-2008-09-12").replace(rates=[{"tenor": 1, "rate": -0.005}])
    merton, barone = comparison.entries(comparison.compared(case))
    assert merton.model.equity() == pytest.approx(case.share_price)
    assert "Perpetual debt has no finite value" in barone.failure


def test_the_gap_closes_when_one_model_made_both_markets(monkeypatch):
    monkeypatch.setattr(comparison, "MODELS", {})
    firm = HurdYi(hazard=0.04, vol=0.3, vol_share=0.4, power=1.5, rate=0.04)
    options = [
        {"maturity": t, "strike": k, "implied_vol": firm.implied_vol(k, t)}
        for t in (0.5, 1)
        for k in (70, 85, 100, 120)
    ]
    for factor, sentence in ((1, "broadly agree"), (2, "credit market is the more worried")):
        cds = [{"tenor": 5, "spread": factor * firm.cds_spread(5)}]
        gap = equity_credit.gap(comparison.compared(Case(share_price=100, options=options, cds=cds)))
        assert gap.implied == pytest.approx([firm.cds_spread(5)], rel=0.01)
        assert sentence in gap.sentences[0]


def test_the_hedge_offsets_a_small_move_of_the_share(reviewed):
    model = finding(reviewed).model
    small, sudden = equity_credit.hedge(reviewed, model)
    before, after = (clean_value(reviewed.position, model.at_equity(price), reviewed.date) for price in (29.97, 29.92))
    assert after - before == pytest.approx(small * 0.05, rel=0.01)
    assert sudden * 29.97 == pytest.approx(6e6 - before)


def test_lehmans_three_dates():
    firms = [firm for _, firm in over_time(Case.example("lehman-2008-06-12"))]
    assert [firm.equity() for firm in firms] == pytest.approx([69.67, 22.51, 3.65])
    assert (np.diff([firm.default_probability(5) for firm in firms]) > 0).all()
    assert over_time(Case.example("gm-2011-04-18")) == []


def test_ratings():
    table = ratings.default_rates()
    assert ratings.nearest_rating(table.columns, table.to_numpy()).tolist() == table.index.tolist()
    for row in rows("barone_moodys_refit"):
        assert ratings.rating_firm(row.rating)[1] == pytest.approx(row.rmse, abs=row.tolerance)


@pytest.mark.parametrize("key", stress.stress_models())
def test_each_shock_does_what_it_says(key):
    firm = MODELS[key]()
    spot, spread = firm.equity(), firm.cds_spread(5)
    assert stress.shocked(firm, Shock()).cds_spread(5) == pytest.approx(spread)
    hit = stress.shocked(firm, Shock(share=-0.4, vol=0.2, rate=0.01, debt=0.3))
    assert (hit.equity(), hit.rate) == pytest.approx((0.6 * spot, firm.rate + 0.01))
    assert hit.cds_spread(5) > spread
    if hasattr(firm, "debt"):
        assert hit.debt == pytest.approx(1.3 * firm.debt)
    if key != "black-cox":
        lower = stress.shocked(firm, Shock(recovery=-0.1)).recovery_rate()
        assert lower == pytest.approx(firm.recovery_rate() - 0.1, abs=0.05 if key == "leland-toft" else 1e-9)
    move = stress.share_move_for(firm, 1.5 * spread)
    assert firm.at_equity(spot * (1 + move)).cds_spread(5) == pytest.approx(1.5 * spread, rel=1e-5)


def test_more_debt_is_the_firm_refinanced_and_some_spreads_are_out_of_reach():
    firm = Barone()
    assert stress.shocked(firm, Shock(debt=0.5)).assets == pytest.approx(
        replace(firm, debt=75).at_equity(firm.equity()).assets
    )
    with pytest.raises(InputError, match="No rise of the share alone"):
        stress.share_move_for(MODELS["jdcev"](base_hazard=0.02), 0.001)


def test_the_explorer_starts_from_the_firm_that_a_calibration_finds():
    case = Case.example("gm-2011-04-18")
    fit = calibrate("black-cox", case, ["cds"])  # one descent stops at a worse fit, with a third of the probability
    assert starting_model(type(fit.model), case) == fit.model
