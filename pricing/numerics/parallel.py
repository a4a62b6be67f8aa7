"""Independent searches on several cores, where the program has asked for that. The results are the same either way.

A library must not fork behind its caller's back, so tasks run one after another except inside `every_core`.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

_Result = TypeVar("_Result")

_MOST_PROCESSES = 8
_processes: ContextVar[int] = ContextVar("processes", default=1)
_inherited_tasks: Sequence[Callable[[], Any]] = ()


@contextmanager
def every_core() -> Iterator[None]:
    """Let the work inside fork a process for each core. It does nothing except on Linux, where a fork is safe."""
    can_fork = sys.platform == "linux" and not multiprocessing.current_process().daemon
    token = _processes.set(min(len(os.sched_getaffinity(0)), _MOST_PROCESSES) if can_fork else 1)
    try:
        yield
    finally:
        _processes.reset(token)


def as_finished(tasks: Sequence[Callable[[], _Result]]) -> Iterator[tuple[int, _Result]]:
    """Start the tasks in order, and yield each one's position and result as it ends. A result must be picklable."""
    count = min(_processes.get(), len(tasks))
    if count < 2:
        yield from enumerate(task() for task in tasks)
        return
    with multiprocessing.get_context("fork").Pool(count, _begin, [tasks]) as pool:
        yield from pool.imap_unordered(_run, range(len(tasks)))


def _begin(tasks: Sequence[Callable[[], Any]]) -> None:
    """Set a fork up. It forks no further, leaves an interrupt to its parent, and ends if that is killed."""
    global _inherited_tasks
    _inherited_tasks = tasks
    _processes.set(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)


def _run(position: int) -> tuple[int, Any]:
    return position, _inherited_tasks[position]()


def in_order(tasks: Sequence[Callable[[], _Result]], progress: Callable[[float], None]) -> list[_Result]:
    """Give every task's result, in the tasks' order, and report the share that is done as each ends."""
    results = {}
    for position, result in as_finished(tasks):
        results[position] = result
        progress(len(results) / len(tasks))
    return [results[position] for position in range(len(tasks))]
