"""The columns of a list of firms that the reader has no meaning for. They are the user's own, and are kept."""

import datetime as dt
import re
from typing import Any

import numpy as np
import pandas as pd

from pricing.readers import cells
from pricing.readers.plans import Plan
from pricing.readers.schema import KINDS
from pricing.readers.sheets import Row

MOST_OWN_COLUMNS = 40

_CLEAN_COLUMNS = {*KINDS["firms"].by_name, "problem"}
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d{1,2})?")
"""A code such as 00123, or one too long for a float to hold, is no number."""


def own_titles(firms: pd.DataFrame) -> list[str]:
    """List the columns of a table of firms that are the user's own."""
    return [title for title in firms.columns if title not in _CLEAN_COLUMNS]


def free_title(title: str, taken: set[str]) -> str:
    """Return a title as it is, or else marked so that it differs from those `taken`."""
    while title in taken:
        title += " (yours)"
    return title


def read_own_columns(plan: Plan, rows: list[Row]) -> pd.DataFrame:
    """Read the titled columns that a plan does not use, by their titles. A column is numbers only if every cell is."""
    block = plan.block
    unused = [place for place in range(block.width) if place not in plan.places and block.header(place).title]
    columns: dict[str, pd.Series[Any]] = {}
    for place in unused[:MOST_OWN_COLUMNS]:
        title = free_title(block.header(place).title, _CLEAN_COLUMNS | columns.keys())
        raw = np.fromiter((row[place] if place < len(row) else "" for row in rows), dtype=object, count=len(rows))
        columns[title] = _column(raw)
    return pd.DataFrame(columns, index=range(len(rows)))


def _column(raw: np.ndarray) -> "pd.Series[Any]":
    codes, distinct = pd.factorize(raw, use_na_sentinel=False)
    texts = [_as_written(cell) for cell in distinct]
    filled = [text for text in texts if not cells.is_blank(text)]
    if filled and all(_PLAIN_NUMBER.fullmatch(text) for text in filled):
        numbers = np.array([np.nan if cells.is_blank(text) else float(text) for text in texts])
        return pd.Series(numbers[codes])
    return pd.Series(np.array([text or None for text in texts], dtype=object)[codes], dtype="str")


def _as_written(cell: Any) -> str:
    if cell is None:
        return ""
    if isinstance(cell, dt.datetime) and cell.time() == dt.time():
        return str(cell.date())
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()
