"""What holds for a job wherever it runs: a deadline, and an answer even when it fails."""

import _thread
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from components.shell.jobs import gave_up
from firmlens import faults
from firmlens.settings import Settings

KEPT_SECONDS = 600  # for a result that nobody collects
COLLECTED_SECONDS = 120  # for one that was collected, in case the answer never arrived
WAITING_PER_JOB = 8
BUSY = "The server has too many jobs waiting. Try again in a minute."
_WATCH_INTERVAL = 0.5  # seconds


class Unfinished(BaseException):
    """Ends a job, with the reason. It is no Exception, so that a search cannot mistake it for a bad point."""


@contextmanager
def _watched(seconds: float, is_wanted: Callable[[], bool]) -> Iterator[None]:
    """Interrupt the work inside, with `Unfinished`, once its time is up or nobody wants it."""
    finished = threading.Event()
    deadline = time.monotonic() + seconds

    def watch() -> None:
        while not finished.wait(min(_WATCH_INTERVAL, seconds)):
            if time.monotonic() >= deadline or not is_wanted():
                _thread.interrupt_main(signal.SIGINT)

    def stop(*_: Any) -> None:
        if finished.is_set():
            return
        if time.monotonic() >= deadline:
            raise Unfinished(f"The job was stopped at this server's limit of {seconds:g} s.")
        raise Unfinished("The job was stopped.")

    previous_handler = signal.signal(signal.SIGINT, stop)
    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
        signal.signal(signal.SIGINT, previous_handler)


class Limited:
    """Adds a queue and a deadline to one of Dash's job managers. It goes before the manager among a class's bases."""

    settings: Settings
    _awaited: Any = None

    def secret_key(self) -> str:
        """Return the key that signs job handles. Every process needs the same, so the first leaves it for the rest."""
        raise NotImplementedError

    def work(self) -> None:
        """Run other processes' jobs until interrupted. Only a manager with a broker can."""
        raise NotImplementedError

    def _wait_for_turn(self, say: Callable[[str], None]) -> None:
        """Block until this job may run, and report the wait through `say`. Raises `Unfinished` if it never may."""
        raise NotImplementedError

    def _wanted(self) -> Callable[[], bool]:
        """Return a test of whether the job is still wanted. It is made in the job, and called from another thread."""
        return lambda: True

    def _arguments(self, sent: tuple[Any, ...]) -> tuple[Any, ...]:
        """Return the job's arguments, which a manager may have sent another way."""
        return sent

    def _alive(self, job: Any) -> bool:
        """Tell whether a job is waiting or running."""
        raise NotImplementedError

    def make_job_fn(self, work: Callable[..., Any], progress: bool, key: str | None = None) -> Any:
        """Wrap a callback so that it waits for its turn, stops at its deadline, and always gives an answer."""

        def limited(set_progress: Callable[[Any], None], *arguments: Any) -> Any:
            try:
                with _watched(self.settings.job_seconds, self._wanted()):
                    self._wait_for_turn(lambda step: set_progress((0, step, None)))
                    return work(set_progress, *self._arguments(arguments))
            except Unfinished as reason:
                return gave_up(str(reason))
            except Exception as error:
                return gave_up(faults.in_words(error))

        return super().make_job_fn(limited, progress, key)  # type: ignore[misc]

    def get_result(self, key: str, job: Any) -> Any:
        """Look for a job's result, and note the job if it is still awaited.

        Dash looks for a result and then asks whether the job still runs, so it loses one that lands in between.
        A job that was alive before the look therefore counts as running until the next.
        """
        self._awaited = None
        was_alive = job is not None and self._alive(job)
        result = super().get_result(key, job)  # type: ignore[misc]
        has_no_result = result is self.UNDEFINED  # type: ignore[attr-defined]
        self._awaited = job if was_alive and has_no_result else None
        return result

    def job_running(self, job: Any) -> bool:
        """Tell whether a job is alive, or was when `get_result` last looked for it in vain."""
        return job == self._awaited or self._alive(job)
