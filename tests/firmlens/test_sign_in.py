import pytest
from werkzeug.test import Client
from werkzeug.wrappers import Request, Response

from firmlens import guards, sign_in
from firmlens.library import local_author


@pytest.fixture
def client():
    """The guards, in front of an app that answers with the author's name."""
    return Client(guards.guarded(Request.application(lambda request: Response(request.remote_user)), ""))


@pytest.fixture
def password(monkeypatch):
    monkeypatch.setenv("FIRMLENS_USER", "risk")
    monkeypatch.setenv("FIRMLENS_PASSWORD", "right")


def test_repeated_wrong_passwords_wait_ever_longer_and_hold_up_no_other_address(client, password, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(sign_in.time, "monotonic", lambda: clock[0])

    def attempt(word, address="127.0.0.1"):
        return client.get("/", auth=("risk", word), environ_base={"REMOTE_ADDR": address})

    assert [attempt("wrong").status_code for _ in range(6)] == [401] * 5 + [429]
    assert attempt("right").status_code == 429
    assert attempt("right", "127.0.0.2").status_code == 200
    waits = []
    for _ in range(8):
        clock[0] += 60
        attempt("wrong")
        waits.append(int(attempt("wrong").headers["Retry-After"]))
    assert waits == [2, 4, 8, 16, 32, 60, 60, 60]
    clock[0] += 60
    assert attempt("right").status_code == 200


def test_the_proxys_name_for_the_author_is_trusted_only_behind_the_proxy(client, monkeypatch):
    named = {"X-Forwarded-User": "Zoë".encode().decode("latin-1")}
    assert client.get("/", headers=named).text == local_author()
    monkeypatch.setenv("FIRMLENS_BEHIND_PROXY", "1")
    assert (client.get("/", headers=named).text, client.get("/").text) == ("Zoë", "unknown")


def test_the_signed_in_name_is_the_author(client, password):
    assert client.get("/", auth=("risk", "right"), headers={"X-Forwarded-User": "Mallory"}).text == "risk"
