"""What a benchmark is made of: the work to measure, and the figures that come of it."""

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
        """Whether the value is on the wrong side of its target."""
        if self.target is None:
            return False
        is_under = bool(self.value < self.target)
        return is_under if self.at_least else not is_under

    def __str__(self) -> str:
        line = f"{self.name:<92}{self.value:>10,.2f} {self.unit:<3} "
        if self.target is not None:
            relation = "at least" if self.at_least else "under"
            line += f"{relation} {round(self.target, 3):,g} {self.unit}"
        if self.missed:
            line += "  MISSED"
        return line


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
        """Measure the work's time, and its memory too if that has a limit."""
        seconds = measure.seconds(self.work, self.repeats)
        yield Figure(self.name, 1e3 * seconds, "ms", 1e3 * self.target)
        if self.megabytes and sys.platform == "linux":
            yield Figure(self.name, measure.megabytes(self.work), "MB", self.megabytes)
