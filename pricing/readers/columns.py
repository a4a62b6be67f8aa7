"""Parsing a whole column. Each distinct cell is looked at once, and plain numbers not one by one at all."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pricing.quantities import Array
from pricing.readers import cells, dates
from pricing.readers.schema import Column

_ALSO_TICKERS = ("NA", "ND")
_LONGEST_TENOR = 100
_CALENDAR_YEARS = range(1900, 2101)


class Parsed(NamedTuple):
    """A column's cells. `values` are missing where a cell is blank or `bad`, and `reason` says why one is bad."""

    values: np.ndarray
    bad: np.ndarray
    bare: np.ndarray
    """Where a number's cell states no unit of its own."""
    reason: str = ""


def _by_distinct_cell(
    raw: np.ndarray, parse_cell: Callable[[Any], Any], blank: Any, dtype: Any, keep: tuple[str, ...] = ()
) -> Parsed:
    codes, distinct = pd.factorize(raw, use_na_sentinel=False)
    values = [blank] * len(distinct)
    bad = np.zeros(len(distinct), dtype=bool)
    reason = ""
    for index, cell in enumerate(distinct):
        if cells.is_blank(cell) and cell not in keep:
            continue
        try:
            values[index] = parse_cell(cell)
        except ValueError as error:
            bad[index] = True
            reason = str(error)
    return Parsed(np.array(values, dtype=dtype)[codes], bad[codes], np.zeros(raw.size, dtype=bool), reason)


def _plain_numbers(raw: np.ndarray, filled: np.ndarray, mark: str) -> Array:
    """The whole column at once, if every cell is a plain number. Otherwise nothing but NaN."""
    values = np.full(raw.size, np.nan)
    if mark != "." or bool in set(map(type, raw)):
        return values
    try:
        values[filled] = raw[filled].astype(float)
    except (TypeError, ValueError):
        return np.full(raw.size, np.nan)
    return values


def _numbers(raw: np.ndarray, column: Column, mark: str) -> Parsed:
    def value_and_bareness(cell: Any) -> tuple[float, bool]:
        value, unit = cells.number(cell, mark)
        if unit is None:
            return value, True
        if (unit in cells.RATIOS) != column.is_ratio:
            raise ValueError("is not a rate" if column.is_ratio else "is not an amount")
        return value / cells.SCALES[unit], False

    filled = raw != ""
    values = _plain_numbers(raw, filled, mark)
    rest = filled & ~np.isfinite(values)
    slowly = _by_distinct_cell(raw[rest], value_and_bareness, (np.nan, True), float)
    bad = np.zeros(raw.size, dtype=bool)
    bare = np.ones(raw.size, dtype=bool)
    values[rest], bare[rest] = slowly.values.reshape(-1, 2).T
    bad[rest] = slowly.bad
    return Parsed(values, bad, bare, slowly.reason)


def _text(cell: Any) -> str:
    is_whole_number = isinstance(cell, float) and cell.is_integer()
    return " ".join(str(int(cell) if is_whole_number else cell).split())


def parse(raw: np.ndarray, column: Column, mark: str, day_first: bool, period: str | None = None) -> Parsed:
    """Parse a column's raw cells. `period` is the unit of a tenor that is a bare number."""
    match column.holds:
        case "text":
            return _by_distinct_cell(raw, _text, None, object, keep=_ALSO_TICKERS)
        case "type":
            return _by_distinct_cell(raw, cells.option_type, None, object)
        case "frequency":
            return _by_distinct_cell(raw, cells.frequency, np.nan, float)
        case "date":
            return _by_distinct_cell(raw, lambda cell: dates.date(cell, day_first).isoformat(), "NaT", "datetime64[s]")
        case "tenor":
            return _by_distinct_cell(raw, lambda cell: cells.tenor(cell, mark, period or "y"), np.nan, float)
    return _numbers(raw, column, mark)


def one_value(cell: Any, column: Column, day_first: bool | None) -> Any:
    """A fact that stands alone, as in a title, in the clean table's units. None if it cannot be read or cannot be."""
    order = dates.day_first([cell]) if day_first is None else day_first
    raw = np.array([cell if np.ndim(cell) == 0 else ""], dtype=object)
    parsed = parse(raw, column, cells.decimal_mark([cell]) or ".", bool(order))
    value = parsed.values[0]
    if pd.isna(value):
        return None
    if column.is_ratio and parsed.bare[0]:
        unit = next(unit for threshold, unit in column.guesses if abs(value) >= threshold)
        value /= cells.SCALES[unit]
    if column.name == "recovery":
        return value if 0 <= value < 1 else None
    if column.holds == "tenor":
        return value if 0 < value <= _LONGEST_TENOR else None
    if column.holds == "number" and value <= 0:
        return None
    return value


def fits(column: Column, sample: list[Any]) -> bool:
    """Whether a few cells could be this column's: some can be read as it, or all are blank."""
    present = cells.filled(sample)
    if not present or column.holds == "text":
        return True
    if column.holds == "date":
        return any(map(dates.may_be_date, present))
    if column.holds == "tenor":
        are_years = all(str(cell).removesuffix(".0") in map(str, _CALENDAR_YEARS) for cell in present)
        if are_years or cells.mostly(dates.is_date, present):
            return False
    raw = np.array(present, dtype=object)
    return not parse(raw, column, cells.decimal_mark(present) or ".", day_first=False).bad.all()
