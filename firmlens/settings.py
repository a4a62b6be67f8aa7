"""What the environment says of how to serve."""

import math
import os
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import Self

from pricing import InputError

BEHIND_PROXY = "FIRMLENS_BEHIND_PROXY"


def as_address(host: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(host)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def is_loopback(host: str) -> bool:
    return address.is_loopback if (address := as_address(host)) else host.lower() == "localhost"


def _positive(name: str, default: float) -> float:
    try:
        if 0 < (value := float(os.environ.get(name) or default)) <= 1e6:
            return value
    except ValueError:
        pass
    raise InputError(f"{name} is {os.environ[name]!r}, but must be a number above 0 and at most a million.")


@dataclass(frozen=True)
class Settings:
    sign_in: bytes = field(repr=False)
    """user:password, or empty."""
    behind_proxy: bool
    hosts: frozenset[str]
    broker_url: str = field(repr=False)
    job_seconds: float
    max_jobs: int

    @classmethod
    def read(cls) -> Self:
        user, password = (os.environ.get(f"FIRMLENS_{name}", "") for name in ("USER", "PASSWORD"))
        if bool(user) != bool(password) or ":" in user:
            raise InputError("Set both FIRMLENS_USER, with no colon in it, and FIRMLENS_PASSWORD, or neither.")
        return cls(
            sign_in=os.fsencode(f"{user}:{password}") if user else b"",
            behind_proxy=os.environ.get(BEHIND_PROXY, "").lower() in ("1", "true", "yes"),
            hosts=frozenset(os.environ.get("FIRMLENS_HOSTS", "").lower().replace(",", " ").split()),
            broker_url=os.environ.get("FIRMLENS_BROKER_URL", ""),
            job_seconds=_positive("FIRMLENS_JOB_SECONDS", 300),
            max_jobs=math.ceil(_positive("FIRMLENS_MAX_JOBS", max(os.cpu_count() or 1, 2))),
        )

    def check_reach(self, host: str) -> None:
        """Whether to listen on this address, or to answer a client there."""
        if not (self.sign_in or self.behind_proxy or is_loopback(host)):
            raise InputError(
                "Firmlens has no sign-in, so it serves this machine only. Set FIRMLENS_USER and FIRMLENS_PASSWORD, or "
                f"pass --behind-proxy (or set {BEHIND_PROXY}=1) if a proxy signs users in."
            )
