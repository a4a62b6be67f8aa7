import subprocess
import sys

import diskcache

from firmlens.jobs import _Jobs


def test_a_result_that_lands_between_the_two_questions_is_not_lost(tmp_path):
    jobs = _Jobs(diskcache.Cache(str(tmp_path), disk=diskcache.JSONDisk))
    job = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    assert jobs.get_result("key", job.pid) is jobs.UNDEFINED
    jobs.handle.set("key", 7)
    job.communicate(b"\n")
    assert jobs.job_running(job.pid)
    assert jobs.get_result("key", None) == 7
    assert not jobs.job_running(job.pid)
