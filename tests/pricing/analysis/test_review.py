import numpy as np
import pytest

from pricing import Case, assess, calibrate
from pricing.analysis.assessment import with_chain_fit
from pricing.analysis.default_fit import starting_model
from pricing.analysis.review import comparison, equity_credit, ranking, ratings
from pricing.analysis.review.dates import over_time
from pricing.analysis.review.ranking import Match
from pricing.analysis.validation.checks import rows
from pricing.market.settings import FitSettings, SavedEntry
from pricing.models import MODELS, Barone, HurdYi, Merton

pytestmark = pytest.mark.xdist_group("review")


def judged(model, case):
    saved = SavedEntry(settings=FitSettings(targets=["cds"]), parameters=model.values())
    return ranking.judge(type(model), saved, case, assess(case))


def priced_by(model, **facts):
    cds = [{"tenor": tenor, "spread": model.cds_spread(tenor)} for tenor in (1, 3, 5)]
    return Case(share_price=model.equity(), cds=cds, rates=[{"tenor": 5, "rate": model.rate}], **facts)


def test_every_model_is_fitted_and_only_those_that_match_the_cds_give_the_range(reviewed):
    case = Case.from_json(reviewed.to_json())
    entries = ranking.entries(case, assess(case))
    assert {entry.kind for entry in entries if entry.model} == set(MODELS.values())
    assert (entries[0].kind.key, entries[0].searched) == ("hurd-yi-term", 5 + 3)
    bachelier = next(entry for entry in entries if entry.kind.key == "bachelier")
    assert bachelier.matches["options"].holds
    assert bachelier.errors["cds"] > 0.02
    assert bachelier.objection == "Misses the CDS"
    bootstrapped = case.hazard_curve().default_probability(5)
    assert ranking.model_range(entries, 5) == pytest.approx((bootstrapped, bootstrapped), abs=0.005)
    assert comparison.is_current(reviewed.replace(issuer="Renamed", review={"notes": "x"}))
    assert not comparison.is_current(reviewed.replace(share_price=31))


def test_a_model_that_matches_the_cds_at_an_unbelievable_recovery_does_not_count():
    firm = Barone(assets=100, debt=95, asset_vol=0.25, rate=0.04)
    assert judged(firm, priced_by(firm, recovery=firm.recovery_rate())).counts
    doubted = judged(firm, priced_by(firm, recovery=firm.recovery_rate() - 0.3))
    assert doubted.matches["cds"] is Match.CLOSE
    assert doubted.objection.startswith("Needs a recovery of")


@pytest.mark.parametrize(("debt", "match"), [(95, Match.CLOSE), (50, Match.MISS), (20, Match.GROSS)])
def test_a_structural_fit_is_set_against_the_entered_debt(debt, match):
    firm = Barone(assets=100, debt=95, asset_vol=0.25, rate=0.04)
    entry = judged(firm, priced_by(firm, recovery=firm.recovery_rate(), share_count=1e6, debt=debt * 1e6))
    assert entry.matches["equity"] is match
    assert entry.counts == (match is not Match.GROSS)


def test_a_model_that_fails_leaves_the_others_standing(monkeypatch):
    for module in (comparison, ranking):
        monkeypatch.setattr(module, "MODELS", {kind.key: kind for kind in (Barone, Merton)})
    case = Case.example("lehman-2008-09-12").replace(rates=[{"tenor": 1, "rate": -0.005}])
    merton, barone = ranking.entries(comparison.compared(case), assess(case))
    assert merton.model.equity() == pytest.approx(case.share_price)
    assert "Perpetual debt has no finite value" in barone.objection


@pytest.mark.parametrize(("factor", "sentence"), [(1, "Neither market"), (2, "The credit market is the more worried")])
def test_the_gap_closes_when_one_model_made_both_markets(factor, sentence):
    firm = HurdYi(hazard=0.04, vol=0.3, vol_share=0.4, power=1.5, rate=0.04)
    options = [
        {"maturity": t, "strike": k, "implied_vol": firm.implied_vol(k, t)}
        for t in (0.5, 1)
        for k in (70, 85, 100, 120)
    ]
    cds = [{"tenor": 5, "spread": factor * firm.cds_spread(5)}]
    case = with_chain_fit(Case(share_price=100, options=options, cds=cds))
    gap = equity_credit.gap(case, assess(case))
    assert gap.implied == pytest.approx([firm.cds_spread(5)], rel=0.01)
    assert gap.sentences[1].startswith(sentence)


def test_a_low_spread_from_merton_does_not_make_credit_the_more_worried():
    case = Case(share_price=20, share_count=1e6, debt=20e6, equity_vol=0.25, cds=[{"tenor": 5, "spread": 0.015}])
    gap = equity_credit.gap(case, assess(case))
    assert gap.implied[0] < 0.0015
    assert gap.sentences[1].startswith("This does not show that the credit market is the more worried")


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


def test_the_explorer_starts_from_the_firm_that_a_calibration_finds():
    case = Case.example("gm-2011-04-18")
    fit = calibrate("black-cox", case, ["cds"])  # one descent stops at a worse fit, with a third of the probability
    assert starting_model(type(fit.model), case) == fit.model
