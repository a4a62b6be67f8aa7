"""All quotes here are invented."""

import datetime as dt
import io
import zipfile

import pandas as pd
import pytest
import xlsxwriter

from pricing import InputError, read_quotes
from pricing.readers.limits import Limits
from tests.pricing.readers.files import old_workbook, workbook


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


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-15",
        "3/15/24",
        "15.03.2024",
        "15-Mar-24",
        "20240315",
        "45366",
        "Fri Mar 15 2024",
        "15MAR2024",
        "March 15th 2024",
        "2024-03-15 16:00:00-04:00",
        "2024/3/15",
    ],
)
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
        (b"a,b\n1,2\n", "begins “a, b”, but as headers CDS quotes need"),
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


@pytest.mark.parametrize(
    "write",
    [
        lambda rows: "\n".join(",".join(f'"{cell}"' for cell in row) for row in rows).encode(),
        lambda rows: "\r".join("\t".join(map(str, row)).upper() for row in rows).encode("utf-16-be"),
        lambda rows: ("sep=;\r\n" + "\r\n".join(";".join(map(str, row)).replace(".", ",") for row in rows)).encode(
            "cp1252"
        ),
        lambda rows: workbook(Empty=[], Prices=[["Prices"], [], *([None, *row] for row in rows), [], ["Source: none"]]),
        old_workbook,
    ],
    ids=["quoted", "utf-16", "semicolons", "xlsx", "xls"],
)
def test_one_table_in_many_files(write):
    rows = [["Name", "Date", "Close"], ["SOCIÉTÉ", "14 Mar 2024", 1234.5], ["SOCIÉTÉ", "15 Mar 2024", 0.75]]
    table = read_quotes(write(rows)).tables["history"]
    assert table[["name", "date", "close"]].to_numpy().tolist() == [
        ["SOCIÉTÉ", pd.Timestamp("2024-03-14"), 1234.5],
        ["SOCIÉTÉ", pd.Timestamp("2024-03-15"), 0.75],
    ]


def test_overrides():
    content = "Срок,Px,Other\n12,0.8,5\n60,0.9,6\n".encode("cp1251")
    with pytest.raises(InputError, match="No table"):
        read_quotes(content)
    told = {"columns": {"tenor": "Срок", "spread": "Px"}, "units": {"tenor": "m", "spread": "percent"}}
    table = read_quotes(content, "cds", encoding="cp1251", **told).tables["cds"]
    assert table[["tenor", "spread"]].to_numpy().ravel() == pytest.approx([1, 0.008, 5, 0.009])
    assert read_quotes(b"date,close\n03/04/2024,1\n", day_first=True).tables["history"]["date"][0].month == 4
    with pytest.raises(InputError, match="must be one of bp, percent, decimal"):
        read_quotes(content, units={"spread": "furlongs"})


def test_limits():
    limits = Limits(megabytes=1, rows=1000)
    sparse = io.BytesIO()
    with xlsxwriter.Workbook(sparse) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD900", 1)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 9_000_000)
    for content, message in [
        (b"1" * 2_000_000, "It is 2 MB, and the limit is 1 MB"),
        (b"1,2\n" * 2000, "2,000 rows, and the limit is 1,000"),
        (packed.getvalue(), "unpacks to 9 MB"),
        (sparse.getvalue(), "900 rows by 16,384 columns"),
    ]:
        with pytest.raises(InputError, match=message):
            read_quotes(content, limits=limits)


@pytest.mark.parametrize("cell", ["150¹", "150①", "150½"])
def test_a_mark_after_a_number_is_not_read_as_more_digits(cell):
    wide = "\uff12\uff10\uff10\uff0e\uff15"  # 200.5 in full-width forms
    found = read_quotes(f"Tenor,Spread (bp)\n1Y,{cell}\n3Y,{wide}\n5Y,1\u202f250\n".encode())
    assert list(found.tables["cds"]["spread"]) == pytest.approx([0.02005, 0.125])
    assert cell in " ".join(found.notes)
