"""From a plan and its rows to a clean table, with a note for each row that was left out."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from pricing.quantities import listed
from pricing.readers import cells, finishing, sense
from pricing.readers.layouts.rows import group_date
from pricing.readers.notes import Doubt, first_few, quoted, spoken
from pricing.readers.own_columns import read_own_columns
from pricing.readers.parsing import ParsedColumns, parse_columns
from pricing.readers.plans import GROUP_ROWS, Plan, Strand
from pricing.readers.sheets import Row

_BLANKS: dict[str, tuple[Any, Any]] = {"text": (None, object), "type": (None, object), "date": ("NaT", "datetime64[s]")}
_DTYPES = {"text": "str", "type": "str", "date": "datetime64[us]"}
_MOST_REPORTED = 200
_CROWDED = "It has more cells than the header; a comma inside a number may have split it."


@dataclass(frozen=True, eq=False)
class Table:
    """A clean table, what there is to say about it, and the units that its columns were read in."""

    frame: pd.DataFrame
    notes: list[str]
    units: dict[str, str]

    @property
    def has_faults(self) -> bool:
        """Whether a row was left out."""
        return any("left out" in note for note in self.notes)


def build_table(plan: Plan, end: int) -> Table:
    """Read a plan's rows, up to row `end` of its sheet."""
    block = plan.block
    rows = block.sheet.rows[block.first :] if block.turned else block.sheet.rows[block.first : end]
    columns = parse_columns(plan, rows)
    crowded = _crowded(plan, rows)
    draft = pd.concat([_strand(plan, strand, columns, crowded) for strand in plan.strands], ignore_index=True)
    if len(plan.strands) > 1:
        draft = draft.sort_values("row", kind="stable", ignore_index=True)

    notes = [*plan.notes, *columns.notes, *_blanked(plan, columns), *_added(plan)]
    notes += finishing.finish(draft, plan, columns)
    draft = draft[draft["fault"] != finishing.NO_QUOTE]
    notes += _faults(plan, draft) + _passed_over(plan, draft, rows)

    dtypes = {column.name: _DTYPES.get(column.holds, "float64") for column in plan.kind.columns}
    if plan.kind.record:
        draft = draft[draft["fault"].isna()]
    else:
        draft = draft.rename(columns={"fault": "problem"})
        dtypes["problem"] = "str"
    frame = draft[list(dtypes)].astype(dtypes).reset_index(drop=True)
    if plan.kind.name == "firms":
        own_columns = read_own_columns(plan, [rows[number] for number in draft["row"]])
        frame = frame.join(own_columns)
    return Table(frame, notes + sense.doubts(plan.kind.name, frame), columns.units)


def _label(plan: Plan, place: int) -> str:
    title = plan.block.title(place)
    return title.removeprefix("Column ") if title != plan.block.header(place).title else quoted(title)


def _crowded(plan: Plan, rows: list[Row]) -> np.ndarray:
    """Which rows have cells beyond the header's end."""
    width = max(len(plan.block.headers), max(plan.places) + 1)
    crowded = np.zeros(len(rows), dtype=bool)
    if not plan.block.headers:
        return crowded
    lengths = np.fromiter(map(len, rows), dtype=int, count=len(rows))
    for number in np.flatnonzero(lengths > width):
        crowded[number] = bool(cells.filled(rows[number][width:]))
    return crowded


def _rows_with_quotes(plan: Plan, strand: Strand, columns: ParsedColumns) -> np.ndarray:
    """A row of a wide table counts if this strand has a quote in it. A row that is one contract always does."""
    kind = plan.kind
    names = [name for name in strand.places if name in kind.quote_columns or kind.name == "firms"]
    if len(plan.strands) == 1 and kind.name in ("options", "bonds"):
        names = [name for name, place in strand.places.items() if kind.is_needed(name) and place >= 0]
    present = []
    for name in names:
        for place in (strand.places[name], *strand.added.get(name, ())):
            parsed = columns.parsed[name, place]
            present.append(parsed.bad | ~pd.isna(parsed.values))
    counted = np.logical_or.reduce(present)
    if strand.places.get("expiry") == GROUP_ROWS:
        counted &= columns.raw[GROUP_ROWS] != ""  # a group's own heading
    return np.flatnonzero(counted)


def _values(name: str, strand: Strand, columns: ParsedColumns, kept: np.ndarray) -> np.ndarray:
    parts = [columns.parsed[name, place].values[kept] for place in (strand.places[name], *strand.added.get(name, ()))]
    if len(parts) == 1:
        return parts[0]
    return np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))


def _strand(plan: Plan, strand: Strand, columns: ParsedColumns, crowded: np.ndarray) -> pd.DataFrame:
    """The rows that hold a quote, with each one's place in the file and its first fault."""
    kept = _rows_with_quotes(plan, strand, columns)
    faults = np.full(kept.size, None, dtype=object)
    for name, place in reversed(list(strand.places.items())):
        if plan.kind.column(name).is_extra:
            continue
        parsed = columns.parsed[name, place]
        for row in np.flatnonzero(parsed.bad[kept]):
            cell = quoted(columns.raw[place][kept[row]], 30)
            faults[row] = f"In column {_label(plan, place)}, {cell} {parsed.reason}."
    faults[crowded[kept]] = _CROWDED

    data = {"row": kept, "fault": faults}
    for column in plan.kind.columns:
        blank, dtype = _BLANKS.get(column.holds, (np.nan, float))
        constant = strand.constants.get(column.name)
        if column.name in strand.places:
            data[column.name] = _values(column.name, strand, columns, kept)
        else:
            data[column.name] = np.full(kept.size, blank if constant is None else constant, dtype=dtype)
    series = {name: pd.Series(values, dtype=values.dtype) for name, values in data.items()}
    sources = {
        f"@{name}": pd.Categorical([_label(plan, place)]).repeat(kept.size) for name, place in strand.places.items()
    }
    return pd.DataFrame(series | sources)


def _blanked(plan: Plan, columns: ParsedColumns) -> list[str]:
    """A note for each column that a row can do without, and that has cells which could not be read."""
    notes: list[str] = []
    for (name, place), parsed in columns.parsed.items():
        if plan.kind.column(name).is_extra and parsed.bad.any():
            example = quoted(columns.raw[place][parsed.bad.argmax()], 30)
            notes.append(Doubt(f"Column {_label(plan, place)} has text such as {example}, read as blank."))
    return notes


def _added(plan: Plan) -> list[str]:
    notes = []
    strand = plan.strands[0]
    for name, further in strand.added.items():
        if further:
            lines = [quoted(plan.block.header(place).title) for place in (strand.places[name], *further)]
            notes.append(f"The {spoken(name)} is the sum of {listed(lines)}.")
    return notes


def _row_word(plan: Plan) -> str:
    word = "period" if plan.block.turned else "row"
    sheet = plan.block.sheet.name
    return f"Sheet “{sheet}”, {word}" if sheet else word.capitalize()


def _row_number(plan: Plan, row: int) -> int:
    return row + 1 if plan.block.turned else plan.block.first + row + 1


def _faults(plan: Plan, draft: pd.DataFrame) -> list[str]:
    faulty = draft.loc[draft["fault"].notna(), ["row", "fault"]].drop_duplicates()
    outcome = f"was left out of the {plan.kind.label}"
    if plan.kind.record is None:
        outcome = "has a fault"
    elif len(plan.strands) > 1:
        outcome = "has a quote that was left out"
    notes: list[str] = []
    for row, fault in islice(faulty.itertuples(index=False), _MOST_REPORTED):
        notes.append(Doubt(f"{_row_word(plan)} {_row_number(plan, row)} {outcome}. {fault}"))
    if len(faulty) > _MOST_REPORTED:
        last = _row_number(plan, faulty["row"].iloc[-1])
        notes.append(Doubt(f"{len(faulty) - _MOST_REPORTED:,} more rows have faults, the last at row {last}."))
    return notes


def _passed_over(plan: Plan, draft: pd.DataFrame, rows: list[Row]) -> list[str]:
    """A note on rows that hold something but no quote, such as a footer or a day with no price."""
    unused = np.ones(len(rows), dtype=bool)
    unused[draft["row"]] = False
    idle = [row for row in np.flatnonzero(unused).tolist() if cells.filled(rows[row])]
    if GROUP_ROWS in plan.places:
        idle = [row for row in idle if not group_date(list(rows[row]))]
    if not idle:
        return []
    numbers = first_few([str(_row_number(plan, row)) for row in idle], 5)
    plural = "s" if len(idle) > 1 else ""
    return [f"{_row_word(plan)}{plural} {numbers}: passed over, with no {plan.kind.label} there."]
