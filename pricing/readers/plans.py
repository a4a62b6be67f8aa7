"""A candidate reading of a block, with the evidence for and against it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pricing.readers.blocks import Block
from pricing.readers.schema import Kind

GROUP_ROWS = -1
"""The place of a column that is written once above each group of rows, as an expiry often is."""
GROUP_DAYS = -2
"""The place of the days to expiry that such a row may state."""

LACK = -3
"""The points for each thing that a kind needs and a plan lacks."""


class Clue(NamedTuple):
    """A piece of evidence. Its reason can follow "because"."""

    points: int
    reason: str


class FixedUnit(NamedTuple):
    """A unit that a label states, or that its vendor always uses."""

    unit: str
    vendor: str = ""


@dataclass(frozen=True)
class Strand:
    """One quote in every row: where each column lies, and what is the same for all. A wide table has many."""

    places: Mapping[str, int]
    constants: Mapping[str, Any] = field(default_factory=dict)
    added: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """By column, further places whose amounts are added to it."""

    @property
    def columns(self) -> set[str]:
        """The columns that it fills."""
        return {*self.places, *self.constants}


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """How a block would be read as one kind of table."""

    kind: Kind
    block: Block
    strands: tuple[Strand, ...]
    clues: tuple[Clue, ...]
    notes: tuple[str, ...] = ()
    units: Mapping[int, FixedUnit] = field(default_factory=dict)
    """By place."""
    is_series: bool = False
    """Whether each row is a day, so that a row with no date holds no quote."""
    owns_rows: bool = False
    """Whether each row is one contract or one firm, so that its other columns cannot be another kind of table."""

    @property
    def lacks(self) -> list[str]:
        """In words, what the kind needs that the plan does not have."""
        columns = self.strands[0].columns
        needs = zip(self.kind.needs, self.kind.needs_in_words, strict=True)
        return [words for group, words in needs if columns.isdisjoint(group)]

    @property
    def score(self) -> int:
        """The weight of the evidence."""
        return sum(clue.points for clue in self.clues) + LACK * len(self.lacks)

    @property
    def places(self) -> set[int]:
        """Every column of the file that it reads."""
        places: set[int] = set()
        for strand in self.strands:
            places.update(strand.places.values(), *strand.added.values())
        return places

    @property
    def quote_places(self) -> set[int]:
        """The columns of the file that hold its quotes."""
        names = self.kind.quote_columns
        return {strand.places[name] for strand in self.strands for name in names if name in strand.places}

    @property
    def why(self) -> str:
        """The two strongest reasons for it, in words that can follow "because"."""
        strongest = sorted((clue for clue in self.clues if clue.points > 0), key=lambda clue: -clue.points)
        reasons = list(dict.fromkeys(clue.reason for clue in strongest if clue.reason))
        return ", and ".join(reasons[:2])
