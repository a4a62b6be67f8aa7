"""Jobs as forks of the web process. They queue and report through a private folder."""

import getpass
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

from firmlens.jobs.limits import BUSY, KEPT_SECONDS, WAITING_PER_JOB, Limited, Unfinished
from firmlens.settings import Settings
from pricing import InputError

_NICENESS = 6  # a job yields to the sliders, yet is never starved by them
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


def _identity(pid: int) -> str | None:
    """Name a living process by its number and its start time, as the number alone could pass to another."""
    try:
        process = psutil.Process(pid)
        if process.status() == psutil.STATUS_ZOMBIE:
            return None
        return f"{pid}@{process.create_time()}"
    except psutil.Error:  # it may end at any of these steps
        return None


def _pid(job: str) -> int:
    return int(job.partition("@")[0])


class EmbeddedJobs(Limited, dash.DiskcacheManager):
    """Dash's forking manager, with a queue that all the web processes share. A job's id is its process's identity."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        super().__init__(_private_cache(), expire=KEPT_SECONDS)

    def secret_key(self) -> str:
        self.handle.add("secret-key", secrets.token_hex(32))
        return str(self.handle["secret-key"])

    def call_job_fn(self, *arguments: Any) -> str:
        """Fork a job, and return its id."""
        pid = super().call_job_fn(*arguments)
        return _identity(pid) or f"{pid}@ended"

    def _alive(self, job: str) -> bool:
        return _identity(_pid(job)) == job

    def terminate_job(self, job: str | None) -> None:
        """Kill a job without waiting for it.

        The stock manager waits for the process while it holds the database lock, which stalls everyone else.
        """
        if not job or not self._alive(job):
            return
        try:
            psutil.Process(_pid(job)).kill()
        except psutil.NoSuchProcess:  # it has just ended by itself
            return

    def _wait_for_turn(self, say: Callable[[str], None]) -> None:
        """Join the queue, and wait until few enough jobs are ahead. A job leaves it by ending, however it ends."""
        max_jobs = self.settings.max_jobs
        if hasattr(os, "nice"):
            os.nice(_NICENESS)
        with self.handle.transact():
            ahead = self._still_alive(self.handle.get("queue", []))
            self.handle.set("queue", [*ahead, _identity(os.getpid())])
        if len(ahead) >= max_jobs * (1 + WAITING_PER_JOB):
            raise Unfinished(BUSY)

        ahead = self._still_alive(ahead)
        while len(ahead) >= max_jobs:
            say(f"Waiting for a turn: number {len(ahead) - max_jobs + 1} in line")
            time.sleep(_QUEUE_POLL)
            ahead = self._still_alive(ahead)

    def _still_alive(self, jobs: list[str]) -> list[str]:
        return [job for job in jobs if self._alive(job)]
