"""What if the share falls, volatility jumps or debt grows?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, forms
from components.kit.forms import part
from components.review import job, stress_cards, stress_form
from components.review.review import Review
from components.shell import session
from components.shell.session import Store
from pricing import Case
from pricing.analysis.review.comparison import is_current
from pricing.analysis.stress import PRESETS
from pricing.market.settings import Shock


class Id(StrEnum):
    """The ids of the page's components."""

    MODEL = "stress-model"
    FORM = "stress-form"
    NOTICE = "stress-notice"
    RESULTS = "stress-results"


def layout(**_: str) -> Component:
    """Lay out the page."""
    presets = [dmc.Button(name, id=part("preset", Id.FORM, name), variant="default") for name in (*PRESETS, "No shock")]
    about_position = ["The CDS position is the ticket on ", dcc.Link("Securities", href="/securities"), "."]
    controls = [
        forms.select(Id.MODEL, "Model", stress_form.sources(), size="sm"),
        html.Div(presets, className="buttons presets"),
        html.Div(id=Id.FORM),
        html.P(about_position, className="help"),
    ]
    results = [
        job.JOB.unfinished("The fit of the models", "Reload the page to run it again."),
        html.Div(id=Id.NOTICE, className="floating"),
        html.Div(id=Id.RESULTS, className="stack"),
    ]
    return blocks.page(controls, results)


@callback(
    Output(Id.MODEL, "value"), Output(Id.FORM, "children"), Input(Store.OPENED, "data"), State(Store.CASE, "data")
)
def build_form(_opened: Any, stored_case: dict[str, Any]) -> tuple[str, list[Component]]:
    """Show the open case's shock, and start fitting the models. Until they arrive, the elasticity answers."""
    case = Case.from_dict(stored_case)
    if not is_current(case):
        job.JOB.start()
    return stress_form.chosen_source(case.review), stress_form.layout(Id.FORM, case.review)


@callback(Input(part("preset", Id.FORM, ALL), "n_clicks"), prevent_initial_call=True)
def apply_preset(clicks: list[int | None]) -> None:
    """Move the sliders to the preset whose button was pressed."""
    if any(clicks):
        shock = PRESETS.get(ctx.triggered_id["name"], Shock())
        stress_form.set_shock(Id.FORM, shock)


@callback(
    *forms.outcome_outputs(Id.RESULTS, Id.NOTICE, Id.FORM),
    Input(part("box", Id.FORM, ALL), "value"),
    Input(Id.MODEL, "value"),
    Input(job.JOB.result, "data"),
    State(Store.CASE, "data"),
)
def show(
    boxes: list, source: str | None, comparison: dict[str, Any] | None, stored_case: dict[str, Any]
) -> tuple[Any, ...]:
    """Keep the form's shock in the case, and show its outcome."""
    if not boxes or not source:
        raise PreventUpdate
    case = job.with_comparison(Case.from_dict(stored_case), comparison)
    values, errors = stress_form.read(forms.by_name(ctx.inputs_list[0]))

    def draw(values: dict[str, float]) -> Any:
        if job.has_nothing_to_review(case):
            return job.nothing_to_review()
        updated_case = session.update(case, review=stress_form.applied(case.review, values, source))
        return stress_cards.cards(Review.of(updated_case))

    return forms.outcome(values, errors, draw)


dash.register_page(
    __name__, path="/stress", name="Stress", title="Stress · Firmlens", group="Review", order=8, layout=layout
)
