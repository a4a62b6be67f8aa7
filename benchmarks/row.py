import sys
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from benchmarks import measure


class Figure(NamedTuple):
    """A measurement, and the bound that it must stay under or, if `at_least`, reach."""

    name: str
    value: float
    unit: str
    target: float | None = None
    at_least: bool = False

    @property
    def missed(self) -> bool:
        return self.target is not None and bool(self.value < self.target) == self.at_least

    def __str__(self) -> str:
        bound = (
            "" if self.target is None else f"{'at least' if self.at_least else 'under'} {self.target:,g} {self.unit}"
        )
        return f"{self.name:<92}{self.value:>10,.2f} {self.unit:<3} {bound}{'  MISSED' * self.missed}"


class Trial(NamedTuple):
    """Work that measures itself."""

    name: str
    figures: Callable[[], Iterable[Figure]]


class Row(NamedTuple):
    """Work to time, and the seconds that it must stay under."""

    name: str
    work: Callable[[], object]
    target: float
    repeats: int = 5
    megabytes: float | None = None
    """The most that a fresh process may hold while it does the work, which must then be picklable."""

    def figures(self) -> Iterator[Figure]:
        yield Figure(self.name, 1e3 * measure.seconds(self.work, self.repeats), "ms", 1e3 * self.target)
        if self.megabytes and sys.platform == "linux":
            yield Figure(self.name, measure.megabytes(self.work), "MB", self.megabytes)
