"""A column of a watchlist with the notes on how it was settled, and a way to name firms in them."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from pricing.quantities import listed

_MOST_NAMED = 5
_LONGEST_NAME = 40  # characters


class NotedColumn(NamedTuple):
    """A value for each firm, with sentences on what was assumed."""

    values: pd.Series
    notes: list[str]


def first_few(names: Iterable[str]) -> str:
    """List the first few different names in quotation marks, and count the rest."""
    distinct = list(dict.fromkeys(map(str, names)))
    shown = [f"“{name[:_LONGEST_NAME]}”" for name in distinct[:_MOST_NAMED]]
    if len(distinct) > _MOST_NAMED:
        shown.append(f"{len(distinct) - _MOST_NAMED:,} more")
    return listed(shown)
