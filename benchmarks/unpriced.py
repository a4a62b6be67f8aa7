"""The explorer with no pricing, and with Dash's whole redraw: for each model it sends two sets of charts in turn."""

import sys
from collections import defaultdict
from typing import Any

from app import server
from firmlens import cli
from pages import explore

_priced_results = explore._results
_results_by_model: dict[str, list[dict[str, Any]]] = defaultdict(list)


def _turn_about(model: Any, *rest: Any) -> dict[str, Any]:
    """Price a model's first two requests, and from then on answer with the older of those two results."""
    kept = _results_by_model[model.key]
    results = _priced_results(model, *rest) if len(kept) < 2 else kept.pop(0)
    kept.append(results)
    return results


explore._results = _turn_about
explore._as_a_move = dict
sys.exit(cli.main(application=server))
