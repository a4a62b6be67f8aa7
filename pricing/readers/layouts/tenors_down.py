"""Tenors down the side, and a column for each date or issuer."""

from collections.abc import Iterator
from typing import Any

from pricing.readers import cells, columns, dates, evidence, labels
from pricing.readers.blocks import Block
from pricing.readers.layouts.tenor_columns import QUOTE_OF
from pricing.readers.layouts.unnamed import rests_on_size, unnamed_clues
from pricing.readers.notes import Doubt
from pricing.readers.plans import Clue, Plan, Strand
from pricing.readers.schema import KINDS

_TENOR = KINDS["cds"].column("tenor")
_FIELDS = {word for name in ("cds", "rates", "options") for column in KINDS[name].columns for word in column.spellings}


def _has_tenors_down(block: Block) -> bool:
    side = block.cells(0)
    if block.header(0).name in _TENOR.spellings:
        return bool(side) and columns.fits(_TENOR, side)
    return cells.mostly(cells.worded_tenor, side)


def _is_issuer_or_date(block: Block, place: int) -> bool:
    title = block.header(place).title
    if not title or not cells.mostly(cells.is_number, block.cells(place)):
        return False
    if dates.is_date(title):
        return True
    is_field = block.header(place).name in _FIELDS or labels.meaning(title).column == labels.OTHER
    return not is_field and not cells.is_number(title)


def plans(block: Block) -> Iterator[Plan]:
    """A plan for CDS and one for rates, each with a strand a column."""
    if not _has_tenors_down(block):
        return
    places = [place for place in range(1, block.width) if _is_issuer_or_date(block, place)]
    tenors = [years for years in map(_years, block.cells(0)) if years]
    for name in ("cds", "rates"):
        own = [place for place in places if labels.meaning(block.header(place).title).kind in (None, name)]
        if own and block.hints.allows(name):
            yield _plan(name, block, own, tenors)


def _years(cell: Any) -> float | None:
    return columns.one_value(cell, _TENOR, day_first=None)


def _plan(name: str, block: Block, places: list[int], tenors: list[float]) -> Plan:
    kind = KINDS[name]
    titles = [block.header(place).title for place in places]
    order = dates.day_first(titles) if block.hints.day_first is None else block.hints.day_first
    strands = []
    for place, title in zip(places, titles, strict=True):
        whose: dict[str, Any] = {"name": labels.meaning(title).facts.get("name", title)}
        if dates.is_date(title):
            whose = {"date": columns.one_value(title, kind.column("date"), bool(order))}
        strands.append(Strand({"tenor": 0, QUOTE_OF[name]: place}, whose))

    about = unnamed_clues(name, block, places, tenors)
    if all(labels.meaning(title).kind == name for title in titles):
        about = [Clue(evidence.STRONG, f"the headers name {kind.label}")]
    notes = []
    if rests_on_size(about):
        notes.append(Doubt(f"The figures have no name. From their size, they were read as {kind.label}."))
    if name == "rates" and len(strands) > 1 and "name" in strands[0].constants:
        notes.append(Doubt(f"The table has several curves, and only the first, “{titles[0]}”, was read."))
        strands = strands[:1]
    clues = (Clue(evidence.PLAIN, "tenors run down the side"), *about)
    return Plan(kind=kind, block=block, strands=tuple(strands), clues=clues, notes=tuple(notes))
