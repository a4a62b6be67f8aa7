"""A firm as the explorer's stores hold it, and back."""

from typing import Any

from pricing import Case
from pricing.analysis.model_choice import BestFirm, best_firm
from pricing.analysis.model_curves import Backdrop
from pricing.models import Model, StructuralModel, model_class

StoredFirm = dict[str, Any]
"""JSON with the key of a `model` and the `values` of its parameters."""
Context = dict[str, Any]
"""A stored firm with its `backdrop`, and any firm with assets `beside` it: all that a redraw needs but the boxes."""


def store(model: Model) -> StoredFirm:
    """Turn a firm into JSON for a store."""
    return {"model": model.key, "values": model.values()}


def context_of(model: Model, case: Case) -> Context:
    """Turn a firm, and what its charts need of the case, into JSON for the context store."""
    context = store(model) | {"backdrop": Backdrop.of(case).to_dict()}
    if not isinstance(model, StructuralModel):
        beside = best_firm(case)
        context["beside"] = store(beside.model) | {"origin": beside.origin}
    return context


def firm_beside(context: Context, backdrop: Backdrop) -> BestFirm | None:
    """Rebuild the firm with assets that a context holds for a model that has none."""
    if "beside" not in context:
        return None
    firm = restore(context["beside"], backdrop)
    assert isinstance(firm, StructuralModel)
    return BestFirm(firm, str(context["beside"]["origin"]))


def restore(stored: StoredFirm, backdrop: Backdrop) -> Model:
    """Rebuild a stored firm against a backdrop."""
    return backdrop.model(model_class(stored["model"]), stored["values"])


def backdrop_in(context: Context) -> Backdrop:
    """Rebuild the backdrop that a context holds."""
    return Backdrop.from_dict(context["backdrop"])


def last_good(current: StoredFirm | None, context: Context) -> tuple[Any, Backdrop]:
    """Return the last firm drawn, with its backdrop. If this model has drawn none, it is the form's first firm."""
    backdrop = backdrop_in(context)
    if current and current["model"] == context["model"]:
        return restore(current, backdrop), backdrop
    return restore(context, backdrop), backdrop
