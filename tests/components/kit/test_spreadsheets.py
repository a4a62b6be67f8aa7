import io

import pandas as pd
from python_calamine import CalamineWorkbook

from components.kit import spreadsheets
from pricing.quantities import Unit


def test_rows_past_the_limit_go_on_in_further_sheets(monkeypatch):
    monkeypatch.setattr(spreadsheets, "EXCEL_ROWS", 4)
    book = spreadsheets.Workbook()
    book.sheet("Firms")
    book.column_table([("Debt", Unit.MONEY, pd.Series([1.0, 2, 3, 4, 5, 6, 7]))])
    book.sheet("Notes")
    book.rows([[letter] for letter in "abcde"])

    saved = CalamineWorkbook.from_filelike(io.BytesIO(book.close()))
    columns = {name: [row[0] for row in saved.get_sheet_by_name(name).to_python()] for name in saved.sheet_names}
    assert columns == {
        "Firms": ["Debt", 1, 2, 3],
        "Firms (2)": ["Debt", 4, 5, 6],
        "Firms (3)": ["Debt", 7],
        "Notes": ["a", "b", "c", "d"],
        "Notes (2)": ["e"],
    }


def test_a_csv_with_accents_starts_with_the_mark_that_excel_needs():
    assert spreadsheets.csv_file(pd.DataFrame({"name": ["Société"]})) == "\ufeffname\nSociété\n".encode()
    assert spreadsheets.csv_file(pd.DataFrame({"name": ["Acme"]})) == b"name\nAcme\n"
