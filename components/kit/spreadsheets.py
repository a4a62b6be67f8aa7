"""Writing tables so that a spreadsheet keeps numbers as numbers and text as text."""

import datetime as dt
import io
import math
from collections.abc import Iterable, Sequence
from typing import IO, Any

import pandas as pd
import xlsxwriter

from components.kit.items import Number
from pricing.quantities import Unit

_FORMATS = {
    Unit.PERCENT: "0.00%", Unit.BP: '#,##0.0" bp"', Unit.POINTS: '0.00" vol pts"', Unit.MONEY: "#,##0.00",
    Unit.COUNT: "#,##0", Unit.MULTIPLE: '0.00"×"', Unit.PERCENT_POINTS: "0.00%",
}  # fmt: skip


def _factor(unit: Unit) -> float:
    """A number in basis points or volatility points is stored in those; a percentage is a decimal."""
    return unit.factor if unit in (Unit.BP, Unit.POINTS) else 1


def write_csv(table: pd.DataFrame, stream: IO[str]) -> None:
    """An apostrophe goes before any text that could be read as a formula."""
    texts = {
        name: table[name].str.replace(r"^([=+\-@\t\r])", r"'\1", regex=True) for name in table.select_dtypes("str")
    }
    table.assign(**texts).to_csv(stream, index=False, float_format="%.12g", lineterminator="\n")


class Workbook:
    """Rows are written in order and not kept, so memory does not grow with them."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"constant_memory": True})
        self._book.set_properties({"created": dt.datetime(2000, 1, 1)})  # so that one case gives one file
        self._formats = {unit: self._book.add_format({"num_format": pattern}) for unit, pattern in _FORMATS.items()}
        self._bold, self._date = map(self._book.add_format, ({"bold": True}, {"num_format": "yyyy-mm-dd"}))

    def sheet(self, name: str, first_width: int = 36) -> None:
        self._sheet, self._row = self._book.add_worksheet(name), 0
        self._sheet.set_column(0, 0, first_width)
        self._sheet.set_column(1, 30, 16)

    def rows(self, rows: Iterable[Sequence[Any]], *, bold: bool = False) -> None:
        for row in rows:
            for column, cell in enumerate(row):
                look = self._bold if bold else None
                if isinstance(cell, Number):
                    look = self._formats.get(cell.unit)
                    cell = cell.value and cell.value * _factor(cell.unit)
                if isinstance(cell, str):
                    self._sheet.write_string(self._row, column, cell, look)
                elif isinstance(cell, dt.date):
                    self._sheet.write_datetime(self._row, column, cell, self._date)
                elif cell is not None and math.isfinite(cell):
                    self._sheet.write_number(self._row, column, cell, look)
            self._row += 1

    def table(self, title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        self.rows([[title]] * bool(title) + [list(header)] * bool(header), bold=True)
        self.rows(rows)
        self._row += 1

    def column_table(self, columns: Sequence[tuple[str, Unit | None, "pd.Series[Any]"]]) -> None:
        """A long table that fills the sheet, from each column's header, unit (None for text) and values."""
        self.rows([[header for header, _, _ in columns]], bold=True)
        writers, cells = [], []
        for at, (header, unit, values) in enumerate(columns):
            self._sheet.set_column(at, at, max(len(header) + 3, 14 if unit else 22), unit and self._formats.get(unit))
            writers.append(self._sheet.write_number if unit else self._sheet.write_string)
            stored = (values * _factor(unit)).where(lambda numbers: numbers.abs() < math.inf) if unit else values
            cells.append(stored.to_numpy(dtype=object, na_value=""))
        for row, contents in enumerate(zip(*cells, strict=True), 1):
            for at, cell in enumerate(contents):
                if cell != "":
                    writers[at](row, at, cell)
        self._sheet.freeze_panes(1, 1)
        self._sheet.autofilter(0, 0, len(cells[0]), len(columns) - 1)

    def close(self) -> bytes:
        self._book.close()
        return self._file.getvalue()
