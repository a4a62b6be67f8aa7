"""What every request passes before it reaches the app, and the headers that every answer carries."""

import base64
import hashlib
import io
import re
import threading
from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import urlsplit

from werkzeug.wrappers import Request, Response

from firmlens import sign_in
from firmlens.settings import Settings, as_address, is_loopback
from pricing import InputError
from pricing.readers.limits import BROWSER_LIMITS

Wsgi = Callable[..., Iterable[bytes]]

TURN = threading.Lock()
"""Held by the one thread of a process that is working in the app."""

MAX_REQUEST = (3 * BROWSER_LIMITS.megabytes + 5) * 1_000_000  # two uploads as base64, and the open case
_MOST_VALUES = 2_000_000  # each takes far more memory parsed than sent
_POLICY = (
    "default-src 'self'; script-src 'self' {}; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "font-src 'self' data:; object-src 'none'; base-uri 'self'; frame-ancestors 'none'"
)
_INLINE_SCRIPT = re.compile(r"<script(?![^>]*(?:src=|application/json))[^>]*>(.*?)</script>", re.DOTALL)


def content_policy(page: str) -> str:
    """Return the Content-Security-Policy that lets this page's own inline scripts run, and no others."""
    hash_sources = [_hash_source(script) for script in _INLINE_SCRIPT.findall(page)]
    return _POLICY.format(" ".join(hash_sources))


def _hash_source(script: str) -> str:
    digest = hashlib.sha256(script.encode()).digest()
    return f"'sha256-{base64.b64encode(digest).decode()}'"


def _host_name(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""


def _is_served_host(request: Request, settings: Settings) -> bool:
    """Allow only addresses and listed names, since a name that someone else controls could point here."""
    host = request.headers.get("Host", "")
    name = _host_name(f"//{host}")
    return is_loopback(name) or as_address(name) is not None or name in settings.hosts


def _is_own_origin(request: Request, settings: Settings) -> bool:
    """Allow a request with no origin, or one from a page of this host or of a listed name."""
    origin = request.headers.get("Origin")
    if origin is None:
        return True
    _, _, origin_host = origin.partition("://")
    host = request.headers.get("Host", "")
    return origin_host.lower() == host.lower() or _host_name(origin) in settings.hosts


def _refusal(request: Request, settings: Settings) -> Response | None:
    """Return the answer to a request that may not reach the app, or None if it may."""
    if not _is_served_host(request, settings):
        return Response("This host name is not served. Add it to FIRMLENS_HOSTS.", 400)
    if not _is_own_origin(request, settings):
        return Response("Requests from other sites are refused.", 403)
    try:
        settings.check_reach(request.remote_addr or "localhost")  # a Unix socket has no address
    except InputError as error:
        return Response(str(error), 403)
    return None


def _too_large() -> Response:
    return Response(f"A request may hold {MAX_REQUEST // 1_000_000} MB at most.", 413)


def _buffer_body(request: Request) -> Response | None:
    """Take in the whole body, so that a slow client holds up nobody else. Returns a refusal if it is too large."""
    declared_length = request.content_length or 0
    if declared_length > MAX_REQUEST:
        return _too_large()
    body = request.stream.read(MAX_REQUEST + 1)
    if len(body) > MAX_REQUEST:
        return _too_large()
    if body.count(b",") > _MOST_VALUES:
        return Response(f"A request may hold {_MOST_VALUES:,} values at most.", 413)
    request.environ.update({"wsgi.input": io.BytesIO(body), "CONTENT_LENGTH": str(len(body))})
    return None


def guarded(application: Wsgi, policy: str) -> Wsgi:
    """Put the app behind the guards, where it answers one request at a time in each process.

    A job is forked from the process that took its request, and would inherit, for ever, any lock that another
    thread held at that moment. Little is lost: Python threads cannot compute side by side anyway.
    """
    wrong_passwords = sign_in.WrongPasswords()
    safety_headers = [
        ("Content-Security-Policy", policy),
        ("X-Content-Type-Options", "nosniff"),
        ("Referrer-Policy", "same-origin"),
    ]

    def answer(environ: dict[str, Any], start_response: Callable[..., Any]) -> Iterable[bytes]:
        def start(status: str, headers: list[tuple[str, str]], *rest: Any) -> Any:
            return start_response(status, headers + safety_headers, *rest)

        request = Request(environ, populate_request=False)
        if environ.get("PATH_INFO") == "/healthz":
            return Response("OK")(environ, start)
        settings = Settings.read()
        refusal = _refusal(request, settings) or sign_in.refusal(request, settings, wrong_passwords)
        refusal = refusal or _buffer_body(request)
        if refusal:
            return refusal(environ, start)
        environ["REMOTE_USER"] = sign_in.author(request, settings)
        for header in ("HTTP_AUTHORIZATION", "HTTP_COOKIE"):  # Dash would hand them to jobs, and so to the broker
            environ.pop(header, None)
        with TURN:
            return application(environ, start)

    return answer
