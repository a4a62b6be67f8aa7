"""Seeded searches for faults. `FIRMLENS_EXAMPLES=20` makes each twenty times as long."""

import os

from hypothesis import HealthCheck, settings

LENGTH = int(os.environ.get("FIRMLENS_EXAMPLES", "1"))


def seeded(examples):
    return settings(
        max_examples=examples * LENGTH,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
