"""Reading a long option file, and one ten times as long."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.row import Row
from pricing import read_quotes

_FOLDER = tempfile.TemporaryDirectory()  # removed when the process ends


def _chain_file(count: int) -> Path:
    """Write a CSV file of `count` random option quotes, and return its path."""
    random = np.random.default_rng(0)
    dates = np.datetime64("2020-01-01") + random.integers(0, 1000, count)
    bids = random.uniform(0.1, 50, count).round(2)
    columns = {
        "Date": pd.Series(dates).dt.strftime("%m/%d/%Y"),
        "Expiration": dates + random.integers(1, 700, count),
        "Type": random.choice(["C", "P"], count),
        "Strike": random.integers(20, 400, count) / 2,
        "Bid": bids,
        "Ask": (bids + 0.1).round(2),
        "IV": pd.Series(random.uniform(15, 90, count)).map("{:.2f}%".format),
        "Volume": random.integers(0, 10_000, count),
    }
    path = Path(_FOLDER.name) / f"chain-{count}.csv"
    pd.DataFrame(columns).to_csv(path, index=False)
    return path


def rows() -> Iterator[Row]:
    """List the two files to read, each with its limits of time and memory."""
    for count, seconds, megabytes in ((100_000, 2.0, 400), (1_000_000, 20.0, 2000)):
        read = partial(read_quotes, _chain_file(count))
        yield Row(f"Read {count:,} option rows", read, target=seconds, repeats=3, megabytes=megabytes)
