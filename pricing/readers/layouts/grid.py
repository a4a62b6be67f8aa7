"""Volatilities with strikes down the side and expiries along the top, or the other way round."""

import re
from collections.abc import Iterator
from statistics import median
from typing import Any, NamedTuple

from pricing.readers import cells, columns, dates, evidence
from pricing.readers.blocks import Block
from pricing.readers.matching import match
from pricing.readers.notes import Doubt
from pricing.readers.plans import Clue, Plan, Strand
from pricing.readers.schema import KINDS

_OPTIONS = KINDS["options"]
_OF_STRIKES = re.compile(r"strike|moneyness|^ks?$")
_OF_EXPIRIES = re.compile(r"^(exp|mat|ten|t$)")
_MONEYNESS_IN_PERCENT = 8


class _Grid(NamedTuple):
    """The column that labels the rows, and those that hold volatilities."""

    side: int
    places: list[int]
    titles: list[str]
    shared: dict[str, int]


def _is_expiry(cell: Any) -> bool:
    return dates.is_date(cell) or cells.worded_tenor(cell) is not None


def _is_strike(cell: Any) -> bool:
    return cells.is_number(cell) and not _is_expiry(cell)


def _find(block: Block) -> _Grid | None:
    """A run of columns headed by numbers or expiries that goes on to the last, and the column before it."""
    filled = [place for place in range(len(block.headers)) if cells.filled(block.cells(place))]
    titles = {place: block.header(place).title for place in filled[1:]}
    places = [place for place, title in titles.items() if cells.is_number(title) or _is_expiry(title)]
    if not places or places != filled[-len(places) :]:
        return None
    side = filled[-len(places) - 1]
    if _is_strike(block.header(side).title):
        return None
    matched = match(_OPTIONS, block, range(side))
    shared = {name: place for name, place in matched.places.items() if name not in _OPTIONS.quote_columns}
    return _Grid(side, places, [titles[place] for place in places], shared)


def plans(block: Block) -> Iterator[Plan]:
    """A plan with a strand for each column of the grid."""
    grid = _find(block) if block.hints.allows("options") else None
    if grid is None:
        return
    corner = block.header(grid.side).name
    down = block.cells(grid.side)
    names_strikes = bool(_OF_STRIKES.search(corner))
    names_expiries = bool(_OF_EXPIRIES.search(corner))
    expiries_on_top = all(map(_is_expiry, grid.titles))
    strikes_on_top = all(map(_is_strike, grid.titles))

    if cells.mostly(_is_strike, down) and not names_expiries and (names_strikes or (expiries_on_top and not corner)):
        strands, notes = _strikes_down(block, grid, expiries_on_top)
    elif strikes_on_top and (names_expiries or names_strikes or (not corner and cells.mostly(_is_expiry, down))):
        strands, notes = _expiries_down(block, grid), []
    else:
        return
    clues = [Clue(evidence.PLAIN, "strikes run against expiries"), *_meaning_clues(block, grid, names_strikes)]
    notes.insert(0, "The grid was read as implied volatilities.")
    yield Plan(
        kind=_OPTIONS, block=block, strands=tuple(strands), clues=tuple(clues), notes=tuple(notes), owns_rows=True
    )


def _meaning_clues(block: Block, grid: _Grid, names_strikes: bool) -> list[Clue]:
    """A grid of numbers may be anything. Its captions, its corner or its figures must speak of volatilities."""
    captioned = evidence.caption_topic(block)
    if captioned and block.hints.kind is None:
        caption, topic = captioned
        if topic.kind == "options":
            return [evidence.caption_clue(caption, topic, evidence.STRONG)]
        if caption.source == "the title" or not names_strikes:
            return [evidence.caption_clue(caption, topic, -evidence.STRONG)]
    values = [number.value for place in grid.places for number in cells.numbers(block.cells(place))]
    is_level = bool(values) and min(values) >= 0 and max(values) < 6 * median(values) and median(values) < 400
    if not is_level:
        return [Clue(-evidence.SOME, "the figures do not look like volatilities")]
    is_undated = not cells.mostly(dates.is_date, block.cells(grid.side))
    if names_strikes or block.header(grid.side).name or is_undated or "%" in grid.titles[0]:
        return [Clue(evidence.PLAIN, "the figures look like volatilities")]
    return []


def _strikes_down(block: Block, grid: _Grid, expiries_on_top: bool) -> tuple[list[Strand], list[str]]:
    corner = block.header(grid.side)
    is_relative = corner.name.startswith(("moneyness", "ks")) or corner.unit == "percent"
    is_relative = is_relative or "%" in str(block.cells(grid.side)[0])
    places = grid.shared | {"moneyness" if is_relative else "strike": grid.side}
    order = dates.day_first(grid.titles) if block.hints.day_first is None else block.hints.day_first

    notes: list[str] = []
    if order is None:
        notes.append(Doubt("The expiries could be read two ways. The month was taken to come first."))
    if not expiries_on_top:
        notes.append(Doubt("The numbers along the top were taken as years to expiry."))
    strands = []
    for place, title in zip(grid.places, grid.titles, strict=True):
        name = "expiry" if dates.is_date(title) else "maturity"
        value = columns.one_value(title, _OPTIONS.column(name), bool(order))
        strands.append(Strand(places | {"implied_vol": place}, {name: value}))
    return strands, notes


def _expiries_down(block: Block, grid: _Grid) -> list[Strand]:
    words = " ".join([*block.titles, block.header(grid.side).title]).lower()
    is_relative = "%" in grid.titles[0] or "moneyness" in words
    is_dated = cells.mostly(dates.is_date, block.cells(grid.side))
    places = grid.shared | {"expiry" if is_dated else "maturity": grid.side}
    sizes = [number.value for number in cells.numbers(grid.titles)]
    if len(sizes) != len(grid.places):
        sizes = [float("nan")] * len(grid.places)
    scale = 100 if is_relative and median(sizes) > _MONEYNESS_IN_PERCENT else 1
    name = "moneyness" if is_relative else "strike"
    return [
        Strand(places | {"implied_vol": place}, {name: size / scale})
        for place, size in zip(grid.places, sizes, strict=True)
    ]
