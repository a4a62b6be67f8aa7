"""One move of a slider, from the HTTP request to the serialised response with its four charts."""

from collections.abc import Callable, Iterator
from itertools import count

from app import server
from benchmarks.row import Row
from pricing import Case
from pricing.analysis.default_fit import starting_model
from pricing.models import MODELS, Model
from tests.wire import slider_moves

_TARGETS = {"borland": 0.1, **dict.fromkeys(("carr", "bachelier", "leland", "leland-toft"), 0.04)}


def _slider_move(kind: type[Model], case: Case) -> Callable[[], None]:
    model, client, steps = starting_model(kind, case), server.test_client(), count(1)
    body = slider_moves(client.get("/_dash-dependencies").json, model, case)

    def move() -> None:
        """Every move is to a new value, so that no cache can answer."""
        response = client.post(
            "/_dash-update-component", json=body(1e-3 * next(steps)), headers={"Accept-Encoding": "gzip"}
        )
        assert response.status_code == 200 and len(response.data) > 2000, response.data[:500]

    return move


def rows() -> Iterator[Row]:
    case = Case.example("gm-2011-04-18")
    for key, kind in MODELS.items():
        yield Row(f"Explorer callback, {key}", _slider_move(kind, case), _TARGETS.get(key, 0.03), 50)
