"""The first release beside this checkout, in one run. They take turns in fresh processes, with the same libraries."""

import compileall
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import TypeVar

from benchmarks.row import Figure, Trial
from tests.servers import ROOT, fetch, free_port, serving

Measured = TypeVar("Measured")

_FIRST_RELEASE = "effb33cb2d1db00ee50453e57229f18d28c31ac1"
_FIT_ROUNDS = 3
_START_ROUNDS = 7


@contextmanager
def first_release() -> Iterator[Path]:
    """Unpack the first release from the git history, with its bytecode, as an installed copy has it."""
    archive = subprocess.check_output(["git", "archive", _FIRST_RELEASE], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        compileall.compile_dir(folder, quiet=1)
        yield Path(folder)


@contextmanager
def dashboard_of(tree: Path) -> Iterator[str]:
    """Serve the dashboard in a source tree as its `firmlens` command would, and yield the address."""
    entry = "firmlens.__main__" if tree == ROOT else "firmlens.cli"
    port = free_port()
    command = [sys.executable, "-c", f"from {entry} import main; main()", "--port", str(port)]
    with tempfile.TemporaryDirectory() as state:
        own_files = {"FIRMLENS_STATE_DIR": state, "FIRMLENS_LIBRARY_URL": f"sqlite:///{state}/library.sqlite"}
        with serving(command, port, cwd=tree, env=os.environ | own_files, stdout=subprocess.DEVNULL) as url:
            yield url


def share_of_release(name: str, ours: list[float], released: list[float], target: float | None) -> Figure:
    """Give our median time over the release's."""
    label = f"{name} ({median(ours):.2f} and {median(released):.2f} s)"
    return Figure(label, median(ours) / median(released), "x", target)


def in_turns(measure: Callable[[Path], Measured], rounds: int) -> tuple[list[Measured], list[Measured]]:
    """Measure this checkout and the release alternately, so that both meet the same load."""
    ours = []
    released = []
    with first_release() as release:
        for _ in range(rounds):
            ours.append(measure(ROOT))
            released.append(measure(release))
    return ours, released


def _fit_times(tree: Path) -> dict[str, float]:
    script = Path(__file__).with_name("timed_fits.py").read_text()
    return json.loads(subprocess.check_output([sys.executable, "-c", script], cwd=tree))


def _fits() -> Iterator[Figure]:
    ours, released = in_turns(_fit_times, _FIT_ROUNDS)
    for name, our_work, released_work, target in (
        ("The release's 13 models fitted to GM", "first_models", "every_model", 1 / 3),
        ("Every model fitted to GM, over the release's 13", "every_model", "every_model", None),
        ("Borland fitted to GM with its range", "borland", "borland", 1 / 3),
    ):
        our_times = [times[our_work] for times in ours]
        released_times = [times[released_work] for times in released]
        yield share_of_release(name, our_times, released_times, target)


def _start_up_time(tree: Path) -> float:
    start = perf_counter()
    with dashboard_of(tree) as url:
        fetch(url)
        return perf_counter() - start


def _start_up() -> Iterator[Figure]:
    ours, released = in_turns(_start_up_time, _START_ROUNDS)
    yield share_of_release("Start-up, to the front page's answer", ours, released, target=0.5)


def rows() -> Iterator[Trial]:
    """List what is measured against the first release."""
    yield Trial("Against the release: fits", _fits)
    yield Trial("Against the release: start-up", _start_up)
