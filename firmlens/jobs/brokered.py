"""Jobs on Celery workers, through Redis.

Celery cannot tell a job that waits from one whose worker has died. So each job has a key that lapses unless its worker
renews it, and the workers renew one of their own. Deleting a job's key cancels it.

The queue's message only names a job. Its case waits under a key that lapses, so no dead worker can strand it.
"""

import json
import secrets
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import celery
import dash
import redis
from celery import signals

from firmlens import faults
from firmlens.jobs.limits import COLLECTED_SECONDS, KEPT_SECONDS, WAITING_PER_JOB, Limited, Unfinished
from firmlens.settings import Settings
from pricing import InputError

_LAPSE = 8  # seconds that a key outlives its last renewal
_GRACE = 30  # seconds past a job's own deadline, after which Celery kills it

# Keys in Redis.
_QUEUE = "firmlens"
_WORKERS = "firmlens:workers"
_SECRET = "firmlens:secret-key"

# What a job's key holds.
_WAITING = b"waiting"
_RUNNING = b"running"


def _key(job: str) -> str:
    return f"firmlens:job:{job}"


def _arguments_key(job: str) -> str:
    return f"firmlens:arguments:{job}"


def _with_certificate_rule(url: str) -> str:
    """Make a rediss:// address say whether to check the certificate, as Celery demands. By default it is checked."""
    parts = urlsplit(url)
    if parts.scheme != "rediss":
        return url
    options = dict(parse_qsl(parts.query))
    rule = options.get("ssl_cert_reqs", "required")
    options["ssl_cert_reqs"] = rule.lower().removeprefix("cert_")  # the one spelling that both libraries take
    return parts._replace(query=urlencode(options)).geturl()


def _no_redis(error: Exception) -> InputError:
    """Say why Redis cannot be used. The address may hold a password, so it is not repeated."""
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        return InputError(
            "The certificate of the Redis at FIRMLENS_BROKER_URL is not trusted, or is for another host. "
            "To trust your own authority, end the address with ?ssl_ca_certs=/path/to/ca.pem."
        )
    return InputError(
        f"No Redis answers at FIRMLENS_BROKER_URL ({type(error).__name__}). "
        "It looks like redis://127.0.0.1:6379/0, or rediss://… with TLS."
    )


class BrokeredJobs(Limited, dash.CeleryManager):
    """Dash's Celery manager, with a bounded queue and with jobs that can be cancelled or seen to have died."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        try:
            url = _with_certificate_rule(settings.broker_url)
            self._redis = redis.Redis.from_url(url, socket_timeout=5, socket_connect_timeout=5)
            self._redis.ping()
        except (ValueError, TypeError, OSError, redis.RedisError) as error:
            raise _no_redis(error) from None
        queue = celery.Celery("firmlens", broker=url, backend=url)
        queue.conf.update(
            accept_content=["json"],
            broker_transport_options={"visibility_timeout": _GRACE},
            result_expires=KEPT_SECONDS,
            task_default_queue=_QUEUE,
            task_ignore_result=True,
            task_publish_retry=False,
            task_time_limit=settings.job_seconds + _GRACE,
            worker_disable_prefetch=True,  # a job that was fetched early would stay unacknowledged if the worker died
            worker_enable_remote_control=False,
            worker_prefetch_multiplier=1,
        )
        super().__init__(queue)

    def secret_key(self) -> str:
        self._redis.set(_SECRET, secrets.token_hex(32), nx=True)
        return bytes(self._redis.get(_SECRET)).decode()

    def call_job_fn(self, key: str, job_fn: Any, arguments: Any, context: Any) -> str:
        """Queue a job, and return its id. One that cannot be queued is simply not running, which the page reports."""
        job = uuid.uuid4().hex
        try:
            if self._can_take_a_job():
                milliseconds = round(1000 * self.settings.job_seconds)
                self._redis.set(_key(job), _WAITING, px=milliseconds)
                self._redis.set(_arguments_key(job), json.dumps(arguments), px=milliseconds)
                message: tuple[Any, ...] = (key, self._make_progress_key(key), [], {})
                job_fn.apply_async(message, task_id=job, argsrepr="(withheld)")
        except Exception as error:
            faults.log(error)
        return job

    def _can_take_a_job(self) -> bool:
        """Tell whether a worker is alive and the queue has room."""
        if not self._redis.exists(_WORKERS):
            return False
        return bool(self._redis.llen(_QUEUE) < WAITING_PER_JOB * self.settings.max_jobs)

    def _alive(self, job: str) -> bool:
        state, any_worker = self._redis.mget(_key(job), _WORKERS)
        if state == _WAITING and not any_worker:
            self.terminate_job(job)
            return False
        return state is not None

    def _arguments(self, sent: tuple[Any, ...]) -> tuple[Any, ...]:
        """Take the job's arguments out of Redis."""
        kept = self._redis.getdel(_arguments_key(celery.current_task.request.id))
        if kept is None:
            raise Unfinished("The job was stopped.")
        return tuple(json.loads(kept))

    def clear_cache_entry(self, key: str) -> None:
        """Let a collected result lapse soon. The answer that carried it may be lost, and be asked for again."""
        self._redis.expire(key, COLLECTED_SECONDS)

    def terminate_job(self, job: str | None) -> None:
        """Cancel a job. Its worker stops it on finding the key gone."""
        if job:
            self._redis.delete(_key(job), _arguments_key(job))

    def _wanted(self) -> Callable[[], bool]:
        key = _key(celery.current_task.request.id)

        def renew_if_present() -> bool:
            try:
                return bool(self._redis.set(key, _RUNNING, ex=_LAPSE, xx=True))
            except redis.RedisError:
                return False

        return renew_if_present

    def _wait_for_turn(self, say: Callable[[str], None]) -> None:
        """Check only that the job is still wanted. The worker's pool is the cap, so its turn has come."""
        is_wanted = self._wanted()
        if not is_wanted():
            raise Unfinished("The job was stopped.")

    def work(self) -> None:
        """Run jobs until interrupted."""

        def renew(**_: Any) -> None:
            with suppress(redis.RedisError):
                self._redis.set(_WORKERS, 1, ex=_LAPSE)

        signals.heartbeat_sent.connect(renew, weak=False)
        max_jobs = self.settings.max_jobs
        print(f"A Firmlens worker is starting, for {max_jobs} jobs at a time  (Ctrl+C stops it)", flush=True)
        quiet_options = ["--loglevel=WARNING", "--without-gossip", "--without-mingle"]
        self.handle.start(["--quiet", "worker", f"--concurrency={max_jobs}", *quiet_options])
