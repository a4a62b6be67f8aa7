"""Where background jobs run, and the private folder through which they report."""

import getpass
import os
import secrets
import stat
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import dash
import diskcache
import psutil


class _Jobs(dash.DiskcacheManager):
    """The stock manager waits for a finished job while it holds the database lock, which stalls everyone else."""

    def terminate_job(self, job: str | int | None) -> None:
        with suppress(psutil.NoSuchProcess):
            if job:
                psutil.Process(int(job)).kill()

    _awaited: str | int | None = None

    def get_result(self, key: str, job: str | int | None) -> Any:
        """Dash looks for a result and then asks whether the job still runs, so it loses one that lands in between.

        A job that was alive before the look therefore counts as running until the next.
        """
        self._awaited = None
        alive = job is not None and self.job_running(job)
        result = super().get_result(key, job)
        self._awaited = job if alive and result is self.UNDEFINED else None
        return result

    def job_running(self, job: str | int) -> bool:
        if job == self._awaited:
            return True
        with suppress(psutil.NoSuchProcess):
            return bool(super().job_running(job))
        return False


@cache
def _cache() -> diskcache.Cache:
    """Values are JSON, never pickles, and the folder is the user's alone: whoever can write to it controls the jobs."""
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    folder = Path(os.environ.get("FIRMLENS_STATE_DIR") or Path(tempfile.gettempdir()) / f"firmlens-{user}")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    status = folder.lstat()
    if hasattr(os, "getuid") and (status.st_uid != user or not stat.S_ISDIR(status.st_mode) or status.st_mode & 0o077):
        raise SystemExit(f"{folder} must be a folder that only you can use (mode 700). Set FIRMLENS_STATE_DIR to one.")
    return diskcache.Cache(str(folder), disk=diskcache.JSONDisk)


def one_at_a_time(application: Callable[..., Any]) -> Callable[..., Any]:
    """A WSGI app that answers one request at a time in each process.

    A job is forked from the process that took its request, and would inherit, for ever, any lock that another
    thread held at that moment. Little is lost: Python threads cannot compute side by side anyway.
    """
    turn = threading.Lock()

    def answer(environ: dict[str, Any], start_response: Callable[..., Any]) -> Any:
        with turn:
            return application(environ, start_response)

    return answer


def manager() -> dash.DiskcacheManager:
    return _Jobs(_cache(), expire=3600)


def secret_key() -> str:
    """The key that signs job handles. Every worker needs the same one, so the first to start leaves it for the rest."""
    if key := os.environ.get("DASH_SECRET_KEY"):
        return key
    _cache().add("secret-key", secrets.token_hex(32))
    return str(_cache()["secret-key"])
