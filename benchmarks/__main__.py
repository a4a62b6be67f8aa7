"""Runs the rows whose names hold every word given, and fails if one misses its target."""

import os
import platform
import sys
from collections.abc import Iterator

from benchmarks import (
    bates,
    browser,
    explorer,
    fits,
    history,
    library,
    load,
    past,
    peers,
    portfolio,
    reading,
    release,
    review,
    screening,
    securities,
)
from benchmarks.row import Row, Trial

_MODULES = (
    peers,
    release,
    bates,
    browser,
    explorer,
    fits,
    history,
    reading,
    review,
    screening,
    past,
    securities,
    portfolio,
    library,
    load,
)


def _matching_rows(words: list[str]) -> Iterator[Row | Trial]:
    for module in _MODULES:
        for row in module.rows():
            if all(word.lower() in row.name.lower() for word in words):
                yield row


def main(words: list[str]) -> int:
    """Print each figure as it is measured, and return the exit status."""
    machine = f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}. Median, after a warm-up.\n")
    any_missed = False
    for row in _matching_rows(words):
        for figure in row.figures():
            print(figure, flush=True)
            if figure.missed:
                any_missed = True
    return 1 if any_missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
