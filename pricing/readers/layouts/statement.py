"""A balance sheet as firms publish it: its lines down the side, and a column for each date."""

import calendar
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pricing.readers import cells, dates, evidence
from pricing.readers.blocks import Block, block_at
from pricing.readers.headers import title_of, words_of
from pricing.readers.layouts.rows import with_debt_lines
from pricing.readers.matching import match
from pricing.readers.notes import Doubt, quoted
from pricing.readers.plans import Clue, Plan, Strand
from pricing.readers.schema import KINDS
from pricing.readers.sheets import Row, Sheet

_BALANCE_SHEETS = KINDS["balance_sheets"]
_MOST_LINES = 600
_RECENT_DAY_COUNTS = range(32_874, 54_789)  # 1990 to 2049, as a spreadsheet stores dates
_YEAR = re.compile(r"(?i)(?:fy ?)?((?:19|20)\d\d)(?:[-/](0[1-9]|1[0-2]))?")
_OF_FLOWS = re.compile(r"\b(cash flows?|income statement|statements? of (operations|income|earnings))\b")
_FLOW_LINES = re.compile(r"\b(financing|operating|investing) (activities|cash flow)\b")
_STATEMENT_LINES = re.compile(r"total (assets|liabilities.*|.*equity)")


def _period_end(cell: Any) -> Any:
    """A column's date. A bare month or year ends on its last day. None if the cell is no date."""
    title = title_of(cell)
    period = _YEAR.fullmatch(title)
    if period:
        year = int(period[1])
        month = int(period[2] or 12)
        return f"{year}-{month:02}-{calendar.monthrange(year, month)[1]}"
    is_day_count = title.isdecimal() and int(title) in _RECENT_DAY_COUNTS
    if is_day_count or dates.is_date(cell):
        return cell
    return next(iter(dates.dates_within(title)), None)


def _label(row: Row, first_period: int) -> str:
    texts = [cell for cell in cells.filled(row[:first_period]) if not cells.is_number(cell)]
    return title_of(texts[0]) if texts else ""


def _turned(block: Block, periods: dict[int, Any]) -> Block:
    """The statement on its side, with a row for each date."""
    body = block.sheet.rows[block.first : block.first + _MOST_LINES]
    first_period = min(periods)
    lines = [row for row in body if _label(row, first_period)]
    corner = [cell for cell in block.sheet.rows[block.top][:first_period] if not cells.is_blank(cell)]
    rows: list[Row] = [["Period end", *(_label(line, first_period) for line in lines)]]
    for place, end in periods.items():
        rows.append([end, *(line[place] if place < len(line) else "" for line in lines)])
    turned = block_at(Sheet(block.sheet.name, rows, block.sheet.delimiter), block.hints, 0, 0, is_alone=block.is_alone)
    above = [*block.above, *([cell] for cell in corner), *([footer] for footer in block.footers)]
    return replace(turned, above=above, sample=rows[1:], top=block.top, turned=True)


def plans(block: Block) -> Iterator[Plan]:
    """A plan that reads the statement on its side, if some of its lines are debt or liabilities."""
    if block.top < 0 or not block.hints.allows("balance_sheets"):
        return
    ends = {place: _period_end(cell) for place, cell in enumerate(block.sheet.rows[block.top]) if place}
    periods = {place: end for place, end in ends.items() if end is not None}
    if not periods:
        return
    turned = _turned(block, periods)
    matched, added = with_debt_lines(match(_BALANCE_SHEETS, turned), turned, range(turned.width))
    places = {name: place for name, place in matched.places.items() if name not in ("name", "ticker")}
    amounts = [name for name in _BALANCE_SHEETS.quote_columns if name in places]
    if not amounts:
        return

    example = quoted(turned.header(places[amounts[0]]).title)
    clues = [Clue(evidence.DECISIVE + len(amounts), f"dates run along the top, with {example} among the lines")]
    lines = [words_of(column_header.title) for column_header in turned.headers]
    captions = words_of(" ".join(turned.titles)) + " " + words_of(block.sheet.name)
    is_of_flows = _OF_FLOWS.search(captions) or any(map(_FLOW_LINES.search, lines))
    if is_of_flows and not any(map(_STATEMENT_LINES.fullmatch, lines)):
        clues.append(Clue(evidence.RULED_OUT, "it is a statement of flows"))

    notes = list(matched.notes)
    years = [_YEAR.fullmatch(block.header(place).title) for place in periods]
    if any(year and not year[2] for year in years):
        notes.append(Doubt("The columns give only years, so each was taken to end on 31 December."))
    has_days = not any(years)
    clues.append(Clue(evidence.SLIGHT if has_days else 0, ""))
    yield Plan(
        kind=_BALANCE_SHEETS,
        block=turned,
        strands=(Strand(places | {"date": 0}, added=added),),
        clues=tuple(clues),
        notes=tuple(notes),
        units=matched.units,
        owns_rows=True,
    )
