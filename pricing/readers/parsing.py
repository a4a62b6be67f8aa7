"""From a plan and its rows to parsed columns. Decimal mark, date order and units are settled for whole columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from pricing.readers import cells, columns, dates, units
from pricing.readers.columns import Parsed
from pricing.readers.layouts.rows import group_date
from pricing.readers.notes import Doubt, quoted
from pricing.readers.plans import GROUP_DAYS, GROUP_ROWS, Plan
from pricing.readers.sheets import Row

_ROWS_FOR_MARK = 20_000
_LONGEST_USUAL_YEARS = 25
_LONGEST_USUAL_MONTHS = 600

Raw = dict[int, np.ndarray]


@dataclass(frozen=True, kw_only=True)
class ParsedColumns:
    """Every column that a plan reads, in the clean table's units."""

    raw: Raw
    parsed: dict[tuple[str, int], Parsed]
    """By the clean table's column and the place in the file."""
    places: dict[str, list[int]]
    units: dict[str, str]
    guessed: set[str]
    """The columns whose unit nothing stated."""
    notes: list[str]


def _places(plan: Plan) -> dict[str, list[int]]:
    places: dict[str, dict[int, None]] = {}
    for strand in plan.strands:
        for name, place in strand.places.items():
            places.setdefault(name, {}).update(dict.fromkeys((place, *strand.added.get(name, ()))))
    return {name: list(found) for name, found in places.items()}


def _filled_down(rows: list[Row], place: int) -> Iterator[Any]:
    """For each row, the expiry or the days to it that the last group's heading states."""
    value = ""
    for row in rows:
        expiry = group_date(list(row))
        if expiry and place == GROUP_ROWS:
            value = expiry
        elif expiry:
            days = re.search(r"\((\d+) ?d", str(cells.filled(row)[0]), re.IGNORECASE)
            value = f"{days[1]}d" if days else ""
        yield "" if expiry else value


def _raw(rows: list[Row], place: int) -> np.ndarray:
    if place in (GROUP_ROWS, GROUP_DAYS):
        return np.fromiter(_filled_down(rows, place), dtype=object, count=len(rows))
    return np.fromiter((row[place] if place < len(row) else "" for row in rows), dtype=object, count=len(rows))


def parse_columns(plan: Plan, rows: list[Row]) -> ParsedColumns:
    """Parse the columns of these rows that the plan reads."""
    places = _places(plan)
    raw = {place: _raw(rows, place) for place in set(chain(*places.values()))}
    notes: list[str] = []

    def distinct_cells(holds: tuple[str, ...], most_rows: int | None) -> Iterator[Any]:
        wanted = [place for name in places if plan.kind.column(name).holds in holds for place in places[name]]
        return chain.from_iterable(pd.unique(raw[place][:most_rows]) for place in wanted)

    doubtful_marks = ".," if plan.block.sheet.delimiter == ";" else ","
    mark = cells.decimal_mark(distinct_cells(("number", "tenor"), _ROWS_FOR_MARK), doubtful_marks)
    if mark is None:
        notes.append("Numbers such as 1,234 could be read two ways. The point was taken as the decimal mark.")
    day_first = plan.block.hints.day_first
    if day_first is None:
        day_first = dates.day_first(distinct_cells(("date",), None))
    if day_first is None:
        notes.append(Doubt("The dates could be read two ways. The month was taken to come first."))

    parsed = {}
    settled = {}
    for name, column_places in places.items():
        column = plan.kind.column(name)
        period = None
        if column.holds == "tenor":
            settled[name] = _period(plan, name, column_places[0], raw[column_places[0]], mark or ".")
            period = settled[name].unit
        for place in column_places:
            parsed[name, place] = columns.parse(raw[place], column, mark or ".", bool(day_first), period)

    settled |= _scale_numbers(plan, places, parsed)
    notes += [unit.note for unit in settled.values() if unit.note]
    guessed = {name for name in settled if _is_guessed(plan, name, places[name], parsed)}
    used = {name: unit.unit for name, unit in settled.items()}
    return ParsedColumns(raw=raw, parsed=parsed, places=places, units=used, guessed=guessed, notes=notes)


def _is_guessed(plan: Plan, name: str, places: list[int], parsed: dict[tuple[str, int], Parsed]) -> bool:
    if any(units.stated(plan, plan.kind.column(name), place) for place in places):
        return False
    first = parsed[name, places[0]]
    return bool(first.bare[~pd.isna(first.values)].all())


def _period(plan: Plan, name: str, place: int, raw: np.ndarray, mark: str) -> units.Settled:
    """The unit of tenors that are bare numbers: as stated, or years unless they are too large for that."""
    column = plan.kind.column(name)
    stated = units.stated(plan, column, place)
    if stated:
        return stated
    years = columns.parse(raw, column, mark, day_first=False).values
    known = years[np.isfinite(years)]
    if not known.size or known.mean() <= _LONGEST_USUAL_YEARS or cells.worded_tenor(raw[np.nanargmax(years)]):
        return units.Settled("y")
    unit = "d" if plan.kind.name == "options" or known.max() > _LONGEST_USUAL_MONTHS else "m"
    title = quoted(plan.block.header(place).title)
    note = f"Column {title} states no unit. From their size, its values were read as {units.unit_name(unit)}."
    return units.Settled(unit, Doubt(note))


def _scale_numbers(
    plan: Plan, places: dict[str, list[int]], parsed: dict[tuple[str, int], Parsed]
) -> dict[str, units.Settled]:
    """Settle each column of numbers' unit, and bring its bare values to the clean table's, in place."""
    numeric = [name for name in places if plan.kind.column(name).holds == "number"]
    bare_values = {}
    for name in numeric:
        parts = [parsed[name, place] for place in places[name]]
        bare_values[name] = np.concatenate([part.values[part.bare] for part in parts])
    settled = {name: units.settle(plan, plan.kind.column(name), places, bare_values) for name in numeric}
    for name in numeric:
        for place in places[name]:
            own = units.stated(plan, plan.kind.column(name), place) or settled[name]
            part = parsed[name, place]
            part.values[part.bare] /= cells.SCALES[own.unit]
    return settled
