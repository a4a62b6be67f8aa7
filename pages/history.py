"""What do the share's past prices say about assets and default?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.history import history_form, history_results, simulation_study
from components.history.history_form import FORM
from components.kit import blocks, estimates, forms
from components.kit.forms import part
from components.shell import session
from components.shell.session import WORKSPACE, Store, Workspace
from pricing import Case, InputError, estimate
from pricing.analysis.estimation import Estimate
from pricing.analysis.estimation.firm import assumptions, estimable_models
from pricing.market.case import SIMULATED


class Id(StrEnum):
    VIEW = "history-view"
    CONTROLS = "history-controls"
    BODY = "history-body"
    MODEL = "history-model"
    EXPLORE = "history-explore"
    EXAMPLE = "history-example"
    NOTICE = "history-notice"
    RESULTS = "history-results"
    LOCATION = "history-location"


_VIEWS = {"estimate": "This firm", "study": "Simulation study"}


def layout(**_: str) -> Component:
    return blocks.page(
        [forms.segments(Id.VIEW, "View", _VIEWS, "estimate", fullWidth=True, mb=10), html.Div(id=Id.CONTROLS)],
        [html.Div(id=Id.BODY, className="stack"), dcc.Location(id=Id.LOCATION, refresh="callback-nav")],
    )


@callback(
    Output(Id.CONTROLS, "children"),
    Output(Id.BODY, "children"),
    Input(Id.VIEW, "value"),
    Input(Store.OPENED, "data"),
    State(Store.CASE, "data"),
    State(simulation_study.JOB.result, "data"),
)
def build(view: str, _: Any, data: dict[str, Any], last_study: dict[str, Any] | None) -> tuple[Any, Any]:
    if view == "study":
        return simulation_study.layout(last_study)
    case, models = Case.from_dict(data), {key: model.source for key, model in estimable_models().items()}
    if not case.history:
        text = "This case has no share history. With a few months of prices, a share count and the debt, this page "
        example = dmc.Button("Open the simulated example", id=Id.EXAMPLE, variant="default", size="sm")
        return None, blocks.needs_data(
            text + "estimates the firm's assets and its chance of default.", "history", example
        )
    chosen = case.estimation.model if case.estimation.model in models else next(iter(models))
    controls = [
        forms.select(Id.MODEL, "Model", models, chosen, size="sm"),
        html.Div(dmc.Button("Open in the explorer", id=Id.EXPLORE, variant="default"), className="buttons"),
        html.Div(id=FORM),
    ]
    return controls, [html.Div(id=Id.NOTICE, className="floating"), html.Div(id=Id.RESULTS, className="stack")]


@callback(Input(Id.EXAMPLE, "n_clicks"), *WORKSPACE, prevent_initial_call=True)
def open_example(clicks: int | None, *stores: dict) -> None:
    if clicks:
        Workspace(*stores).restore(SIMULATED)


@callback(Output(FORM, "children"), Input(Id.MODEL, "value"), State(Store.CASE, "data"))
def build_form(key: str, data: dict[str, Any]) -> list[Component]:
    return history_form.layout(estimable_models()[key], Case.from_dict(data))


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
def redraw(_: list, key: str, data: dict[str, Any]) -> tuple[Any, ...]:
    kind, case, shown = estimable_models()[key], Case.from_dict(data), forms.by_name(ctx.inputs_list[0])
    if not shown.keys() >= assumptions(kind, case).keys():
        raise PreventUpdate  # the form still belongs to the model before
    changes, errors = history_form.read(kind, case, shown)
    session.patch(Store.CASE, {name: value for name, value in changes.items() if value != data.get(name)})
    if not errors:
        case = case.replace(**changes)
        try:
            return _results(estimate(case), case), "stack", None, False, forms.messages(ctx.outputs_list[-1], {})
        except InputError as error:
            errors[error.field or ""] = error.plain
    link = [" ", dcc.Link("Go to Data", href="/data?tables=history")] * ("history" in errors)
    notice = blocks.notice(html.B("No estimate. "), " ".join(errors.values()), *link, tone="error")
    return no_update, "stack stale", notice, True, forms.messages(ctx.outputs_list[-1], errors)


def _results(found: Estimate, case: Case) -> list[Component]:
    return [
        history_results.headline(found, case),
        blocks.grid(*history_results.chart_cards(found, case)),
        blocks.grid(
            history_results.cautions(found),
            history_results.methods(found, case),
            history_results.bonds(found, case, dcc.Link("Securities", href="/securities")),
            *estimates.truth(case),
        ),
    ]


@callback(
    Output(Id.LOCATION, "href"), Input(Id.EXPLORE, "n_clicks"), State(Store.CASE, "data"), prevent_initial_call=True
)
def open_in_explorer(clicks: int | None, data: dict[str, Any]) -> str:
    if not clicks:
        raise PreventUpdate
    model = estimate(Case.from_dict(data)).model
    session.patch(Store.PARAMETERS, {model.key: model.values()})
    dash.set_props(Store.MODEL, {"data": model.key})
    return "/explore"


dash.register_page(
    __name__, path="/history", name="History", title="History · Firmlens", group="Models", order=5, layout=layout
)
