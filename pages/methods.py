"""What are the equations and limits, and why trust the code?"""

from enum import StrEnum

import dash
from dash import Input, Output, callback, html
from dash.development.base_component import Component

from components.kit import blocks, forms
from components.methods import backtest_view
from components.review import methods
from components.review.limits import LIMITS
from components.shell.model_picker import ModelPicker
from pricing.models import model_class


class Id(StrEnum):
    """The ids of the page's components."""

    VIEW = "methods-view"
    PICKER = "methods-picker"
    CONTROLS = "methods-controls"
    BODY = "methods-body"
    BUSY = "methods-busy"


PICKER = ModelPicker("methods")
_VIEWS = {"model": "The model", "validation": "Validation", "backtest": "Back-test"}


def layout(model: str | None = None, example: str | None = None, view: str = "", **_: str) -> Component:
    """Lay out the page. A link may name an `example`, the `model` and the `view` to start on."""
    first_view = view if view in _VIEWS else "model"
    main_limit, *other_limits = LIMITS
    controls = [
        forms.segments(Id.VIEW, "View", _VIEWS, first_view, fullWidth=True, mb=10),
        html.Div(PICKER.layout(model, example), id=Id.PICKER),
        html.Div(id=Id.CONTROLS),
        blocks.section(
            "For every model", html.B(main_limit), html.Div(blocks.sentences(other_limits), className="dim")
        ),
    ]
    results = [blocks.busy(Id.BUSY, "Computing the figures"), html.Div(id=Id.BODY, className="stack")]
    return blocks.page(controls, results)


@callback(
    Output(Id.BODY, "children"),
    Output(Id.CONTROLS, "children"),
    Output(Id.PICKER, "hidden"),
    Input(PICKER.id, "value"),
    Input(Id.VIEW, "value"),
    running=[(Output(Id.BUSY, "hidden"), False, True)],
)
def show(model_key: str, view: str) -> tuple[list[Component], list[Component], bool]:
    """Show the chosen model's description or its validation, or else the back-test, which has controls of its own."""
    if view == "backtest":
        return backtest_view.body(), backtest_view.controls(), True
    model_type = model_class(model_key)
    cards = methods.validation_cards(model_type) if view == "validation" else methods.description_cards(model_type)
    return cards, [], False


dash.register_page(
    __name__, path="/methods", name="Methods", title="Methods · Firmlens", group="Review", order=11, layout=layout
)
