"""Convertibles and American options, against Ayache, Forsyth and Vetzal (2003), the forward engine and invariants."""

import datetime as dt
from dataclasses import replace

import pytest

from components.review.convertible import of_case
from components.securities import term_sheet
from pricing import Case, InputError, assess
from pricing.analysis.convertible_valuation import convertible_firm, convertible_of, hedge, stressed_price
from pricing.analysis.stress.basis import stress_basis
from pricing.analysis.stress.outcome import apply_shock
from pricing.market.settings import Shock
from pricing.models import JDCEV, Barone, HurdYi
from pricing.securities import AmericanOption, Bond, Convertible

FLAT = JDCEV(spot=100, rate=0.05, vol=0.2, beta=0, base_hazard=0.02, hazard_loading=0)
FORD = HurdYi(spot=7.55, rate=0.0518, hazard=0.0822458, vol=0.361883, vol_share=0.347589, power=1.8751)
PAPERS = Convertible(5, 0.08, 2, 0, conversion_ratio=1, calls=[(2, 5, 110)], puts=[(3, 105)])
PLAIN = Convertible(4.8, 0.0425, 2, 0.4, conversion_ratio=10.9)
SOFT_CALL = replace(PLAIN, calls=[(2, 4.8, 100, 12)], puts=[(3, 100)])
CASE = Case(date="2024-04-08", share_price=20, equity_vol=0.35, cds=[{"tenor": 5, "spread": 0.02}])


def test_the_papers_bond():
    assert PAPERS.price(FLAT) == pytest.approx(122.7316, abs=0.002)


def test_an_american_put_without_default_is_quantlibs():
    share = replace(FLAT, spot=36, rate=0.06, base_hazard=0)
    assert AmericanOption("put", 40, 1).price(share) == pytest.approx(4.48667, abs=0.001)


def test_without_dividends_or_calls_it_is_a_bond_and_european_calls():
    bond = Bond(4.8, 0.0425, 2, 0.4).price(FORD)
    call = FORD.call(102.125 / 10.9, 4.8)
    value = PLAIN.value(FORD)
    assert (value.bond_floor, value.full) == pytest.approx((bond, bond + 10.9 * call), abs=0.005)
    assert AmericanOption("call", 8, 2).price(FORD) == pytest.approx(FORD.call(8, 2), abs=3e-4)


def test_calls_lower_the_price_puts_raise_it_and_a_trigger_lies_between():
    hard, soft = (replace(PLAIN, calls=[(1, 4.8, 100, trigger)]).price(FORD) for trigger in (0, 12))
    assert 10.9 * 7.55 < hard < soft < PLAIN.price(FORD) < replace(PLAIN, puts=[(2, 100)]).price(FORD)
    called = replace(PLAIN, calls=[(0, 4.8, 100)]).value(FORD.at_equity(15))
    assert (called.full, called.delta, called.gamma) == pytest.approx((163.5, 10.9, 0))


def test_the_slopes_are_those_of_repricing():
    value = SOFT_CALL.value(FORD)
    down, up = (SOFT_CALL.price(FORD.at_equity(7.55 + move)) for move in (-0.2, 0.2))
    assert value.delta == pytest.approx((up - down) / 0.4, rel=2e-3)
    assert value.gamma == pytest.approx((up + down - 2 * value.full) / 0.04, abs=0.02)
    assert value.default_loss == pytest.approx(value.full - 40)
    flat = PAPERS.value(FLAT)
    for slope, name in ((flat.vega, "vol"), (flat.rho, "rate"), (flat.credit, "base_hazard")):
        lower, higher = (replace(FLAT, **{name: getattr(FLAT, name) + step}) for step in (-0.004, 0.004))
        assert slope == pytest.approx((PAPERS.price(higher) - PAPERS.price(lower)) / 0.008, rel=0.01)


def test_a_price_gives_back_the_volatility_or_the_hazard_that_made_it():
    assert PAPERS.implied_vol(FLAT, PAPERS.price(replace(FLAT, vol=0.31))) == pytest.approx(0.31, abs=1e-5)
    assert PAPERS.implied_hazard(FLAT, PAPERS.price(replace(FLAT, base_hazard=0.05))) == pytest.approx(0.05, abs=1e-5)
    with pytest.raises(InputError, match="No volatility"):
        PAPERS.implied_vol(FLAT, 90)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("conversion_ratio", -1),
        ("calls", [(3, 2, 110)]),
        ("calls", [(2, 6, 110)]),
        ("calls", [(2, 110)]),
        ("puts", [(6, 100)]),
        ("puts", [(1, float("nan"))]),
        ("share_loss", 1.2),
    ],
)
def test_wrong_terms_name_their_field(field, value):
    with pytest.raises(InputError) as raised:
        replace(PAPERS, **{field: value})
    assert raised.value.field == field


def test_a_firm_with_assets_is_refused():
    with pytest.raises(InputError, match="jump-to-default"):
        PAPERS.price(Barone())


def test_the_hedge_holds_in_a_small_move_and_in_default():
    value = SOFT_CALL.value(FORD)
    shares, protection = hedge(SOFT_CALL, value, FORD)
    moved = FORD.at_equity(7.5)
    cover, premium = moved.cds_legs(5)
    unhedged = SOFT_CALL.price(moved) - value.full
    hedged = unhedged - 0.05 * shares + protection * (cover - FORD.cds_spread(5) * premium)
    assert abs(hedged) < 0.01 * abs(unhedged)
    assert 40 - value.full - 7.55 * shares + 0.6 * protection == pytest.approx(0, abs=1e-9)


def test_a_term_sheet_is_read_saved_and_put_in_years():
    typed = {"call_dates": "2023-01-01; 2026-04-08", "call_prices": "104; 102", "call_triggers": "30"}
    typed |= {"put_dates": "2024-01-01; 2027-04-08", "put_prices": "100"}
    terms, _ = term_sheet.read(term_sheet.texts(term_sheet.example(CASE)) | typed)
    assert Case.from_json(CASE.replace(convertible=terms).to_json()).convertible == terms
    assert term_sheet.read(term_sheet.texts(terms)) == (terms, {})
    calls = [(0, 2, 104, 30), (2, 5, 102, 30)]
    expected = Convertible(5, 0.03, 2, 0.4, conversion_ratio=100 / 26, calls=calls, puts=[(3, 100)])
    assert convertible_of(terms, dt.date(2024, 4, 8)) == expected


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"call_dates": "2030-01-01"}, "call_dates"),
        ({"call_dates": "2027-01-01; 2026-01-01"}, "call_dates"),
        ({"call_prices": "102; 101"}, "call_prices"),
        ({"put_dates": "2028-01-01"}, "put_prices"),
        ({"put_dates": "2028-01-01", "put_prices": "105", "call_triggers": ""}, "put_prices"),
        ({"maturity_date": "soon"}, "maturity_date"),
    ],
)
def test_terms_that_contradict_each_other_get_a_message_at_their_box(typed, field):
    terms, errors = term_sheet.read(term_sheet.texts(term_sheet.example(CASE)) | typed)
    assert (terms, list(errors)) == (None, [field])


def test_without_options_the_firm_has_the_entered_volatility_and_a_stress_follows_the_curve():
    firm = convertible_firm(CASE).model
    assert (firm.equity_vol(), firm.cds_spread(5)) == pytest.approx((0.35, 0.02), rel=1e-3)
    outcome = apply_shock(stress_basis(CASE, assess(CASE), []), Shock(share=-0.3, spread=0.01))
    straight = stressed_price(replace(PLAIN, conversion_ratio=0), firm, outcome)
    assert straight == pytest.approx(Bond(4.8, 0.0425, 2, 0.4).price(outcome.after), abs=0.5)
    no_volatility = CASE.replace(equity_vol=None, convertible=term_sheet.example(CASE))
    assert "needs the share's volatility" in of_case(no_volatility)[0].lines[0]
