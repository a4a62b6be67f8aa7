"""What the environment says of how to serve."""

import math
import os
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import Self

from pricing import InputError

BEHIND_PROXY = "FIRMLENS_BEHIND_PROXY"

_DEFAULT_JOB_SECONDS = 300


def as_address(host: str) -> IPv4Address | IPv6Address | None:
    """Read a host as an IP address, or give None for a name. An IPv4 address wrapped in IPv6 is unwrapped."""
    try:
        address = ip_address(host)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def is_loopback(host: str) -> bool:
    """Tell whether an address or a name stands for this machine alone."""
    address = as_address(host)
    if address is None:
        return host.lower() == "localhost"
    return address.is_loopback


def _positive(name: str, default: float) -> float:
    """Read a positive number from an environment variable."""
    text = os.environ.get(name)
    if not text:
        return float(default)
    refusal = f"{name} is {text!r}, but must be a number above 0 and at most a million."
    try:
        value = float(text)
    except ValueError:
        raise InputError(refusal) from None
    if not 0 < value <= 1e6:
        raise InputError(refusal)
    return value


@dataclass(frozen=True)
class Settings:
    """Who may reach the server, and how its jobs run. Each setting comes from an environment variable."""

    sign_in: bytes = field(repr=False)
    """user:password, or empty."""
    behind_proxy: bool
    user_header: str
    """The header in which a proxy names its user."""
    hosts: frozenset[str]
    broker_url: str = field(repr=False)
    job_seconds: float
    max_jobs: int

    @classmethod
    def read(cls) -> Self:
        """Read the settings from the environment. Raises InputError for one that cannot be used."""
        user = os.environ.get("FIRMLENS_USER", "")
        password = os.environ.get("FIRMLENS_PASSWORD", "")
        if bool(user) != bool(password) or ":" in user:
            raise InputError("Set both FIRMLENS_USER, with no colon in it, and FIRMLENS_PASSWORD, or neither.")
        hosts = os.environ.get("FIRMLENS_HOSTS", "").lower().replace(",", " ").split()
        default_max_jobs = max(os.cpu_count() or 1, 2)
        return cls(
            sign_in=os.fsencode(f"{user}:{password}") if user else b"",
            behind_proxy=os.environ.get(BEHIND_PROXY, "").lower() in ("1", "true", "yes"),
            user_header=os.environ.get("FIRMLENS_USER_HEADER") or "X-Forwarded-User",
            hosts=frozenset(hosts),
            broker_url=os.environ.get("FIRMLENS_BROKER_URL", ""),
            job_seconds=_positive("FIRMLENS_JOB_SECONDS", _DEFAULT_JOB_SECONDS),
            max_jobs=math.ceil(_positive("FIRMLENS_MAX_JOBS", default_max_jobs)),
        )

    def check_reach(self, host: str) -> None:
        """Raise InputError unless the server may listen on this address, or answer a client there."""
        if not (self.sign_in or self.behind_proxy or is_loopback(host)):
            raise InputError(
                "Firmlens has no sign-in, so it serves this machine only. Set FIRMLENS_USER and FIRMLENS_PASSWORD, or "
                f"pass --behind-proxy (or set {BEHIND_PROXY}=1) if a proxy signs users in."
            )
