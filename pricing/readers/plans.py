"""How a block of cells is to be read, and what the user may say about that."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pricing.readers.headers import Header
from pricing.readers.schema import Kind
from pricing.readers.sheets import Row


@dataclass(frozen=True, kw_only=True)
class Hints:
    """Overrides of what the reader would work out."""

    kind: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """By column of the clean table, the title of the file's column; "" for none."""
    units: Mapping[str, str] = field(default_factory=dict)
    day_first: bool | None = None
    encoding: str | None = None


class Strand(NamedTuple):
    """One quote in every row: where each column lies, and what is the same for all. A wide table has many."""

    positions: dict[str, int]
    constants: dict[str, Any]


class Plan(NamedTuple):
    kind: Kind
    strands: list[Strand]
    notes: list[str]


class Block(NamedTuple):
    """A header row with what stands around it."""

    headers: list[Header]
    above: list[Row]
    sample: list[Row]
    """The first rows beneath."""

    def cells(self, position: int) -> list[Any]:
        return [row[position] for row in self.sample if position < len(row)]

    def words(self) -> str:
        """The title rows and the header, in lower case."""
        return " ".join(str(cell) for row in (*self.above, [h.title for h in self.headers]) for cell in row).lower()
