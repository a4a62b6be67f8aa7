import datetime as dt
import math

import pytest

from pricing import Case, InputError, assess, portfolio_loss, read_quotes
from pricing.analysis.book import review_book
from pricing.analysis.book.assessed import AssessedName
from pricing.analysis.book.earlier import Snapshot
from pricing.analysis.book.settings import BookSettings
from pricing.analysis.screening.settings import Settings

BOOK = """Name,Sector,Market cap,Debt,Equity volatility (%),CDS spread (bp),Exposure,LGD (%),PD (%),Analyst
Alder,Energy,900,400,30,60,40,45,0.2,Ana
Birch,Energy,200,700,60,450,25,,3,Bob
Cedar,Retail,50,400,85,1200,10,70,8,007
"""


def firms(text):
    return read_quotes(text.encode(), "firms").tables["firms"]


def book(text=BOOK, screen=None, settings=None, **options):
    return review_book(firms(text), Settings.from_dict(screen or {}), BookSettings.from_dict(settings or {}), **options)


def test_the_users_own_probabilities_give_the_public_functions_figures():
    reviewed = book(settings={"probabilities": "own"})
    expected = portfolio_loss([40, 25, 10], [0.002, 0.03, 0.08], [0.45, 0.6, 0.7])
    loss = reviewed.positions.loss()
    assert loss.expected_loss == pytest.approx(40 * 0.45 * 0.002 + 25 * 0.6 * 0.03 + 10 * 0.7 * 0.08)
    assert loss.expected_shortfall == pytest.approx(expected.expected_shortfall)
    assert reviewed.table.shortfall_contribution.tolist() == pytest.approx(expected.contributions)
    assert reviewed.sectors.shortfall_contribution["Energy"] == pytest.approx(expected.contributions[:2].sum())
    assert reviewed.own_columns.to_dict("list") == {"Analyst": ["Ana", "Bob", "007"]}


def test_market_probabilities_follow_the_credit_triangle_and_historical_ones_the_screen():
    market = book(settings={"probabilities": "market"}).table.one_year_probability
    assert market.tolist() == pytest.approx([1 - math.exp(-spread / 0.6) for spread in (0.006, 0.045, 0.12)])
    over_one_year = book(screen={"horizon": 1}).table.real_world_default_probability
    assert book().table.one_year_probability.tolist() == pytest.approx(over_one_year.tolist())


def test_two_loans_to_one_name_default_together_and_share_its_limit():
    loans = "Obligor,EAD,PD (%),LGD (%)\nAlder,30,1,50\nALDER,30,1,50\nBirch,50,1,50\nTotal,110,,\n"
    reviewed = book(loans, settings={"limits": {"exposure": 55}})
    expected = portfolio_loss([60, 50], 0.01, 0.5)
    assert reviewed.positions.loss().expected_shortfall == pytest.approx(expected.expected_shortfall)
    assert reviewed.names.exposure.tolist() == [60, 50]
    assert reviewed.table.breaches.tolist() == ["exposure", "exposure", ""]


def test_an_exposure_with_no_probability_is_left_out_and_named():
    reviewed = book("Name,Exposure,PD (%)\nAlder,75,1\nBirch,25,\nCedar,-5,2\n")
    assert reviewed.exposure == 75
    assert "25.0% of the exposure" in reviewed.notes[0]
    assert "“Cedar”" in reviewed.notes[1]
    with pytest.raises(InputError, match="No name has a market spread"):
        book("Name,Exposure,PD (%)\nAlder,75,1\n", settings={"probabilities": "market"})


def test_a_sectors_shock_is_the_general_shock_on_its_names_alone():
    by_sector = book(screen={"sector_shocks": {"energy": {"share": -0.5}}}).table
    on_all = book(screen={"shock": {"share": -0.5}}).table
    for column in ("spread", "one_year_probability", "expected_loss"):
        expected = [*on_all[f"shocked_{column}"][:2], on_all[column][2]]
        assert by_sector[f"shocked_{column}"].tolist() == pytest.approx(expected)
    assert (on_all.shocked_expected_loss > on_all.expected_loss).all()
    with pytest.raises(InputError, match=r"no sector “Mining”. It has “Energy” and “Retail”"):
        book(screen={"sector_shocks": {"Mining": {"share": -0.5}}})


def test_a_lower_recovery_raises_each_loss_and_no_probability():
    table = book(screen={"shock": {"recovery": -0.1}}).table
    expected = table.exposure * (table.lgd + 0.1) * table.one_year_probability
    assert table.shocked_expected_loss.tolist() == pytest.approx(expected.tolist())


def test_an_earlier_list_shows_who_moved_joined_and_left():
    before = book("Name,Exposure,PD (%)\nAlder,40,0.2\nbirch,20,1\nDogwood,5,2\n").snapshot("March")
    earlier = Snapshot.from_dict(before.to_dict())
    reviewed = book(settings={"probabilities": "own", "limits": {"change": 0.01}}, earlier=earlier)
    assert reviewed.table.probability_change[:2].tolist() == pytest.approx([0, 0.02])
    assert (reviewed.comparison.joined, reviewed.comparison.left) == (["Cedar"], ["Dogwood"])
    assert reviewed.breaches.table.name.tolist() == ["Birch"]
    assert any("change of method" in note for note in book(earlier=earlier).notes)


def test_a_limit_that_cannot_be_checked_says_so():
    reviewed = book(settings={"limits": {"change": 0.01, "probability": 0.02, "gap": 10}})
    assert any("change limit was not checked" in note for note in reviewed.notes)
    passes = reviewed.table.one_year_probability > 0.02
    assert reviewed.table.breaches.tolist() == ["probability" if is_over else "" for is_over in passes]
    assert passes.any()


def test_a_saved_case_brings_its_own_assessment_and_exposure():
    birch = Case(issuer="BIRCH", date=dt.date.today(), cds=[{"tenor": 1, "spread": 0.01}, {"tenor": 5, "spread": 0.03}])
    lehman = Case.example("lehman-2008-09-12").replace(review={"exposure": 5})
    names = [AssessedName.of(case) for case in (birch, lehman)]
    reviewed = book(settings={"probabilities": "market"}, assessed_names=names, adds_assessed=True)
    table = reviewed.table.set_index("name")
    assert table.one_year_probability["Birch"] == pytest.approx(1 - math.exp(-0.01 / 0.6), rel=0.02)
    assert table.assessed_probability["Lehman Brothers"] == assess(lehman).probability
    assert reviewed.exposure == 80
    assert any("“Lehman Brothers” is over three months old" in note for note in reviewed.notes)
    assert len(book(assessed_names=names).table) == 3
