"""Each way in which a file can be misread, under headers that tempt a reader into it. All values are invented."""

from typing import NamedTuple

import pandas as pd
import pytest

from pricing import InputError, read_quotes
from tests.pricing.readers.files import RESAVED, assert_has_row, old_workbook, resaved, workbook


class Sample(NamedTuple):
    text: str
    kind: str
    row: dict
    blank: str = ""
    """A column that must stay empty."""
    file_name: str = "export.csv"


LATE_LISTING = "Date,COG,NEWCO\n" + "".join(
    f"{day:%Y-%m-%d},{40 + number / 8},{'' if number < 70 else 9 + number / 16}\n"
    for number, day in enumerate(pd.bdate_range("2023-01-02", periods=80))
)

SAMPLES = {
    "shares traded are no share count": Sample(
        "Date,Close Price,Number of Shares,Turnover\n2024-02-01,31.2,91000,2839200\n2024-02-02,31.9,240500,7671950\n"
        "2024-02-05,31.4,66300,2081820\n",
        "history",
        {"date": "2024-02-02", "close": 31.9},
        blank="market_cap",
    ),
    "a daily volatility is no yearly one": Sample(
        "Company,Market value,Total debt,Sigma\nCog,9e9,2e9,1.8%\nDynamo,4e9,3e9,2.4%\n",
        "firms",
        {"name": "Cog", "equity": 9e9},
        blank="equity_vol",
    ),
    "tickers that look like units": Sample(
        "Date,MM,K,PCT,BP\n2024-02-01,12.5,55.1,4.02,35.3\n2024-02-02,12.7,54.8,4.11,35.1\n",
        "history",
        {"name": "MM", "date": "2024-02-02", "close": 12.7},
    ),
    "a firm that is called like a total": Sample(
        "Ticker,Market cap,Debt,Volatility\nCOG,5e9,1e9,30%\nAVG,8e8,3e8,45%\nDYN,2e9,4e9,50%\nSum,7.8e9,5.3e9,\n",
        "firms",
        {"name": "AVG", "equity": 8e8},
    ),
    "Compustat's annual items": Sample(
        "gvkey,datadate,fyear,tic,at,dlc,dltt,lt,csho\n1004,20221231,2022,COG,9100,120.5,2400,5300,310\n",
        "balance_sheets",
        {"date": "2022-12-31", "debt": 2520.5e6, "liabilities": 5300e6, "shares": 310e6},
    ),
    "Refinitiv's CDS codes": Sample(
        "Date,COG5YUSAX=R,DYN10YUSAX=R\n2023-05-02,88.5,240.25\n2023-05-03,90.5,244.75\n",
        "cds",
        {"name": "DYN", "date": "2023-05-03", "tenor": 10, "spread": 0.024475},
    ),
    "a statement's items along the top": Sample(
        "date,symbol,fillingDate,cashAndCashEquivalents,totalAssets,shortTermDebt,longTermDebt,totalLiabilities,netDebt\n"
        "2023-09-30,COG,2023-11-03,3e8,9e9,2e8,18e8,5e9,17e8\n",
        "balance_sheets",
        {"date": "2023-09-30", "debt": 2e9, "known_from": "2023-11-03"},
    ),
    "a central bank's codes": Sample(
        "date,BD.CDN.2YR.DQ.YLD,BD.CDN.10YR.DQ.YLD\n2021-01-04,0.19,0.68\n2021-01-05,0.18,0.71\n",
        "rates",
        {"date": "2021-01-05", "tenor": 2, "rate": 0.0018, "basis": "par"},
    ),
    "a field that is named once": Sample(
        ",Market cap ($m),,\nDate,COG,DYN,ERG\n2024-02-01,5100.5,820.25,77.5\n2024-02-02,5150.5,811.25,78.5\n",
        "history",
        {"name": "ERG", "date": "2024-02-02", "market_cap": 78.5e6},
        blank="close",
    ),
    "Bloomberg's volatility field": Sample(
        ",COG US Equity\nDates,3MTH_IMPVOL_90.0%MNY_DF\n2024-02-01,41.5\n2024-02-02,42.25\n",
        "options",
        {"date": "2024-02-02", "maturity": 0.25, "moneyness": 0.9, "implied_vol": 0.4225},
    ),
    "settings above the header": Sample(
        "Issuer,Cog plc\nRecovery rate,25%\nTerm,3Y\nDay,Mid spread\n2024-02-01,310\n2024-02-02,322\n",
        "cds",
        {"name": "Cog plc", "date": "2024-02-02", "tenor": 3, "spread": 0.0322, "recovery": 0.25},
    ),
    "tenors in an upper row of headers": Sample(
        "Title,Government bond yield 2 year,Government bond yield 10 year\nUnits,Per cent,Per cent\n"
        "Series ID,GOVTBOND2D,GOVTBOND10D\n2021-03-01,0.12,1.66\n2021-03-02,0.11,1.69\n",
        "rates",
        {"date": "2021-03-02", "tenor": 2, "rate": 0.0011},
    ),
    "debt in millions beside equity in units": Sample(
        "Name,Market cap,Total debt,Volatility\nCog,52000000000,18000,0.3\nDynamo,7400000000,9100,0.45\n",
        "firms",
        {"name": "Dynamo", "equity": 7.4e9, "debt": 9.1e9},
    ),
    "a share that is listed late": Sample(LATE_LISTING, "history", {"name": "NEWCO", "close": 9 + 79 / 16}),
    "a published balance sheet": Sample(
        "Cog plc balance sheet (in thousands),31 Dec 2023,31 Dec 2022\nCash,500,400\nCurrent liabilities,,\n"
        "Trade payables,900,800\nBorrowings,1500,1200\nNon-current liabilities,,\nBorrowings,7000,7700\n"
        "Total liabilities,12000,11500\n",
        "balance_sheets",
        {"date": "2022-12-31", "debt": 8.9e6, "short_debt": 1.2e6, "liabilities": 11.5e6},
    ),
    "a signed moneyness beside the strike": Sample(
        "Date,Expiry,Type,Strike,Moneyness,Bid,Ask\n2024-02-01,2024-06-21,Put,45,-10%,1.1,1.2\n"
        "2024-02-01,2024-06-21,Put,55,+10%,6.1,6.3\n",
        "options",
        {"strike": 45, "bid": 1.1},
    ),
    "the expiry in the file's name": Sample(
        "Call Bid,Call Ask,Strike,Put Bid,Put Ask\n5.1,5.3,40,1.1,1.2\n",
        "options",
        {"type": "put", "expiry": "2024-06-21", "ask": 1.2},
        file_name="COG_chain_21Jun2024.csv",
    ),
    "expiries above each group": Sample(
        "Type,Strike,Bid,Ask\n21 Jun 2024,,,\nC,40,5.1,5.3\n20 Sep 2024,,,\nC,40,6.4,6.7\n",
        "options",
        {"expiry": "2024-09-20", "bid": 6.4},
    ),
    "plural headers": Sample("Maturities,Yields\n1Y,4.8\n10Y,4.1\n", "rates", {"tenor": 10, "rate": 0.041}),
    "a title that says what the columns are": Sample(
        "Ten-year credit default swap spreads: 10Y (bp)\nDate,COG,DYN\n2024-02-01,88.5,310.5\n2024-02-02,90.5,305.5\n",
        "cds",
        {"name": "DYN", "date": "2024-02-02", "tenor": 10, "spread": 0.03055},
    ),
    "a file's name that says so": Sample(
        "Date,Cog,Dynamo\n2024-02-01,88.5,310.5\n2024-02-02,90.5,305.5\n",
        "cds",
        {"name": "Cog", "date": "2024-02-01", "tenor": 5, "spread": 0.00885},
        file_name="cds_5y_panel.csv",
    ),
    "time as a tenor": Sample("time,zero rate\n0.5,0.031\n2,0.034\n", "rates", {"tenor": 2, "rate": 0.034}),
    "small points upfront": Sample(
        "Tenor,PUF,Running coupon (bp)\n1Y,0.15,100\n5Y,0.85,100\n", "cds", {"tenor": 5, "upfront": 0.0085}
    ),
    "a vendor's percent when rates are tiny": Sample(
        "DATE,DGS3MO,DGS2\n2021-02-01,0.07,0.11\n2021-02-02,0.08,0.11\n",
        "rates",
        {"date": "2021-02-02", "tenor": 0.25, "rate": 0.0008},
    ),
    "the dates in the last column": Sample("DGS5,DATE\n0.45,2021-02-01\n", "rates", {"tenor": 5, "rate": 0.0045}),
    "dates that are stored as counts of days": Sample(
        ",45291,44926\nTotal Debt,5e9,4e9\n", "balance_sheets", {"date": "2022-12-31", "debt": 4e9}
    ),
    "a total under a series": Sample("DATE,DGS5\n2021-02-01,0.45\n,0.45\n", "rates", {"tenor": 5, "rate": 0.0045}),
    "a vendor's strikes when they are tiny": Sample(
        "date,exdate,cp_flag,strike_price,best_bid,best_offer\n20090302,20090620,C,500,0.1,0.15\n",
        "options",
        {"strike": 0.5},
    ),
    "a bond's effective date is no quote date": Sample(
        'Holdings as of,"Mar 14, 2024"\n\nName,Maturity,Coupon (%),Price,Effective Date\n'
        "Cog,2031-06-15,4.5,97.25,2021-06-15\n",
        "bonds",
        {"date": "2024-03-14", "price": 97.25},
    ),
    "a maturity in the next century": Sample(
        "Date,ISIN,Maturity,Coupon,Price\n04/18/24,XS01,02/15/77,6.1,99.5\n", "bonds", {"maturity_date": "2077-02-15"}
    ),
}


def read(text, **arguments):
    return read_quotes(text.encode(), **arguments)


@pytest.mark.parametrize("trap", SAMPLES)
def test_the_right_reading(trap):
    sample = SAMPLES[trap]
    tables = read(sample.text, file_name=sample.file_name).tables
    assert list(tables) == [sample.kind]
    assert_has_row(tables[sample.kind], sample.row)
    if sample.blank:
        assert tables[sample.kind][sample.blank].isna().all()


@pytest.mark.parametrize("way", RESAVED)
@pytest.mark.parametrize("trap", SAMPLES)
def test_a_file_that_was_saved_again_reads_the_same(trap, way):
    sample = SAMPLES[trap]
    original = read(sample.text, file_name=sample.file_name).tables[sample.kind]
    again = read_quotes(resaved(sample.text, way), file_name=sample.file_name).tables[sample.kind]
    pd.testing.assert_frame_equal(again, original)


@pytest.mark.parametrize(
    "date",
    [
        "7 de marzo de 2024, 16:00",
        "7 marzo 2024 alle 16:00",
        "donderdag 7 maart 2024",
        "7. März 2024 um 16:00",
        "7 de março de 2024",
        "jeudi 7 mars 2024 à 16:00",
    ],
)
def test_a_title_dated_in_another_language(date):
    quotes = read(f'"Date: {date}"\nExpiry,Type,Strike,Bid,Ask\n2024-06-21,P,40,1.1,1.2\n')
    assert_has_row(quotes.tables["options"], {"date": "2024-03-07"})


def test_a_title_whose_date_cannot_be_read_gets_a_note():
    quotes = read("Date: 7 maaliskuuta 2024\nTenor,Spread (bp)\n5Y,120\n")
    assert "“7 maaliskuuta 2024”, could not be read" in quotes.doubts[0]


@pytest.mark.parametrize("save", [lambda rows: workbook(Curve=rows), old_workbook], ids=["xlsx", "xls"])
def test_a_cell_is_read_as_excel_shows_it(save):
    header = ["Tenor", "Spread (%)"]
    rows = [["1Y", (0.0062, "0.00%")], ["3Y", (0.95, '0.00"%"')], ["5Y", 1.3], ["7Y", (150, '0 "bp"')]]
    table = read_quotes(save([header, *rows])).tables["cds"]
    assert table["spread"].tolist() == pytest.approx([0.0062, 0.0095, 0.013, 0.015])


def test_the_user_can_overrule_a_vendors_unit():
    text = SAMPLES["a vendor's percent when rates are tiny"].text
    assert "as FRED always writes it" in read(text).notes[0]
    assert read(text, units={"rate": "decimal"}).tables["rates"]["rate"][0] == 0.07


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Date,Close,Shares outstanding\n2024-02-01,31,100\n", "share count is around 100"),
        ("Date,Total debt,Short-term debt,Long-term debt\n2023-12-31,9e9,1e9,3e9\n", "2.2 times its"),
        ("Name,Price,Shares,Debt\nCog,31,-5e6,1e8\n", "below zero"),
        ("Date,ISIN,Maturity,Coupon\n2024-04-18,X1,2020-02-15,6\n2024-04-18,X2,2030-02-15,6\n", "matures before"),
        ("Name,Equity,Debt ($bn)\nCog,5,2\nDyn,3,9\n", "same unit"),
        ("Symbol,Price,Market Cap\nCOG,140.2,61.5\nDYN,38.4,9.2\n", "times the share price"),
        ("Date,Total debt,Long-term debt\n2023-12-31,1e9,3e9\n", "less than the long-term"),
        ("Date,Desk,Close\n2024-02-01,A,31\n2024-02-01,B,7\n2024-02-02,A,32\n2024-02-02,B,8\n", "several firms"),
    ],
)
def test_a_figure_that_makes_no_sense_needs_attention(text, doubt):
    assert doubt in " ".join(read(text).doubts)


@pytest.mark.parametrize(
    ("text", "cause", "given", "row"),
    [
        ("Date,CDS spread\n2024-02-01,88\n", "CDS quotes.* lacks a tenor", {"tenor": "5Y"}, {"tenor": 5}),
        (
            "Type,Strike,Bid,Ask\nP,40,1.1,1.2\n",
            "option quotes.* lacks an expiry",
            {"expiry": "2024-06-21", "date": "2024-04-09", "spot": 43.5, "name": "Cog"},
            {"maturity": 0.2, "spot": 43.5, "name": "Cog"},
        ),
    ],
)
def test_a_refusal_names_what_is_lacking_and_the_user_can_give_it(text, cause, given, row):
    with pytest.raises(InputError, match=cause):
        read(text)
    (table,) = read(text, given=given).tables.values()
    assert_has_row(table, row)


def test_a_file_with_no_header_is_refused_until_its_columns_are_named():
    text = "2024-02-01,31.5,900\n2024-02-02,31.9,700\n"
    with pytest.raises(InputError, match="no header"):
        read(text)
    table = read(text, header_row=0, columns={"date": "Column 1", "close": "Column 2"}).tables["history"]
    assert table["close"].tolist() == [31.5, 31.9]


def test_yahoos_short_long_term_debt_is_the_current_part_and_a_code_names_the_firm():
    text = "Code,endDate,shortLongTermDebt,longTermDebt\nCOG,2023-12-31,2e8,9e8\nDYN,2023-12-31,1e8,3e8\n"
    assert_has_row(read(text).tables["balance_sheets"], {"name": "DYN", "short_debt": 1e8, "debt": 4e8})
