"""Ways to save invented rows as a file, and to look at what was read from it."""

import csv
import io

import pandas as pd
import pytest
import xlsxwriter
import xlwt


def workbook(**sheets):
    """An xlsx file. A cell that is a pair is a number and its format."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    if isinstance(cell, tuple):
                        sheet.write(down, across, cell[0], book.add_format({"num_format": cell[1]}))
                    else:
                        sheet.write(down, across, cell)
    return file.getvalue()


def old_workbook(rows):
    """An xls file, with cells as in `workbook`."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            if isinstance(cell, tuple):
                sheet.write(down, across, cell[0], xlwt.easyxf(num_format_str=cell[1]))
            else:
                sheet.write(down, across, cell)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _delimited(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def _as_excel_stores(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def _with_decimal_comma(cell):
    return cell.replace(".", ",") if isinstance(_as_excel_stores(cell), float) else cell


def _padded(rows):
    width = max(map(len, rows))
    return [[*row, *[""] * (width - len(row))] for row in rows]


RESAVED = {
    "quoted": lambda rows: _delimited(rows, quoting=csv.QUOTE_ALL).encode("utf-8-sig"),
    "padded": lambda rows: _delimited(_padded(rows)).encode(),
    "tabs": lambda rows: _delimited(rows, delimiter="\t").encode("utf-16"),
    "european": lambda rows: _delimited([map(_with_decimal_comma, row) for row in rows], delimiter=";").encode(),
    "xlsx": lambda rows: workbook(Sheet1=[list(map(_as_excel_stores, row)) for row in rows]),
}


def resaved(text, way):
    """A CSV text as another program would save it again."""
    return RESAVED[way](list(csv.reader(io.StringIO(text))))


def assert_has_row(table, expected):
    """Exactly one row of a clean table has all these values. Dates are ISO text."""
    matches = pd.Series(True, index=table.index)
    for column, value in expected.items():
        if table[column].dtype.kind == "M":
            matches &= table[column] == pd.Timestamp(value)
        else:
            matches &= table[column].map(lambda cell, value=value: cell == pytest.approx(value))
    assert matches.sum() == 1, table[list(expected)]
