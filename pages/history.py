"""What do the share's past prices say about assets and default?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.history import history_form, history_results, over_time, simulation_study
from components.history.history_form import FORM
from components.kit import blocks, forms, item_cards
from components.kit.forms import part
from components.review import timeline as timeline_items
from components.shell import session
from components.shell.examples import fitted_example
from components.shell.session import Store
from pricing import Case, InputError, estimate
from pricing.analysis.estimation.firm import estimable_models
from pricing.analysis.timeline import timeline
from pricing.market.case import COMPLETE


class Id(StrEnum):
    """The ids of the page's own components."""

    VIEW = "history-view"
    ASKED = "history-asked"
    CONTROLS = "history-controls"
    BODY = "history-body"
    MODEL = "history-model"
    EXPLORE = "history-explore"
    EXAMPLE = "history-example"
    NOTICE = "history-notice"
    RESULTS = "history-results"
    LOCATION = "history-location"


_VIEWS = {"estimate": "This firm", "days": "Over time", "study": "Simulation study"}


def layout(view: str = "", **_query: str) -> Component:
    """Build the page: a switch between the views, and the spaces that the chosen one fills. A link may name one."""
    view_switch = forms.segments(Id.VIEW, "View", _VIEWS, "", orientation="vertical", fullWidth=True, mb=10)
    controls = [view_switch, html.Div(id=Id.CONTROLS)]
    results = [html.Div(id=Id.BODY, className="stack"), dcc.Location(id=Id.LOCATION, refresh="callback-nav")]
    return blocks.page(controls, [*results, dcc.Store(Id.ASKED, data=view)])


@callback(Output(Id.VIEW, "value"), Input(Id.ASKED, "data"), State(Store.CASE, "data"))
def begin(asked: str, case_data: dict[str, Any]) -> str:
    """Open on the view that was asked for, or else day by day if the case has past CDS curves."""
    if asked in _VIEWS:
        return asked
    return "days" if case_data.get("cds_history") else "estimate"


def _estimate_layout(case: Case) -> tuple[list[Component], list[Component]]:
    """Build the controls and the body of the view of this firm."""
    models = {key: model_type.source for key, model_type in estimable_models().items()}
    chosen = case.estimation.model
    if chosen not in models:
        chosen = next(iter(models))
    controls = [
        forms.select(Id.MODEL, "Model", models, chosen, size="sm"),
        html.Div(dmc.Button("Open in the explorer", id=Id.EXPLORE, variant="default"), className="buttons"),
        html.Div(id=FORM),
    ]
    body = [html.Div(id=Id.NOTICE, className="floating"), html.Div(id=Id.RESULTS, className="stack")]
    return controls, body


def _stand_in(case: Case, view: str) -> tuple[list[Component], list[Component]]:
    """Show the view on the simulated example, for a case that has no past of its own."""
    example = fitted_example(COMPLETE)
    needs = "a few months of share prices, a share count and the debt"
    if view == "days":
        needs = "CDS curves or share prices over many days"
        results = item_cards.cards(timeline_items.items(timeline(example)))
    else:
        results = history_results.layout(estimate(example), example)
    words = f" {case.issuer} has no history here, so these figures are those of {example.issuer}."
    buttons = [
        dcc.Link(dmc.Button("Go to Data", tabIndex=-1, fullWidth=True), href="/data?tables=history"),
        dmc.Button("Open the simulated example", id=Id.EXAMPLE, variant="default"),
    ]
    controls = [html.P(f"For your own firm, add {needs}.", className="help"), html.Div(buttons, className="buttons")]
    return controls, [blocks.notice(html.B("This is a simulated example."), words, tone="info"), *results]


@callback(
    Output(Id.CONTROLS, "children"),
    Output(Id.BODY, "children"),
    Input(Id.VIEW, "value"),
    Input(Store.OPENED, "data"),
    State(Store.CASE, "data"),
    State(simulation_study.JOB.result, "data"),
)
def build(view: str, _opened: Any, case_data: dict[str, Any], last_study: dict[str, Any] | None) -> tuple[Any, Any]:
    """Build the chosen view's controls and body."""
    if view == "study":
        return simulation_study.layout(last_study)
    case = Case.from_dict(case_data)
    if view == "days" and (case.history or case.cds_history):
        return over_time.layout(case)
    if not case.history:
        return _stand_in(case, view)
    return _estimate_layout(case)


@callback(Input(Id.EXAMPLE, "n_clicks"), prevent_initial_call=True)
def open_example(clicks: int | None) -> None:
    """Open the simulated case, which has a history."""
    if clicks:
        session.restore_example(COMPLETE)


@callback(Output(FORM, "children"), Input(Id.MODEL, "value"), State(Store.CASE, "data"))
def build_form(model_key: str, case_data: dict[str, Any]) -> list[Component]:
    """Build the form for the chosen model."""
    return history_form.layout(estimable_models()[model_key], Case.from_dict(case_data))


@callback(
    Output(Id.RESULTS, "children"),
    Output(Id.RESULTS, "className"),
    Output(Id.NOTICE, "children"),
    Output(Id.EXPLORE, "disabled"),
    Output(part("error", FORM, ALL), "children"),
    Input(part("box", FORM, ALL), "value"),
    State(Id.MODEL, "value"),
    State(Store.CASE, "data"),
)
def redraw(_boxes: list, model_key: str, case_data: dict[str, Any]) -> tuple[Any, ...]:
    """Put the form's good entries into the case, and estimate the firm if no entry is at fault."""
    model_type = estimable_models()[model_key]
    case = Case.from_dict(case_data)
    boxes = forms.by_name(ctx.inputs_list[0])
    if not history_form.belongs_to(model_type, case, boxes):
        raise PreventUpdate

    entered, errors = history_form.read(model_type, case, boxes)
    changes = {name: value for name, value in entered.items() if value != case_data.get(name)}
    session.patch(Store.CASE, changes)
    if errors:
        return _out_of_date(errors)

    case = case.replace(**entered)
    try:
        results = history_results.layout(estimate(case), case)
    except InputError as error:
        return _out_of_date({error.field or "": error.plain})
    return results, "stack", None, False, forms.messages(ctx.outputs_list[-1], {})


def _out_of_date(errors: dict[str, str]) -> tuple[Any, ...]:
    """Give the outputs of `redraw` that keep the last good results, marked as out of date, and say why."""
    notice = history_results.no_estimate(errors)
    return no_update, "stack stale", notice, True, forms.messages(ctx.outputs_list[-1], errors)


@callback(
    Output(Id.LOCATION, "href"), Input(Id.EXPLORE, "n_clicks"), State(Store.CASE, "data"), prevent_initial_call=True
)
def open_in_explorer(clicks: int | None, case_data: dict[str, Any]) -> str:
    """Go to the explorer, with the estimated model chosen and its sliders at the estimate."""
    if not clicks:
        raise PreventUpdate
    model = estimate(Case.from_dict(case_data)).model
    session.patch(Store.PARAMETERS, {model.key: model.values()})
    set_props(Store.MODEL, {"data": model.key})
    return "/explore"


dash.register_page(
    __name__, path="/history", name="History", title="History · Firmlens", group="Models", order=5, layout=layout
)
