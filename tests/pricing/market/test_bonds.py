"""Listed bonds: their yields against QuantLib, the curve that they fit, and what is built on it."""

import datetime as dt

import numpy as np
import pytest
import QuantLib as ql

from components.kit.printing.pdf import Document
from components.report.content import report
from components.report.workbook import workbook
from pricing import Case, InputError, assess, calibrate
from pricing.analysis.default_fit import current_fit
from pricing.analysis.review.caveats import caveats
from pricing.analysis.stress.basis import stress_basis
from pricing.analysis.stress.outcome import apply_shock
from pricing.market.bonds import bond_curve, bond_measures, bond_name
from pricing.market.cds import bootstrap
from pricing.market.settings import Shock
from pricing.models import AT1P
from tests.pricing.bond_lists import BARE, CURVE, bond_case, fair_quote

CASE = bond_case()
CDS = [{"tenor": 5, "spread": 0.015}]


def ql_date(day):
    return ql.Date(day.day, day.month, day.year)


@pytest.mark.parametrize(("date", "settlement"), [("2024-04-05", "2024-04-09"), ("2024-05-31", "2024-06-03")])
@pytest.mark.parametrize(("maturity", "coupon", "price"), [("2027-01-09", 0.04271, 95.85), ("2043-05-04", 0.08, 58.5)])
def test_accrued_interest_and_the_street_yield_are_quantlibs(date, settlement, maturity, coupon, price):
    row = bond_measures(BARE.replace(date=date, bonds=[{"maturity_date": maturity, "coupon": coupon, "price": price}]))
    end = ql_date(dt.date.fromisoformat(maturity))
    dates = ql.MakeSchedule(end - ql.Period("30Y"), end, ql.Period("6M"), convention=ql.Unadjusted, backwards=True)
    days = ql.Thirty360(ql.Thirty360.USA)
    bond = ql.FixedRateBond(0, 100, dates, [coupon], days, ql.Unadjusted)
    settles = ql_date(dt.date.fromisoformat(settlement))
    clean = ql.BondPrice(price, ql.BondPrice.Clean)
    assert row.accrued[0] == pytest.approx(bond.accruedAmount(settles), abs=1e-10)
    assert row.street_yield[0] == pytest.approx(bond.bondYield(clean, days, ql.Compounded, 2, settles, 1e-12), abs=1e-9)


def test_on_flat_rates_the_z_spread_is_the_yield_over_them():
    zero = {"maturity_date": "2029-04-09", "coupon": 0, "price": 70}
    row = bond_measures(BARE.replace(rates=[{"tenor": 5, "rate": 0.04}], bonds=[zero]))
    assert row.z_spread[0] == pytest.approx(2 * (100 / 70) ** 0.1 - 2 * np.exp(0.02))


def test_a_call_counts_only_where_it_yields_less():
    terms = {"maturity_date": "2026-03-06", "coupon": 0.0695, "call_date": "2025-09-06"}
    called_then = {"maturity_date": "2025-09-06", "coupon": 0.0695, "price": 102}
    above, below, straight = bond_measures(
        BARE.replace(bonds=[terms | {"price": 102}, terms | {"price": 97}, called_then])
    ).itertuples()
    assert (above.yield_to_worst, above.z_spread, above.maturity) == (
        straight.street_yield,
        straight.z_spread,
        straight.maturity,
    )
    assert above.yield_to_worst < above.street_yield
    assert below.yield_to_worst == below.street_yield


def test_the_par_spread_and_the_basis_are_those_of_the_flat_curve_that_made_the_price():
    flat = bootstrap([5], [0.03], 0.4, BARE.zero_curve())
    row = bond_measures(BARE.replace(bonds=[fair_quote("2029-04-07", 0.06, flat)], cds=CDS))
    assert (row.par_spread[0], row.basis[0]) == pytest.approx((0.03, -0.015), abs=1e-6)


def test_the_curve_that_made_the_prices_is_found_although_one_is_stale():
    tenors = [2, 5, 10]
    assert bond_curve(CASE).cds_spread(tenors) == pytest.approx(CURVE.cds_spread(tenors), abs=2e-4)
    bonds = list(CASE.bonds)
    bonds[9] = bonds[9].replace(price=bonds[9].price - 5)
    stale = CASE.replace(bonds=bonds)
    assert bond_curve(stale).cds_spread(5) == pytest.approx(0.017, abs=4e-4)
    assert bond_measures(stale).miss.idxmax() == 9


def test_small_short_and_early_callable_bonds_do_not_move_the_curve():
    retail = [bond.replace(price=bond.price - 3, amount=5) for bond in CASE.bonds]
    short = {"maturity_date": "2024-08-01", "coupon": 0.05, "price": 90}
    callable_early = {"maturity_date": "2030-01-01", "coupon": 0.09, "price": 99, "call_date": "2025-01-01"}
    mixed = CASE.replace(bonds=[*CASE.bonds, *retail, short, callable_early])
    assert bond_curve(mixed).cds_spread(5) == pytest.approx(0.017, abs=2e-4)
    assert bond_measures(mixed).used.tolist() == [True] * 40 + [False] * 2
    with pytest.raises(InputError, match="under six months"):
        bond_curve(BARE.replace(bonds=[short]))


def test_bonds_lead_where_there_are_no_cds_and_thin_rates_widen_their_range():
    alone = assess(CASE)
    assert (alone.basis, alone.warnings) == ("bonds", [])
    assert alone.probability == pytest.approx(CURVE.default_probability(5), abs=0.002)
    assert assess(CASE.replace(cds=CDS)).basis == "cds"
    thin = assess(CASE.replace(rates=CASE.rates[:1]))
    assert "1 rate" in thin.warnings[0]
    assert thin.probability < alone.probability < thin.probability_range[1]
    assert assess(CASE.replace(rates=[{"tenor": 5, "rate": 0.1}])).basis is None


@pytest.mark.parametrize("cds", [[], CDS])
def test_a_fit_to_bonds_goes_stale_with_them(cds):
    case = CASE.replace(cds=cds)
    fit = calibrate("at1p", case, targets=["bonds"])
    assert set(fit.quotes.kind) == {"bond"}
    assert fit.model.cds_spread([2, 5, 10]) == pytest.approx(bond_curve(case).cds_spread([2, 5, 10]), rel=1e-4)
    saved = Case.from_json(case.replace(fits={"at1p": fit.saved(case)}).to_json())
    assert current_fit(AT1P, saved)
    assert current_fit(AT1P, saved.replace(bonds=case.bonds[1:])) is None


def test_a_fit_to_cds_outlives_a_change_of_bonds_and_cannot_take_both():
    case = CASE.replace(cds=CDS)
    saved = case.replace(fits={"at1p": calibrate("at1p", case).saved(case)})
    assert current_fit(AT1P, saved.replace(bonds=case.bonds[1:]))
    with pytest.raises(InputError, match="CDS or to the bonds"):
        calibrate("at1p", case, targets=["cds", "bonds"])


def test_bonds_and_rates_alone_are_stressed_and_reported():
    basis = stress_basis(CASE, assess(CASE), [])
    assert apply_shock(basis, Shock(spread=0.01)).spread == pytest.approx(0.027, abs=2e-4)
    written = report(CASE.replace(review={"left_out": ["data", "fit", "models", "stress"]}))
    assert "bond prices put the chance" in written.summary.finding
    assert "The bond market" in [section.title for section in written.paper.sections]
    assert Document(written.paper).pdf().startswith(b"%PDF")
    assert workbook(written).startswith(b"PK")


def test_a_list_and_a_swap_curve_are_read_with_amounts_calls_and_yearly_coupons(tmp_path):
    (tmp_path / "bonds.csv").write_text(
        "Ticker,Date,Maturity,Coupon,Price,Amt Out,Par call date\nF,2024-04-08,2027-01-09,4.271,95.85,900,2026-11-09\n"
    )
    (tmp_path / "rates.csv").write_text("Tenor,SOFR swap rate (%)\n1Y,5\n2Y,4.6\n5Y,4.2\n")
    case = Case.from_files(*tmp_path.iterdir())
    assert (case.bonds[0].amount, case.bonds[0].call_date) == (900, dt.date(2026, 11, 9))
    assert bond_name(case.bonds[0], case) == "F 4.271% Jan 2027"
    discounts = case.zero_curve().discount([1, 2, 3, 4, 5])
    assert 0.042 * 365 / 360 * discounts.sum() + discounts[-1] == pytest.approx(1)


@pytest.mark.parametrize(
    ("bond_id", "name"),
    [
        ("", "Acme 5.25% Sep 2027"),
        ("US037833AL42", "Acme 5.25% Sep 2027"),
        ("BBG004HST0K7", "Acme 5.25% Sep 2027"),
        ("037833AL4", "Acme 5.25% Sep 2027"),
        ("Senior secured", "Acme 5.25% Sep 2027 (Senior secured)"),
        ("SENIORUN2027", "Acme 5.25% Sep 2027 (SENIORUN2027)"),
        ("ACM 5.250 09/15/27 Sub", "ACM 5.250 09/15/27 Sub"),
    ],
)
def test_a_bonds_name_keeps_what_its_id_says_in_words(bond_id, name):
    case = Case(issuer="Acme Co", bonds=[{"id": bond_id, "maturity_date": "2027-09-15", "coupon": 0.0525}])
    assert bond_name(case.bonds[0], case) == name


def test_a_fit_to_bonds_does_not_speak_of_cds_and_gives_the_true_reason_for_its_barrier():
    fit = calibrate("at1p", CASE.replace(share_price=20, equity_vol=0.9), targets=["bonds"])
    warnings = " ".join(fit.warnings)
    assert "The bond match is by construction" in warnings
    assert "the share's volatility of 90.0%" in warnings
    assert "CDS" not in warnings


def test_missing_rates_are_told_once_among_the_caveats_where_bonds_lead():
    case = CASE.replace(rates=[])
    assessment = assess(case)
    assert assessment.basis == "bonds"
    (told,) = [sentence for sentence in caveats(case, assessment, []) if "no rates" in sentence]
    assert "halve or double" in told
