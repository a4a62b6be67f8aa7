"""Seeded searches for faults. `FIRMLENS_EXAMPLES=20` makes each twenty times as long."""

import os

from hypothesis import HealthCheck, settings


def seeded(examples):
    count = examples * int(os.environ.get("FIRMLENS_EXAMPLES", "1"))
    return settings(
        max_examples=count, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )
