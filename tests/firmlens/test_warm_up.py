import subprocess
import sys

from tests.servers import ROOT

PROGRAM = """
import sys, threading
import app
from firmlens import warm_up

libraries = warm_up.FOR_THE_FRONT_PAGE + warm_up.FOR_LATER
print(sum(name in sys.modules for name in libraries))
before = set(threading.enumerate())
warm_up.begin()
(thread,) = set(threading.enumerate()) - before
thread.join()
print(all(name in sys.modules for name in libraries))
"""


def test_start_up_leaves_the_slow_libraries_to_the_warm_up():
    printed = subprocess.check_output([sys.executable, "-c", PROGRAM], cwd=ROOT, text=True)
    assert printed.split() == ["0", "True"]
