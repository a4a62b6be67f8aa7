import os
import shutil
import signal
import subprocess
import time
from contextlib import ExitStack, contextmanager

import psutil
import pytest
import redis

from firmlens.jobs.embedded import EmbeddedJobs
from firmlens.jobs.limits import BUSY, WAITING_PER_JOB, Limited
from firmlens.settings import Settings
from pricing import Case, calibrate
from pricing.analysis.estimation.simulation_study import SCENARIOS
from tests.servers import BIN, dashboard, free_port
from tests.wire import Tab

CASE = Case.example("lehman-2008-09-12").replace(issuer="Confidential Holdings")
FIT = {"model": "barone", "settings": {"targets": ["cds"]}}
LONG = {"scenario": next(iter(SCENARIOS)), "days": 1000, "paths": 5000}  # a study of a minute or so
pytestmark = pytest.mark.xdist_group("jobs")


def long_job(tab):
    return tab.start("study", CASE, **LONG)


def under_way(job):
    return any("Waiting" not in step for step in job.steps)


def test_a_result_that_lands_between_the_two_questions_is_not_lost():
    class Store:
        UNDEFINED = object()

        def get_result(self, key, job):
            return results.pop(0)

    class Jobs(Limited, Store):
        def _alive(self, job):
            return alive.pop(0)

    jobs, results, alive = Jobs(), [Store.UNDEFINED, 7], [True, False, False]
    assert jobs.get_result("key", "job") is Store.UNDEFINED
    assert jobs.job_running("job")
    assert jobs.get_result("key", "job") == 7
    assert not jobs.job_running("job")


def test_a_job_folder_that_others_can_use_is_refused(tmp_path, monkeypatch):
    tmp_path.chmod(0o777)
    monkeypatch.setenv("FIRMLENS_STATE_DIR", str(tmp_path))
    with pytest.raises(ValueError, match="mode 700"):
        EmbeddedJobs(Settings.read())


@pytest.mark.slow
def test_embedded_jobs_queue_keep_to_their_owner_and_log_nothing_of_the_case(tmp_path):
    with (tmp_path / "log").open("w") as log, dashboard(log=log, FIRMLENS_MAX_JOBS="1") as url:
        tab, other = Tab(url), Tab(url)
        running = long_job(tab).until(under_way)
        waiting = [tab.start("fit", CASE, **FIT).until(lambda job: job.steps) for _ in range(WAITING_PER_JOB)]
        assert [job.steps[0][-9:] for job in waiting] == [f"{place + 1} in line" for place in range(WAITING_PER_JOB)]
        assert tab.start("fit", CASE, **FIT).outcome() == (None, BUSY)
        for job in (*waiting[1:], running):
            job.cancel()
        assert running.outcome() == (None, None)
        waiting[0].until(under_way)
        assert "Confidential" not in str(borrowed := other.post(waiting[0].body, **waiting[0].handles))
        assert not borrowed.get("response") and "progress" not in borrowed
        assert waiting[0].outcome()[0]["value"] == calibrate("barone", CASE).saved(CASE).to_dict()
        result, message = tab.start("study", CASE, **LONG | {"scenario": CASE.issuer}).outcome()
        assert result is None and "a fault of its own" in message
    assert "KeyError" in (logged := (tmp_path / "log").read_text())
    assert "Confidential" not in logged


@pytest.mark.slow
def test_a_job_is_stopped_at_its_deadline():
    with dashboard("--workers", "1", FIRMLENS_JOB_SECONDS="1") as url:
        assert long_job(Tab(url)).outcome() == (None, "The job was stopped at this server's limit of 1 s.")


@contextmanager
def running(command, ready, **options):
    process, deadline = subprocess.Popen(command, start_new_session=True, **options), time.monotonic() + 60
    try:
        while not ready():
            assert process.poll() is None and time.monotonic() < deadline
            time.sleep(0.1)
        yield process
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@pytest.mark.slow
def test_celery_runs_a_fit_for_two_web_processes_and_a_killed_worker_is_no_hang(tmp_path):
    if not shutil.which("redis-server"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No redis-server on PATH.")
    port = free_port()
    broker, store = {"FIRMLENS_BROKER_URL": f"redis://127.0.0.1:{port}/0"}, redis.Redis("127.0.0.1", port)
    with ExitStack() as stack:
        log = stack.enter_context((tmp_path / "log").open("w"))
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
        stack.enter_context(
            running(command, lambda: "Ready" in (tmp_path / "log").read_text(), stdout=log, cwd=tmp_path)
        )
        first, second = (stack.enter_context(dashboard("--workers", "1", log=log, **broker)) for _ in range(2))
        tab = Tab(first)
        assert tab.start("fit", CASE, **FIT).outcome(seconds=5) == (None, None)  # there is no worker yet

        env = os.environ | broker | {"FIRMLENS_MAX_JOBS": "1"}
        worker = stack.enter_context(
            running(
                [BIN / "firmlens", "worker"], lambda: store.exists("firmlens:workers"), env=env, stdout=log, stderr=log
            )
        )
        cancelled, fit = long_job(tab).until(under_way), tab.start("fit", CASE, **FIT)
        cancelled.cancel()  # which must free the only slot
        assert fit.outcome(second, seconds=30)[0]["value"] == calibrate("barone", CASE).saved(CASE).to_dict()

        doomed, queued = long_job(tab).until(under_way), tab.start("fit", CASE, **FIT)
        assert psutil.Process(worker.pid).children()
        os.killpg(worker.pid, signal.SIGKILL)
        assert doomed.outcome(second, seconds=30) == queued.outcome(seconds=30) == (None, None)
    assert "Confidential" not in (tmp_path / "log").read_text()
