"""One figure from outside beside ours, and the tables that such figures come from."""

from collections.abc import Callable, Iterable
from importlib.resources import files
from typing import Any, NamedTuple

import pandas as pd


class Check(NamedTuple):
    """One figure from outside beside ours, with the absolute difference that is allowed."""

    label: str
    expected: float
    ours: float
    tolerance: float

    @property
    def passed(self) -> bool:
        """Whether our figure is within the tolerance of the expected one."""
        return bool(abs(self.ours - self.expected) <= self.tolerance)


class Suite(NamedTuple):
    """The checks of one table, for the model with this key.

    `published` is false where the paper prints no such figures, and they come from a second method.
    """

    model: str
    title: str
    run: Callable[[], Iterable[Check]]
    published: bool = True


def rows(name: str) -> list[Any]:
    """Read a table from the data folder, as a named tuple a row. Its columns use the paper's letters."""
    with (files("pricing.analysis.validation") / "data" / f"{name}.csv").open("rb") as file:
        return list(pd.read_csv(file).itertuples())


def label(row: Any, figure: str, *inputs: str) -> str:
    """Name a figure with those of its inputs that the row has, such as "Call, T 0.5, K 30"."""
    parts = [figure.replace("_", " ").capitalize()]
    for name in inputs:
        value = getattr(row, name, None)
        if isinstance(value, str):
            parts.append(value)
        elif not pd.isna(value):
            parts.append(f"{name} {value:g}")
    return ", ".join(parts)
