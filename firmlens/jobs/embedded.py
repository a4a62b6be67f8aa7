"""Jobs as children of the web process. They queue and report through a private folder."""

import getpass
import multiprocessing
import os
import secrets
import stat
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import dash
import diskcache
import psutil

from firmlens.jobs import process
from firmlens.jobs.limits import BUSY, COLLECTED_SECONDS, KEPT_SECONDS, WAITING_PER_JOB, Limited, Unfinished
from firmlens.settings import Settings
from pricing import InputError
from pricing.numerics import parallel

_NICENESS = {"fork": 16, "spawn": 6}  # a job yields to the sliders, and a fork more so, as it may take every core
_QUEUE_POLL = 0.2  # seconds


def _private_cache() -> diskcache.Cache:
    """Open the store through which jobs queue and report.

    Values are JSON, never pickles, and the folder is the user's alone: whoever can write to it controls the jobs.
    """
    has_unix_owners = hasattr(os, "getuid")
    user = os.getuid() if has_unix_owners else getpass.getuser()
    chosen_folder = os.environ.get("FIRMLENS_STATE_DIR")
    folder = Path(chosen_folder) if chosen_folder else Path(tempfile.gettempdir()) / f"firmlens-{user}"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if has_unix_owners and not _is_private(folder):
        raise InputError(f"{folder} must be a folder that only you can use (mode 700). Set FIRMLENS_STATE_DIR to one.")
    return diskcache.Cache(str(folder), disk=diskcache.JSONDisk)


def _is_private(folder: Path) -> bool:
    """Tell whether a path is a real folder, not a link, that this user owns and nobody else may use."""
    status = folder.lstat()
    others_permissions = status.st_mode & (stat.S_IRWXG | stat.S_IRWXO)
    return status.st_uid == os.getuid() and stat.S_ISDIR(status.st_mode) and not others_permissions


def _run_forked(parent: str, job_fn: Callable[..., None], key: str, progress_key: str, arguments: Any) -> None:
    process.leave_the_server()
    process.end_with(parent)
    multiprocessing.current_process().daemon = False  # a daemon may have no children, and a job's end with it
    with parallel.every_core():
        job_fn(key, progress_key, arguments, {}, expire=KEPT_SECONDS)


def _run_spawned(parent: str, own_manager: Callable[[], Any], name: str, key: str, progress_key: str) -> None:
    """Build the app afresh, and run its job of this name on the arguments that were left in the folder."""
    process.end_with(parent)
    arguments = _private_cache().pop(_arguments_key(key))
    job_fn = own_manager().func_registry[name]
    job_fn(key, progress_key, arguments, {}, expire=KEPT_SECONDS)


def _arguments_key(key: str) -> str:
    return f"{key}-arguments"


class EmbeddedJobs(Limited, dash.DiskcacheManager):
    """Dash's manager of processes, with a queue that all the web processes share. A job's id is its process's."""

    def __init__(self, settings: Settings, own_manager: Callable[[], Any]) -> None:
        """`own_manager` is a module's function, with which a spawned process builds the app and gets its manager."""
        self.settings = settings
        self._own_manager = own_manager
        self._start_method = process.start_method()
        super().__init__(_private_cache(), expire=KEPT_SECONDS)

    def secret_key(self) -> str:
        self.handle.add("secret-key", secrets.token_hex(32))
        return str(self.handle["secret-key"])

    def call_job_fn(self, key: str, job_fn: Any, arguments: Any, context: Any) -> str:
        """Start a job's process, and return its id."""
        self.handle.expire()
        parent = process.identity(os.getpid())
        progress_key = self._make_progress_key(key)
        processes: Any = multiprocessing.get_context(self._start_method)
        if self._start_method == "fork":
            job = processes.Process(target=_run_forked, args=(parent, job_fn, key, progress_key, arguments))
        else:
            # Sent down the pipe, a large case would hold up this process until the other had done its imports.
            self.handle.set(_arguments_key(key), arguments, expire=COLLECTED_SECONDS)
            name = next(name for name, registered in self.func_registry.items() if registered is job_fn)
            job = processes.Process(target=_run_spawned, args=(parent, self._own_manager, name, key, progress_key))
        job.daemon = True
        job.start()
        return process.identity(job.pid) or f"{job.pid}@ended"

    def clear_cache_entry(self, key: str) -> None:
        """Let a collected result lapse soon. The answer that carried it may be lost, and be asked for again."""
        self.handle.touch(key, expire=COLLECTED_SECONDS)

    def _alive(self, job: str) -> bool:
        return process.is_alive(job)

    def terminate_job(self, job: str | None) -> None:
        """Kill a job without waiting for it.

        The stock manager waits for the process while it holds the database lock, which stalls everyone else.
        """
        if not job or not self._alive(job):
            return
        try:
            psutil.Process(process.pid_of(job)).kill()
        except psutil.NoSuchProcess:  # it has just ended by itself
            return

    def _wait_for_turn(self, say: Callable[[str], None]) -> None:
        """Join the queue, and wait until few enough jobs are ahead. A job leaves it by ending, however it ends."""
        max_jobs = self.settings.max_jobs
        if hasattr(os, "nice"):
            os.nice(_NICENESS[self._start_method])
        with self.handle.transact():
            ahead = self._still_alive(self.handle.get("queue", []))
            self.handle.set("queue", [*ahead, process.identity(os.getpid())])
        if len(ahead) >= max_jobs * (1 + WAITING_PER_JOB):
            raise Unfinished(BUSY)

        ahead = self._still_alive(ahead)
        while len(ahead) >= max_jobs:
            say(f"Waiting for a turn: number {len(ahead) - max_jobs + 1} in line")
            time.sleep(_QUEUE_POLL)
            ahead = self._still_alive(ahead)

    def _still_alive(self, jobs: list[str]) -> list[str]:
        return [job for job in jobs if self._alive(job)]
