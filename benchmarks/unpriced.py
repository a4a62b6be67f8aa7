"""The dashboard with the explorer's pricing taken out: for each model it sends two sets of charts, turn about."""

import sys
from collections import defaultdict
from typing import Any

from app import server
from firmlens import cli
from pages import explore

_priced, _kept = explore._results, defaultdict[str, list[dict[str, Any]]](list)


def _turn_about(model: Any, *rest: Any) -> dict[str, Any]:
    kept = _kept[model.key]
    kept.append(_priced(model, *rest) if len(kept) < 2 else kept.pop(0))
    return kept[-1]


explore._results = _turn_about
sys.exit(cli.main(application=server))
