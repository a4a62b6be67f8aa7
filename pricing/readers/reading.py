"""How a table was read, for a page to show over the file's own rows."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pricing.readers.blocks import Block
from pricing.readers.headers import title_of
from pricing.readers.plans import Plan

_ROWS_ABOVE = 6
_ROWS_BELOW = 8
_MOST_COLUMNS = 60


@dataclass(frozen=True, kw_only=True)
class Excerpt:
    """The first rows of a table as the file has them. A very wide table is cut short."""

    sheet: str
    rows: list[list[str]]
    first_row: int
    """The number of the first of `rows` in the file, from 1."""
    header_row: int
    """The header's number in the file, or 0 if there is none."""
    titles: list[str]
    """For every column, also past those in `rows`, the title by which `columns` can name it."""
    turned: bool = False
    """Whether `rows` are a statement on its side. They then start with their own header, and have no numbers."""


@dataclass(frozen=True, kw_only=True)
class Reading:
    """One table of a file: what it was read as and why, and which of the file's columns gave each of its own."""

    kind: str
    why: str
    """Words that can follow "because"."""
    count: int = 0
    """The rows of the clean table."""
    places: Mapping[str, list[int]]
    """By column of the clean table, its places among the excerpt's titles."""
    units: Mapping[str, str] = field(default_factory=dict)
    constants: frozenset[str] = frozenset()
    """The columns that come from a label, a title or the user, and not from the rows."""
    excerpt: Excerpt


def excerpt_of(block: Block, wanted: frozenset[int] = frozenset()) -> Excerpt:
    """The rows around a block's header. They reach as far right as the `wanted` places, within reason."""
    width = min(block.width, max(_MOST_COLUMNS, min(max(wanted, default=0) + 1, 4 * _MOST_COLUMNS)))
    start = 0 if block.turned else max(block.top - _ROWS_ABOVE, 0)
    rows = []
    for row in block.sheet.rows[start : block.first + _ROWS_BELOW]:
        texts = [title_of(cell)[:80] for cell in row[:width]]
        rows.append(texts + [""] * (width - len(texts)))
    return Excerpt(
        sheet=block.sheet.name,
        rows=rows,
        first_row=start + 1,
        header_row=block.top + 1,
        titles=[block.title(place) for place in range(block.width)],
        turned=block.turned,
    )


def reading_of(plan: Plan, count: int = 0, units: Mapping[str, str] | None = None) -> Reading:
    """The reading that a plan makes, whether or not it was taken."""
    places: dict[str, dict[int, None]] = {}
    constants: set[str] = set()
    for strand in plan.strands:
        constants.update(strand.constants)
        for name, place in strand.places.items():
            if place < 0:
                constants.add(name)
            else:
                places.setdefault(name, {}).update(dict.fromkeys((place, *strand.added.get(name, ()))))
    return Reading(
        kind=plan.kind.name,
        why=plan.why,
        count=count,
        places={name: list(found) for name, found in places.items()},
        units=units or {},
        constants=frozenset(constants),
        excerpt=excerpt_of(plan.block, frozenset(plan.places)),
    )
