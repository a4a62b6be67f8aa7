"""Reading quote files: bytes become sheets, and a layout turns a sheet into clean tables."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import pandas as pd

from pricing.errors import InputError
from pricing.market.readers.plain import read_plain
from pricing.market.readers.schema import KINDS
from pricing.market.readers.sheets import read_sheets

__all__ = ["Quotes", "read_quotes"]

_LAYOUTS = (read_plain,)
"""Tried in order on each sheet, until one finds a table."""


@dataclass(frozen=True, eq=False)
class Quotes:
    """What a file holds: a table a kind, in decimals and years, and a note for each assumption or dropped row."""

    tables: dict[str, pd.DataFrame]
    notes: list[str]


def read_quotes(source: str | PathLike[str] | bytes, kind: str | None = None) -> Quotes:
    """Read a CSV or Excel file, given its path or its bytes. With `kind`, look for that kind of table alone."""
    if kind is not None and kind not in KINDS:
        raise InputError(f"kind is {kind!r}, but must be one of {', '.join(KINDS)}.", field="kind")
    kinds = [KINDS[kind]] if kind else list(KINDS.values())
    notes: list[str] = []
    sheets = read_sheets(source if isinstance(source, bytes) else Path(source).read_bytes(), notes)
    parts: dict[str, list[pd.DataFrame]] = {}
    for sheet in sheets:
        found = next(filter(None, (list(layout(sheet, kinds, notes)) for layout in _LAYOUTS)), [])
        for of_kind, table in found:
            parts.setdefault(of_kind.name, []).append(table)
        if not found and sheet.rows and len(sheets) > 1:
            notes.append(f"Sheet “{sheet.name}” holds no table of quotes, and was passed over.")
    if not parts:
        first = next((row for sheet in sheets for row in sheet.rows if any(row)), None)
        if first is None:
            raise InputError("The file is empty.")
        needs = "; ".join(f"{k.label} need {', '.join(dict.fromkeys(group[0] for group in k.needs))}" for k in kinds)
        raise InputError(
            f"No table of quotes was found. The file begins “{', '.join(map(str, first)):.80}”, but {needs} as headers."
        )
    tables = {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items() if any(map(len, frames))}
    if not tables:
        raise InputError(" ".join(["The file has headers, but no row that can be used.", *notes[-3:]]))
    return Quotes(tables, notes)
