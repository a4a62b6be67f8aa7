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
WAITING_PER_JOB = 8
BUSY = "The server has too many jobs waiting. Try again in a minute."
_BEAT = 0.5  # seconds


class Unfinished(BaseException):
    """Ends a job, with the reason. It is no Exception, so that a search cannot mistake it for a bad point."""


@contextmanager
def _watched(seconds: float, wanted: Callable[[], bool]) -> Iterator[None]:
    """Interrupts the work once its time is up, or nobody wants it."""
    over, deadline = threading.Event(), time.monotonic() + seconds

    def watch() -> None:
        while not over.wait(min(_BEAT, seconds)):
            if time.monotonic() >= deadline or not wanted():
                _thread.interrupt_main(signal.SIGINT)

    def stop(*_: Any) -> None:
        if not over.is_set():
            late = time.monotonic() >= deadline
            raise Unfinished(
                f"The job was stopped at this server's limit of {seconds:g} s." if late else "The job was stopped."
            )

    before, watcher = signal.signal(signal.SIGINT, stop), threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        over.set()
        watcher.join()
        signal.signal(signal.SIGINT, before)


class Limited:
    """Goes before one of Dash's managers among a class's bases."""

    settings: Settings
    _awaited: Any = None

    def secret_key(self) -> str:
        """The key that signs job handles. Every process needs the same, so the first leaves it for the rest."""
        raise NotImplementedError

    def work(self) -> None:
        """Run other processes' jobs until interrupted. Only a manager with a broker can."""
        raise NotImplementedError

    def _wait_for_turn(self, say: Callable[[str], None]) -> None:
        raise NotImplementedError

    def _wanted(self) -> Callable[[], bool]:
        """Made in the job, and asked now and then from another thread."""
        return lambda: True

    def _alive(self, job: Any) -> bool:
        raise NotImplementedError

    def make_job_fn(self, work: Callable[..., Any], progress: bool, key: str | None = None) -> Any:
        def limited(set_progress: Callable[[Any], None], *arguments: Any) -> Any:
            try:
                with _watched(self.settings.job_seconds, self._wanted()):
                    self._wait_for_turn(lambda step: set_progress((0, step)))
                    return work(set_progress, *arguments)
            except Unfinished as reason:
                return gave_up(str(reason))
            except Exception as error:
                return gave_up(faults.in_words(error))

        return super().make_job_fn(limited, progress, key)  # type: ignore[misc]

    def get_result(self, key: str, job: Any) -> Any:
        """Dash looks for a result and then asks whether the job still runs, so it loses one that lands in between.

        A job that was alive before the look therefore counts as running until the next.
        """
        self._awaited = None
        alive = job is not None and self._alive(job)
        result = super().get_result(key, job)  # type: ignore[misc]
        self._awaited = job if alive and result is self.UNDEFINED else None  # type: ignore[attr-defined]
        return result

    def job_running(self, job: Any) -> bool:
        return job == self._awaited or self._alive(job)
