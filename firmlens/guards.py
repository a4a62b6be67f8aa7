"""What every request passes before it reaches the app, and the headers that every answer carries."""

import base64
import hashlib
import hmac
import io
import re
import threading
from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import urlsplit

from werkzeug.wrappers import Request, Response

from firmlens.settings import Settings, as_address, is_loopback
from pricing import InputError
from pricing.readers.sheets import BROWSER_LIMITS

Wsgi = Callable[..., Iterable[bytes]]

MAX_REQUEST = (3 * BROWSER_LIMITS.megabytes + 5) * 1_000_000  # two uploads as base64, and the tab's cases
_MOST_VALUES = 2_000_000  # each takes far more memory parsed than sent
_POLICY = (
    "default-src 'self'; script-src 'self' {}; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "font-src 'self' data:; object-src 'none'; base-uri 'self'; frame-ancestors 'none'"
)


def content_policy(page: str) -> str:
    """The policy that lets this page's own inline scripts run, and no others."""
    scripts = re.findall(r"<script(?![^>]*(?:src=|application/json))[^>]*>(.*?)</script>", page, re.DOTALL)
    digests = (base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts)
    return _POLICY.format(" ".join(f"'sha256-{digest}'" for digest in digests))


def _name(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""


def _signed_in(header: str, expected: bytes) -> bool:
    scheme, _, token = header.partition(" ")
    return scheme.lower() == "basic" and hmac.compare_digest(token.strip().encode(), base64.b64encode(expected))


def _refusal(request: Request, settings: Settings) -> Response | None:
    """A name that someone else controls could point here, so only addresses and listed names are served."""
    host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
    name = _name(f"//{host}")
    if not (is_loopback(name) or as_address(name) or name in settings.hosts):
        return Response("This host name is not served. Add it to FIRMLENS_HOSTS.", 400)
    if (
        origin is not None
        and origin.partition("://")[2].lower() != host.lower()
        and _name(origin) not in settings.hosts
    ):
        return Response("Requests from other sites are refused.", 403)
    try:
        settings.check_reach(request.remote_addr or "localhost")  # a Unix socket has no address
    except InputError as error:
        return Response(str(error), 403)
    if settings.sign_in and not _signed_in(request.headers.get("Authorization", ""), settings.sign_in):
        return Response(
            "Sign in to use Firmlens.", 401, {"WWW-Authenticate": 'Basic realm="Firmlens", charset="UTF-8"'}
        )
    return None


def _buffered(request: Request) -> Response | None:
    """Takes in the whole body first, so that a slow client holds up nobody else."""
    if (request.content_length or 0) > MAX_REQUEST or len(body := request.stream.read(MAX_REQUEST + 1)) > MAX_REQUEST:
        return Response(f"A request may hold {MAX_REQUEST // 1_000_000} MB at most.", 413)
    if body.count(b",") > _MOST_VALUES:
        return Response(f"A request may hold {_MOST_VALUES:,} values at most.", 413)
    request.environ.update({"wsgi.input": io.BytesIO(body), "CONTENT_LENGTH": str(len(body))})
    return None


def guarded(application: Wsgi, policy: str) -> Wsgi:
    """The app behind the guards, answering one request at a time in each process.

    A job is forked from the process that took its request, and would inherit, for ever, any lock that another
    thread held at that moment. Little is lost: Python threads cannot compute side by side anyway.
    """
    turn = threading.Lock()
    safety = [
        ("Content-Security-Policy", policy),
        ("X-Content-Type-Options", "nosniff"),
        ("Referrer-Policy", "same-origin"),
    ]

    def answer(environ: dict[str, Any], start_response: Callable[..., Any]) -> Iterable[bytes]:
        def start(status: str, headers: list[tuple[str, str]], *rest: Any) -> Any:
            return start_response(status, headers + safety, *rest)

        request = Request(environ, populate_request=False)
        if environ.get("PATH_INFO") == "/healthz":
            return Response("OK")(environ, start)
        if refusal := _refusal(request, Settings.read()) or _buffered(request):
            return refusal(environ, start)
        for header in ("HTTP_AUTHORIZATION", "HTTP_COOKIE"):  # Dash would hand them to jobs, and so to the broker
            environ.pop(header, None)
        with turn:
            return application(environ, start)

    return answer
