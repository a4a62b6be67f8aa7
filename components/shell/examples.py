"""The examples as the dashboard opens them: with every model already fitted, so that no page waits.

The fits are kept beside this file. `python -m components.shell.examples` makes them again, which is needed after any
change to a model, a search or an example. A test fails if they have gone stale.
"""

import json
from functools import cache
from pathlib import Path

from pricing import Case
from pricing.analysis.review.comparison import compared
from pricing.market.case import EXAMPLES

_FOLDER = Path(__file__).parent / "example_fits"
_FIELDS = ("fits", "chain_fits", "comparison")


@cache
def fitted_example(name: str) -> Case:
    """Return an example with its fits."""
    example = Case.example(name)
    fits = json.loads((_FOLDER / f"{name}.json").read_text(encoding="utf-8"))
    return example.replace(**fits)


def _fit_again() -> None:
    for name in EXAMPLES:
        fitted = compared(Case.example(name)).to_dict()
        fits = {field: fitted[field] for field in _FIELDS if field in fitted}
        (_FOLDER / f"{name}.json").write_text(json.dumps(fits, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    _fit_again()
