"""Reading quote files: bytes become sheets, a layout makes a plan of each header, and the plan gives a clean table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from textwrap import shorten

import numpy as np
import pandas as pd

from pricing.errors import InputError
from pricing.readers.blocks import find_tables, likely_header
from pricing.readers.plans import Hints
from pricing.readers.schema import KINDS
from pricing.readers.sheets import LIMITS, Limits, Sheet, read_sheets
from pricing.readers.table import Reading, Table

__all__ = ["Quotes", "read_quotes"]

_NEEDS = {
    "cds": "CDS quotes need a tenor and a spread",
    "options": "options need a strike, an expiry and a price or volatility",
    "rates": "rates need a tenor and a rate",
    "history": "share prices need a date and a close",
    "bonds": "bonds need a maturity and a coupon",
    "firms": "firms need a name and an equity value",
}


@dataclass(frozen=True, eq=False)
class Quotes:
    """What a file holds: a table a kind, in decimals and years, and a note for each assumption or dropped row."""

    tables: dict[str, pd.DataFrame]
    notes: list[str]
    readings: list[Reading] = field(default_factory=list, repr=False)


class Unreadable(InputError):
    """A file with cells but no usable table. `titles` are its likely headers, for a user to say what they mean."""

    def __init__(self, message: str, titles: list[str], readings: list[Reading]) -> None:
        super().__init__(message)
        self.titles, self.readings = titles, readings


def _checked(hints: Hints) -> Hints:
    if hints.kind is not None and hints.kind not in KINDS:
        raise InputError(f"kind is {hints.kind!r}, but must be one of {', '.join(KINDS)}.", field="kind")
    columns = [column for kind in KINDS.values() if hints.kind in (None, kind.name) for column in kind.columns]
    for name in (*hints.columns, *hints.units):
        if not (named := [column for column in columns if column.name == name]):
            raise InputError(
                f"There is no column {name!r:.40}. Choose from {', '.join(dict.fromkeys(c.name for c in columns))}."
            )
        units = dict.fromkeys(unit for column in named for unit in column.units)
        if name in hints.units and hints.units[name] not in units:
            raise InputError(
                f"The unit of {name} is {hints.units[name]!r:.40}, but must be one of {', '.join(units) or 'none'}."
            )
    return hints


@np.errstate(over="ignore")  # a number that overflows is then out of range, like any other
def read_quotes(
    source: str | PathLike[str] | bytes,
    kind: str | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    limits: Limits = LIMITS,
) -> Quotes:
    """Read a CSV or Excel file, given its path or its bytes. The other arguments override what would be worked out.

    `columns` gives the file's title for a column of the clean table, and `units` its unit.
    """
    hints = _checked(Hints(kind=kind, columns=columns or {}, units=units or {}, day_first=day_first, encoding=encoding))
    if not isinstance(source, bytes):
        limits.check_size(Path(source).stat().st_size)
    notes: list[str] = []
    sheets = read_sheets(source if isinstance(source, bytes) else Path(source).read_bytes(), notes, limits, encoding)
    parts: dict[str, list[pd.DataFrame]] = {}
    readings: list[Reading] = []
    for sheet in sheets:
        before = len(readings)
        for found in find_tables(sheet, hints):
            for plan in found.plans:
                table = Table(sheet, found, plan, hints, notes)
                parts.setdefault(plan.kind.name, []).append(table.frame())
                readings.append(table.reading())
            taken = {at for plan in found.plans for strand in plan.strands for at in strand.positions.values()}
            if unused := list(
                dict.fromkeys(
                    f"“{h.title:.30}”" for at, h in enumerate(found.block.headers) if h.title and at not in taken
                )
            ):
                notes.append(
                    f"Columns not used: {', '.join(unused[:8])}{f' and {len(unused) - 8} more' * (len(unused) > 8)}."
                )
        if len(readings) == before and sheet.rows and len(sheets) > 1:
            notes.append(f"Sheet “{sheet.name}” holds no table of quotes, and was passed over.")
    tables = {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items() if any(map(len, frames))}
    if not tables:
        raise _refusal(sheets, notes, readings, kind)
    return Quotes(tables, list(dict.fromkeys(notes)), readings)


def _refusal(sheets: list[Sheet], notes: list[str], readings: list[Reading], kind: str | None) -> InputError:
    titles = max(map(likely_header, sheets), key=len, default=[])
    if readings:
        reasons = [note for note in notes if "left out" in note][:2]
        return Unreadable(" ".join(["The file has headers, but no row that can be used.", *reasons]), titles, readings)
    first = next((row for sheet in sheets for row in sheet.rows if any(row)), None)
    if first is None:
        return InputError("The file is empty.")
    wanted = f"No table of {KINDS[kind].label if kind else 'quotes'} was found."
    opening, needs = shorten(", ".join(map(str, first[:40]))[:400], 90, placeholder="…"), _NEEDS.get(kind or "")
    return Unreadable(
        f"{wanted} The file begins “{opening}”, but as headers {needs or '; '.join(_NEEDS.values())}.", titles, []
    )
