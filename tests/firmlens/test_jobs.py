import base64
import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from dataclasses import replace

import psutil
import pytest
import redis

from firmlens.jobs.brokered import BrokeredJobs
from firmlens.jobs.embedded import EmbeddedJobs
from firmlens.jobs.limits import BUSY, WAITING_PER_JOB, Limited
from firmlens.settings import Settings
from pricing import Case, calibrate
from pricing.analysis.estimation.simulation_study import SCENARIOS
from tests.servers import BIN, dashboard, eventually, free_port, needs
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
        EmbeddedJobs(Settings.read(), object)


@pytest.mark.slow
def test_embedded_jobs_queue_keep_to_their_owner_and_log_nothing_of_the_case(tmp_path):
    with (tmp_path / "log").open("w") as log, dashboard(log=log, FIRMLENS_MAX_JOBS="1") as url:
        tab, other = Tab(url), Tab(url)
        running = long_job(tab).until(under_way)
        waiting = [tab.start("fit", CASE, **FIT).until(lambda job: job.steps) for _ in range(WAITING_PER_JOB)]
        assert [job.steps[0][-9:] for job in waiting] == [f"{place + 1} in line" for place in range(WAITING_PER_JOB)]
        assert tab.start("fit", CASE, **FIT).outcome() == (None, BUSY)
        borrowed = other.post(running.body, **running.handles)
        assert "Confidential" not in str(borrowed)
        assert not borrowed.get("response") and "progress" not in borrowed
        for job in (*waiting[1:], running):
            job.cancel()
        assert running.outcome() == (None, None)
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
    needs("redis-server")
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
        assert not store.exists("unacked")
        assert not store.keys("firmlens:arguments:*")
        assert b"Confidential" not in b"".join(
            base64.b64decode(json.loads(m)["body"]) for m in store.lrange("firmlens", 0, -1)
        )
    assert "Confidential" not in (tmp_path / "log").read_text()


@pytest.mark.slow
def test_a_broker_behind_tls_works_once_its_certificate_is_trusted(tmp_path):
    needs("redis-server")
    needs("openssl")
    certificate = tmp_path / "certificate.pem"
    key = tmp_path / "key.pem"
    subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1"]
    make = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", certificate, *subject]
    subprocess.run(make, check=True, capture_output=True)
    port = free_port()
    tls = ["--tls-port", str(port), "--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"]
    with ExitStack() as stack:
        log = stack.enter_context((tmp_path / "log").open("w"))
        command = ["redis-server", "--bind", "127.0.0.1", "--port", "0", "--save", "", *tls]
        stack.enter_context(
            running(command, lambda: "Ready" in (tmp_path / "log").read_text(), stdout=log, cwd=tmp_path)
        )
        address = f"rediss://127.0.0.1:{port}/0"
        with pytest.raises(ValueError, match="is not trusted"):
            BrokeredJobs(replace(Settings.read(), broker_url=address))

        broker = {"FIRMLENS_BROKER_URL": f"{address}?ssl_ca_certs={certificate}", "FIRMLENS_MAX_JOBS": "1"}
        store = redis.Redis.from_url(broker["FIRMLENS_BROKER_URL"])
        worker = running(
            [BIN / "firmlens", "worker"], lambda: store.exists("firmlens:workers"), env=os.environ | broker
        )
        stack.enter_context(worker)
        url = stack.enter_context(dashboard("--workers", "1", **broker))
        assert Tab(url).start("fit", CASE, **FIT).outcome()[0]["value"]["converged"]


def job_processes(url):
    """The server's grandchildren, less the helper that multiprocessing keeps beside spawned ones."""
    workers = psutil.Process(url.process.pid).children()
    children = [child for worker in workers for child in worker.children()]
    return [child for child in children if "resource_tracker" not in " ".join(child.cmdline())]


def has_ended(process):
    return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE


@pytest.mark.slow
@pytest.mark.parametrize(("start", "ending"), [("fork", "SIGTERM"), ("fork", "SIGKILL"), ("spawn", "SIGKILL")])
def test_a_job_holds_no_socket_and_ends_with_the_server(start, ending):
    port = free_port()
    with dashboard("--workers", "1", port=port, FIRMLENS_JOB_START=start) as url:
        tab = Tab(url)
        fit = tab.start("fit", CASE, **FIT)
        assert fit.outcome()[0]["value"] == calibrate("barone", CASE).saved(CASE).to_dict()
        assert fit.outcome()[0]["value"]  # again, as when the first answer is lost on its way

        long_job(tab).until(under_way)
        (job,) = [child for child in job_processes(url) if not has_ended(child)]
        assert job.net_connections("all") == []
        family = psutil.Process(url.process.pid).children(recursive=True)
        url.process.send_signal(getattr(signal, ending))
        tab.http.close()
        eventually(lambda: all(map(has_ended, family)))
        socket.create_server(("127.0.0.1", port)).close()


def test_the_numerical_libraries_are_held_to_one_thread():
    names = ["OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"]
    env = {name: value for name, value in os.environ.items() if name not in names}
    program = f"import firmlens, os; print(*map(os.environ.get, {names}))"
    assert subprocess.check_output([sys.executable, "-c", program], env=env, text=True).split() == ["1", "1"]
