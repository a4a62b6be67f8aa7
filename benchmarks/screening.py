"""A long watchlist."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import perf_counter

from benchmarks import measure
from benchmarks.row import Figure, Row, Trial
from firmlens.cli import main
from pricing import read_quotes
from pricing.analysis.screening import Settings, screen
from tests.pricing.firms import random_firms


def _file_to_file(name: str, suffix: str) -> Iterator[Figure]:
    """Measure the whole command, its start included."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "firms.csv"
        random_firms(100_000).to_csv(source, index=False)
        program = Path(sys.executable).with_name("firmlens")
        words = ["screen", str(source), "-o", f"{folder}/out{suffix}"]

        start = perf_counter()
        subprocess.run([program, *words], check=True, capture_output=True)
        yield Figure(name, perf_counter() - start, "s", target=15)
        yield Figure(name, measure.megabytes(partial(main, words)), "MB", target=1000)


def rows() -> Iterator[Row | Trial]:
    """List the screens to time: in memory, and from one file to another."""
    csv_file = random_firms(10_000).to_csv(index=False).encode()
    firms = read_quotes(csv_file).tables["firms"]
    for model, target in (("merton", 0.1), ("barone", 0.3), ("creditgrades", 0.3)):
        yield Row(f"Screen 10,000 firms, {model}", partial(screen, firms, Settings(model=model)), target)
    for suffix in (".csv", ".xlsx"):
        name = f"Screen 100,000 firms from a file to {suffix}"
        yield Trial(name, partial(_file_to_file, name, suffix))
