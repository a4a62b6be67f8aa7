"""Requests go to the app in this process, so nothing here opens a socket."""

import base64
import hashlib
import re

import dash
import pytest

from app import server
from firmlens import commands, guards
from firmlens.cli import main
from pricing import Case
from pricing.models import Barone
from tests.wire import callback_body, slider_moves

CALLBACK, GM = "/_dash-update-component", Case.example("gm-2011-04-18")


@pytest.fixture
def client():
    return server.test_client()


@pytest.fixture
def sign_in(monkeypatch):
    monkeypatch.setenv("FIRMLENS_USER", "ana")
    monkeypatch.setenv("FIRMLENS_PASSWORD", "pä:ss")


def basic(text):
    return {"Authorization": f"Basic {base64.b64encode(text.encode()).decode()}"}


def test_every_route_but_the_probe_needs_the_password(client, sign_in):
    routes = [re.sub("<.*?>", "x", rule.rule) for rule in server.url_map.iter_rules()]
    for route in (*routes, *(page["path"] for page in dash.page_registry.values()), "/healthz/x", "/assets/style.css"):
        for method in ("GET", "POST", "OPTIONS"):
            assert client.open(route, method=method).status_code == 401, route
    for wrong in (basic("ana:pass"), basic("bob:pä:ss"), {"Authorization": "Basic é"}, {"Authorization": "Bearer x"}):
        assert client.get("/", headers=wrong).status_code == 401
    assert client.get("/healthz").status_code == client.get("/", headers=basic("ana:pä:ss")).status_code == 200


def test_listening_beyond_loopback_needs_a_sign_in_or_the_flag(monkeypatch, capsys):
    served = []
    monkeypatch.setattr(commands.server, "serve", lambda _, host, *__: served.append(host))
    monkeypatch.setenv("FIRMLENS_BEHIND_PROXY", "")
    assert [main(["--host", host], object()) for host in ("0.0.0.0", "::", "", "::1", "localhost")] == [1, 1, 1, 0, 0]
    assert "FIRMLENS_PASSWORD" in capsys.readouterr().err
    monkeypatch.setenv("FIRMLENS_USER", "ana")
    assert main([], object()) == 1  # half a sign-in is a mistake, not an open door
    monkeypatch.setenv("FIRMLENS_PASSWORD", "secret")
    assert main(["--host", "0.0.0.0"], object()) == 0
    monkeypatch.setenv("FIRMLENS_USER", "")
    monkeypatch.setenv("FIRMLENS_PASSWORD", "")
    assert main(["--host", "::", "--behind-proxy"], object()) == 0
    assert served == ["::1", "localhost", "0.0.0.0", "::"]


def test_under_another_server_a_distant_client_is_still_refused(client, monkeypatch):
    distant = {"REMOTE_ADDR": "192.0.2.7"}
    assert client.get("/", environ_base=distant).status_code == 403
    monkeypatch.setenv("FIRMLENS_BEHIND_PROXY", "1")
    assert client.get("/", environ_base=distant).status_code == 200


@pytest.mark.parametrize(
    ("host", "origin", "status"),
    [
        ("localhost:8050", "http://localhost:8050", 200),
        ("[::1]:8050", None, 200),
        ("risk.example", "https://risk.example", 200),
        ("127.0.0.1:8050", "https://risk.example", 200),
        ("other.example", None, 400),
        ("localhost.other.example", None, 400),
        ("localhost:8050", "http://localhost:9000", 403),
        ("localhost:8050", "https://other.example", 403),
        ("localhost:8050", "null", 403),
    ],
)
def test_host_and_origin(client, monkeypatch, host, origin, status):
    monkeypatch.setenv("FIRMLENS_HOSTS", "Risk.example, spare.example")
    assert client.get("/", headers={"Host": host} | ({"Origin": origin} if origin else {})).status_code == status


def test_the_policy_allows_just_the_pages_own_scripts(client):
    page = client.get("/explore")
    allowed = re.search("script-src 'self' (.*?);", page.headers["Content-Security-Policy"])[1]
    scripts = re.findall(r'<script(?: id="_dash-renderer"[^>]*)?>(.*?)</script>', page.text, re.S)
    assert scripts and allowed.split() == [
        f"'sha256-{base64.b64encode(hashlib.sha256(s.encode()).digest()).decode()}'" for s in scripts
    ]
    assert "frame-ancestors 'none'" in page.headers["Content-Security-Policy"]


def test_a_request_that_is_too_large_is_refused(client, monkeypatch):
    assert client.post(CALLBACK, data="[" + "0," * 2_000_001 + "0]").status_code == 413
    monkeypatch.setattr(guards, "MAX_REQUEST", 100)
    assert client.post(CALLBACK, data="x" * 101).status_code == 413
    unmeasured = {"CONTENT_LENGTH": "", "wsgi.input_terminated": True}
    assert client.post(CALLBACK, data="x" * 101, environ_overrides=unmeasured).status_code == 413


def test_a_fault_shows_no_traceback_and_logs_no_input(client, caplog, capsys):
    callbacks = client.get("/_dash-dependencies").json
    moved = slider_moves(callbacks, Barone(), GM)(0)
    moved["inputs"][2]["value"] = "Confidential"
    for body in ({"output": "Confidential.data", "outputs": {}, "inputs": []}, moved):
        answer = client.post(CALLBACK, json=body)
        assert "Traceback" not in answer.text and "Confidential" not in answer.text
    assert "a fault of its own" in answer.text
    assert "KeyError" in caplog.text
    assert "Confidential" not in caplog.text + "".join(capsys.readouterr())


@pytest.mark.parametrize(
    ("output", "values", "message"),
    [
        (
            "stress-model.value",
            {"case": GM.to_dict() | {"cds": [{"tenor": t + 1, "spread": 0.01} for t in range(41)]}},
            "at most 40",
        ),
        ("stress-model.value", {"case": GM.to_dict() | {"share_price": -1}}, "Share price is"),
        ("watchlist-model.value", {"watchlist": {"settings": {"horizon": 1e6}}}, "Horizon is"),
        ("watchlist-files.children", {"watchlist": {}, "watchlist-prices-kept": [{}] * 101}, "the limit is 100"),
    ],
)
def test_what_the_browser_sends_is_checked(client, output, values, message):
    body = callback_body(client.get("/_dash-dependencies").json, output, values)
    assert (
        message
        in client.post(CALLBACK, json=body).json["sideUpdate"]["notifications"]["sendNotifications"][0]["message"]
    )
