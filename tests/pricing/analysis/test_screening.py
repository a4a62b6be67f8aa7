import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from firmlens.cli import main
from pricing import InputError, read_quotes
from pricing.analysis.screening import EXAMPLE, Settings, batches, firm_as_case, screen
from pricing.analysis.screening.batches import BATCHES
from pricing.analysis.screening.inputs import price_histories
from pricing.models import MODELS
from tests.pricing.firms import random_firms


def firms(text):
    return read_quotes(text.encode(), "firms").tables["firms"]


@pytest.fixture(scope="module")
def many():
    return firms(random_firms(10_000).to_csv(index=False))


@pytest.mark.parametrize("years", [1, 5])
def test_merton_gives_back_every_firm_by_the_textbook_formulas(many, years):
    t = screen(many, Settings(horizon=years, rate=0.03, risk_premium=0.02)).table
    s, owed = t.asset_vol * np.sqrt(years), t.debt * np.exp(-0.03 * years)
    d2 = np.log(t.assets / owed) / s - s / 2
    assert (t.problem == "").all()
    np.testing.assert_allclose(t.assets * norm.cdf(d2 + s) - owed * norm.cdf(d2), many.equity, rtol=1e-9)
    np.testing.assert_allclose(t.asset_vol * norm.cdf(d2 + s) * t.leverage, many.equity_vol, rtol=1e-9)
    np.testing.assert_allclose(t.distance_to_default, d2, atol=1e-8)
    np.testing.assert_allclose(t.default_probability, norm.cdf(-d2), atol=1e-10)
    np.testing.assert_allclose(t.real_world_default_probability, norm.cdf(-d2 - 0.02 * years / s), atol=1e-10)
    np.testing.assert_allclose(t.spread, -np.log((t.assets - t.equity) / owed) / years, atol=1e-8)


def test_barone_gives_back_every_firm_by_the_papers_formulas(many):
    t = screen(many, Settings(model="barone")).table
    drift = -(t.asset_vol**2) / 2  # the payout is the rate
    g = -(drift + np.sqrt(drift**2 + 0.08 * t.asset_vol**2)) / t.asset_vol**2
    barrier = t.debt * g / (g - 1)
    put = (t.debt - barrier) * (t.assets / barrier) ** g
    assert (t.problem == "").all() and (t.assets > barrier).all()
    np.testing.assert_allclose(t.assets - t.debt + put, many.equity, rtol=1e-8)
    np.testing.assert_allclose(t.asset_vol * (t.assets + g * put) / t.equity, many.equity_vol, rtol=1e-8)


@pytest.mark.parametrize("model", BATCHES)
def test_a_firm_opened_as_a_case_has_the_screens_figures_before_and_after_the_shock(model):
    shock = {"share": -0.4, "vol": 0.3, "rate": 0.01, "debt": 0.2}
    result = screen(firms(EXAMPLE.read_text()), Settings(model=model, horizon=3.1, risk_premium=0.03, shock=shock))
    for at, row in result.table.iterrows():
        case = firm_as_case(result, at, "")
        firm = MODELS[model].in_case(case, case.parameters[model])
        after = replace(firm, asset_vol=1.3 * firm.asset_vol, debt=1.2 * firm.debt, rate=0.05, curve=None).at_equity(
            0.6 * row.price
        )
        assert (case.issuer, case.cds[0].spread) == (row["name"], row.market_spread)
        assert (firm.equity(), firm.equity_vol()) == pytest.approx((row.price, row.equity_vol))
        for each, prefix in ((firm, ""), (after, "shocked_")):
            expected = [
                each.cds_spread(3.1),
                each.default_probability(3.1),
                each.real_world_default_probability(3.1, each.rate + 0.03),
            ]
            found = [row[prefix + name] for name in ("spread", "default_probability", "real_world_default_probability")]
            if model != "merton" and each.equity_vol() > 0.7:
                # So volatile a share may keep the higher probability that it would have with less debt.
                assert found.pop(1) >= expected.pop(1) - 1e-12
            assert found == pytest.approx(expected, rel=1e-7, abs=1e-14)
        assert row.gap == row.spread - row.market_spread


@pytest.mark.parametrize("model", BATCHES)
def test_a_firm_that_cannot_be_solved_keeps_its_row_and_stops_no_other(model):
    rows = (
        "Good,3,80,10\nBlank,3,,10\nBroke,-3,80,10\nWords,lots,80,10\n"
        "Units,3,80,1e10\nOwed,3,80,-1\nFree,3,80,0\nTwin,3,80,10\n"
    )
    table = screen(firms("Name,Equity,Volatility (%),Debt\n" + rows), Settings(model=model)).table.set_index("name")
    reasons = {
        "Blank": "volatility is blank",
        "Broke": "Equity value is −3",
        "Words": "“lots”",
        "Units": "one unit",
        "Owed": "Debt is −1",
    }
    for name, reason in reasons.items():
        assert reason in table.problem[name]
    assert list(table.index[table.assets.isna()]) == list(table.index[table.rating.isna()]) == list(reasons)
    assert table.loc["Free", ["assets", "default_probability", "real_world_default_probability"]].tolist() == [3, 0, 0]
    assert table.rating["Free"] == "Aa"  # as the safest firms that the map was fitted on
    assert table.spread["Good"] == table.spread["Twin"] > 0


def test_a_solver_that_gives_up_on_one_firm_loses_only_that_one(monkeypatch):
    solve, table = batches.Mertons.solve, firms(EXAMPLE.read_text())

    def fussy(equity, vol, *terms):
        if (vol == 0.66).any():
            raise InputError("No.")
        return solve(equity, vol, *terms)

    monkeypatch.setattr(batches.Mertons, "solve", fussy)
    assert (screen(table, Settings()).table.problem != "").tolist() == (table.equity_vol == 0.66).tolist()


def test_default_points():
    table = firms("Name,Price,Shares,Vol (%),Short-term debt,Long-term debt,Total liabilities\nA,2,50,40,10,60,90\n")
    points = [
        screen(table, Settings(default_point=point)).table.debt[0] for point in (None, "kmv", "short", "liabilities")
    ]
    assert points == [70, 40, 10, 90]
    with pytest.raises(InputError, match="needs columns that the file lacks"):
        screen(firms("Name,Equity,Vol (%),Debt\nA,1,40,1\n"), Settings(default_point="kmv"))


def test_names_stay_as_written():
    names = ["NA", "ND", "Acme™ № 2"]
    assert list(firms("Name,Equity,Debt\n" + "".join(f"{name},9,9\n" for name in names))["name"]) == names


def test_a_missing_volatility_is_asked_for_or_comes_from_the_last_year_of_prices():
    table = firms("Ticker,Market cap,Debt\nF,40,150\nT,150,140\nNA,9,9\n")
    with pytest.raises(InputError, match="No firm has an equity volatility") as refusal:
        screen(table, Settings())
    assert refusal.value.field == "equity_vol"
    days = pd.bdate_range("2021-01-01", "2023-06-30")
    closes = pd.Series(
        10 * np.exp(np.random.default_rng(1).normal(0, np.linspace(0.05, 0.01, days.size)).cumsum()), days
    )
    files = {
        "f_us_d.csv": {"Date": days, "Close": closes},
        "all.csv": {"Date": days, "Ticker": "T", "Close": closes**2},
    }
    history = price_histories(
        (name, read_quotes(pd.DataFrame(columns).to_csv(index=False).encode()).tables["history"])
        for name, columns in files.items()
    )
    yearly = np.log(closes["2022-06-29":]).diff().std() * np.sqrt(261)
    assert screen(table, Settings(equity_vol=0.25), history).table.equity_vol.tolist() == pytest.approx(
        [yearly, 2 * yearly, 0.25], rel=1e-3
    )


def test_the_command_writes_both_formats_and_keeps_text_as_text(tmp_path, capsys):
    (source := tmp_path / "firms.csv").write_text("Name,Equity,Debt,CDS spread (bp)\n=1+1,3,10,200\nLost,0,10,\n")
    assert main(["screen", str(source), "-o", str(tmp_path / "out.csv")]) == 1
    assert "--equity-vol" in capsys.readouterr().err
    for name in ("out.csv", "out.xlsx"):
        options = ["--equity-vol", "80%", "--rate", "0.05", "--horizon", "1", "--shock", "share=-30%"]
        assert main(["screen", str(source), "-o", str(tmp_path / name), *options]) == 0
    text, book = (
        pd.read_csv(tmp_path / "out.csv"),
        pd.read_excel(io.BytesIO((tmp_path / "out.xlsx").read_bytes()), engine="calamine"),
    )
    # Hull's example in Options, Futures, and Other Derivatives.
    assert text.loc[0, ["assets", "asset_vol", "default_probability"]].tolist() == pytest.approx(
        [12.40, 0.2123, 0.127], rel=1e-3
    )
    assert (text.name[0], book["Firm"][0], book["Market spread"][0]) == ("'=1+1", "=1+1", 200)
    assert book["Shocked spread"][0] == pytest.approx(1e4 * text.shocked_spread[0])
    assert "Equity value is 0" in book["Why not solved"][1]
    assert main(["screen", str(source), "-o", str(tmp_path / "out.csv"), "--rate", "4"]) == 1
    assert "decimals" in capsys.readouterr().err
    assert main(["screen", str(source), "-o", str(source), "--equity-vol", "80%"]) == 1
    assert source.read_text().startswith("Name,Equity")


def test_likely_slips_are_named_and_a_spread_in_words_stops_nothing():
    rows = "Units,2e9,40,900,4000,900\nHalf,900,40,50,,NR\nHalf,900,40,50,50,70\n"
    result = screen(firms("Security,CUR_MKT_CAP,1Y Vol,ST debt,LT debt,CDS\n" + rows), Settings(horizon=1))
    assert (result.table.problem == "").all()
    for said in ("times for “Units”", "debt of “Half” is blank", "repeats “Half”", "to be for 1Y"):
        assert said in " ".join(result.notes)
