"""Which parameters fit the quotes, how well, and how firmly?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, MATCH, ClientsideFunction, Input, Output, State, callback, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.calibrate import draft_settings, fit_form, fit_job, fit_notices, fit_results, tradeoff
from components.calibrate.fit_form import FORM
from components.kit import blocks, forms
from components.kit.forms import part
from components.shell import session
from components.shell.model_picker import ModelPicker
from components.shell.session import Store
from pricing import Case
from pricing.analysis.calibration.targets import markets
from pricing.analysis.default_fit import current_fit, default_settings
from pricing.market.settings import FitSettings
from pricing.models import Model, model_class


class Id(StrEnum):
    """The ids of the page's own components."""

    SETTINGS = "calibrate-settings"
    RUN = "calibrate-run"
    EXPLORE = "calibrate-explore"
    NOTICE = "calibrate-notice"
    RESULTS = "calibrate-results"
    LOCATION = "calibrate-location"


PICKER = ModelPicker("calibrate")
_SWITCHES = fit_form.switch_id(ALL)
_BOXES = fit_form.box_id(ALL)


def layout(model: str | None = None, example: str | None = None, **_query: str) -> Component:
    """Build the page. A link may name an `example`, and the `model` to open on."""
    buttons = [
        dmc.Button("Fit", id=Id.RUN, disabled=True),
        dmc.Button("Open in the explorer", id=Id.EXPLORE, variant="default", disabled=True),
    ]
    controls = [PICKER.layout(model, example), html.Div(buttons, className="buttons"), html.Div(id=Id.SETTINGS)]
    results = [
        fit_job.JOB.unfinished("The fit", "Press Fit to run it again."),
        html.Div(id=Id.NOTICE),
        html.Div(id=Id.RESULTS, className="stack"),
        dcc.Location(id=Id.LOCATION, refresh="callback-nav"),
    ]
    return blocks.page(controls, results)


@callback(
    Output(Id.SETTINGS, "children"),
    Output(Id.RUN, "disabled"),
    Input(PICKER.id, "value"),
    Input(Store.OPENED, "data"),
    State(Store.CASE, "data"),
    State(Store.SETTINGS, "data"),
)
def build_form(
    model_key: str, opened: dict[str, Any], case_data: dict[str, Any], drafts: dict[str, Any]
) -> tuple[Any, bool]:
    """Build the form as the user left it. If the case has no fit, start one, so that the page opens with results."""
    model_type = model_class(model_key)
    case = Case.from_dict(case_data)
    if not markets(case):
        return None, True
    defaults = default_settings(model_type, case)
    fit = current_fit(model_type, case)
    if fit is None:
        fit_job.start(model_type, defaults)
    settings = draft_settings.recall(drafts, model_type, case, opened["id"]) or defaults
    return fit_form.layout(model_type, case, settings, fit), False


def _read_form(model_type: type[Model], case: Case, entries: list) -> tuple[FitSettings | None, dict[str, str]]:
    """Read the form from a callback's inputs or states, which must begin with the switches and the boxes."""
    switches = forms.by_name(entries[0])
    boxes = forms.by_name(entries[1])
    if not fit_form.belongs_to(model_type, switches):
        raise PreventUpdate
    return fit_form.read(model_type, case, switches, boxes)


@callback(
    Input(Id.RUN, "n_clicks"),
    State(_SWITCHES, "value"),
    State(_BOXES, "value"),
    State(PICKER.id, "value"),
    State(Store.CASE, "data"),
    prevent_initial_call=True,
)
def run(_clicks: int, _switches: list, _boxes: list, model_key: str, case_data: dict[str, Any]) -> None:
    """Start a fit with the form's settings. If the form has errors, `check` is already showing them."""
    case = Case.from_dict(case_data)
    model_type = model_class(model_key)
    settings, _errors = _read_form(model_type, case, ctx.states_list)
    if settings is not None:
        fit_job.start(model_type, settings)


@callback(
    Output(part("error", FORM, ALL), "children"),
    Output(Id.NOTICE, "children"),
    Output(Id.RESULTS, "className"),
    Input(_SWITCHES, "value"),
    Input(_BOXES, "value"),
    Input(Store.CASE, "data"),
    Input(fit_job.JOB.result, "data"),
    State(PICKER.id, "value"),
    State(Store.OPENED, "data"),
)
def check(
    switches: list, _boxes: list, case_data: dict[str, Any], job_result: Any, model_key: str, opened: dict[str, Any]
) -> tuple[Any, ...]:
    """Remember the form, and mark the results as out of date whenever it no longer describes them."""
    if not switches:
        return [], None, "stack"
    case = Case.from_dict(case_data)
    model_type = model_class(model_key)
    settings, errors = _read_form(model_type, case, ctx.inputs_list)
    if settings is None:
        return _check_outputs(errors, fit_notices.not_ready(errors))

    draft_settings.remember(settings, model_type, case, opened["id"])
    refusal = fit_job.refusal(job_result, model_type, case, settings)
    if refusal:
        return _check_outputs(refusal, fit_notices.refused(refusal))
    return _check_outputs({}, fit_notices.settings_changed(model_type, case, settings))


def _check_outputs(errors: dict[str, str], notice: Component | None) -> tuple[Any, ...]:
    results_class = "stack" if notice is None else "stack stale"
    return forms.messages(ctx.outputs_list[0], errors), notice, results_class


@callback(
    Output(Id.RESULTS, "children"),
    Output(Id.EXPLORE, "disabled"),
    Input(PICKER.id, "value"),
    Input(Store.CASE, "data"),
    State(_SWITCHES, "value"),
)
def show(model_key: str, case_data: dict[str, Any], _switches: list) -> tuple[Any, bool]:
    """Show the case's fit of the chosen model, or say why there is none."""
    model_type = model_class(model_key)
    case = Case.from_dict(case_data)
    if not markets(case):
        return fit_notices.nothing_to_fit(case), True
    fit = current_fit(model_type, case)
    if fit is None:
        return fit_notices.not_fitted_yet(model_type), True
    if ctx.triggered_id == Store.CASE:
        fit_form.show_fitted_values(model_type, case, fit, forms.by_name(ctx.states_list[0]))
    return fit_results.layout(fit, case), False


@callback(
    Output(tradeoff.SPACE, "children"),
    Input(tradeoff.JOB.result, "data"),
    Input(tradeoff.SPACE, "id"),
    State(PICKER.id, "value"),
    State(Store.CASE, "data"),
)
def show_tradeoff(job_result: Any, _space: str, model_key: str, case_data: dict[str, Any]) -> Component | None:
    """Fill the trade-off's space, when it first appears and again when its job ends."""
    case = Case.from_dict(case_data)
    fit = current_fit(model_class(model_key), case)
    return tradeoff.card(fit, case, job_result) if fit else None


@callback(Input(part("preset", FORM, ALL), "n_clicks"), State(PICKER.id, "value"), prevent_initial_call=True)
def hold_preset(clicks: list[int | None], model_key: str) -> None:
    """Hold the parameters of the preset whose button was pressed."""
    model_type = model_class(model_key)
    if any(clicks):
        fit_form.hold_preset(model_type, ctx.triggered_id["name"])


@callback(
    Output(Id.LOCATION, "href"),
    Input(Id.EXPLORE, "n_clicks"),
    State(PICKER.id, "value"),
    State(Store.CASE, "data"),
    prevent_initial_call=True,
)
def open_in_explorer(_clicks: int, model_key: str, case_data: dict[str, Any]) -> str:
    """Go to the explorer, with its sliders at the fitted values."""
    session.patch(Store.PARAMETERS, {model_key: case_data["fits"][model_key]["parameters"]})
    return "/explore"


dash.clientside_callback(
    ClientsideFunction("firmlens", "notHeld"),
    Output(fit_form.box_id(MATCH), "disabled"),
    Input(fit_form.switch_id(MATCH), "value"),
    prevent_initial_call=True,
)
dash.clientside_callback(
    ClientsideFunction("firmlens", "oneMarket"),
    Output(fit_form.WEIGHT_FIELD, "hidden"),
    Input(fit_form.switch_id("targets"), "value"),
)
dash.register_page(
    __name__, path="/calibrate", name="Calibrate", title="Calibrate · Firmlens", group="Models", order=3, layout=layout
)
