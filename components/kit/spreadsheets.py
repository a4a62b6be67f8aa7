"""Writing tables so that a spreadsheet keeps numbers as numbers and text as text."""

import datetime as dt
import io
import math
import re
from collections.abc import Iterable, Sequence
from typing import IO, Any

import numpy as np
import pandas as pd
import xlsxwriter

from components.kit.items import Number
from pricing.quantities import Unit

_FORMATS = {
    Unit.PERCENT: "0.00%",
    Unit.BP: '#,##0.0" bp"',
    Unit.POINTS: '0.00" vol pts"',
    Unit.MONEY: "#,##0.00",
    Unit.COUNT: "#,##0",
    Unit.MULTIPLE: '0.00"×"',
    Unit.PERCENT_POINTS: "0.00%",
}
_FORMULA_START = r"^([=+\-@\t\r])"

EXCEL_ROWS = 1_048_576
"""The most that one sheet holds."""

# Widths are in letters.
_COLUMN_WIDTH = 16
_LEAST_NUMBER_WIDTH = 14
_LEAST_TEXT_WIDTH = 22
_LAST_SIZED_COLUMN = 30


def _factor(unit: Unit) -> float:
    """Return what a decimal is multiplied by to be stored. A spreadsheet's own format scales a percentage."""
    return unit.factor if unit in (Unit.BP, Unit.POINTS) else 1


def write_csv(table: pd.DataFrame, stream: IO[str]) -> None:
    """Write a table as CSV. An apostrophe goes before any text that could be read as a formula."""
    escaped = table.copy()
    for name in table.select_dtypes("str"):
        escaped[name] = table[name].str.replace(_FORMULA_START, r"'\1", regex=True)
    header = [re.sub(_FORMULA_START, r"'\1", name) for name in table.columns]
    escaped.to_csv(stream, header=header, index=False, float_format="%.12g", lineterminator="\n")


def csv_file(table: pd.DataFrame) -> bytes:
    """Return a table as a CSV file. Excel needs a byte-order mark to read accents, so one leads where there are any."""
    stream = io.StringIO()
    write_csv(table, stream)
    text = stream.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _stored_cells(values: "pd.Series[Any]", unit: Unit | None) -> np.ndarray:
    """Return a column as it is stored, with "" for a value that is missing or not finite."""
    if unit:
        numbers = values * _factor(unit)
        values = numbers.where(numbers.abs() < math.inf)
    return values.to_numpy(dtype=object, na_value="")


class Workbook:
    """An Excel workbook under construction. Rows are written in order and not kept, so memory does not grow."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"constant_memory": True})
        self._book.set_properties({"created": dt.datetime(2000, 1, 1)})  # so that one case gives one file
        self._formats = {unit: self._book.add_format({"num_format": pattern}) for unit, pattern in _FORMATS.items()}
        self._bold = self._book.add_format({"bold": True})
        self._date = self._book.add_format({"num_format": "yyyy-mm-dd"})

    def sheet(self, name: str, first_width: int = 36) -> None:
        """Start a new sheet, which takes all that is written from now on."""
        self._name = name
        self._first_width = first_width
        self._parts = 0
        self._continue_sheet()

    def _continue_sheet(self) -> None:
        """Start the current sheet, or its next part once it is full."""
        self._parts += 1
        name = self._name if self._parts == 1 else f"{self._name:.26} ({self._parts})"
        self._sheet = self._book.add_worksheet(name)
        self._row = 0
        self._sheet.set_column(0, 0, self._first_width)
        self._sheet.set_column(1, _LAST_SIZED_COLUMN, _COLUMN_WIDTH)

    def rows(self, rows: Iterable[Sequence[Any]], *, bold: bool = False) -> None:
        """Write rows of text, dates, plain numbers and `Number`s. None, NaN and infinity leave their cells empty."""
        row_format = self._bold if bold else None
        for row in rows:
            if self._row == EXCEL_ROWS:
                self._continue_sheet()
            for column, cell in enumerate(row):
                self._write_cell(column, cell, row_format)
            self._row += 1

    def _write_cell(self, column: int, cell: Any, cell_format: Any) -> None:
        if isinstance(cell, Number):
            cell_format = self._formats.get(cell.unit)
            cell = cell.value * _factor(cell.unit) if cell.value else cell.value
        if isinstance(cell, str):
            self._sheet.write_string(self._row, column, cell, cell_format)
        elif isinstance(cell, dt.date):
            self._sheet.write_datetime(self._row, column, cell, self._date)
        elif cell is not None and math.isfinite(cell):
            self._sheet.write_number(self._row, column, cell, cell_format)

    def table(self, title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        """Write a table and a blank row after it. An empty title or header takes no row."""
        if title:
            self.rows([[title]], bold=True)
        if header:
            self.rows([header], bold=True)
        self.rows(rows)
        self._row += 1

    def column_table(self, columns: Sequence[tuple[str, Unit | None, "pd.Series[Any]"]]) -> None:
        """Fill the sheet with one long table, from each column's header, unit (None for text) and values.

        Rows past Excel's limit go on in further sheets, each under the same header.
        """
        rows_a_sheet = EXCEL_ROWS - 1
        for start in range(0, max(len(columns[0][2]), 1), rows_a_sheet):
            if start:
                self._continue_sheet()
            self._fill([(header, unit, values.iloc[start : start + rows_a_sheet]) for header, unit, values in columns])

    def _fill(self, columns: Sequence[tuple[str, Unit | None, "pd.Series[Any]"]]) -> None:
        self.rows([[header for header, _, _ in columns]], bold=True)
        writers = []
        cells_by_column = []
        for column, (header, unit, values) in enumerate(columns):
            self._lay_out_column(column, header, unit)
            writers.append(self._sheet.write_number if unit else self._sheet.write_string)
            cells_by_column.append(_stored_cells(values, unit))

        for row, cells in enumerate(zip(*cells_by_column, strict=True), start=1):
            for column, cell in enumerate(cells):
                if cell != "":
                    writers[column](row, column, cell)

        last_row = len(cells_by_column[0])
        self._sheet.freeze_panes(1, 1)
        self._sheet.autofilter(0, 0, last_row, len(columns) - 1)

    def _lay_out_column(self, column: int, header: str, unit: Unit | None) -> None:
        least_width = _LEAST_NUMBER_WIDTH if unit else _LEAST_TEXT_WIDTH
        width = max(len(header) + 3, least_width)  # with room for the filter's button
        number_format = self._formats.get(unit) if unit else None
        self._sheet.set_column(column, column, width, number_format)

    def close(self) -> bytes:
        """Finish the workbook, and return the bytes of its file."""
        self._book.close()
        return self._file.getvalue()
