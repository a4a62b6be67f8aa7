"""Estimation from the share's history."""

from collections.abc import Iterator
from functools import partial

from benchmarks.row import Row
from pricing import Case, estimate
from pricing.analysis.estimation.simulation_study import SCENARIOS, run_study


def rows() -> Iterator[Row]:
    case = Case.example("simulated-2024-06-28")
    year = case.replace(history=case.history[-250:])
    for model in ("reneby", "merton"):
        yield Row(f"Estimate {model} on 250 days, with standard errors", partial(estimate, year, model), 0.025, 50)
    yield Row("Simulation study of 1,000 paths", partial(run_study, SCENARIOS["Base case"]), 10.0, 3, megabytes=500)
