"""Timing, and peak memory."""

import io
import re
from collections.abc import Callable
from contextlib import redirect_stderr
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from time import perf_counter


def seconds(work: Callable[[], object], repeats: int) -> float:
    """The median, after a warm-up."""
    work()
    times = []
    for _ in range(repeats):
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    return median(times)


def _peak(work: Callable[[], object]) -> float:
    with redirect_stderr(io.StringIO()):
        work()
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6


def megabytes(work: Callable[[], object]) -> float:
    """The peak resident size of a fresh process that does the work, imports included. It needs Linux."""
    with get_context("spawn").Pool(1) as pool:
        return pool.apply(_peak, (work,))
