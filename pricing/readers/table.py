"""From a plan and its rows to a clean table. Decimal mark, date order and units are settled for whole columns."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pricing.readers import cells, columns, finishing
from pricing.readers.blocks import Found, title_facts
from pricing.readers.columns import Parsed
from pricing.readers.headers import Header
from pricing.readers.plans import Hints, Plan, Strand
from pricing.readers.schema import Column
from pricing.readers.sheets import Sheet

UNIT_NAMES = {"bp": "basis points", "decimal": "decimals", "y": "years", "m": "months", "d": "days"}
_EMPTY: dict[str, tuple[Any, Any]] = {"text": (None, object), "type": (None, object), "date": ("NaT", "datetime64[s]")}
_DTYPES = {"text": "str", "type": "str", "date": "datetime64[us]"}
_HEADER_UNITS = {"shrout": "thousands", "dte": "d"}
_MOST_REPORTED = 200


class Reading(NamedTuple):
    """How a table was read: the file's titles, those behind each column, and the units."""

    kind: str
    titles: list[str]
    columns: dict[str, list[str]]
    units: dict[str, str]


class Table:
    def __init__(self, sheet: Sheet, found: Found, plan: Plan, hints: Hints, notes: list[str]) -> None:
        self.kind, self.strands, self.block, self.hints, self.notes = plan.kind, plan.strands, found.block, hints, notes
        self.place, self.first = f"Sheet “{sheet.name}”, row" if sheet.name else "Row", found.first + 1
        self.rows, self.sources = sheet.rows[found.first : found.end], dict[str, list[int]]()
        for name, at in dict.fromkeys(pair for strand in plan.strands for pair in strand.positions.items()):
            self.sources.setdefault(name, []).append(at)
        self.raw = {at: self._raw(at) for places in self.sources.values() for at in places}
        notes += plan.notes
        self.mark, self.day_first = self._mark(sheet.delimiter), self._day_first()
        self.units: dict[str, str] = {}
        self.parsed = {
            (name, at): columns.parse(self.raw[at], column, self.mark, self.day_first, self._stated(column, at))
            for name, places in self.sources.items()
            for column in [self.kind.column(name)]
            for at in places
        }
        self._apply_units()

    def _raw(self, at: int) -> np.ndarray:
        return np.fromiter((row[at] if at < len(row) else "" for row in self.rows), dtype=object, count=len(self.rows))

    def _header(self, at: int) -> Header:
        return self.block.headers[at] if at < len(self.block.headers) else Header("", "")

    def _title(self, at: int) -> str:
        title = self._header(at).title
        return f"“{title:.40}”" if title and sum(h.title == title for h in self.block.headers) == 1 else f"{at + 1}"

    def _cells(self, *holds: str) -> Iterator[Any]:
        places = [at for name, each in self.sources.items() if self.kind.column(name).holds in holds for at in each]
        return chain.from_iterable(pd.unique(self.raw[at][: None if "date" in holds else 20_000]) for at in places)

    def _mark(self, delimiter: str) -> str:
        mark = cells.decimal_mark(self._cells("number", "tenor"), ".," if delimiter == ";" else ",")
        if mark is None:
            self.notes.append("Numbers such as 1,234 could be read two ways. The point was taken as the decimal mark.")
        return mark or "."

    def _day_first(self) -> bool:
        order = cells.day_first(self._cells("date")) if self.hints.day_first is None else self.hints.day_first
        if order is None:
            self.notes.append("The dates could be read two ways. The month was taken to come first.")
        return bool(order)

    def _stated(self, column: Column, at: int) -> str | None:
        header = self._header(at)
        stated = (self.hints.units.get(column.name), header.unit, _HEADER_UNITS.get(header.name))
        return next((unit for unit in stated if unit in column.units), None)

    def _apply_units(self) -> None:
        for name, places in self.sources.items():
            column = self.kind.column(name)
            if column.holds == "tenor":
                self._settle_tenors(column, places[0])
            if column.holds == "number":
                self.units[name] = self._unit(column)
        for (name, at), parsed in self.parsed.items():
            if (column := self.kind.column(name)).holds == "number":
                parsed.values[parsed.bare] /= cells.SCALES[self._stated(column, at) or self.units[name]]

    def _settle_tenors(self, column: Column, at: int) -> None:
        stated, years = self._stated(column, at), self.parsed[column.name, at].values
        self.units[column.name] = stated or "y"
        if (
            not stated
            and np.mean(years[np.isfinite(years)].tolist() or 0) > 25
            and not cells.worded_tenor(self.raw[at][np.nanargmax(years)])
        ):
            unit = self.units[column.name] = "d" if self.kind.name == "options" or np.nanmax(years) > 600 else "m"
            self.parsed[column.name, at] = columns.parse(self.raw[at], column, self.mark, self.day_first, unit)
            self.notes.append(
                f"Column {self._title(at)} states no unit. From their size, its values were read as {UNIT_NAMES[unit]}."
            )

    def _unit(self, column: Column) -> str:
        """The user's, the header's, a sibling's, the title's, or the likeliest for the size of the numbers."""
        family = [c for c in self.kind.columns if c is column or (column.family and c.family == column.family)]
        sources = [(c, at) for c in family for at in self.sources.get(c.name, ())]
        known = [self._stated(c, at) for c, at in sources] + [self.units.get(c.name) for c in family]
        if stated := next(filter(None, known), None):
            return stated
        parsed, first = [self.parsed[c.name, at] for c, at in sources], self.sources[column.name][0]
        sizes = np.abs(np.concatenate([each.values[each.bare & (each.values != 0)] for each in parsed]))
        if not (sizes := sizes[np.isfinite(sizes) & (sizes != 99.99)]).size:
            return "percent" if column.guesses and "percent" in column.units else "units"
        words, typical = self.block.words(), float(np.median(sizes))
        if (
            column.name == "strike"
            and re.search("secid|cp_flag|exdate", words)
            and typical >= 2500
            and not (sizes % 10).any()
        ):
            self.notes.append(
                f"Column {self._title(first)} was read as the strike times 1,000, as OptionMetrics writes it."
            )
            return "thousandths"
        total = column.name in ("market_cap", "equity", "debt", "short_debt", "long_debt", "liabilities")
        if total and (
            scale := re.search(
                r"\b(thousand|million|billion)s?\b", " ".join(map(str, chain(*self.block.above))).lower()
            )
        ):
            self.notes.append(f"Column {self._title(first)} was read as {scale[1]}s, as the title says.")
            return f"{scale[1]}s"
        if not column.guesses:
            return "units"
        unit = next(unit for threshold, unit in column.guesses if typical >= threshold)
        if column.name == "rate" and finishing.is_par(words):
            unit = "percent" if unit == "decimal" and re.search(r"dgs|\d mo\b", words) else unit
        if unit != "units":
            several, label = len(self.sources[column.name]) > 1, column.name.replace("_", " ")
            subject = f"The {label} columns state" if several else f"Column {self._title(first)} states"
            self.notes.append(
                f"{subject} no unit. At around {float(f'{typical:.3g}'):,g}, "
                f"the values were read as {UNIT_NAMES.get(unit, unit)}."
            )
        return unit

    def reading(self) -> Reading:
        behind = {name: [self._header(at).title for at in places] for name, places in self.sources.items()}
        return Reading(self.kind.name, [h.title for h in self.block.headers if h.title], behind, self.units)

    def _strand(self, strand: Strand, crowded: np.ndarray) -> pd.DataFrame:
        """The rows that hold a quote, with each one's place in the file and its first fault."""
        own: dict[str, Parsed] = {name: self.parsed[name, at] for name, at in strand.positions.items()}
        quoted = [name for name in own if name in self.kind.needs[-1] or self.kind.name == "firms"]
        if len(self.strands) == 1 and self.kind.name in ("options", "bonds"):
            quoted = [name for name in own if any(name in group for group in self.kind.needs)]
        kept = np.flatnonzero(np.logical_or.reduce([own[name].bad | ~pd.isna(own[name].values) for name in quoted]))
        faults = np.full(kept.size, None, dtype=object)
        for name, at in reversed(strand.positions.items()):
            bad = np.flatnonzero(own[name].bad[kept])
            if (self.kind.name, name) == ("firms", "spread") and bad.size:  # a firm can do without one
                self.notes.append(
                    f"Column {self._title(at)} has text such as “{self.raw[at][kept[bad[0]]]!s:.30}”, read as blank."
                )
                continue
            for row in bad:
                faults[row] = f"In column {self._title(at)}, “{self.raw[at][kept[row]]!s:.30}” {own[name].reason}."
        faults[crowded[kept]] = "It has more cells than the header; a comma inside a number may have split it."
        data = {}
        for column in self.kind.columns:
            blank, dtype = _EMPTY.get(column.holds, (np.nan, float))
            constant = strand.constants.get(column.name, blank)
            data[column.name] = (
                own[column.name].values[kept] if column.name in own else np.full(kept.size, constant, dtype=dtype)
            )
        titles = {
            f"@{name}": pd.Categorical([self._title(at)]).repeat(kept.size) for name, at in strand.positions.items()
        }
        return pd.DataFrame(
            {
                name: pd.Series(values, dtype=values.dtype)
                for name, values in (data | {"row": kept, "fault": faults}).items()
            }
            | titles
        )

    def frame(self) -> pd.DataFrame:
        width, crowded = max(len(self.block.headers), max(self.raw) + 1), np.zeros(len(self.rows), dtype=bool)
        for at in np.flatnonzero(np.fromiter(map(len, self.rows), dtype=int, count=len(self.rows)) > width):
            crowded[at] = not all(map(cells.is_blank, self.rows[at][width:]))
        table = pd.concat([self._strand(strand, crowded) for strand in self.strands], ignore_index=True)
        table = table.sort_values("row", kind="stable", ignore_index=True) if len(self.strands) > 1 else table
        self._take_from_titles(table)
        titles = {name: self._header(places[0]).name for name, places in self.sources.items()}
        finishing.finish(self.kind, table, titles, self.block.words(), self.notes)
        table = table[table["fault"] != finishing.NO_QUOTE]
        self._report(table)
        clean = table if self.kind.record is None else table[table["fault"].isna()]
        dtypes = {column.name: _DTYPES.get(column.holds, "float64") for column in self.kind.columns}
        if self.kind.record is None:
            clean, dtypes = clean.rename(columns={"fault": "problem"}), dtypes | {"problem": "str"}
        return clean[list(dtypes)].astype(dtypes).reset_index(drop=True)

    def _take_from_titles(self, table: pd.DataFrame) -> None:
        for name, cell in title_facts(self.block).items():
            if name in table and table[name].isna().all():
                column = self.kind.column(name)
                order = cells.day_first([cell]) if self.hints.day_first is None else self.hints.day_first
                value = columns.parse(
                    np.array([cell], dtype=object),
                    column,
                    cells.decimal_mark([cell]) or self.mark,
                    self.day_first if order is None else order,
                    None,
                ).values[0]
                if not pd.isna(value):
                    table[name] = value = value / 100 if name == "recovery" and value >= 1 else value
                    self.notes.append(
                        f"The {name}, {str(value).removesuffix('T00:00:00'):.60}, was taken from above the table."
                    )

    def _report(self, table: pd.DataFrame) -> None:
        """Faulty rows; and rows that hold something but no quote, such as a footer or a day with no price."""
        faulty = table.loc[table["fault"].notna(), ["row", "fault"]].drop_duplicates()
        outcome = (
            f"was left out of the {self.kind.label}" if len(self.strands) == 1 else "has a quote that was left out"
        )
        for row, fault in islice(faulty.itertuples(index=False), _MOST_REPORTED):
            self.notes.append(
                f"{self.place} {self.first + row} {outcome if self.kind.record else 'has a fault'}. {fault}"
            )
        if len(faulty) > _MOST_REPORTED:
            self.notes.append(
                f"{len(faulty) - _MOST_REPORTED:,} more rows have faults, "
                f"the last at row {self.first + faulty['row'].iloc[-1]}."
            )
        unused = np.ones(len(self.rows), dtype=bool)
        unused[table["row"]] = False
        if idle := [
            self.first + at for at in np.flatnonzero(unused).tolist() if not all(map(cells.is_blank, self.rows[at]))
        ]:
            some = ", ".join(map(str, idle[:5])) + f" and {len(idle) - 5:,} more" * (len(idle) > 5)
            self.notes.append(
                f"{self.place}{'s' * (len(idle) > 1)} {some}: passed over, with no {self.kind.label} there."
            )
