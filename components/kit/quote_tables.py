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
from pricing import Case, InputError
from pricing.market.market_data import MAX_ROWS, ROW_KEYS
from pricing.market.records import Record
from pricing.quantities import Unit
from pricing.readers import cells
from pricing.readers.schema import KINDS

Row = dict[str, Any]

_DATES = ("expiry", "date", "maturity_date")
_UNIT_NAMES = {Unit.BP: " (bp)", Unit.PERCENT: " (%)", Unit.YEARS: " (years)"}


@dataclass(frozen=True)
class QuoteTable:
    """`name` is the case's field and the reader's kind. `sample` is the template's invented rows."""

    name: str
    title: str
    help: str
    sample: tuple[tuple[Any, ...], ...]
    chart: Callable[[Case], Figure]

    @property
    def record(self) -> type[Record]:
        record = KINDS[self.name].record
        assert record
        return record

    def headers(self) -> dict[str, str]:
        quantities = self.record.quantities
        return {
            name: quantities[name].label + _UNIT_NAMES.get(quantities[name].unit, "")
            if name in quantities
            else name.replace("_", " ").capitalize().replace("Id", "Bond")
            for name in self.record.model_fields
        }

    def template(self) -> str:
        text, headers = io.StringIO(), list(self.headers().values())
        csv.writer(text).writerows([headers, *([*row, *[""] * (len(headers) - len(row))] for row in self.sample)])
        return text.getvalue()

    def rows(self, saved: list[Row]) -> list[Row]:
        """A case's rows in screen units."""
        quantities = self.record.quantities
        return [
            {
                name: float(f"{v * quantities[name].unit.factor:.15g}") if name in quantities else v
                for name, v in row.items()
            }
            for row in saved
        ]

    def columns(self) -> list[dict[str, Any]]:
        number = {"type": "rightAligned", "valueFormatter": {"function": "shortNumber(params.value)"}}
        columns = [
            {
                "field": name,
                "headerName": header,
                "minWidth": 130 if name == "id" else 96 if name in _DATES else 86 if len(header) > 8 else 55,
                **(number if name in self.record.quantities else {}),
            }
            for name, header in self.headers().items()
        ]
        counter = {
            "headerName": "#",
            "valueGetter": {"function": "params.node.rowIndex + 1"},
            "editable": False,
            "flex": 0,
            "width": 48,
            "minWidth": 48,
            "cellClass": "dim",
        }
        return [counter, *columns]

    def grid(self, id: Any, rows: list[Row]) -> Component:
        """Cells take any text, so that a mistake stays where it was typed, with its message beneath."""
        return dag.AgGrid(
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
            className="quotes",
            style={"height": None},
        )

    def read(self, rows: list[Row]) -> tuple[list[Row], list[str]]:
        """The rows that can go into the case, and a message for each of the others. Empty rows are passed over."""
        if len(rows) > 2 * MAX_ROWS[self.name]:
            raise InputError(f"The table has {len(rows):,} rows, and a case holds up to {MAX_ROWS[self.name]:,}.")
        good, problems, key, seen = [], [], ROW_KEYS.get(self.name), set()
        for number, row in enumerate(rows, 1):
            try:
                values = {
                    name: self._cell(name, row[name])
                    for name in self.record.model_fields
                    if not cells.is_blank(row.get(name))
                }
                if not values:
                    continue
                record = self.record.from_dict(values).to_dict()
                if key and record[key] in seen:
                    raise InputError(f"An earlier row has the same {key}.")
                seen.add(key and record[key])
                good.append(record)
            except InputError as error:
                problems.append(f"Row {number} is not used. {error.plain}")
        return good, problems

    def _cell(self, name: str, cell: Any) -> Any:
        quantity, holds = (
            self.record.quantities.get(name),
            next(c.holds for c in KINDS[self.name].columns if c.name == name),
        )
        try:
            if holds == "date":
                return forms.typed_date(cell)
            if holds == "tenor":
                return cells.tenor(cell)
            if quantity is None:
                return cells.option_type(cell) if holds == "type" else str(cell).strip()
            return forms.typed_number(quantity, cell)
        except ValueError as error:
            raise InputError(f"Under {self.headers()[name]}, “{cell!s:.30}” {error}.") from None


def numbered(rows: list[Row]) -> list[Row]:
    """The rows with their places, and an empty one at the end to type into."""
    filled = [row for row in rows if any(not cells.is_blank(cell) for name, cell in row.items() if name != "row")]
    return [row | {"row": str(place)} for place, row in enumerate([*filled, {}])]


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
