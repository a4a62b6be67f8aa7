"""What a model says of itself on the methods page."""

from typing import NamedTuple


class ModelDescription(NamedTuple):
    """A model's equations, its assumptions and its limits, in words for the methods page and the report."""

    equations: tuple[str, ...]
    """In LaTeX."""
    assumes: tuple[str, ...]
    avoid: tuple[str, ...]
    """When not to use it."""
    departures: tuple[str, ...] = ()
    """Where the code departs from the print."""


Account = ModelDescription
"""Its name in the first release."""
