"""The explorer's sliders: building them for a firm, and telling what the user did to them."""

from typing import Any

from dash import ctx, html, set_props
from dash.development.base_component import Component

from components.explore import stored_firm
from components.explore.ids import Id
from components.explore.stored_firm import Context
from components.kit import forms, model_form
from components.kit.forms import part
from components.shell import session
from components.shell.session import Store
from pricing import Case
from pricing.analysis.calibration.fit_warnings import has_far_recovery
from pricing.analysis.calibration.targets import markets
from pricing.analysis.default_fit import Origin
from pricing.analysis.model_curves import Backdrop
from pricing.models import Model

_ORIGIN_CAUTIONS = {
    Origin.DEFAULTS: html.Span(
        "This model has no fit to the case, so it starts from an illustration.", className="flag"
    ),
    Origin.CDS: "Starts from a fit to the CDS alone, so the smile is a prediction.",
    Origin.OPTIONS: "Starts from a fit to the options alone, so the spreads are a prediction.",
}
"""What to say about where the first firm came from. The other origins need no caution."""


def caution(model: Model, origin: Origin, case: Case) -> Any:
    """Say what to know of where the first firm came from, if anything."""
    if origin is Origin.QUOTES and markets(case) == ("options",) and not model.links_share_to_credit:
        return "Options only cap default, so this closest fit may have little. Raise the hazard to see the smile move."
    if origin is Origin.QUOTES and markets(case) != ("options",) and has_far_recovery(model, case):
        return f"This fit does not keep the case's {case.recovery:.0%} recovery, so quote the overview's probability."
    return _ORIGIN_CAUTIONS.get(origin)


def sliders(model: Model, backdrop: Backdrop) -> list[Component]:
    """Build a slider for each of the firm's parameters, with money in steps that suit its share price."""
    share_price = model.equity() or backdrop.spot
    return model_form.layout(Id.FORM, model, share_price)


def start_from(model: Model, context: Context) -> None:
    """Rebuild the form around another firm, and remember that firm. Call it from a callback."""
    set_props(Id.FORM, {"children": sliders(model, stored_firm.backdrop_in(context))})
    set_props(Id.CONTEXT, {"data": context | stored_firm.store(model)})
    set_props(Id.BASIS, {"children": None})
    session.patch(Store.PARAMETERS, {model.key: model.values()})


def fill_preset(model_type: type[Model], preset: str) -> None:
    """Write a preset's values into their boxes. Call it from a callback."""
    for name, value in model_type.presets[preset].items():
        text = forms.on_screen(model_type.parameter(name), value)
        set_props(part("box", Id.FORM, name), {"value": text})


def belongs_to(model_type: type[Model], values: dict[str, Any], boxes: dict[str, Any]) -> bool:
    """Tell whether the boxes on screen are this firm's. Just after a change of model, they are still the last one's."""
    names = {entry.name for entry in model_form.entries(model_type, values)}
    return boxes.keys() == names


def edited_by_user(boxes: dict[str, Any]) -> bool:
    """Tell whether an edit set off the running callback. A form that was just built reports all its boxes at once."""
    # Only a box has a dict for its id.
    a_box_changed = any(isinstance(trigger, dict) for trigger in ctx.triggered_prop_ids.values())
    return a_box_changed and len(ctx.triggered) < len(boxes)
