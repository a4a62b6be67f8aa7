"""Whole calibrations, the range of the default probability included."""

from collections.abc import Iterator
from functools import partial

from benchmarks.row import Row
from pricing import Case, calibrate


def rows() -> Iterator[Row]:
    for model in ("barone", "merton"):
        for example in ("lehman-2008-09-12", "ford-2007-03-16", "gm-2011-04-18"):
            yield Row(f"Fit {model} to every quote of {example}", partial(calibrate, model, Case.example(example)), 1.0)
