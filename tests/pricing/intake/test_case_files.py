"""Cases built from files: which issuer and day they take, and what they say of their inputs' days."""

import datetime as dt
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from pricing import Case, InputError, read_quotes
from pricing.analysis.estimation.series import prices
from pricing.intake.case_files import read_case
from pricing.intake.merge import merge_quotes

DAY = dt.date(2024, 4, 8)
LAST_CLOSE = dt.date(2024, 3, 1)
SHARES = 2_000_000
WEEKDAYS = pd.bdate_range("2024-01-02", "2024-04-30").date
TRUE_PRICES = dict(zip(WEEKDAYS, np.round(20 + 3 * np.sin(np.arange(len(WEEKDAYS))), 2), strict=True))

CDS = """Date,Ticker,Name,Tenor,Spread (bp)
2024-04-05,ACM,Acme Motor Co,5Y,140
2024-04-08,ACM,Acme Motor Co,5Y,150
2024-04-08,BLT,Bolt Motor Inc,5Y,700
2024-04-09,ACM,Acme Motor Co,5Y,160
"""
BONDS = """Date,Ticker,Name,Maturity date,Coupon (%),Price
2024-04-08,BLT,BOLT FINANCE,2030-01-15,9,80
2024-04-08,ACM,ACME CREDIT LLC,2029-06-15,5,98
"""
FIRMS = "Ticker,Market cap,Price,Total debt\nBLT,9000000,3,70000000\nACM,33000000,15,50000000\n"
RATES = "Date,Tenor,Zero rate (%)\n2024-04-08,1Y,5\n"
CLOSES = "Date,Close\n" + "".join(f"{day},{price}\n" for day, price in TRUE_PRICES.items() if day <= LAST_CLOSE)
CAPS = "Date,Ticker,Market cap\n" + "".join(f"{day},ACM,{price * SHARES:.0f}\n" for day, price in TRUE_PRICES.items())


@pytest.fixture
def files(tmp_path):
    def written(*texts):
        paths = [tmp_path / f"file-{number}.csv" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        return paths

    return written


def uploaded(case, text, **picks):
    return merge_quotes(case, read_quotes(text.encode()).tables, picks).case


def chain(*stamps):
    rows = [f"{stamp},2024-06-21,put,18,1.0,1.1,21.5\n" for stamp in stamps]
    return "Date,Expiry,Type,Strike,Bid,Ask,Spot\n" + "".join(rows)


def test_the_market_cap_of_the_day_beats_an_old_close_and_an_undated_price(files):
    case = Case.from_files(*files(CDS, BONDS, FIRMS, RATES, CLOSES, CAPS), issuer="acme", date=DAY)
    assert (case.issuer, case.ticker, case.date, len(case.bonds)) == ("Acme Motor Co", "ACM", DAY, 1)
    assert (case.share_price, case.share_count) == pytest.approx((TRUE_PRICES[DAY], SHARES))
    days = [case.observed_on(name) for name in ("cds", "share_price", "share_count", "debt")]
    assert days == [DAY, DAY, LAST_CLOSE, None]
    assert case.assumptions() == [
        "The debt came with no date, so it may not be of 2024-04-08.",
        "The last quoted share price is of 2024-03-01. Later ones are the market cap over that day's share count.",
    ]


def test_closes_and_market_caps_join_into_the_true_path(files):
    series = prices(Case.from_files(*files(CLOSES, CAPS), date=DAY))
    true_path = np.array([price for day, price in TRUE_PRICES.items() if day <= DAY])
    assert series.values / series.values[0] == pytest.approx(true_path / true_path[0])


def test_files_one_at_a_time_in_any_order_give_the_same_case(files):
    texts = (CDS, BONDS, FIRMS, CLOSES, CAPS)
    together = Case.from_files(*files(*texts), issuer="ACM", date=DAY)
    tables = [read_quotes(text.encode()).tables for text in texts]
    for order in list(permutations(tables))[::13]:
        case = Case()
        for each in order:
            case = merge_quotes(case, each, {"issuer": "ACM", "date": str(DAY)}).case
        assert case == together


def test_another_shares_closes_replace_the_history():
    others = "Date,Close\n" + "".join(f"{day},{5 + day.day % 3}\n" for day in WEEKDAYS[:20])
    case = uploaded(uploaded(Case(), CAPS), others)
    assert len(case.history) == 20
    assert not any(day.market_cap for day in case.history)


def test_an_old_close_is_used_and_named(files):
    case = Case.from_files(*files(CDS, RATES, CLOSES, FIRMS), issuer="ACM", date=DAY)
    assert case.share_price == TRUE_PRICES[LAST_CLOSE]
    assert case.assumptions() == [
        "The share price and last day of the share history are of 2024-03-01, but the case is dated 2024-04-08.",
        "The share count and debt came with no date, so they may not be of 2024-04-08.",
    ]


def test_a_price_worked_out_from_a_market_cap_says_so(files):
    case = Case.from_files(*files(CAPS, FIRMS, RATES), date=DAY)
    assert case.share_price * case.share_count == pytest.approx(TRUE_PRICES[DAY] * SHARES)
    assert "market cap over the share count" in case.assumptions()[-1]


def test_a_balance_sheet_gives_the_debt_known_on_the_day(files):
    sheets = "Date,Total debt\n2023-12-31,41000000\n2024-06-30,45000000\n"
    case = Case.from_files(*files(CDS, FIRMS, sheets), issuer="ACM", date=DAY)
    assert (case.debt, case.observed_on("debt")) == (41e6, dt.date(2023, 12, 31))
    assert not any("debt" in sentence for sentence in case.assumptions())


@pytest.mark.parametrize(
    ("name", "day", "stale"),
    [
        ("share_price", "2024-04-05", False),
        ("share_price", "2024-04-03", True),
        ("share_price", "2024-04-15", True),
        ("debt", "2023-12-31", False),
        ("debt", "2023-06-30", True),
        ("equity_vol", "2024-01-31", True),
    ],
)
def test_each_input_ages_at_its_own_pace(name, day, stale):
    rates = [{"tenor": 1, "rate": 0.04}]
    case = Case(date=DAY, share_price=10, debt=5, equity_vol=0.3, rates=rates, dated={name: day})
    assert len(case.assumptions()) == stale


def test_a_new_date_leaves_uploads_on_their_day_and_an_edit_makes_them_the_users(files):
    case = Case.from_files(*files(chain(DAY), RATES)).replace(date="2024-05-08")
    assert case.assumptions() == [
        "The option quotes, share price and rates are of 2024-04-08, but the case is dated 2024-05-08."
    ]
    edited = case.replace(share_price=22).replace(date="2024-05-09")
    assert (edited.observed_on("share_price"), edited.observed_on("options")) == (edited.date, DAY)
    assert case.replace(share_price=case.share_price) == case


def test_a_typed_value_outlasts_uploads():
    case = uploaded(uploaded(Case(share_price=7, debt=1e6), CLOSES), FIRMS, issuer="ACM")
    assert (case.share_price, case.debt, case.observed_on("debt")) == (7, 1e6, case.date)


def test_later_quotes_do_not_redate_what_a_case_already_held():
    before = Case.example("lehman-2008-06-12")
    assert uploaded(before, CDS, date=str(DAY)).observed_on("share_price") == before.date


def test_options_keep_their_own_spot():
    case = uploaded(uploaded(Case(), chain(LAST_CLOSE)), CLOSES)
    assert case.share_price == 21.5


@pytest.mark.parametrize("stamps", [["2024-04-06"], ["2024-04-07"], ["2024-04-06", "2024-04-07"]])
@pytest.mark.parametrize("date", [None, "2024-04-05", "2024-04-07"])
def test_a_weekend_download_holds_fridays_quotes(files, stamps, date):
    paths = files(chain(*stamps))
    case, notes = read_case(paths, date=date)
    assert any("those of Friday 2024-04-05" in note for note in notes)
    assert str(read_quotes(paths[0]).tables["options"]["date"][0].date()) == stamps[0]
    assert case == Case.from_files(*files(chain("2024-04-05")))


@pytest.mark.parametrize("issuer", ["blt", "BOLT MOTOR INC", "Bolt", " bolt finance "])
def test_an_issuer_is_found_in_every_file_by_ticker_name_or_part(files, issuer):
    case = Case.from_files(*files(CDS, BONDS, FIRMS, CAPS), issuer=issuer)
    assert (case.issuer, case.cds[0].spread, case.bonds[0].price, case.debt) == ("Bolt Motor Inc", 0.07, 80, 7e7)
    assert not case.history


def test_a_list_without_the_issuer_gives_it_no_facts(files):
    case, notes = read_case(files(CAPS, FIRMS.replace("ACM", "COG")))
    assert case.debt is None
    assert any("left out, as not ACM's" in note for note in notes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"issuer": "Cogs"}, r"no issuer “Cogs”. They hold Acme Motor Co \(ACM\) and Bolt Motor Inc \(BLT\)"),
        ({"issuer": "olt"}, "no issuer"),
        ({"issuer": "AC"}, "no issuer"),
        ({"issuer": "Motor"}, "could be any of Acme Motor Co"),
        ({"issuer": " "}, "blank"),
        ({"date": "2024-04-04"}, "run from 2024-04-05 to 2024-04-09"),
        ({"date": "2024-06-03"}, "no quotes on 2024-06-03"),
        ({"issuer": "BLT", "date": "2024-04-05"}, "are of 2024-04-08"),
        ({"date": "8 April"}, "a day such as"),
    ],
)
def test_what_the_files_do_not_hold_is_refused(files, arguments, message):
    with pytest.raises(InputError, match=message):
        Case.from_files(*files(CDS), **arguments)


def test_a_file_that_cannot_be_read_is_named(files, tmp_path):
    with pytest.raises(InputError, match=r"file-1\.csv was not read"):
        Case.from_files(*files(CDS, "Dear all"))
    with pytest.raises(InputError, match=r"missing\.csv was not read"):
        Case.from_files(tmp_path / "missing.csv")


def test_a_date_cuts_a_history_and_the_issuer_names_a_nameless_file(files):
    day = dt.date(2024, 1, 31)
    case = Case.from_files(*files(CLOSES), issuer="Acme", date=day)
    assert (case.issuer, case.date, case.history[-1].date, case.share_price) == ("Acme", day, day, TRUE_PRICES[day])


def test_quotes_from_after_the_date_are_left_out(files):
    assert not Case.from_files(*files(CDS, CLOSES), date=LAST_CLOSE).cds


def test_quotes_with_no_date_take_the_one_given_and_say_so(files):
    case = Case.from_files(*files("Tenor,Spread (bp)\n5Y,72\n"), date=DAY)
    assert case.assumptions()[0] == "The CDS quotes came with no date, so they may not be of 2024-04-08."
