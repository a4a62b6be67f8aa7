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
    """Return the median time that the work takes, after one run to warm up."""
    work()
    times = []
    for _ in range(repeats):
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    return median(times)


def _peak_megabytes(work: Callable[[], object]) -> float:
    with redirect_stderr(io.StringIO()):
        work()
    status = Path("/proc/self/status").read_text()
    peak_kibibytes = int(re.findall(r"VmHWM:\s*(\d+)", status)[0])
    return peak_kibibytes * 1024 / 1e6


def megabytes(work: Callable[[], object]) -> float:
    """Return the peak resident size of a fresh process that does the work, imports included. It needs Linux."""
    with get_context("spawn").Pool(1) as pool:
        return pool.apply(_peak_megabytes, (work,))
