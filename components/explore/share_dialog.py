"""The dialog in which the user describes the share, and the firm behind it is solved for."""

from typing import Any

import dash_mantine_components as dmc
from dash import html, set_props
from dash.development.base_component import Component

from components.explore import firm_form
from components.explore.ids import Id
from components.explore.stored_firm import Context
from components.kit import forms
from pricing import InputError
from pricing.models import StructuralModel


def layout() -> Component:
    """Build the dialog, closed. Its fields are added each time it opens."""
    return dmc.Modal(
        [html.Div(id=Id.SHARE), dmc.Button("Find the firm", id=Id.SHARE_FILL, mt="sm", fullWidth=True)],
        id=Id.SHARE_DIALOG,
        title="Describe the share, and the firm follows",
        size="sm",
        closeButtonProps={"aria-label": "Close"},
    )


def fields(model: StructuralModel) -> list[Component]:
    """Build a field for each feature of the share, filled with what this firm gives."""
    share_fields = []
    for quantity in model.share_side:
        feature = getattr(model, quantity.name)
        share_fields.append(forms.field(Id.SHARE, quantity, forms.rounded(quantity, feature()), debounce=False))
    return share_fields


def submit(model: StructuralModel, context: Context, boxes: dict[str, Any]) -> dict[str, str]:
    """Move the explorer to the firm behind the share described, and close the dialog. Call it from a callback.

    Returns a message for each box at fault. If there is one, nothing has changed.
    """
    features, errors = forms.read(model.share_side, boxes)
    if errors:
        return errors
    try:
        solved = model.with_share(**features)
    except InputError as error:
        # An error about something that has no box here is shown under the last box.
        box_at_fault = error.field if error.field in features else model.share_side[-1].name
        return {box_at_fault: error.plain}
    firm_form.start_from(solved, context)
    set_props(Id.SHARE_DIALOG, {"opened": False})
    return {}
