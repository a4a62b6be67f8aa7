"""One move of a slider, from the HTTP request to the serialised response with its four charts."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from app import server
from benchmarks.row import Row
from components import forms, model_form
from pages.explore import Id, form_and_context
from pricing import Case
from pricing.analysis.profile import Backdrop
from pricing.analysis.standard import starting_model
from pricing.models import MODELS, Model

_TARGETS = {"borland": 0.1, **dict.fromkeys(("carr", "bachelier", "leland", "leland-toft"), 0.04)}


def _slider_move(kind: type[Model], case: Case) -> Callable[[], None]:
    model, client, steps = starting_model(kind, case), server.test_client(), count(1)
    context = form_and_context(model, Backdrop.of(case))[1]
    callback = next(entry for entry in client.get("/_dash-dependencies").json if f"{Id.TERM}.figure" in entry["output"])
    names = {p.name: forms.rounded(p, value) for p, value in model_form.entries(kind, model.values()).items()}

    def wire(id: str, prop: str, values: dict[str, Any]) -> Any:
        if not id.startswith("{"):
            return {"id": id, "property": prop, "value": values.get(id)}
        role = "box" if prop == "value" else "error"
        return [{"id": forms.part(role, Id.FORM, name), "property": prop, "value": values.get(name)} for name in names]

    def move() -> None:
        """Every move is to a new value, so that no cache can answer."""
        values = {**names, Id.CONTEXT: context, Id.MEASURE: "spread"}
        name = next(name for name in names if name.startswith(kind.vol_parameter))
        values[name] = str(float(names[name]) * (1 + 1e-3 * next(steps)))
        body = {
            "output": callback["output"],
            "outputs": [wire(*output.rsplit(".", 1), {}) for output in callback["output"].strip(".").split("...")],
            "changedPropIds": [],
        }
        for side in ("inputs", "state"):
            body[side] = [wire(entry["id"], entry["property"], values) for entry in callback[side]]
        response = client.post("/_dash-update-component", json=body, headers={"Accept-Encoding": "gzip"})
        assert response.status_code == 200 and len(response.data) > 2000, response.data[:500]

    return move


def rows() -> Iterator[Row]:
    case = Case.example("gm-2011-04-18")
    for key, kind in MODELS.items():
        yield Row(f"Explorer callback, {key}", _slider_move(kind, case), _TARGETS.get(key, 0.03), 50)
