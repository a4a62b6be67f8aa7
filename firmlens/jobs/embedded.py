"""Jobs as forks of the web process. They queue and report through a private folder."""

import getpass
import os
import secrets
import stat
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import dash
import diskcache
import psutil

from firmlens.jobs.limits import BUSY, KEPT_SECONDS, WAITING_PER_JOB, Limited, Unfinished
from firmlens.settings import Settings
from pricing import InputError

_NICENESS = 6  # a job yields to the sliders, yet is never starved by them


def _private_cache() -> diskcache.Cache:
    """Values are JSON, never pickles, and the folder is the user's alone: whoever can write to it controls the jobs."""
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    folder = Path(os.environ.get("FIRMLENS_STATE_DIR") or Path(tempfile.gettempdir()) / f"firmlens-{user}")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    status = folder.lstat()
    if hasattr(os, "getuid") and (status.st_uid != user or not stat.S_ISDIR(status.st_mode) or status.st_mode & 0o077):
        raise InputError(f"{folder} must be a folder that only you can use (mode 700). Set FIRMLENS_STATE_DIR to one.")
    return diskcache.Cache(str(folder), disk=diskcache.JSONDisk)


def _identity(pid: int | str) -> str | None:
    """Of a living process. Its number alone could pass to another."""
    with suppress(psutil.Error):
        if (process := psutil.Process(int(pid))).status() != psutil.STATUS_ZOMBIE:
            return f"{pid}@{process.create_time()}"
    return None


class EmbeddedJobs(Limited, dash.DiskcacheManager):
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        super().__init__(_private_cache(), expire=KEPT_SECONDS)

    def secret_key(self) -> str:
        self.handle.add("secret-key", secrets.token_hex(32))
        return str(self.handle["secret-key"])

    def call_job_fn(self, *arguments: Any) -> str:
        pid = super().call_job_fn(*arguments)
        return _identity(pid) or f"{pid}@ended"

    def _alive(self, job: str) -> bool:
        return _identity(job.partition("@")[0]) == job

    def terminate_job(self, job: str | None) -> None:
        """The stock manager waits for the process while it holds the database lock, which stalls everyone else."""
        with suppress(psutil.NoSuchProcess):
            if job and self._alive(job):
                psutil.Process(int(job.partition("@")[0])).kill()

    def _wait_for_turn(self, say: Callable[[str], None]) -> None:
        """First come, first served. A job leaves the queue by ending, however it ends."""
        most = self.settings.max_jobs
        if hasattr(os, "nice"):
            os.nice(_NICENESS)
        with self.handle.transact():
            ahead = list(filter(self._alive, self.handle.get("queue", [])))
            self.handle.set("queue", [*ahead, _identity(os.getpid())])
        if len(ahead) >= most * (1 + WAITING_PER_JOB):
            raise Unfinished(BUSY)
        while len(ahead := list(filter(self._alive, ahead))) >= most:
            say(f"Waiting for a turn: number {len(ahead) - most + 1} in line")
            time.sleep(0.2)
