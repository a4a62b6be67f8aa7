"""A candidate header row with what stands around it: the titles above, and the rows beneath."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Any, NamedTuple

from pricing.readers import cells, dates
from pricing.readers.headers import Header, header, title_of
from pricing.readers.hints import Hints
from pricing.readers.schema import KINDS
from pricing.readers.sheets import Row, Sheet

_SAMPLE = 20
_SAMPLE_REACH = 60
_FOOTER_ROWS = 3
_MOST_HEADERS = 30
_KNOWN_HEADERS = {word for kind in KINDS.values() for column in kind.columns for word in column.spellings}


class Caption(NamedTuple):
    """A text that may say what a table holds, and what a sentence calls it."""

    source: str
    text: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Block:
    """One way to see a table in a sheet. Its header is row `top`, and its body starts at row `first`."""

    sheet: Sheet
    hints: Hints
    headers: list[Header]
    above: list[Row]
    top: int
    first: int
    sample: list[Row]
    """The first rows of figures."""
    sample_end: int
    skipped: int = 0
    """How many more rows of words lie between the header and its figures."""
    is_alone: bool = True
    """Whether this is the only sheet that is being read."""
    turned: bool = False
    """Whether `sheet` is the file's sheet on its side."""

    @cached_property
    def width(self) -> int:
        """How many columns the header or the sample reaches."""
        return max(len(self.headers), *map(len, self.sample), 0)

    @cached_property
    def names(self) -> set[str]:
        """The headers, without case, spaces or units."""
        return {column_header.name for column_header in self.headers}

    @cached_property
    def footers(self) -> list[str]:
        """The lines of text that end the sheet."""
        last_rows = map(cells.filled, self.sheet.rows[max(self.first, len(self.sheet.rows) - _FOOTER_ROWS) :])
        return [row[0] for row in last_rows if len(row) == 1 and isinstance(row[0], str)]

    @cached_property
    def titles(self) -> list[str]:
        """The rows above that speak of the whole table, nearest first: one cell, or a label and its value."""
        rows = [cells.filled(row) for row in reversed(self.above)]
        return [" ".join(map(title_of, row)) for row in rows if len(row) <= 2]

    @cached_property
    def captions(self) -> list[Caption]:
        """The titles, the sheet's name and the file's name, the most telling first."""
        captions = [Caption("the title", title) for title in self.titles]
        captions.append(Caption("the sheet's name", self.sheet.name))
        captions.append(Caption("the file's name", PurePath(self.hints.file_name).stem))
        return [caption for caption in captions if caption.text]

    def header(self, place: int) -> Header:
        """The header of a column, which is empty past the header row's end."""
        return self.headers[place] if 0 <= place < len(self.headers) else Header("", "")

    def cells(self, place: int) -> list[Any]:
        """A column's cells in the sample."""
        return [row[place] for row in self.sample if place < len(row)]

    def first_values(self, place: int) -> list[Any]:
        """A column's first few values, however far down they start."""
        values = cells.filled(self.cells(place))
        if values:
            return values
        for number in range(self.sample_end, len(self.sheet.rows)):
            row = self.sheet.rows[number]
            if place < len(row) and row[place] != "" and not cells.is_blank(row[place]):
                values.append(row[place])
            if len(values) == _SAMPLE:
                break
        return values

    def title(self, place: int) -> str:
        """What the user calls a column: its title if no other has it, or else its number."""
        title = self.header(place).title
        if title and self._title_counts[title] == 1:
            return title
        return f"Column {place + 1}"

    def place_of(self, title: str) -> int | None:
        """The first column with this title, or the one that "Column 3" names."""
        for place in range(self.width):
            if title and title == self.header(place).title:
                return place
        number = title.removeprefix("Column ")
        is_numbered = number != title and number.isdecimal() and len(number) < 6
        return int(number) - 1 if is_numbered and 1 <= int(number) <= self.width else None

    @cached_property
    def _title_counts(self) -> Counter[str]:
        return Counter(column_header.title for column_header in self.headers)


def has_figures(row: Row) -> bool:
    """Whether a row holds a number or a date."""
    return any(cells.is_number(cell) or dates.is_date(cell) for cell in cells.filled(row))


def _is_header_like(row: Row) -> bool:
    names = [header(cell).name for cell in cells.filled(row)]
    return sum(name in _KNOWN_HEADERS for name in names) > len(names) / 2


def _is_row_of_units(row: list[Header]) -> bool:
    def is_unit(cell: Header) -> bool:
        return cell.unit is not None and cell.name in ("", "tenor") and not cell.tenor

    titled = [cell for cell in row if cell.title]
    return bool(titled) and all(map(is_unit, titled))


def _headers_with_units(rows: list[Row], top: int) -> tuple[list[Header], int]:
    """The header, joined to a row of units beneath it if there is one, and the first row after those."""
    headers = [header(cell) for cell in rows[top]]
    below = [header(cell) for cell in rows[top + 1]] if top + 1 < len(rows) else []
    if not _is_row_of_units(below):
        return headers, top + 1
    for place, unit_cell in enumerate(below[: len(headers)]):
        headers[place] = headers[place]._replace(unit=unit_cell.unit or headers[place].unit)
    return headers, top + 2


def block_at(sheet: Sheet, hints: Hints, start: int, top: int, *, is_alone: bool) -> Block:
    """The block whose header is row `top`, with the rows from `start` as its titles. -1 stands for no header."""
    rows = sheet.rows
    headers, first = _headers_with_units(rows, top) if top >= 0 else ([], 0)
    sample: list[Row] = []
    skipped = 0
    after_gap = False
    end = first
    for end in range(first, min(first + _SAMPLE_REACH, len(rows))):
        row = rows[end]
        if len(cells.filled(row)) < 2:
            after_gap = True
            continue
        if has_figures(row):
            sample.append(row)
        elif sample and (after_gap or _is_header_like(row)):
            break
        elif not sample:
            skipped += _is_header_like(row)
        after_gap = False
        if len(sample) == _SAMPLE:
            break
    above = [row for row in rows[start : max(top, 0)] if cells.filled(row)]
    return Block(
        sheet=sheet,
        hints=hints,
        headers=headers,
        above=above,
        top=top,
        first=first,
        sample=sample,
        sample_end=end + 1 if len(sample) == _SAMPLE or end == len(rows) - 1 else end,
        skipped=skipped,
        is_alone=is_alone,
    )


def header_rows(rows: list[Row], start: int, reach: int) -> Iterator[int]:
    """The rows that might be a header. A row of figures might only if it does not just continue the one before."""
    previous: Row = ()
    count = 0
    for top in range(start, min(start + reach, len(rows))):
        row = rows[top]
        width = len(cells.filled(row))
        previous_width = len(cells.filled(previous))
        widens_after_setting = previous_width <= 2 < width
        continues = has_figures(previous) and has_figures(row) and not widens_after_setting
        if width and not continues:
            yield top
            count += 1
        if count == _MOST_HEADERS:
            return
        previous = row
