"""The shapes that a table can have. Each proposes plans for a block, with its evidence, and none decides."""

from collections.abc import Callable, Iterable

from pricing.readers.blocks import Block
from pricing.readers.layouts import grid, rows, series, statement, tenor_columns, tenors_down, two_sided
from pricing.readers.plans import Plan

LAYOUTS: tuple[Callable[[Block], Iterable[Plan]], ...] = (
    two_sided.plans,
    grid.plans,
    tenor_columns.plans,
    rows.plans,
    series.plans,
    tenors_down.plans,
    statement.plans,
)
"""Between two plans of one kind with the same score, the earlier layout's is taken."""
