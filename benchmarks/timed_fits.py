"""Times the fits to GM as a job makes them, and prints the seconds as JSON. It also runs in the first release."""

import json
from collections.abc import Callable
from contextlib import nullcontext
from time import perf_counter
from unittest.mock import patch

import firmlens  # noqa: F401  (it keeps BLAS to one thread)

# isort: split
from pricing import Case, calibrate
from pricing.analysis.review import comparison
from pricing.models import MODELS

try:
    from pricing.numerics.parallel import every_core
except ImportError:  # the first release used one core
    every_core = nullcontext

_LATER_MODELS = {"bates", "creditgrades", "at1p"}


def _seconds(work: Callable[..., object], *arguments: object) -> float:
    start = perf_counter()
    with every_core():
        work(*arguments)
    return perf_counter() - start


def _compare_first_models(case: Case) -> None:
    """Compare as the first release did: without the later models, and without Bates's fit to the chain."""
    first_models = {key: model for key, model in MODELS.items() if key not in _LATER_MODELS}
    with patch.multiple(
        comparison, MODELS=first_models, with_chain_fit=lambda case: case, possible_leads=lambda _: set()
    ):
        comparison.compared(case)


gm = Case.example("gm-2011-04-18")
comparison.compared(gm)  # to warm up
times = {"every_model": _seconds(comparison.compared, gm), "borland": _seconds(calibrate, "borland", gm)}
if MODELS.keys() >= _LATER_MODELS:
    times["first_models"] = _seconds(_compare_first_models, gm)
print(json.dumps(times))
