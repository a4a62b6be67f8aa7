"""Estimation from the share's history."""

from collections.abc import Iterator
from functools import partial

from benchmarks.row import Row
from pricing import Case, estimate
from pricing.analysis.estimation.simulation_study import SCENARIOS, run_study


def rows() -> Iterator[Row]:
    """List the estimates to time, and the simulation study."""
    case = Case.example("simulated-2024-06-28")
    year = case.replace(history=case.history[-250:])
    for model in ("reneby", "merton"):
        name = f"Estimate {model} on 250 days, with standard errors"
        yield Row(name, partial(estimate, year, model), target=0.025, repeats=50)
    study = partial(run_study, SCENARIOS["Base case"])
    yield Row("Simulation study of 1,000 paths", study, target=10.0, repeats=3, megabytes=500)
