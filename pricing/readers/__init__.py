"""Reading quote files.

Bytes become sheets (`files`). Each likely header row makes a block (`blocks`), for which every layout proposes plans
with their evidence (`layouts`). A plan is taken only if it is clearly ahead (`choosing`), and then gives a clean table
(`table`). What is known of vendors is data (`vendors`).
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pricing.errors import InputError
from pricing.quantities import listed
from pricing.readers import refusals
from pricing.readers.choosing import Verdict, verdicts
from pricing.readers.files import open_book
from pricing.readers.hints import Hints
from pricing.readers.limits import LIMITS, Limits
from pricing.readers.notes import Doubt, first_few, quoted
from pricing.readers.own_columns import MOST_OWN_COLUMNS
from pricing.readers.reading import Excerpt, Reading, excerpt_of, reading_of
from pricing.readers.schema import KINDS
from pricing.readers.sheets import Sheet
from pricing.readers.table import build_table

__all__ = ["Quotes", "Unreadable", "read_quotes"]


@dataclass(frozen=True, eq=False)
class Quotes:
    """What a file holds."""

    tables: dict[str, pd.DataFrame]
    """By kind, a clean table in decimals, years and whole units of money."""
    notes: list[str]
    """Every assumption, and every row that was left out."""
    readings: list[Reading] = field(default_factory=list, repr=False)
    sheets: list[str] = field(default_factory=list, repr=False)
    """The names of a workbook's sheets."""

    @property
    def doubts(self) -> list[str]:
        """The notes that need attention, because the reading may be wrong or a row was lost."""
        return [note for note in self.notes if isinstance(note, Doubt)]


class Unreadable(InputError):
    """A file with cells but no usable table. It keeps what came nearest, for the user to correct."""

    def __init__(
        self, message: str, excerpt: Excerpt, readings: list[Reading], lacks: list[str], sheets: list[str]
    ) -> None:
        super().__init__(message)
        self.excerpt = excerpt
        self.readings = readings
        self.lacks = lacks
        """The facts that would complete the nearest reading, if the user gave them."""
        self.sheets = sheets


@np.errstate(over="ignore")  # a number that overflows is then out of range, like any other
def read_quotes(
    source: str | PathLike[str] | bytes,
    kind: str | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    given: Mapping[str, Any] | None = None,
    day_first: bool | None = None,
    header_row: int | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    file_name: str | None = None,
    limits: Limits = LIMITS,
) -> Quotes:
    """Work out what a CSV, Excel or SEC companyfacts file holds, given its path or its bytes.

    The other arguments overrule what would be worked out:

    - `kind`: "cds", "options", "rates", "history", "balance_sheets", "bonds" or "firms".
    - `columns`: by column of the clean table, the file's title, or "Column 3", or "" for none.
    - `units`: by column, its unit, such as "bp", "percent" or "millions".
    - `given`: facts that the file lacks, from name, date, tenor, expiry, spot, type and recovery.
    - `day_first`: the order of dates such as 03/04/2024.
    - `header_row`: the header's row, from 1, or 0 if there is none.
    - `sheet`: the only sheet of a workbook to read.
    - `file_name`: the name of a file that is given as bytes. A name is evidence of what a file holds.

    Returns `Quotes`, with its `tables` and `notes`. Raises InputError, naming the nearest kind and what it lacks,
    unless one reading is clearly the best.

        read_quotes("spreads.csv", given={"tenor": "5Y"}).tables["cds"]
    """
    if file_name is None:
        file_name = "" if isinstance(source, bytes) else Path(source).name
    hints = Hints(
        kind=kind,
        columns=columns or {},
        units=units or {},
        given=given or {},
        day_first=day_first,
        header_row=header_row,
        sheet=sheet,
        file_name=file_name,
    )
    if not isinstance(source, bytes):
        limits.check_size(Path(source).stat().st_size)
        source = Path(source).read_bytes()
    book = open_book(source, limits, encoding)
    del source
    sheet_names = [each.name for each in book.sheets if each.name]
    sheets = _sheets_to_read(book.sheets, hints)

    parts: dict[str, list[pd.DataFrame]] = {}
    notes = list(book.notes)
    readings = []
    refused = []
    for verdict in (verdict for each in sheets for verdict in verdicts(each, hints, is_alone=len(sheets) == 1)):
        built = [(plan, build_table(plan, verdict.end)) for plan in verdict.taken]
        with_rows = [(plan, table) for plan, table in built if len(table.frame) or table.has_faults]
        for plan, table in with_rows or built:
            notes += table.notes
            readings.append(reading_of(plan, len(table.frame), table.units))
            if len(table.frame):
                parts.setdefault(plan.kind.name, []).append(table.frame)
        notes += _unused_columns(verdict) if verdict.taken else [_passed_over(verdict)]
        if not verdict.taken:
            refused.append(verdict)

    if not parts:
        raise _refusal(refused, readings, notes, sheet_names)
    tables = {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}
    return Quotes(tables, list(dict.fromkeys(notes)), readings, sheet_names)


def _sheets_to_read(sheets: list[Sheet], hints: Hints) -> list[Sheet]:
    chosen = [sheet for sheet in sheets if hints.sheet in (None, sheet.name)]
    if not chosen:
        names = [quoted(sheet.name) for sheet in sheets if sheet.name]
        has = f"It has {listed(names[:20])}." if names else "It is not a workbook."
        raise InputError(f"The file has no sheet {quoted(hints.sheet)}. {has}", field="sheet")
    return [sheet for sheet in chosen if any(map(any, sheet.rows))]


def _unused_columns(verdict: Verdict) -> list[str]:
    if verdict.taken[0].block.turned:
        return []
    used = set().union(*(plan.places for plan in verdict.taken))
    headers = enumerate(verdict.block.headers)
    unused = list(
        dict.fromkeys(quoted(title.title, 30) for place, title in headers if title.title and place not in used)
    )
    if not unused:
        return []
    if verdict.taken[0].kind.name != "firms":
        return [f"Columns not used: {first_few(unused, 8)}."]
    notes = [f"Columns not used, but kept as they are: {first_few(unused[:MOST_OWN_COLUMNS], 8)}."]
    if len(unused) > MOST_OWN_COLUMNS:
        dropped = first_few(unused[MOST_OWN_COLUMNS:], 3)
        notes.append(f"Only {MOST_OWN_COLUMNS} such columns are kept, so not {dropped}.")
    return notes


def _passed_over(verdict: Verdict) -> str:
    name = verdict.block.sheet.name
    if refusals.is_credible(verdict):
        return Doubt(f"Sheet “{name}” was not read. {refusals.reason(verdict)}")
    return f"Sheet “{name}” holds no table of quotes, and was passed over."


def _refusal(refused: list[Verdict], readings: list[Reading], notes: list[str], sheets: list[str]) -> InputError:
    if readings:
        reasons = [note for note in notes if "left out" in note][:2]
        message = " ".join(["The file has headers, but no row that can be used.", *reasons])
        return Unreadable(message, readings[0].excerpt, readings, [], sheets)
    if not refused:
        return InputError("The file is empty.")
    verdict = max(refused, key=lambda verdict: (refusals.is_near(verdict), verdict.score, verdict.block.width))
    kind = verdict.block.hints.kind
    message = f"No table of {KINDS[kind].label if kind else 'quotes'} was found. {refusals.reason(verdict)}"
    if not refusals.is_near(verdict):
        return Unreadable(message, excerpt_of(verdict.block), [], [], sheets)
    nearest = reading_of(verdict.nearest[0])
    return Unreadable(message, nearest.excerpt, [nearest], refusals.suppliable(verdict.nearest[0]), sheets)
