"""The historical maps, in the screen and in the assessment."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from pricing import Case, assess, read_quotes
from pricing.analysis.default_rates import LETTERS
from pricing.analysis.screening import Settings, screen
from pricing.analysis.screening.batches import BATCHES
from pricing.analysis.screening.inputs import price_histories


def firms(**columns):
    table = pd.DataFrame(columns)
    text = table.assign(name=[f"F{row}" for row in table.index]).to_csv(index=False)
    return read_quotes(text.encode(), "firms", units={"equity_vol": "decimal", "equity": "units"}).tables["firms"]


@pytest.mark.parametrize("model", BATCHES)
@pytest.mark.parametrize(("years", "expected"), [(1, 0.02682), (5, 0.09521), (10, 0.16592)])
def test_the_worked_example_holds_whichever_model_is_chosen(model, years, expected):
    """Worked by hand from the map's equations: a distance of 1.2164, and notch 13.74."""
    table = screen(firms(equity=[2e9], equity_vol=0.6, debt=4e9), Settings(model=model, horizon=years)).table
    assert table.real_world_default_probability[0] == pytest.approx(expected, abs=5e-6)
    assert table.rating[0] == "B"


@pytest.mark.parametrize("model", BATCHES)
def test_risk_never_falls_as_debt_volatility_or_the_horizon_rises(model):
    random = np.random.default_rng(list(model.encode()))
    debts, vols = np.meshgrid(np.sort(10 ** random.uniform(7, 13, 40)), np.sort(random.uniform(0.05, 3, 15)))
    table = firms(equity=1e9, equity_vol=vols.ravel(), debt=debts.ravel())
    screens = [screen(table, Settings(model=model, horizon=years)).table for years in (1, 2.5, 5, 7, 20)]
    # A model's peak is interpolated between volatilities, and each horizon solves another firm.
    slack = {
        "real_world_default_probability": 0,
        "default_probability": 1e-6,
        "model_real_world_default_probability": 1e-4,
    }
    for column, rounding in slack.items():
        risk = np.array([each[column].to_numpy().reshape(debts.shape) for each in screens])
        for axis in range(3):
            assert (np.maximum.accumulate(risk, axis) - risk).max() <= rounding, (column, axis)
    letters = screens[0].rating.map(LETTERS.index).to_numpy().reshape(debts.shape)
    assert min(np.diff(letters, axis=0).min(), np.diff(letters, axis=1).min()) >= 0


@pytest.mark.parametrize("model", BATCHES)
def test_a_firm_on_the_eve_of_bankruptcy_is_rated_last_and_named_at_the_ceiling(model):
    result = screen(firms(equity=[6e7], equity_vol=1.5, debt=4e9), Settings(model=model))
    assert result.table.rating[0] == "Caa"
    assert result.table.default_probability[0] > 0.5
    assert "ceiling" in " ".join(result.notes)


def test_the_models_own_figure_earns_a_price_of_risk_and_a_premium_puts_it_in_the_lead():
    table = firms(equity=[100.0], equity_vol=0.6, debt=200.0)
    usual = screen(table, Settings()).table.iloc[0]
    assert usual.model_real_world_default_probability == pytest.approx(
        norm.cdf(-usual.distance_to_default - 0.25 * np.sqrt(5))
    )
    explicit = screen(table, Settings(risk_premium=0.03)).table.iloc[0]
    assert explicit.real_world_default_probability == explicit.model_real_world_default_probability
    assert explicit.rating == "B"


def test_the_map_takes_half_of_long_term_debt_and_says_what_it_assumes():
    split = screen(firms(equity=[2e3], equity_vol=0.6, short_debt=1e3, long_debt=6e3, sector="Banks"), Settings())
    assert split.table.real_world_default_probability[0] == pytest.approx(0.09521, abs=5e-6)
    for said in ("do not suit banks", "no account of size"):
        assert said in " ".join(split.notes)


def test_a_wider_spread_gets_a_worse_letter():
    table = screen(firms(equity=1e9, equity_vol=0.3, debt=1e9, cds=[30, 100, 300, 800, None]), Settings()).table
    assert table.cds_rating.fillna("").tolist() == ["A", "Baa", "Ba", "B", ""]


def test_a_firm_with_prices_shows_its_month_and_its_quarter():
    days = pd.bdate_range("2022-01-03", "2023-06-30")
    closes = pd.Series(20 * np.exp(0.02 * (np.arange(days.size) % 2)), days)
    closes["2023-05-15":] *= 0.75
    text = pd.DataFrame({"Date": days, "Close": closes}).to_csv(index=False)
    history = price_histories([("F0.csv", read_quotes(text.encode()).tables["history"])])
    table = screen(firms(equity=[1e9, 1e9], equity_vol=0.4, debt=2e9), Settings(), history).table
    assert table.share_change_month[0] == pytest.approx(closes.iloc[-1] / closes["2023-05-30"] - 1)
    assert table.share_change_quarter[0] == pytest.approx(closes.iloc[-1] / closes["2023-03-30"] - 1)
    assert table.default_change_quarter[0] > 10 * abs(table.default_change_month[0])
    assert table.filter(like="change").loc[1].isna().all()


def test_the_assessment_has_the_same_figures_and_they_never_lead():
    case = Case(share_price=20, share_count=1e8, debt=4e9, equity_vol=0.6, cds=[{"tenor": 5, "spread": 0.03}])
    assessment = assess(case)
    assert assessment.real_world_default_probability == pytest.approx(0.09521, abs=5e-6)
    assert (assessment.basis, assessment.rating, assessment.cds_rating) == ("cds", "B", "Ba")
    one_year = assessment.evidence.query("measure == 'real-world' and horizon == 1").iloc[0]
    assert one_year["low"] < one_year["probability"] == pytest.approx(0.02682, abs=5e-6)
    assert assess(case.replace(debt=None)).rating is None


def test_a_premium_set_in_a_file_of_format_1_is_still_used():
    assert Case.from_json('{"format": 1, "review": {"risk_premium": 0.05}}').review.uses_risk_premium
    assert not Case.from_json('{"format": 1, "review": {"risk_premium": 0.03}}').review.uses_risk_premium


@pytest.mark.parametrize(("spread", "is_doubted"), [(0.03, False), (0.3, True)])
def test_history_is_doubted_where_the_market_prices_distress(spread, is_doubted):
    case = Case(share_price=20, share_count=1e8, debt=4e9, equity_vol=0.6, cds=[{"tenor": 5, "spread": spread}])
    assessment = assess(case)
    assert assessment.real_world_default_probability == pytest.approx(0.09521, abs=5e-6)
    assert ("may be far too low" in " ".join(assessment.warnings)) == is_doubted
