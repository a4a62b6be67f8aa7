"""What a model says of itself on the methods page."""

from typing import NamedTuple


class ModelDescription(NamedTuple):
    """A model's equations, its assumptions and its limits, in words for the methods page and the report."""

    equations: tuple[str, ...]
    """The equations that define the model, in LaTeX."""
    assumes: tuple[str, ...]
    """What the model takes for granted, a sentence each."""
    avoid: tuple[str, ...]
    """When not to use the model."""
    departures: tuple[str, ...] = ()
    """Where the code departs from the printed source."""


Account = ModelDescription
"""An older name for `ModelDescription`."""
