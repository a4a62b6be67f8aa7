"""A firm as the explorer's stores hold it, and back."""

from typing import Any

from pricing.analysis.model_curves import Backdrop
from pricing.models import Model, model_class

StoredFirm = dict[str, Any]
"""JSON with the key of a `model` and the `values` of its parameters."""
Context = dict[str, Any]
"""A stored firm with its `backdrop`: all that a redraw needs beside the text in the boxes."""


def store(model: Model) -> StoredFirm:
    """Turn a firm into JSON for a store."""
    return {"model": model.key, "values": model.values()}


def store_with_backdrop(model: Model, backdrop: Backdrop) -> Context:
    """Turn a firm and its backdrop into JSON for the context store."""
    return store(model) | {"backdrop": backdrop.to_dict()}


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
