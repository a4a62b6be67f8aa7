"""All quotes here are invented."""

import datetime as dt
import io

import pandas as pd
import pytest

from pricing import Case, InputError, read_quotes
from pricing.market.merge import merge_quotes


def workbook(**sheets):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine="xlsxwriter") as writer:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(writer, sheet_name=name, header=False, index=False)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        b"tenor,spread\n0.5,0.00855\n5,0.12\n",
        b"Tenor (years),Spread (bp)\r\n0.5,85.5\r\n5,1200\r\n",
        b'MATURITY,CDS spread\n6M,85.5\n5 yr,"1,200"\n',
        b"Term (months);Spread in %\n6;0,855\n60;12\n",
        b"tenor;spread\n0,5;85,5\n5;1.200,0\n",
        b"Curve of 3 May\n\ntenor\tspread\n6m\t0.855%\n\n5y\t1200 bp\n",
        "tenor,spread_bps\n6M,85.5\n5Y,1200\n".encode("utf-16"),
        "tenor,bid (bp),ask\n6M,85,86\n5Y,1190,1210\n".encode("utf-8-sig"),
        workbook(Notes=[["hello"]], Curve=[[None, None], ["Tenor", "Spread (bp)"], ["6M", 85.5], [5, 1200]]),
    ],
    ids=range(9),
)
def test_one_curve_in_many_spellings(content):
    table = read_quotes(content).tables["cds"]
    assert list(table.columns[:5]) == ["name", "date", "tenor", "spread", "recovery"]
    assert table["tenor"].tolist() == [0.5, 5]
    assert table["spread"].tolist() == pytest.approx([0.00855, 0.12])


def test_a_guessed_unit_is_noted_and_a_stated_one_is_not():
    assert "read as percent" in read_quotes(b"tenor,rate\n1,3.5\n").notes[0]
    assert read_quotes(b"tenor,rate (%)\n1,0.05\n").notes == []


def test_options_with_dates(tmp_path):
    path = tmp_path / "options.xlsx"
    header = ["Date", "Ticker", "Expiry", "Type", "Strike", "Bid", "Ask", "IV (%)", "Volume"]
    path.write_bytes(workbook(Chain=[header, ["15/03/2024", "NA", dt.date(2024, 5, 27), "P", 40, 1.1, 1.3, 41, 7]]))
    quotes = read_quotes(path)
    row = quotes.tables["options"].iloc[0]
    assert (row["name"], row["date"], row["type"]) == ("NA", pd.Timestamp("2024-03-15"), "put")
    assert (row["maturity"], row["implied_vol"]) == (0.2, 0.41)
    assert quotes.notes == ["Columns not used: “Volume”."]


@pytest.mark.parametrize("text", ["2024-03-15", "3/15/24", "15.03.2024", "15-Mar-24", "20240315", "45366"])
def test_one_date_in_many_spellings(text):
    assert read_quotes(f"date,tenor,rate\n{text},1,3\n".encode()).tables["rates"]["date"][0] == pd.Timestamp(
        "2024-03-15"
    )


def test_a_doubtful_date_order_is_noted():
    assert "month was taken to come first" in read_quotes(b"date,tenor,rate (%)\n03/04/2024,1,3\n").notes[0]


def test_a_bad_row_is_reported_and_the_others_load():
    quotes = read_quotes(b"tenor,spread (bp)\n1Y,50\nsoon,60\n3Y,-5\n4Y,1,200\n5Y,90\n")
    assert quotes.tables["cds"]["tenor"].tolist() == [1, 5]
    assert [note.split(" was")[0] for note in quotes.notes] == ["Row 3", "Row 4", "Row 5"]
    assert "column “tenor”, “soon”" in quotes.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (workbook(Blank=[]), "empty"),
        (b"a,b\n1,2\n", "begins “a, b”, but option quotes need strike"),
        (b"tenor,spread\n", "no row that can be used"),
        (b"\x89PNG\r\n\x1a\n\0\0", "neither text nor a workbook"),
        (b"PK\x03\x04broken", "not a workbook"),
        (b'{"format": 1}', "No table of quotes"),
        (b"x" * 200_000, "not valid CSV"),
    ],
    ids=range(8),
)
def test_a_wrong_file_is_refused_with_the_reason(content, message):
    with pytest.raises(InputError, match=message):
        read_quotes(content)


def test_a_new_case_takes_its_facts_from_the_file():
    rows = [
        "Acme,2024-01-02,5Y,100,25",
        "Acme,2024-01-03,5Y,110,25",
        "Acme,2024-01-03,1Y,60,25",
        "Bolt,2024-01-03,5Y,900,40",
    ]
    quotes = read_quotes("\n".join(["name,date,tenor,spread (bp),recovery (%)", *rows]).encode())
    case, notes = merge_quotes(Case(date="2024-06-01"), quotes.tables)
    assert (case.issuer, str(case.date), case.recovery) == ("Acme", "2024-01-03", 0.25)
    assert [(quote.tenor, quote.spread) for quote in case.cds] == [(1, 0.006), (5, 0.011)]
    assert len(notes) == 3
    assert "but the case is named “Cogs”" in merge_quotes(Case(issuer="Cogs"), quotes.tables)[1][2]
    assert merge_quotes(Case(issuer="bolt"), quotes.tables)[0].cds[0].spread == 0.09
