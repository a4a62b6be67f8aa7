"""An issuer over time, from its files to a stress."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from components.kit.printing.pdf import Document
from components.report.content import report
from components.report.workbook import workbook
from pricing import Case, assess
from pricing.analysis.stress.basis import stress_basis
from pricing.analysis.timeline import timeline
from pricing.analysis.timeline.past_day import case_on
from pricing.models import Merton
from tests.pricing.pasts import ELASTICITY, past_files


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("past")
    for name, text in past_files().items():
        (folder / name).write_text(text)
    return sorted(folder.iterdir())


@pytest.fixture(scope="module")
def case(files):
    return Case.from_files(*files)


def test_every_day_is_kept_saved_and_left_out_of_the_fits_fingerprint(case):
    assert len(case.cds_history) == len(case.rate_history) == len(case.history) == 800
    assert case.cds_history[-1].quotes() == list(case.cds)
    assert Case.from_json(case.to_json()) == case
    assert case.replace(cds_history=[], rate_history=[]).fingerprint() == case.fingerprint()


@pytest.mark.parametrize("convention", ["isda", "quarterly", "continuous"])
def test_each_day_has_the_figure_of_its_own_exact_bootstrap(case, convention):
    case = case.replace(convention=convention)
    days = timeline(case).days
    for curve in case.cds_history[::61]:
        exact = case_on(case, curve.date).hazard_curve().default_probability(5)
        assert days.cds_probability[str(curve.date)] == pytest.approx(exact, rel=1e-3)


def test_no_day_uses_anything_that_came_later(case, files):
    day = dt.date(2016, 3, 15)
    known_then = Case.from_files(*files, date=day)
    pd.testing.assert_frame_equal(timeline(known_then).days, timeline(case).days[: str(day)], check_freq=False)
    opened = case_on(case, day)
    assert opened.rates[0].rate == pytest.approx(known_then.rates[0].rate, abs=1e-12)
    for name in ("cds", "share_price", "debt", "history"):
        assert getattr(opened, name) == getattr(known_then, name), name


def test_the_shares_figure_is_mertons_on_the_past_years_volatility(case):
    caps = np.array([day.market_cap for day in case.history])
    vol = np.diff(np.log(caps))[-250:].std(ddof=1) * np.sqrt(365.25 * 5 / 7)
    firm = Merton.from_equity(equity=caps[-1], equity_vol=vol, debt=case.debt, maturity=5, rate=case.rates[0].rate)
    last = timeline(case).days.iloc[-1]
    assert (last.equity_spread, last.gap) == pytest.approx((firm.spread(), firm.spread() - case.cds[1].spread))


def test_a_stress_takes_the_issuers_own_elasticity_unless_it_is_loose_or_another_is_entered(case):
    def central(case):
        return stress_basis(case, assess(case), []).central.share

    own = timeline(case).elasticity
    assert own.low < ELASTICITY < own.high < -0.8
    assert central(case) == round(own.value, 2)
    assert central(case.replace(cds_history=case.cds_history[-250:])) == -0.8
    assert central(case.replace(review={"elasticity": -0.5})) == -0.5


def test_the_report_draws_the_days(case):
    written = report(case.replace(review={"left_out": ["data", "fit", "models", "equity", "stress"]}))
    section = next(section for section in written.paper.sections if section.title == "Over time")
    assert len(section.items) == 7
    assert Document(written.paper).pdf().startswith(b"%PDF")
    assert workbook(written).startswith(b"PK")


@pytest.mark.parametrize(("model", "has_barrier"), [("reneby", True), ("merton", False)])
def test_the_notes_say_which_figure_from_the_share_to_quote_and_why_it_differs(model, has_barrier):
    case = Case.example("complete-2024-06-28").replace(estimation={"model": model})
    (note,) = [note for note in timeline(case).notes if "to quote" in note]
    assert ("default at any time" in note) == has_barrier
