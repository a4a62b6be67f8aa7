"""What a view of the explorer declares."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pricing.models import Model
from pricing.quantities import Quantity


@dataclass(frozen=True, kw_only=True)
class Panel:
    """A view of a firm that the explorer can show in place of its curves."""

    key: str
    title: str
    render: Callable[..., Any]
    """Draws the view from the firm, the backdrop and a keyword for each of `fields`. It runs a few times a second."""
    models: type[Model] | tuple[type[Model], ...] = Model
    """The kinds of model that have this view."""
    fields: dict[Quantity, float] = field(default_factory=dict)
    """Its own inputs, with their starting values."""
