"""Calls and puts in one row, marked in their headers, or under the same headers repeated."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pricing.readers import cells, evidence
from pricing.readers.blocks import Block
from pricing.readers.contracts import contract
from pricing.readers.headers import Header
from pricing.readers.layouts.rows import with_group_expiries
from pricing.readers.matching import match
from pricing.readers.notes import Doubt
from pricing.readers.plans import Clue, FixedUnit, Plan, Strand
from pricing.readers.schema import KINDS

_OPTIONS = KINDS["options"]
_SIDES = ("call", "put")
_SIDED_COLUMNS = ("bid", "ask", "price", "implied_vol", "contract")
_SIDED_NAMES = {word for name in _SIDED_COLUMNS for word in _OPTIONS.column(name).spellings}
_MARKS = {"call": "calls?|ce|c", "put": "puts?|pe|p"}


class _Sides(NamedTuple):
    """Which side each quote column is on, and the headers without their marks."""

    by_place: dict[int, str]
    headers: list[Header]
    notes: tuple[str, ...] = ()


def _unmarked(name: str, side: str) -> str | None:
    for mark in _MARKS[side].split("|"):
        for pattern in (f"^{mark}", f"{mark}$"):
            rest = re.sub(pattern, "", name)
            if rest != name and rest in _SIDED_NAMES:
                return rest
    return None


def _marked(block: Block) -> _Sides:
    """Sides from headers such as "Call bid" or "P_IV"."""
    headers = list(block.headers)
    by_place = {}
    for place, column_header in enumerate(block.headers):
        for side in _SIDES:
            name = None if column_header.name in _SIDED_NAMES else _unmarked(column_header.name, side)
            if name:
                by_place[place] = side
                headers[place] = column_header._replace(name=name)
    return _Sides(by_place, headers)


def _repeated(block: Block) -> _Sides:
    """Sides from headers that come twice. The words above them say which is first."""
    headers = list(block.headers)
    places_of: dict[str, list[int]] = defaultdict(list)
    for place, column_header in enumerate(block.headers):
        name = column_header.name.removesuffix("1")  # as pandas marks a repeat
        if name in _SIDED_NAMES:
            places_of[name].append(place)
            headers[place] = column_header._replace(name=name)

    row_above = block.above[-1] if block.above else ()
    words = " ".join([*map(str, row_above), *(column_header.title for column_header in headers)]).lower()
    mentioned = re.findall(r"\b(call|put)s?\b", words)
    order = ("put", "call") if mentioned[:1] == ["put"] else _SIDES
    by_place: dict[int, str] = {}
    for places in places_of.values():
        if len(places) == 2:
            by_place.update(zip(places, order, strict=True))
    if mentioned:
        return _Sides(by_place, headers)
    note = Doubt("The columns are repeated. Calls were taken to be on the left, and puts on the right.")
    return _Sides(by_place, headers, (note,))


def _symbol_place(block: Block, side: str) -> int | None:
    for place in range(block.width):
        symbols = [contract(cell) for cell in cells.filled(block.cells(place))[:3]]
        if symbols and all(symbol and symbol.type == side for symbol in symbols):
            return place
    return None


def plans(block: Block) -> Iterator[Plan]:
    """A plan with a strand for the calls and one for the puts."""
    has_strike = not block.names.isdisjoint(_OPTIONS.column("strike").spellings)
    if not (block.hints.allows("options") and has_strike and block.sample):
        return
    sides = _marked(block)
    if not sides.by_place:
        sides = _repeated(block)
    if set(sides.by_place.values()) != set(_SIDES):
        return

    renamed = replace(block, headers=sides.headers)
    strands = []
    units: dict[int, FixedUnit] = {}
    for side in _SIDES:
        own = [place for place in range(block.width) if sides.by_place.get(place, side) == side]
        matched = match(_OPTIONS, renamed, own)
        places = {name: place for name, place in matched.places.items() if name not in ("contract", "type")}
        symbols = _symbol_place(block, side)
        if symbols is not None:
            places["contract"] = symbols
        strands.append(Strand(with_group_expiries(places, block), {"type": side}))
        units |= matched.units

    clues = evidence.header_clues(_OPTIONS, renamed, replace(matched, places=places))
    clues += evidence.caption_clues(_OPTIONS, block)
    clues.append(Clue(evidence.DECISIVE, "calls and puts stand side by side"))
    yield Plan(
        kind=_OPTIONS,
        block=block,
        strands=tuple(strands),
        clues=tuple(clues),
        notes=sides.notes,
        units=units,
        owns_rows=True,
    )
