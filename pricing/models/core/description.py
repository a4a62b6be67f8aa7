"""What a model says of itself on the methods page."""

from typing import NamedTuple


class Account(NamedTuple):
    equations: tuple[str, ...]
    """In LaTeX."""
    assumes: tuple[str, ...]
    avoid: tuple[str, ...]
    """When not to use it."""
    departures: tuple[str, ...] = ()
    """Where the code departs from the print."""
