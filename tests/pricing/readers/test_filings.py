"""The SEC's two forms of a filing, and what a case may know of a balance sheet and when. All figures are invented."""

import datetime as dt
import json

import pytest

from pricing import Case, InputError, read_quotes
from pricing.intake.cross_checks import cross_checks
from pricing.intake.merge import merge_quotes
from tests.pricing.readers.files import assert_has_row, workbook


def tag(*facts, unit="USD"):
    return {"units": {unit: [{"end": end, "filed": filed, "val": value} for end, filed, value in facts]}}


def companyfacts(*cover_counts):
    year_one = ("2022-12-31", "2023-02-20")
    restated = ("2022-12-31", "2024-02-19")
    year_two = ("2023-12-31", "2024-02-19")
    accounts = {
        "LongTermDebt": tag((*year_one, 900e6), (*restated, 950e6)),
        "LongTermDebtCurrent": tag((*year_one, 100e6), (*year_two, 150e6)),
        "LongTermDebtNoncurrent": tag((*year_two, 1000e6)),
        "CommercialPaper": tag((*year_one, 40e6)),
    }
    cover = {"EntityCommonStockSharesOutstanding": tag(*cover_counts, unit="shares")}
    return json.dumps({"entityName": "Cog Inc", "facts": {"us-gaap": accounts, "dei": cover}}).encode()


FIRST_COVER = ("2023-02-10", "2023-02-20", 50e6)
SECOND_COVER = ("2024-02-09", "2024-02-19", 48e6)


def test_each_period_has_the_figures_first_filed_for_it():
    quotes = read_quotes(companyfacts(FIRST_COVER, SECOND_COVER))
    table = quotes.tables["balance_sheets"]
    assert len(table) == 2
    assert_has_row(table, {"date": "2022-12-31", "filed": "2023-02-20", "debt": 940e6, "long_debt": 800e6})
    assert_has_row(table, {"date": "2023-12-31", "debt": 1150e6, "shares": 48e6})
    assert quotes.doubts == []


def test_several_classes_of_shares_and_a_stale_count_get_a_note():
    other_class = ("2024-02-09", "2024-02-19", 2e6)
    assert "2 classes of shares" in read_quotes(companyfacts(SECOND_COVER, other_class)).doubts[0]
    assert "stale: it was filed on 2023-02-20" in read_quotes(companyfacts(FIRST_COVER)).doubts[0]


def test_a_download_that_was_cut_short_says_so():
    with pytest.raises(InputError, match="cut short"):
        read_quotes(companyfacts(FIRST_COVER)[:-40])


@pytest.mark.parametrize(("day", "debt"), [("2024-02-16", 940e6), ("2024-02-20", 1150e6)])
def test_a_case_does_not_know_a_debt_before_it_was_filed(tmp_path, day, debt):
    (tmp_path / "facts.json").write_bytes(companyfacts(FIRST_COVER, SECOND_COVER))
    (tmp_path / "cds.csv").write_text(f"Date,Tenor,Spread (bp)\n{day},5Y,120\n")
    case = Case.from_files(tmp_path / "facts.json", tmp_path / "cds.csv")
    assert case.debt == debt
    assert (case.balance_sheets[0].period_end, case.balance_sheets[0].date) == (
        dt.date(2022, 12, 31),
        dt.date(2023, 2, 20),
    )
    assert Case.from_json(case.to_json()) == case


def test_a_financial_report_gives_its_balance_sheet_and_nothing_from_its_notes():
    report = workbook(
        Cover=[
            ["Cover Page - shares", "Feb. 09, 2024"],
            ["Entity Registrant Name", "Cog Inc"],
            ["Entity Common Stock, Shares Outstanding", 48_000_000],
        ],
        Position=[
            ["Statements of Financial Position - USD ($) $ in Millions", "Dec. 31, 2023", "Dec. 31, 2022"],
            ["Current liabilities:"],
            ["Commercial paper", 40, 0],
            ["Term debt", 150, 100],
            ["Total current liabilities", 700, 600],
            ["Term debt", 1000, 800],
            ["Total liabilities", 2100, 1800],
        ],
        Swaps=[["Derivatives (Details) - USD ($)", "5 years", "10 years"], ["Credit default swaps", 120, 160]],
    )
    tables = read_quotes(report).tables
    assert list(tables) == ["balance_sheets"]
    expected = {"name": "Cog Inc", "date": "2023-12-31", "short_debt": 190e6, "debt": 1190e6, "shares": 48e6}
    assert_has_row(tables["balance_sheets"], expected)


def test_files_in_different_units_are_checked_against_each_other():
    caps = read_quotes(b"Date,Market cap ($bn)\n2024-02-20,12\n").tables
    debts = read_quotes(b"Date,Total debt\n2024-02-01,4200\n").tables
    case, _ = merge_quotes(Case(), caps | debts)
    assert "same unit" in " ".join(cross_checks(case))
    assert "too low for a year" in cross_checks(Case(equity_vol=0.02))[0]
    assert cross_checks(Case.example("gm-2011-04-18")) == []
