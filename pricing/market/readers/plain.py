"""The plain layout: one header row, and one quote a row beneath it."""

from collections.abc import Callable, Iterable, Iterator
from statistics import median
from typing import Any

import pandas as pd

from pricing.errors import InputError
from pricing.market.readers import cells
from pricing.market.readers.schema import Column, Kind, split_header
from pricing.market.readers.sheets import Sheet

_HEADER_SEARCH = 30
_UNIT_NAMES = {"bp": "basis points", "percent": "percent", "decimal": "decimals"}
_DTYPES = {"text": "str", "type": "str", "date": "datetime64[us]", "tenor": "float64", "number": "float64"}


def read_plain(sheet: Sheet, kinds: Iterable[Kind], notes: list[str]) -> Iterator[tuple[Kind, pd.DataFrame]]:
    """Each table under the first row that reads as a header. Two kinds may share a tenor column."""
    for top, row in enumerate(sheet.rows[:_HEADER_SEARCH]):
        headers = [split_header(cell)[0] for cell in row]
        found = [(kind, positions) for kind in kinds if (positions := kind.match(headers))]
        if found:
            taken = {position for _, positions in found for position in positions.values()}
            if unused := [
                f"“{cell!s:.30}”" for at, cell in enumerate(row) if at not in taken and not cells.is_blank(cell)
            ]:
                notes.append(f"Columns not used: {', '.join(unused[:12])}{' and more' * (len(unused) > 12)}.")
            for kind, positions in found:
                yield kind, _Table(sheet, top, kind, positions, notes).frame()
            return


class _Table:
    """The rows under one header. Decimal mark, date order and units are settled for whole columns first."""

    def __init__(self, sheet: Sheet, top: int, kind: Kind, positions: dict[str, int], notes: list[str]) -> None:
        self.kind, self.notes = kind, notes
        self.place = f"Sheet “{sheet.name}”, row" if sheet.name else "Row"
        self.first_row = top + 2
        self.width, self.body = len(sheet.rows[top]), sheet.rows[top + 1 :]
        self.columns = [column for column in kind.columns if column.name in positions]
        self.titles = {name: str(sheet.rows[top][at]).strip() for name, at in positions.items()}
        self.raw = {name: [row[at] if at < len(row) else None for row in self.body] for name, at in positions.items()}
        numeric = [column for column in self.columns if column.holds in ("number", "tenor")]
        mark = cells.decimal_mark(cell for column in numeric for cell in self.raw[column.name])
        if mark is None:
            notes.append("Commas in numbers such as 1,234 were read as thousands separators.")
        self.mark = mark or "."

    def frame(self) -> pd.DataFrame:
        parsers = {column.name: self._parser(column) for column in self.columns}
        own = {name for group in self.kind.needs for name in group} - {"date"}
        rows = []
        for index, cells_in_row in enumerate(self.body):
            present = {name: self.raw[name][index] for name in parsers if not self._blank(name, self.raw[name][index])}
            if not present.keys() & own:
                continue
            try:
                if not all(cells.is_blank(cell) for cell in cells_in_row[self.width :]):
                    raise InputError("It has more cells than the header; a comma inside a number may have split it.")
                rows.append(self._row(present, parsers))
            except InputError as error:
                self.notes.append(
                    f"{self.place} {self.first_row + index} was left out of the {self.kind.label}. {error.plain}"
                )
        table = pd.DataFrame(rows, columns=[column.name for column in self.kind.columns])
        return table.astype({column.name: _DTYPES[column.holds] for column in self.kind.columns})

    @staticmethod
    def _blank(name: str, cell: Any) -> bool:
        return cells.is_blank(cell) and (name, cell) != ("name", "NA")  # NA is also a ticker

    def _row(self, present: dict[str, Any], parsers: dict[str, Callable[[Any], Any]]) -> dict[str, Any]:
        values = {}
        for name, cell in present.items():
            try:
                values[name] = parsers[name](cell)
            except ValueError as error:
                raise InputError(f"In column “{self.titles[name]}”, “{cell!s:.30}” {error}.") from None
        if values.get("implied_vol", 1) <= 0 and values.keys() & {"bid", "price"}:
            del values["implied_vol"]  # how vendors mark a volatility that they could not compute
        record = self.kind.record
        values |= dict(record.from_dict({name: values[name] for name in values.keys() & record.model_fields.keys()}))
        if values.get("expiry") and values.get("date"):
            values["maturity"] = (values["expiry"] - values["date"]).days / 365
        return values

    def _parser(self, column: Column) -> Callable[[Any], Any]:
        stated = split_header(self.titles[column.name])[1]
        match column.holds:
            case "text":
                return lambda cell: str(cell).strip()
            case "type":
                return cells.option_type
            case "tenor":
                return lambda cell: cells.tenor(cell, self.mark, stated if stated in ("d", "m") else "y")
            case "date":
                order = cells.day_first(cell for c in self.columns if c.holds == "date" for cell in self.raw[c.name])
                if order is None:
                    self.notes.append(
                        f"Dates in “{self.titles[column.name]}” could be read two ways. The month was taken to "
                        "come first."
                    )
                return lambda cell: cells.date(cell, bool(order))
        unit = stated if stated in cells.SCALES else self._guess_unit(column)

        def decimal(cell: Any) -> float:
            value, own_unit = cells.number(cell, self.mark)
            if own_unit and not column.guesses:
                raise ValueError("is not an amount")
            return value / cells.SCALES[own_unit or unit or "decimal"]

        return decimal

    def _guess_unit(self, column: Column) -> str:
        """The unit of a column whose header states none: a sibling's, or the likeliest for the size of its numbers."""
        family = [c.name for c in self.columns if c is column or (column.family and c.family == column.family)]
        for name in family:
            if (stated := split_header(self.titles[name])[1]) in cells.SCALES:
                return str(stated)
        sizes = []
        for cell in (cell for name in family for cell in self.raw[name] if column.guesses and not cells.is_blank(cell)):
            try:
                value, own_unit = cells.number(cell, self.mark)
            except ValueError:
                continue
            if not own_unit:
                sizes.append(abs(value))
        if not sizes:
            return "decimal"
        typical = median(sizes)
        unit = next(unit for threshold, unit in column.guesses if typical >= threshold)
        title = self.titles[column.name]
        self.notes.append(
            f"“{title}” states no unit. Its values are around {typical:.4g}, so they were read as {_UNIT_NAMES[unit]}. "
            f"If that is wrong, put the unit in the header, as in “{title} "
            f"({'%' if unit != 'percent' else 'decimal'})”."
        )
        return unit
