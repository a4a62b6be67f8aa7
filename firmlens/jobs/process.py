"""A job's own process: how it starts, what it lets go of, and how it ends with the server."""

import multiprocessing
import os
import signal
import stat
import sys
import threading
import time
from pathlib import Path

import psutil

from pricing import InputError

_PARENT_POLL = 0.2  # seconds
_SERVER_SIGNALS = ("SIGTERM", "SIGINT", "SIGQUIT", "SIGABRT", "SIGHUP", "SIGUSR1", "SIGUSR2")
_STANDARD_STREAMS = 3


def start_method() -> str:
    """Return "fork", which is quick but safe only on Linux, or "spawn", which starts a fresh interpreter."""
    chosen = os.environ.get("FIRMLENS_JOB_START")
    usable = [method for method in ("fork", "spawn") if method in multiprocessing.get_all_start_methods()]
    if chosen and chosen not in usable:
        raise InputError(f"FIRMLENS_JOB_START is {chosen!r}, but must be {' or '.join(usable)}.")
    if chosen:
        return chosen
    program_spawns = multiprocessing.get_start_method(allow_none=True) == "spawn"
    return "fork" if sys.platform == "linux" and not program_spawns else "spawn"


def identity(pid: int) -> str | None:
    """Name a living process by its number and its start time, as the number alone could pass to another."""
    try:
        process = psutil.Process(pid)
        if process.status() == psutil.STATUS_ZOMBIE:
            return None
        return f"{pid}@{process.create_time()}"
    except psutil.Error:  # it may end at any of these steps
        return None


def pid_of(process_identity: str) -> int:
    """Return the number in a process's identity."""
    return int(process_identity.partition("@")[0])


def is_alive(process_identity: str) -> bool:
    """Tell whether the process with this identity still runs."""
    return identity(pid_of(process_identity)) == process_identity


def end_with(parent: str) -> None:
    """End this process as soon as its parent has ended, however that came about."""

    def watch() -> None:
        while is_alive(parent):
            time.sleep(_PARENT_POLL)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def leave_the_server() -> None:
    """In a fork, drop the web server's signal handlers and its sockets.

    While a fork holds a client's socket, the client never sees it close. While it holds the listening one, the port
    stays taken. Each is replaced and not closed, so that an object that still knows its number cannot hit a new file.
    """
    signal.set_wakeup_fd(-1)
    for name in _SERVER_SIGNALS:
        signal.signal(getattr(signal, name), signal.SIG_DFL)
    nothing = os.open(os.devnull, os.O_RDWR)
    for entry in list(Path("/dev/fd").iterdir()):
        descriptor = int(entry.name)
        if descriptor >= _STANDARD_STREAMS and _is_socket(descriptor):
            os.dup2(nothing, descriptor)
    os.close(nothing)


def _is_socket(descriptor: int) -> bool:
    try:
        return stat.S_ISSOCK(os.fstat(descriptor).st_mode)
    except OSError:  # the listing's own descriptor, which has closed
        return False
