"""A case's tables as editable grids, and as templates to fill in."""

import csv
import io
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import dash_ag_grid as dag
from dash.development.base_component import Component

from components.kit import forms
from components.kit.blocks import GRID_OPTIONS
from components.kit.charts import market
from components.kit.charts.base import Figure
from components.kit.in_view_first import InViewFirst
from pricing import Case, InputError
from pricing.market.market_data import MAX_ROWS, ROW_KEYS
from pricing.market.records import Record
from pricing.quantities import Unit
from pricing.readers import cells
from pricing.readers.schema import KINDS

Row = dict[str, Any]

_DATES = ("expiry", "date", "maturity_date", "period_end")
_UNIT_NAMES = {Unit.BP: " (bp)", Unit.PERCENT: " (%)", Unit.YEARS: " (years)"}
_SHORT_HEADER = 8  # letters
_NUMBER_COLUMN = {"type": "rightAligned", "valueFormatter": {"function": "shortNumber(params.value)"}}
_ROW_NUMBER_COLUMN = {
    "headerName": "#",
    "valueGetter": {"function": "params.node.rowIndex + 1"},
    "editable": False,
    "flex": 0,
    "width": 48,
    "minWidth": 48,
    "cellClass": "dim",
}


@dataclass(frozen=True)
class QuoteTable:
    """One of a case's tables, as the user sees and edits it.

    `name` is the case's field and the reader's kind. `sample` is the template's invented rows.
    """

    name: str
    title: str
    help: str
    sample: tuple[tuple[Any, ...], ...]
    chart: Callable[[Case], Figure]

    @property
    def record(self) -> type[Record]:
        """The class of the table's rows."""
        record = KINDS[self.name].record
        assert record
        return record

    def headers(self) -> dict[str, str]:
        """Return each column's header by its field. A number's header names its unit on the screen."""
        return {name: self._header(name) for name in self.record.model_fields}

    def _header(self, name: str) -> str:
        quantity = self.record.quantities.get(name)
        if quantity is not None:
            return quantity.label + _UNIT_NAMES.get(quantity.unit, "")
        if name == "id":
            return "Bond"
        return name.replace("_", " ").capitalize()

    def template(self) -> str:
        """Return the text of a CSV file to fill in, with the headers and a few sample rows."""
        headers = list(self.headers().values())
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(headers)
        for row in self.sample:
            blanks = [""] * (len(headers) - len(row))
            writer.writerow([*row, *blanks])
        return text.getvalue()

    def rows(self, saved: list[Row]) -> list[Row]:
        """Convert a case's rows to screen units."""
        factors = {name: quantity.unit.factor for name, quantity in self.record.quantities.items()}
        return [_scaled(row, factors) for row in saved]

    def columns(self) -> list[dict[str, Any]]:
        """Return the grid's column definitions: the row number, and then each field."""
        columns: list[dict[str, Any]] = [_ROW_NUMBER_COLUMN]
        for name, header in self.headers().items():
            column = {"field": name, "headerName": header, "minWidth": _least_width(name, header)}
            if name in self.record.quantities:
                column |= _NUMBER_COLUMN
            columns.append(column)
        return columns

    def grid(self, id: Any, rows: list[Row]) -> Component:
        """Build the editable grid. Cells take any text, so that a mistake stays where it was typed."""
        editable_grid = dag.AgGrid(
            id=id,
            rowData=numbered(rows),
            getRowId="params.data.row",
            columnDefs=self.columns(),
            defaultColDef={
                "editable": True,
                "cellDataType": False,
                "sortable": False,
                "flex": 1,
                "resizable": False,
                "wrapHeaderText": True,
                "autoHeaderHeight": True,
            },
            dashGridOptions=GRID_OPTIONS
            | {
                "rowSelection": {"mode": "multiRow"},
                "selectionColumnDef": {"width": 36},
                "stopEditingWhenCellsLoseFocus": True,
                "suppressNoRowsOverlay": True,
            },
            eventListeners={"cellValueChanged": ["keepEmptyRow(params)"]},
            className="quotes",
            style={"height": None},
        )
        return InViewFirst(editable_grid)

    def read(self, rows: list[Row]) -> tuple[list[Row], list[str]]:
        """Read a grid. Returns the rows that can go into the case, and a message for each of the others.

        Empty rows are passed over.
        """
        if len(rows) > 2 * MAX_ROWS[self.name]:
            raise InputError(f"The table has {len(rows):,} rows, and a case holds up to {MAX_ROWS[self.name]:,}.")
        key = ROW_KEYS.get(self.name)
        seen_keys = set()
        good_rows = []
        problems = []
        for number, row in enumerate(rows, start=1):
            try:
                record = self._read_row(row)
            except InputError as error:
                problems.append(f"Row {number} is not used. {error.plain}")
                continue
            if record is None:
                continue
            if key:
                if record[key] in seen_keys:
                    problems.append(f"Row {number} is not used. An earlier row has the same {key}.")
                    continue
                seen_keys.add(record[key])
            good_rows.append(record)
        return good_rows, problems

    def _read_row(self, row: Row) -> Row | None:
        """Return a row as the case keeps it, or None if it is empty. Raises InputError if it is at fault."""
        filled = [name for name in self.record.model_fields if not cells.is_blank(row.get(name))]
        if not filled:
            return None
        values = {name: self._read_cell(name, row[name]) for name in filled}
        return self.record.from_dict(values).to_dict()

    def _read_cell(self, name: str, cell: Any) -> Any:
        quantity = self.record.quantities.get(name)
        holds = next(column.holds for column in KINDS[self.name].columns if column.name == name)
        try:
            if holds == "date":
                return forms.typed_date(cell)
            if holds == "tenor":
                return cells.tenor(cell)
            if quantity is not None:
                return forms.typed_number(quantity, cell)
            if holds == "type":
                return cells.option_type(cell)
            return str(cell).strip()
        except ValueError as error:
            raise InputError(f"Under {self._header(name)}, “{cell!s:.30}” {error}.") from None


def _scaled(row: Row, factors: dict[str, float]) -> Row:
    """Multiply some of a row's cells by their factors. Fifteen digits drop the rounding error of doing so."""
    scaled = dict(row)
    for name in row.keys() & factors.keys():
        scaled[name] = float(f"{row[name] * factors[name]:.15g}")
    return scaled


def _least_width(name: str, header: str) -> int:
    """Return the narrowest that a column may be, in pixels."""
    if name == "id":
        return 130
    if name in (*_DATES, "call_date", "amount", "redemption"):
        return 96
    return 86 if len(header) > _SHORT_HEADER else 55


def _is_empty(row: Row) -> bool:
    return all(cells.is_blank(cell) for name, cell in row.items() if name != "row")


def numbered(rows: list[Row]) -> list[Row]:
    """Give each filled row its position as the id "row", and add an empty one at the end to type into."""
    filled = [row for row in rows if not _is_empty(row)]
    return [row | {"row": str(position)} for position, row in enumerate([*filled, {}])]


TABLES = {
    table.name: table
    for table in (
        QuoteTable(
            "cds",
            "CDS spreads",
            "Give a par spread, or else a quoted spread or an upfront with its coupon.",
            (
                ("1Y", 120, 114, 126),
                ("3Y", 185, 179, 191),
                ("5Y", 230, 225, 235),
                ("7Y", 245, 238, 252),
                ("10Y", 250, 241, 259),
            ),
            market.cds,
        ),
        QuoteTable(
            "options",
            "Share options",
            "Give an expiry or a maturity. A bid and ask count first, then a volatility, then a price.",
            (
                ("", "6M", "put", 90, "", "", "", "", 38.5),
                ("", "6M", "call", 100, "", 10.6, 10.9, "", ""),
                ("", "1Y", "call", 110, "", "", "", 11.2, ""),
            ),
            market.options,
        ),
        QuoteTable(
            "rates",
            "Zero rates",
            "Riskless and continuously compounded. One row gives a flat curve.",
            (("1Y", 3.6), ("5Y", 3.9), ("10Y", 4.2)),
            market.rates,
        ),
        QuoteTable(
            "history",
            "Share prices",
            "Closing prices, or market caps. An estimate needs 30 days, and a year is better.",
            (("2024-06-26", 41.2, ""), ("2024-06-27", 40.85, ""), ("2024-06-28", 41.6, "")),
            market.history,
        ),
        QuoteTable(
            "balance_sheets",
            "Balance sheets",
            "Total debt, dated from when it was known. With no rows, the issuer's total debt is used throughout.",
            (("2023-12-31", 4_800_000_000), ("2024-03-31", 4_950_000_000)),
            market.balance_sheets,
        ),
        QuoteTable(
            "bonds",
            "Bonds",
            "Prices are clean, per 100. Without a recovery, the case's CDS recovery is used.",
            (("Senior 2034", "2034-09-15", 5.5, 2, 58, 97.25), ("Junior 2039", "2039-03-01", 7.75, 2, 31, "")),
            market.bonds,
        ),
    )
}


class Group(NamedTuple):
    """A view of some of the tables, and where to go once they are filled."""

    title: str
    tables: tuple[str, ...]
    next_step: str
    route: str


GROUPS = {
    "quotes": Group("Quotes and rates", ("cds", "options", "rates"), "Fit them", "/calibrate"),
    "history": Group("Share history and debt", ("history", "balance_sheets"), "Estimate the firm", "/history"),
    "bonds": Group("Bonds", ("bonds",), "Price them", "/securities"),
}
