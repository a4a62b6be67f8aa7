"""What default probability do the options alone imply?"""

from enum import StrEnum
from typing import Any

import dash
from dash import ALL, Input, Output, State, callback, ctx, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.implied_default import two_vols, whole_smile
from components.kit import blocks, forms
from components.kit.forms import part
from components.review.job import CHAIN_JOB, with_chain_result
from components.shell.session import Store
from pricing import Case


class Id(StrEnum):
    """The ids of the page's own components."""

    VIEW = "implied-view"
    CONTROLS = "implied-controls"
    BODY = "implied-body"


_VIEWS = {"carr": "Whole smile", "merton": "Two volatilities"}


def layout(**_query: str) -> Component:
    """Build the page: a switch between the two views, and the spaces that the chosen one fills."""
    view_switch = forms.segments(Id.VIEW, "View", _VIEWS, "carr", fullWidth=True, mb=10)
    return blocks.page([view_switch, html.Div(id=Id.CONTROLS)], [html.Div(id=Id.BODY, className="stack")])


@callback(
    Output(Id.CONTROLS, "children"),
    Output(Id.BODY, "children"),
    Input(Id.VIEW, "value"),
    Input(Store.OPENED, "data"),
    State(Store.CASE, "data"),
    State(Store.SETTINGS, "data"),
)
def build(view: str, opened: dict[str, Any], case_data: dict[str, Any], drafts: dict[str, Any]) -> tuple[Any, Any]:
    """Build the chosen view's controls and body for the open case."""
    case = Case.from_dict(case_data)
    if view == "merton":
        return two_vols.layout(case)
    return whole_smile.layout(case, opened["id"], drafts)


@callback(
    *forms.outcome_outputs(whole_smile.RESULTS, whole_smile.NOTICE, whole_smile.FORM),
    Input(part("box", whole_smile.FORM, ALL), "value"),
    Input(whole_smile.TAILS_JOB.result, "data"),
    Input(CHAIN_JOB.result, "data"),
    State(CHAIN_JOB.running, "data"),
    State(Store.CASE, "data"),
    State(Store.OPENED, "data"),
)
def redraw(
    box_values: list,
    last_tails: Any,
    last_chain_fit: Any,
    is_fitting: bool | None,
    case_data: dict[str, Any],
    opened: dict[str, Any],
) -> tuple[Any, ...]:
    """Read the whole smile again, when a box changes or a job's result arrives."""
    if not box_values:
        raise PreventUpdate
    case = with_chain_result(Case.from_dict(case_data), last_chain_fit, is_fitting)
    boxes = forms.by_name(ctx.inputs_list[0])
    whole_smile.remember(case, opened["id"], boxes)
    return whole_smile.outcome(case, boxes, last_tails)


dash.register_page(
    __name__,
    path="/implied-default",
    name="Implied default",
    title="Implied default · Firmlens",
    group="Models",
    order=4,
    layout=layout,
)
