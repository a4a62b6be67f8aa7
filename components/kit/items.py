"""The items that a result is made of. Each is described once, and shown on a page, in a PDF or in a workbook."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from components.kit.charts.base import Figure
from pricing.quantities import Unit, rough_amount


class Number(NamedTuple):
    """A cell that a workbook keeps as a number."""

    value: float | None
    unit: Unit
    signed: bool = False
    is_rough: bool = False
    """Whether an amount is shown to three digits, as an estimate of a loss deserves."""

    def __str__(self) -> str:
        if self.is_rough:
            return rough_amount(self.value, signed=self.signed)
        return self.unit.show(self.value, signed=self.signed)


class Headline(NamedTuple):
    """The few figures that lead a result."""

    figures: Sequence[tuple[str, str, str]]
    """Each with its label, value and note."""


class Chart(NamedTuple):
    """A figure with its title."""

    title: str
    figure: Figure
    height: float | None = None
    """On paper, in inches. None is the usual height."""


class Table(NamedTuple):
    """A titled table, with an optional note beneath it."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Number | str]]
    note: str = ""
    summary: "Table | None" = None
    """What a PDF prints in its place, if it is long. A workbook and a page give every row."""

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
    is_lack: bool = False
    """Whether it only says why there is no result. A page shows that, and a report leaves it out."""
    is_boxed: bool = False
    """Whether it stands out on paper, as paragraphs in a box."""


Item: TypeAlias = Headline | Chart | Table | Text
Row: TypeAlias = list[Number | str]


def percent(value: float | None, *, signed: bool = False) -> Number:
    """Make a cell that shows a decimal as a percentage."""
    return Number(value, Unit.PERCENT, signed)


def bp(value: float | None, *, signed: bool = False) -> Number:
    """Make a cell that shows a decimal in basis points."""
    return Number(value, Unit.BP, signed)


def money(value: float | None, *, signed: bool = False) -> Number:
    """Make a cell that shows an amount of money."""
    return Number(value, Unit.MONEY, signed)


def amount(value: float | None, *, signed: bool = False) -> Number:
    """Make a cell that shows an exposure or a loss to three digits, such as "12.3 m"."""
    return Number(value, Unit.MONEY, signed, is_rough=True)


def count(value: float | None) -> Number:
    """Make a cell that shows a whole number."""
    return Number(value, Unit.COUNT)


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
