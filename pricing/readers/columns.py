"""Parsing a whole column. Each distinct cell is looked at once, and plain numbers not one by one at all."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pricing.quantities import Array
from pricing.readers import cells
from pricing.readers.schema import Column


class Parsed(NamedTuple):
    """`values` are missing where a cell is blank or `bad`. A number is `bare` unless its cell states its unit."""

    values: np.ndarray
    bad: np.ndarray
    bare: np.ndarray
    reason: str = ""


def _each(raw: np.ndarray, parse: Callable[[Any], Any], blank: Any, dtype: Any, keep: tuple[str, ...] = ()) -> Parsed:
    codes, distinct = pd.factorize(raw, use_na_sentinel=False)
    values, bad, reason = [blank] * len(distinct), np.zeros(len(distinct), dtype=bool), ""
    for at, cell in enumerate(distinct):
        if cell in keep or not cells.is_blank(cell):
            try:
                values[at] = parse(cell)
            except ValueError as error:
                bad[at], reason = True, str(error)
    return Parsed(np.array(values, dtype=dtype)[codes], bad[codes], np.zeros(raw.size, dtype=bool), reason)


def _numbers(raw: np.ndarray, column: Column, mark: str) -> Parsed:
    def parse(cell: Any) -> tuple[float, bool]:
        value, unit = cells.number(cell, mark)
        if unit and unit not in (*column.units, "trillions" * ("units" in column.units)):
            raise ValueError("is not an amount" if unit in cells.RATIOS else "is not a rate")
        return (value / cells.SCALES[unit], False) if unit else (value, True)

    values: Array = np.full(raw.size, np.nan)
    filled = raw != ""
    try:
        if mark == "." and bool not in set(map(type, raw)):
            values[filled] = raw[filled].astype(float)
    except (TypeError, ValueError):
        pass
    rest, bad, bare = filled & ~np.isfinite(values), np.zeros(raw.size, dtype=bool), np.ones(raw.size, dtype=bool)
    found = _each(raw[rest], parse, (np.nan, True), float)
    (values[rest], bare[rest]), bad[rest] = found.values.reshape(-1, 2).T, found.bad
    return Parsed(values, bad, bare, found.reason)


def parse(raw: np.ndarray, column: Column, mark: str, day_first: bool, unit: str | None) -> Parsed:
    """`unit` matters here only to a tenor."""
    match column.holds:
        case "text":
            return _each(raw, _text, None, object, keep=("NA", "ND"))  # these are also tickers
        case "type":
            return _each(raw, cells.option_type, None, object)
        case "frequency":
            return _each(raw, cells.frequency, np.nan, float)
        case "date":
            return _each(raw, lambda cell: cells.date(cell, day_first).isoformat(), "NaT", "datetime64[s]")
        case "tenor":
            return _each(raw, lambda cell: cells.tenor(cell, mark, unit or "y"), np.nan, float)
    return _numbers(raw, column, mark)


def _text(cell: Any) -> str:
    return " ".join(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).split())
