"""One figure from outside beside ours, and the tables that such figures come from."""

from collections.abc import Callable, Iterable
from importlib.resources import files
from typing import Any, NamedTuple

import pandas as pd


class Check(NamedTuple):
    label: str
    expected: float
    ours: float
    tolerance: float

    @property
    def passed(self) -> bool:
        return bool(abs(self.ours - self.expected) <= self.tolerance)


class Suite(NamedTuple):
    """`published` is false where the paper prints no such figures, and they come from a second method."""

    model: str
    title: str
    run: Callable[[], Iterable[Check]]
    published: bool = True


def rows(name: str) -> list[Any]:
    with (files("pricing.analysis.validation") / "data" / f"{name}.csv").open("rb") as file:
        return list(pd.read_csv(file).itertuples())


def label(row: Any, figure: str, *inputs: str) -> str:
    """A figure's name with those of its inputs that the row has."""
    known = [(name, getattr(row, name)) for name in inputs if not pd.isna(getattr(row, name, None))]
    shown = [value if isinstance(value, str) else f"{name} {value:g}" for name, value in known]
    return ", ".join([figure.replace("_", " ").capitalize(), *shown])
