import io

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from components.watchlist import filters, tables
from firmlens import cli
from pricing import portfolio_loss
from pricing.quantities import rough_amount
from tests.components.report.test_report import NAME, pages
from tests.pricing.analysis.test_book import book

SECTOR = "@Oil <i>&</i> #gas"
LIST = f"""Name,Sector,Exposure,LGD (%),PD (%),=Desk
{NAME},{SECTOR},40000000,45,0.2,+North
Birch,{SECTOR},25000000,,3,South
Cedar,Retail,10000000,70,8,
"""


@pytest.fixture
def screen(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("FIRMLENS_LIBRARY_URL", f"sqlite:///{tmp_path}/library.sqlite")

    def run(text, suffix, *options, status=0):
        (tmp_path / "loans.csv").write_text(text)
        output = tmp_path / f"out{suffix}"
        assert cli.main(["screen", str(tmp_path / "loans.csv"), "-o", str(output), *options]) == status
        return (output.read_bytes() if status == 0 else None), capsys.readouterr()

    return run


def test_the_workbook_has_the_public_functions_figures_and_keeps_text_as_text(screen):
    content, printed = screen(LIST, ".xlsx", "--correlation", "20%", "--confidence", "99%")
    sheets = CalamineWorkbook.from_filelike(io.BytesIO(content))
    figures = {row[0]: row[1] for row in sheets.get_sheet_by_name("The book").to_python()}
    inputs = ([40e6, 25e6, 10e6], [0.002, 0.03, 0.08], [0.45, 0.6, 0.7])
    gaussian = portfolio_loss(*inputs, correlation=0.2, confidence=0.99)
    students_t = portfolio_loss(*inputs, correlation=0.2, confidence=0.99, degrees_of_freedom=5)
    assert figures["Expected loss"] == pytest.approx(36_000 + 450_000 + 560_000)
    assert figures["Expected shortfall, 99%"] == pytest.approx(gaussian.expected_shortfall)
    assert figures["Expected shortfall, Student's t"] == pytest.approx(students_t.expected_shortfall)
    assert f"Value at risk, 99%: {rough_amount(gaussian.value_at_risk)}" in printed.err
    header, first, *_ = sheets.get_sheet_by_name("Watchlist").to_python()
    assert (header[-1], first[-1], first[0], first[1]) == ("=Desk", "+North", NAME, SECTOR)


def test_the_pdf_tells_of_movers_breaches_and_a_sectors_shock(screen):
    _, printed = screen(LIST, ".csv", "--save-as", "March")
    later = LIST.replace(",,3,", ",,5,").replace("Cedar", "Damson")
    options = ["--compare-with", printed.out.strip(), "--limit", "change=1%", "--shock", "retail:share=-50%"]
    first, *rest = pages(screen(later, ".pdf", *options)[0])
    assert "Since “March”, the expected loss has gone from 1.05 m to 1.35 m." in first
    assert "1 name is over a limit: “Birch”." in first
    shocked_damson = 7e6 * (1 - 0.92 ** (0.5**-0.8))
    assert f"the expected loss goes from 1.35 m to {rough_amount(786_000 + shocked_damson)}" in first
    for words in ("1 name joined: “Damson”", "+2.00 pts", "What the method leaves out", SECTOR, NAME):
        assert words in " ".join(rest)


def test_a_book_within_its_limits_says_so(screen):
    first, *_ = pages(screen(LIST, ".pdf", "--limit", "probability=50%")[0])
    assert "No name is over a limit" in first


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Name,Market cap,Debt,Equity volatility (%)\nAlder,900,400,30\n", [], "Add a column headed “Exposure”"),
        (LIST, ["--limit", "size=5"], "There is no limit size"),
        (LIST, ["--shock", "Mining:share=-5%"], "no sector “Mining”"),
        (LIST, ["--probabilities", "market"], "No name has a market spread"),
        (LIST, ["--compare-with", "nothing"], "no list “nothing”"),
    ],
)
def test_a_report_that_cannot_be_made_says_why(screen, text, options, message):
    assert message in screen(text, ".pdf", *options, status=1)[1].err


@pytest.mark.parametrize(
    ("model", "names"),
    [
        ({"sector": {"type": "contains", "filter": "ENER"}}, ["Alder", "Birch"]),
        ({"market_spread": {"type": "greaterThan", "filter": 450}}, ["Cedar"]),
        ({"market_spread": {"type": "inRange", "filter": 60, "filterTo": 1200}}, ["Birch"]),
        ({"own_0": {"type": "notEqual", "filter": "ana"}, "exposure": {"type": "lessThan", "filter": 20}}, ["Cedar"]),
        (
            {"name": {"operator": "OR", "conditions": [{"type": "startsWith", "filter": "c"}, {"type": "blank"}]}},
            ["Cedar"],
        ),
        ({"gone": {"type": "blank"}}, ["Alder", "Birch", "Cedar"]),
    ],
)
def test_an_export_follows_the_grids_filters_in_the_screens_units(model, names):
    reviewed = book()
    rows = filters.passing_rows(tables.results(reviewed), model)
    exported = pd.read_csv(io.BytesIO(tables.as_csv(reviewed, rows)))
    assert exported["name"].tolist() == names
    assert exported.columns[-1] == "Analyst"


@pytest.mark.parametrize(
    ("value", "text"),
    [(12_345_678, "12.3 m"), (999_600, "1 m"), (-351_400, "−351 k"), (0, "0"), (1.114e9, "1.11 bn"), (None, "–")],
)
def test_an_amount_is_shown_to_three_digits(value, text):
    assert rough_amount(value) == text
