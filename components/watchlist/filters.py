"""The grid's filters, applied on the server. An export then follows them, even to rows that the grid left off."""

import operator
from collections.abc import Callable
from typing import Any

import pandas as pd

from components.watchlist.tables import Column, Results

FilterModel = dict[str, dict[str, Any]]
"""AG Grid's, by column."""

_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "equals": operator.eq,
    "notEqual": operator.ne,
    "lessThan": operator.lt,
    "lessThanOrEqual": operator.le,
    "greaterThan": operator.gt,
    "greaterThanOrEqual": operator.ge,
}
_TEXT_TESTS: dict[str, Callable[[str, str], bool]] = {
    "contains": lambda cell, text: text in cell,
    "notContains": lambda cell, text: text not in cell,
    "equals": operator.eq,
    "notEqual": operator.ne,
    "startsWith": str.startswith,
    "endsWith": str.endswith,
}


def passing_rows(results: Results, model: FilterModel) -> pd.Index:
    """Give the rows that pass every filter. As in the grid, a filter on a column that is gone does nothing."""
    passes = pd.Series(True, index=results.table.index)
    for column in results.columns:
        if column.name in model:
            passes &= _passes(results.table[column.name], column, model[column.name])
    return results.table.index[passes]


def _passes(cells: "pd.Series[Any]", column: Column, condition: dict[str, Any]) -> "pd.Series[bool]":
    if "conditions" in condition:
        parts = pd.concat([_passes(cells, column, part) for part in condition["conditions"]], axis="columns")
        return parts.any(axis="columns") if condition["operator"] == "OR" else parts.all(axis="columns")
    kind = condition["type"]
    if kind in ("blank", "notBlank"):
        is_blank = cells.isna() | (cells == "")
        return is_blank if kind == "blank" else ~is_blank
    if column.unit is None:
        wanted = str(condition["filter"]).lower()
        return cells.fillna("").map(lambda cell: _TEXT_TESTS[kind](cell.lower(), wanted)).astype(bool)
    on_screen = cells * column.unit.factor
    if kind == "inRange":
        return on_screen.between(condition["filter"], condition["filterTo"], inclusive="neither")
    return _COMPARISONS[kind](on_screen, condition["filter"]) & cells.notna()
