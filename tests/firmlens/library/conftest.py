import os
import shutil
import subprocess
import tempfile
import uuid
from pathlib import Path

import psycopg
import pytest

from firmlens.library.cases import Library
from firmlens.library.database import Database, file_url
from tests.servers import free_port


def postgres_program(name):
    """Debian keeps PostgreSQL's programs off the PATH."""
    installed = shutil.which(name) or next(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), None)
    if installed is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("PostgreSQL is not installed.")
    return installed


@pytest.fixture(scope="session")
def postgres():
    """A server of our own on loopback. It refuses to run as root."""
    initdb = postgres_program("initdb")
    control = postgres_program("pg_ctl")
    user = "nobody" if os.getuid() == 0 else None
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(*command):
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        data = f"{folder}/data"
        run(initdb, "--pgdata", data, "--username", "tester", "--auth", "trust", "--encoding", "UTF8", "--no-sync")
        options = f"-c listen_addresses=127.0.0.1 -c port={port} -c unix_socket_directories='' -c fsync=off"
        run(control, "start", "--pgdata", data, "--wait", "--log", f"{folder}/log", "-o", options)
        yield f"postgresql://tester@127.0.0.1:{port}"
        run(control, "stop", "--pgdata", data, "--mode", "immediate")


@pytest.fixture(params=["sqlite", "postgresql"])
def new_url(request, tmp_path):
    """Makes the address of an empty database."""

    def make():
        name = f"library_{uuid.uuid4().hex}"
        if request.param == "sqlite":
            return file_url(tmp_path / f"{name}.sqlite")
        server = request.getfixturevalue("postgres")
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{server}/{name}"

    return make


@pytest.fixture
def url(new_url, monkeypatch):
    address = new_url()
    monkeypatch.setenv("FIRMLENS_LIBRARY_URL", address)
    return address


@pytest.fixture
def library(url):
    return Library(Database(url))
