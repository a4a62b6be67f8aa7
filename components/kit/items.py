"""Results, described once."""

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
    figures: Sequence[tuple[str, str, str]]
    """Each with its label, value and note."""


class Chart(NamedTuple):
    title: str
    figure: Figure


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Number | str]]
    note: str = ""

    @property
    def text_columns(self) -> list[int]:
        return [at for at in range(len(self.header)) if not any(isinstance(row[at], Number) for row in self.rows)]


class Text(NamedTuple):
    title: str
    lines: Sequence[str]


Item: TypeAlias = Headline | Chart | Table | Text


def percent(value: float | None, *, signed: bool = False) -> Number:
    return Number(value, Unit.PERCENT, signed)


def bp(value: float | None, *, signed: bool = False) -> Number:
    return Number(value, Unit.BP, signed)


def money(value: float | None, *, signed: bool = False) -> Number:
    return Number(value, Unit.MONEY, signed)


def paired(items: Iterable[Item], wide: Callable[[Item], bool]) -> list[list[Item]]:
    """Two to a row, in order, except that a wide item has a row of its own."""
    rows: list[list[Item]] = []
    for item in items:
        if rows and len(rows[-1]) == 1 and not wide(item) and not wide(rows[-1][0]):
            rows[-1].append(item)
        else:
            rows.append([item])
    return rows
