"""Who a request comes from, and the wait that follows repeated wrong passwords."""

import base64
import hmac
import math
import os
import threading
import time
from typing import NamedTuple

from werkzeug.wrappers import Request, Response

from firmlens.library import local_author
from firmlens.settings import Settings

_FREE_TRIES = 5
_LONGEST_WAIT = 60  # seconds
_FORGOTTEN_AFTER = 900  # seconds with no wrong password
_MOST_CLIENTS = 10_000


class _Failures(NamedTuple):
    tries: int
    last: float


class WrongPasswords:
    """Counts each client's wrong passwords. From the fifth, each doubles the wait before another try is heard."""

    def __init__(self) -> None:
        self._by_client: dict[str, _Failures] = {}
        self._lock = threading.Lock()

    def wait(self, client: str) -> float:
        """Return the seconds that this client must still wait."""
        failures = self._by_client.get(client)
        if failures is None or failures.tries < _FREE_TRIES:
            return 0.0
        whole_wait = min(2 ** (failures.tries - _FREE_TRIES), _LONGEST_WAIT)
        return max(failures.last + whole_wait - time.monotonic(), 0.0)

    def count(self, client: str) -> None:
        """Note one more wrong password."""
        now = time.monotonic()
        with self._lock:
            before = self._by_client.pop(client, None)
            earlier_tries = before.tries if before and now - before.last < _FORGOTTEN_AFTER else 0
            self._by_client[client] = _Failures(earlier_tries + 1, now)
            if len(self._by_client) > _MOST_CLIENTS:
                del self._by_client[next(iter(self._by_client))]


def _client(request: Request, settings: Settings) -> str:
    """Return the client's address. Of a forwarded list, only the last is the proxy's own word."""
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.behind_proxy else ""
    return forwarded.rpartition(",")[2].strip()[:64] or request.remote_addr or ""


def refusal(request: Request, settings: Settings, wrong_passwords: WrongPasswords) -> Response | None:
    """Return the answer to a request that is not signed in, or None if it is or need not be."""
    if not settings.sign_in:
        return None
    challenge = Response(
        "Sign in to use Firmlens.", 401, {"WWW-Authenticate": 'Basic realm="Firmlens", charset="UTF-8"'}
    )
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "basic":
        return challenge

    client = _client(request, settings)
    wait = math.ceil(wrong_passwords.wait(client))
    if wait:  # the password is not looked at, so the answer tells a guesser nothing
        return Response(f"Too many wrong passwords. Try again in {wait} s.", 429, {"Retry-After": str(wait)})
    if hmac.compare_digest(token.strip().encode(), base64.b64encode(settings.sign_in)):
        return None
    wrong_passwords.count(client)
    return challenge


def author(request: Request, settings: Settings) -> str:
    """Return the name to save work under: the proxy's user, the signed-in one, or the one who runs the server."""
    proxy_user = request.headers.get(settings.user_header, "").strip() if settings.behind_proxy else ""
    if proxy_user:
        return proxy_user.encode("latin-1", "replace").decode(errors="replace")  # WSGI reads headers as Latin-1
    if settings.sign_in:
        return os.fsdecode(settings.sign_in.partition(b":")[0])
    return "unknown" if settings.behind_proxy else local_author()
