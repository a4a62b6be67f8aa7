import datetime as dt
import gzip
import io

import numpy as np
import pandas as pd
import pytest
from scipy.stats import mannwhitneyu

from components.kit.item_cards import cards
from components.methods.backtest_items import items
from firmlens.cli import main
from pricing import InputError, read_quotes
from pricing.analysis.backtest import backtest, statistics
from pricing.analysis.backtest.measured import SAMPLES, measured
from pricing.analysis.backtest.panel import panel_of
from pricing.analysis.default_rates import BankruptcyMap
from pricing.analysis.screening import Settings
from pricing.readers.limits import Limits
from tests.pricing.panels import random_panel


def read(table):
    text = table if isinstance(table, str) else table.to_csv(index=False)
    return read_quotes(text.encode(), "firms").tables["firms"]


def test_the_statistics_of_five_rows_worked_by_hand():
    scores = np.array([0.4, 0.2, 0.1, 0.05, 0.01])
    failed = np.array([True, False, True, False, False])
    assert statistics.Ranking(scores, failed, np.arange(5)).auc(np.ones((5, 1))) == pytest.approx([5 / 6])
    curve = statistics.cap_curve(scores, failed)
    caught = np.interp([0.2, 0.4, 0.6, 0.8, 1], curve["share_of_rows"], curve["share_caught"])
    assert caught == pytest.approx([0.5, 0.5, 1, 1, 1])
    assert statistics.brier(scores, failed) == pytest.approx((0.24252, -0.0105))
    deciles = statistics.deciles(scores, failed)
    assert deciles["predicted"].sum() / deciles["realised"].sum() == pytest.approx(0.38)


def test_a_draw_of_firms_has_the_auc_of_its_repeated_rows_with_ties_averaged():
    random = np.random.default_rng(1)
    scores = random.integers(0, 12, 300).astype(float)
    failed = random.uniform(0, 40, 300) < scores
    firms = np.arange(300) // 3
    weights = next(statistics.firm_draws(100))[:, :1]
    repeats = weights[firms, 0].astype(int)
    failures = np.repeat(scores[failed], repeats[failed])
    survivors = np.repeat(scores[~failed], repeats[~failed])
    expected = mannwhitneyu(failures, survivors).statistic / (failures.size * survivors.size)
    assert statistics.Ranking(scores, failed, firms).auc(weights) == pytest.approx([expected])


def test_rows_after_a_default_or_too_recent_for_the_horizon_do_not_count():
    rows = (
        "A,2010-12-31,,5e9,0.4,1e9\nA,2011-12-31,2012-12-31,5e9,0.4,1e9\nA,2013-12-31,2012-12-31,5e9,0.4,1e9\n"
        "B,2011-12-31,,5e9,0.4,1e9\nB,2013-06-30,,5e9,0.4,1e9\nC,,,5e9,0.4,1e9\n"
    )
    panel = panel_of(read("name,date,default_date,equity,equity_vol,debt\n" + rows), Settings(), None, None)
    assert panel.outcomes(1).failed.tolist() == [False, True, False]
    assert panel.outcomes(2).failed.tolist() == [True, True, False]
    assert panel.outcomes(3).failed.tolist() == [True]
    for reason in ("no date: 1 row", "after their default: 1 row"):
        assert reason in " ".join(panel.notes)


def test_a_refit_finds_the_map_that_made_the_panel_and_mends_the_level():
    truth = BankruptcyMap(a=-0.5, b=0.4, c=1.5, e=0.3)
    result = backtest(read(random_panel(6000, truth)), Settings(), refit=True)
    for row in result.coefficients.itertuples():
        assert row.low < getattr(truth, row.coefficient) < row.high
    summary = result.summary.set_index(["measure", "horizon"])
    for years in (1, 5):
        assert summary.calibration_high["Historical map", years] < 1
        assert summary.calibration_low["Refitted map", years] < 1 < summary.calibration_high["Refitted map", years]
        assert summary.auc["Historical map", years] > summary.auc["Leverage alone", years]
    assert len(cards(items(result, 5))) == 5


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"default_date": ""}, {}, "No firm has a default date"),
        ({"date": ""}, {}, "needs the date of each row"),
        ({}, {"since": dt.date(2020, 1, 1)}, "No row is dated"),
        ({}, {"followed_to": dt.date(2000, 1, 1)}, "needs both failures and survivors"),
        ({}, {"refit": True}, "at least 10 indebted firms fail"),
    ],
)
def test_a_panel_that_cannot_be_tested_says_why(change, options, message):
    with pytest.raises(InputError, match=message):
        backtest(read(random_panel(40).assign(**change)), Settings(), **options)


def test_the_command_reads_a_compressed_panel_and_prints_or_writes(tmp_path, capsys):
    panel = random_panel(500)
    source = tmp_path / "panel.csv.gz"
    source.write_bytes(gzip.compress(panel.to_csv(index=False).encode()))
    assert main(["backtest", str(source), "--horizon", "5"]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert set(printed["failures"]) == {(panel["default_date"] != "").sum()}
    assert main(["backtest", str(source), "-o", str(tmp_path / "out.xlsx"), "--refit"]) == 0
    sheets = pd.read_excel(tmp_path / "out.xlsx", sheet_name=None, engine="calamine")
    assert list(sheets) == ["Summary", "Deciles", "CAP curves", "Refitted map", "Notes"]


def test_a_compressed_file_that_is_cut_short_or_unpacks_too_far_is_refused():
    packed = gzip.compress(b"Tenor,Spread\n" + b"5Y,100\n" * 200_000)
    with pytest.raises(InputError, match="damaged or cut short"):
        read_quotes(packed[:-20])
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read_quotes(packed, limits=Limits(1, 500_000))


@pytest.mark.parametrize("sample", SAMPLES)
def test_our_measured_results_agree_among_themselves(sample):
    result = measured(sample)
    of_map = result.summary.query("measure == 'Historical map'").set_index("horizon")
    by_horizon = result.deciles.query("measure == 'Historical map'").groupby("horizon")[["predicted", "realised"]].sum()
    assert (by_horizon.predicted / by_horizon.realised).tolist() == pytest.approx(of_map.calibration.tolist(), rel=2e-3)
    assert len(cards(items(result, 1))) == 4
