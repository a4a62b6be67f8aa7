"""The items that a result is made of. Each is described once, and shown on a page, in a PDF or in a workbook."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from components.kit.charts.base import Figure
from pricing.quantities import Unit


class Number(NamedTuple):
    """A cell that a workbook keeps as a number."""

    value: float | None
    unit: Unit
    signed: bool = False

    def __str__(self) -> str:
        return self.unit.show(self.value, signed=self.signed)


class Headline(NamedTuple):
    """The few figures that lead a result."""

    figures: Sequence[tuple[str, str, str]]
    """Each with its label, value and note."""


class Chart(NamedTuple):
    """A figure with its title."""

    title: str
    figure: Figure


class Table(NamedTuple):
    """A titled table, with an optional note beneath it."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Number | str]]
    note: str = ""

    @property
    def text_columns(self) -> list[int]:
        """The positions of the columns that hold no number."""
        return [column for column in range(len(self.header)) if not self._has_number(column)]

    def _has_number(self, column: int) -> bool:
        return any(isinstance(row[column], Number) for row in self.rows)


class Text(NamedTuple):
    """Some sentences under a title."""

    title: str
    lines: Sequence[str]


Item: TypeAlias = Headline | Chart | Table | Text


def percent(value: float | None, *, signed: bool = False) -> Number:
    """Make a cell that shows a decimal as a percentage."""
    return Number(value, Unit.PERCENT, signed)


def bp(value: float | None, *, signed: bool = False) -> Number:
    """Make a cell that shows a decimal in basis points."""
    return Number(value, Unit.BP, signed)


def money(value: float | None, *, signed: bool = False) -> Number:
    """Make a cell that shows an amount of money."""
    return Number(value, Unit.MONEY, signed)


def paired(items: Iterable[Item], wide: Callable[[Item], bool]) -> list[list[Item]]:
    """Arrange items two to a row, in order, except that a wide item has a row of its own."""
    rows: list[list[Item]] = []
    for item in items:
        last_row = rows[-1] if rows else []
        has_room = len(last_row) == 1 and not wide(last_row[0])
        if has_room and not wide(item):
            last_row.append(item)
        else:
            rows.append([item])
    return rows
