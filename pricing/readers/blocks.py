"""Finding the tables in a sheet, and what the title rows above them say."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from pricing.readers import cells, layouts, series
from pricing.readers.headers import header
from pricing.readers.plans import Block, Hints, Plan
from pricing.readers.sheets import Row, Sheet

_HEADER_SEARCH, _SAMPLE, _MOST_TABLES = 60, 20, 200
_FACTS = {
    "spot": "last spot shareprice stockprice underlyingprice lastprice",
    "date": "date asof asofdate quotedate valuationdate tradedate",
    "name": "name issuer company ticker underlying symbol referenceentity",
    "recovery": "recovery recoveryrate",
}


class Found(NamedTuple):
    """A table's place in its sheet: its rows run from `first` up to `end`."""

    block: Block
    plans: list[Plan]
    first: int
    end: int


def _filled(row: Row) -> int:
    return sum(not cells.is_blank(cell) for cell in row)


def _block(rows: list[Row], start: int, top: int) -> tuple[Block, int]:
    """The block under row `top`, and its first row of data. A row that holds only units joins the header."""
    headers, first = [header(cell) for cell in rows[top]], top + 1
    below = [header(cell) for cell in (rows[first] if first < len(rows) else ())]
    if any(h.title for h in below) and all(
        not h.title or (h.name in ("", "tenor" if h.unit else "") and not h.tenor) for h in below
    ):
        headers[: len(below)] = [h._replace(unit=unit.unit or h.unit) for h, unit in zip(headers, below, strict=False)]
        first += 1
    sample = [row for row in rows[first : first + 3 * _SAMPLE] if _filled(row) > 1][:_SAMPLE]
    return Block(headers or [header("")], [row for row in rows[start:top] if _filled(row)], sample), first


def _plans(block: Block, hints: Hints) -> list[Plan]:
    for layout in (series.stacked, layouts.two_sided, layouts.grid):
        if block.sample and (plans := list(layout(block, hints))):
            return plans
    plain = list(layouts.long(block, hints))
    if {plan.kind.name for plan in plain} & {"firms", "bonds"} and hints.kind is None:
        return plain
    wide = list(layouts.wide(block, hints))
    return wide + [plan for plan in plain if plan.kind.name not in {each.kind.name for each in wide}]


def _last_resort(block: Block, hints: Hints) -> list[Plan]:
    return (
        list(layouts.by_tenor_down(block, hints)) or list(series.stacked(block, hints, bare=True))
        if block.sample
        else []
    )


def _first_table(rows: list[Row], start: int, reach: int, hints: Hints, *, loosely: bool) -> Found | None:
    tops = [top for top in range(start, min(start + reach, len(rows))) if _filled(rows[top])]
    for find in (_plans, _last_resort)[: 1 + loosely]:
        for top in tops:
            block, first = _block(rows, start, top)
            if plans := find(block, hints):
                for later in range(top + 1, min(top + 3, len(rows))):  # a stacked header goes on below
                    if not any(map(cells.is_number, rows[later])) and not any(map(cells.is_date, rows[later])):
                        stack, after = _block(rows, start, later)
                        if stack.sample and (more := list(series.stacked(stack, hints))):
                            return Found(stack, more, after, len(rows))
                return Found(block, plans, first, len(rows))
    return None


def find_tables(sheet: Sheet, hints: Hints) -> Iterator[Found]:
    """A further table starts after an empty row or a title, or with the same header again."""
    rows = sheet.rows
    start = next((at for at, row in enumerate(rows) if any(row)), 0)
    if not (found := _first_table(rows, start, _HEADER_SEARCH, hints, loosely=True)):
        return
    again, tries = rows[found.first - 1], 0
    for at in range(found.first, len(rows)):
        row = rows[at]
        if row != again and (len(row) > 1 and (row[1] != "" or any(row[2:]))):
            continue
        if at < found.first or (tries := tries + 1) > _MOST_TABLES:
            continue
        after = at + (row != again)
        opening = rows[after][0] if after < len(rows) and rows[after] else 0
        if cells.is_number(opening) or cells.is_date(opening) or cells.worded_tenor(opening):
            continue
        if (following := _first_table(rows, after, 1, hints, loosely=False)) and following.block.sample:
            titles = [row for row in rows[max(at - 1, found.first) : after] if _filled(row) == 1]
            yield found._replace(end=at)
            above = titles or found.block.above * (row == again)
            found = following._replace(block=following.block._replace(above=above))
    yield found


def likely_header(sheet: Sheet) -> list[str]:
    """The titles of the row that has the most, for a user who must say what they mean."""
    rows = ([header(cell).title for cell in row if not cells.is_number(cell)] for row in sheet.rows[:_HEADER_SEARCH])
    return max(([title for title in row if title] for row in rows), key=len, default=[])


def title_facts(block: Block) -> dict[str, Any]:
    """Raw values from cells such as "Last: 105.6", or from a label with its value in the next cell."""
    facts: dict[str, Any] = {}
    for row in block.above:
        filled = [cell for cell in row if not cells.is_blank(cell)]
        pairs = [str(cell).split(":", 1) for cell in filled if re.search(r":\s*\S", str(cell))]
        pairs += [filled] * (len(filled) == 2)
        pairs += [["date", match[1]] for cell in filled if (match := re.search(r"(?i)\bas (?:of|at) (.+)", str(cell)))]
        for label, value in pairs:
            for name in (name for name, words in _FACTS.items() if header(label).name in words.split()):
                facts.setdefault(name, value.strip() if isinstance(value, str) else value)
                if name == "spot" and ":" not in str(filled[0]) and filled[0] != label:
                    facts.setdefault("name", filled[0])
    return facts
