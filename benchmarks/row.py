from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    """Work to time, and the seconds that it must stay under."""

    name: str
    work: Callable[[], object]
    target: float
    repeats: int = 5
    megabytes: float | None = None
    """The most that a fresh process may hold while it does the work, which must then be picklable."""
