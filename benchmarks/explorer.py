"""One move of a slider, from the HTTP request to the serialised response with its four charts."""

from collections.abc import Callable, Iterator
from itertools import count

from app import server
from benchmarks.row import Row
from pricing import Case
from pricing.analysis.default_fit import starting_model
from pricing.models import MODELS, Model
from tests.wire import slider_moves

_USUAL_TARGET = 0.03  # seconds
_TARGETS = {"borland": 0.1, "carr": 0.04, "bachelier": 0.04, "leland": 0.04, "leland-toft": 0.04}
_LEAST_ANSWER = 2000  # bytes; a shorter answer holds no charts


def _slider_move(model_class: type[Model], case: Case) -> Callable[[], None]:
    model = starting_model(model_class, case)
    client = server.test_client()
    callbacks = client.get("/_dash-dependencies").json
    request_body = slider_moves(callbacks, model, case)
    steps = count(1)

    def move() -> None:
        """Move the slider to a new value, so that no cache can answer."""
        body = request_body(1e-3 * next(steps))
        response = client.post("/_dash-update-component", json=body, headers={"Accept-Encoding": "gzip"})
        assert response.status_code == 200 and len(response.data) > _LEAST_ANSWER, response.data[:500]

    return move


def rows() -> Iterator[Row]:
    """List a slider's move for each model."""
    case = Case.example("gm-2011-04-18")
    for key, model_class in MODELS.items():
        target = _TARGETS.get(key, _USUAL_TARGET)
        yield Row(f"Explorer callback, {key}", _slider_move(model_class, case), target, repeats=50)
