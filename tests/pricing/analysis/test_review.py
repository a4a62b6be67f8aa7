import numpy as np
import pytest

from components.review import comparison as comparison_items
from components.review.review import Review
from components.shell.examples import fitted_example
from pricing import Case, assess, calibrate
from pricing.analysis.assessment import with_chain_fit
from pricing.analysis.default_fit import lead_model, starting_model, with_lead_fit
from pricing.analysis.desk_firm import desk_firm
from pricing.analysis.model_choice import matched_markets
from pricing.analysis.review import comparison, equity_credit, ranking, ratings
from pricing.analysis.review.dates import over_time
from pricing.analysis.review.ranking import Match
from pricing.analysis.stress.basis import stress_basis
from pricing.analysis.stress.positions import desk_hedge
from pricing.analysis.validation.checks import rows
from pricing.market.case import EXAMPLES
from pricing.market.settings import FitSettings, SavedEntry, Shock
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
    searched = {entry.kind.key: entry.searched for entry in entries if entry.counts}
    assert searched == {"bates": 5 + 2 + 8, "hurd-yi-term": 5 + 3}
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


def verdict_cells(entry, case):
    review = Review(case=case, assessment=assess(case), entries=[entry])
    table = comparison_items.models(review)[1]
    return dict(zip(table.header, table.rows[0], strict=True))


@pytest.mark.parametrize(
    ("facts", "verdict", "counts"),
    [
        ({"debt": 50e6}, "Misses, 1.90× the entered debt", "Yes"),
        ({"debt": 380e6}, "Misses widely, 0.25× the entered debt", "No: misses the share or the debt widely"),
    ],
)
def test_a_verdict_on_the_share_and_debt_names_what_is_missed(facts, verdict, counts):
    firm = Barone(assets=100, debt=95, asset_vol=0.25, rate=0.04)
    case = priced_by(firm, recovery=firm.recovery_rate(), share_count=1e6, **facts)
    cells = verdict_cells(judged(firm, case), case)
    assert (cells["Share and debt"], cells["Counts"]) == (verdict, counts)


def test_a_broken_ceiling_is_told_from_a_wide_miss_and_both_rule_a_model_out():
    firm = HurdYi(hazard=0.04, vol=0.3, vol_share=0.4, power=1.5, rate=0.04)

    def cells_with(vol_factor, *puts):
        quote = {"maturity": 1, "strike": 100, "implied_vol": vol_factor * float(firm.implied_vol(100, 1))}
        case = priced_by(firm, options=[quote, *puts])
        return verdict_cells(judged(firm, case), case)

    assert cells_with(1)["Counts"] == "Yes"
    cheap_put = cells_with(1, {"maturity": 1, "strike": 20, "type": "put", "bid": 0, "ask": 0.05})
    assert cheap_put["Options"] == "More default than the puts allow"
    assert cheap_put["Counts"] == "No: more default than the puts allow"
    doubled = cells_with(2)
    assert doubled["Options"].startswith("Misses widely, ")
    assert doubled["Counts"] == "No: misses the options widely"


def test_a_model_that_fails_leaves_the_others_standing(monkeypatch):
    for module in (comparison, ranking):
        monkeypatch.setattr(module, "MODELS", {kind.key: kind for kind in (Barone, Merton)})
    case = Case.example("lehman-2008-09-12").replace(rates=[{"tenor": 1, "rate": -0.005}])
    merton, barone = ranking.entries(comparison.compared(case), assess(case))
    assert merton.model.equity() == pytest.approx(case.share_price)
    assert "Perpetual debt has no finite value" in barone.objection


@pytest.mark.slow
def test_without_the_debt_the_options_cap_is_set_against_the_cds():
    firm = HurdYi(hazard=0.04, vol=0.3, vol_share=0.4, power=1.5, rate=0.04)
    options = [
        {"maturity": t, "strike": k, "implied_vol": firm.implied_vol(k, t)}
        for t in (0.5, 1)
        for k in (70, 85, 100, 120)
    ]
    for factor, sentence in ((1, "Neither market"), (2, "The credit market is the more worried")):
        cds = [{"tenor": 5, "spread": factor * firm.cds_spread(5)}]
        case = with_chain_fit(Case(share_price=100, options=options, cds=cds))
        gap = equity_credit.gap(case, assess(case))
        assert firm.cds_spread(5) < gap.implied[0] < 2 * firm.cds_spread(5)
        assert gap.sentences[1].startswith(sentence)


@pytest.mark.parametrize(
    ("quoted", "sentence"),
    [(0.002, "The equity market is"), (0.013, "Neither market"), (0.06, "This does not show that the credit market")],
)
def test_creditgrades_speaks_for_the_share(quoted, sentence):
    """The firm's spread of 133 bp is the reference value in the validation tables."""
    facts = {"share_price": 30, "share_count": 1e6, "debt": 30e6, "equity_vol": 0.4, "recovery": 0.5}
    case = Case(**facts, cds=[{"tenor": 5, "spread": quoted}], rates=[{"tenor": 5, "rate": 0.05}])
    gap = equity_credit.gap(case, assess(case))
    assert gap.implied == pytest.approx([0.013276898], rel=1e-4)
    assert gap.sentences[1].startswith(sentence)
    assert desk_hedge(case, desk_firm(case)).shares == pytest.approx(10e6 * 0.0037640437, rel=1e-4)


def test_a_case_opens_on_a_papers_model_only_once_that_is_known_to_fit():
    general_motors = Case.example("gm-2011-04-18")
    assert lead_model(fitted_example("gm-2011-04-18")).key == "hurd-yi-term"
    assert lead_model(with_lead_fit(general_motors.replace(options=[]))).key == "at1p"


def test_models_are_marked_by_the_markets_that_they_match():
    unfitted = matched_markets(Case.example("gm-2011-04-18"))
    assert unfitted == {"hurd-yi-term": ["cds"], "bates": ["cds"], "at1p": ["cds"]}
    fitted = matched_markets(fitted_example("gm-2011-04-18"))
    assert (fitted["bates"], fitted["at1p"], fitted["barone"]) == (["cds", "options"], ["cds"], [])


def test_bates_drives_no_stress_although_it_counts():
    case = fitted_example("gm-2011-04-18")
    case = case.replace(review=case.review.replace(stress_model="bates"))
    assessment = assess(case)
    basis = stress_basis(case, assessment, ranking.entries(case, assessment))
    assert [link for link in basis.links if "Bates" in link.label()] == []
    assert min(link.factor(Shock(share=-0.3)) for link in basis.links) > 1


def test_the_fits_that_the_examples_open_with_are_current(reviewed):
    """If this fails, run `python -m components.shell.examples`."""
    assert all(comparison.is_current(fitted_example(name)) for name in EXAMPLES)
    kept = fitted_example("gm-2011-04-18")
    for key, entry in reviewed.comparison.entries.items():
        assert kept.comparison.entries[key].misses == pytest.approx(entry.misses, rel=0.02, abs=1e-4), key
    for fits, fresh_fits in ((kept.fits, reviewed.fits), (kept.chain_fits, reviewed.chain_fits)):
        assert fits.keys() == fresh_fits.keys()
        for key, fit in fresh_fits.items():
            assert fits[key].warnings == fit.warnings
            assert fits[key].probability_range == pytest.approx(fit.probability_range, abs=0.02)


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
