import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parent.parent
BIN = Path(sys.executable).parent


class Address(str):
    """A server's address, which also knows its process."""

    def __new__(cls, url, process):
        address = super().__new__(cls, url)
        address.process = process
        return address


def needs(program):
    """Skips the test where a program is missing, except in CI."""
    import pytest

    if not shutil.which(program):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"No {program} on PATH.")


def eventually(condition, seconds=20):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def fetch(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=20) as response:
        return response.read().decode()


@contextmanager
def serving(command, port, **options):
    """Runs a server of our own on loopback, and yields its address once it answers."""
    process = subprocess.Popen(command, **{"cwd": ROOT} | options)
    url, deadline = f"http://127.0.0.1:{port}", time.monotonic() + 60
    try:
        while True:
            try:
                fetch(f"{url}/healthz")
                break
            except OSError:
                assert process.poll() is None, "the server stopped"
                assert time.monotonic() < deadline, "the server did not start"
                time.sleep(0.02)
        yield Address(url, process)
    finally:
        process.terminate()
        process.wait(40)


@contextmanager
def dashboard(*options, log=None, port=None, **variables):
    """`firmlens serve` on a free port, with a job folder and a library of its own."""
    with tempfile.TemporaryDirectory() as state:
        port = port or free_port()
        own_files = {"FIRMLENS_STATE_DIR": state, "FIRMLENS_LIBRARY_URL": f"sqlite:///{state}/library.sqlite"}
        env = os.environ | own_files | variables
        command = [BIN / "firmlens", "--port", str(port), *options]
        with serving(command, port, env=env, stdout=log or subprocess.DEVNULL, stderr=log) as url:
            yield url
