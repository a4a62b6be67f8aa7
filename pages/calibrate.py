"""Which parameters fit the quotes, how well, and how firmly?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, MATCH, ClientsideFunction, Input, Output, Patch, State, callback, ctx, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components import blocks, fit_form, fit_results, fitting, forms
from components.charts import curves, fits
from components.fit_form import FORM
from components.forms import part
from components.model_picker import ModelPicker
from components.session import Store
from pricing import Case, Fit
from pricing.analysis.calibration.targets import markets
from pricing.analysis.profile import Backdrop
from pricing.analysis.standard import current_fit, standard_settings
from pricing.models import model_class


class Id(StrEnum):
    SETTINGS = "calibrate-settings"
    RUN = "calibrate-run"
    EXPLORE = "calibrate-explore"
    NOTICE = "calibrate-notice"
    UNFINISHED = "calibrate-unfinished"
    RESULTS = "calibrate-results"
    LOCATION = "calibrate-location"


PICKER = ModelPicker("calibrate")
_CHOICES, _BOXES = part("choice", FORM, ALL), part("box", FORM, ALL)


def layout(model: str | None = None, **_: str) -> Component:
    buttons = [
        dmc.Button("Fit", id=Id.RUN, disabled=True),
        dmc.Button("Open in the explorer", id=Id.EXPLORE, variant="default", disabled=True),
    ]
    return blocks.page(
        [PICKER.layout(model), html.Div(buttons, className="buttons"), html.Div(id=Id.SETTINGS)],
        [
            fitting.unfinished_notice(Id.UNFINISHED, "Press Fit to run it again."),
            html.Div(id=Id.NOTICE),
            html.Div(id=Id.RESULTS, className="stack"),
            dcc.Location(id=Id.LOCATION, refresh="callback-nav"),
        ],
    )


@callback(
    Output(Id.SETTINGS, "children"),
    Output(Id.RUN, "disabled"),
    Input(PICKER.id, "value"),
    Input(Store.OPENED, "data"),
    State(Store.CASE, "data"),
)
def build_form(key: str, _: Any, data: dict[str, Any]) -> tuple[Any, bool]:
    """Also starts a fit where the case has none, so that the page opens with results."""
    model, case = model_class(key), Case.from_dict(data)
    if not markets(case):
        return None, True
    settings, fit = standard_settings(model, case), current_fit(model, case)
    if fit is None:
        fitting.start(model, settings)
    return fit_form.layout(
        model, case, settings, fit_form.held_values(model, case, settings, fit.model if fit else None)
    ), False


def _settings(key: str, case: Case, choices: list, boxes: list) -> tuple[Any, dict[str, str]]:
    model, chosen = model_class(key), forms.by_name(choices)
    if chosen.keys() != {"targets", *(p.name for p in model.parameters())}:
        raise PreventUpdate  # the form still belongs to the model before
    return fit_form.read(model, case, chosen, forms.by_name(boxes))


@callback(
    Input(Id.RUN, "n_clicks"),
    State(_CHOICES, "value"),
    State(_BOXES, "value"),
    State(PICKER.id, "value"),
    State(Store.CASE, "data"),
    prevent_initial_call=True,
)
def run(_: int, __: list, ___: list, key: str, data: dict[str, Any]) -> None:
    if settings := _settings(key, Case.from_dict(data), *ctx.states_list[:2])[0]:
        fitting.start(model_class(key), settings)


@callback(
    Output(part("error", FORM, ALL), "children"),
    Output(Id.NOTICE, "children"),
    Output(Id.RESULTS, "className"),
    Input(_CHOICES, "value"),
    Input(_BOXES, "value"),
    Input(Store.CASE, "data"),
    Input(fitting.JOB.result, "data"),
    State(PICKER.id, "value"),
)
def check(choices: list, _: list, data: dict[str, Any], result: Any, key: str) -> tuple[Any, ...]:
    """Marks the results as out of date whenever the form no longer describes them."""
    if not choices:
        return [], None, "stack"
    case = Case.from_dict(data)
    settings, errors = _settings(key, case, *ctx.inputs_list[:2])
    saved, refusal = case.fits.get(key), fitting.failure(result, model_class(key), case)
    if errors:
        notice = blocks.notice(html.B("Not ready to fit. "), " ".join(errors.values()), tone="error")
    elif refusal and refusal["request"]["settings"] == settings.to_dict():
        errors = {refusal["field"]: refusal["error"]}
        notice = blocks.notice(html.B("No fit. "), refusal["error"], tone="error")
    elif saved and saved.inputs == case.fingerprint() and saved.settings != settings:
        notice = blocks.notice(
            "The settings have changed since these results. Press Fit to bring them up to date.", tone="info"
        )
    else:
        notice = None
    return forms.messages(ctx.outputs_list[0], errors), notice, "stack stale" if notice else "stack"


@callback(
    Output(Id.RESULTS, "children"), Output(Id.EXPLORE, "disabled"), Input(PICKER.id, "value"), Input(Store.CASE, "data")
)
def show(key: str, data: dict[str, Any]) -> tuple[Any, bool]:
    model, case = model_class(key), Case.from_dict(data)
    if not markets(case):
        return blocks.needs_data(fitting.NO_QUOTES), True
    fit = current_fit(model, case)
    return (
        (_results(fit, case), False)
        if fit
        else (html.Div(f"No {model.label} fit to these quotes yet.", className="card empty dim"), True)
    )


def _results(fit: Fit, case: Case) -> list[Component]:
    model, backdrop = fit.model, Backdrop.of(case)
    return [
        blocks.headline([*fitting.probability_figures(fit), *fitting.miss_figures(fit), fitting.quality_figure(fit)]),
        blocks.grid(
            blocks.chart(fitting.chart_title(fit, case, "cds"), curves.term_structure(model, "spread", backdrop)),
            blocks.chart(fitting.chart_title(fit, case, "options"), curves.smile(model, backdrop, quoted_only=True)),
            blocks.card(
                "What to know about this fit", blocks.sentences(fit.warnings or ["The fit raised no warning."])
            ),
            blocks.card("Parameters", fit_results.parameter_table(fit)),
            blocks.chart("Misses", fits.misses(fit)),
            blocks.chart("Default probability", fits.probability(fit, backdrop)),
        ),
        blocks.card("Market against model", fit_results.quote_table(fit)),
    ]


@callback(
    Output(Id.LOCATION, "href"),
    Input(Id.EXPLORE, "n_clicks"),
    State(PICKER.id, "value"),
    State(Store.CASE, "data"),
    prevent_initial_call=True,
)
def open_in_explorer(_: int, key: str, data: dict[str, Any]) -> str:
    change = Patch()
    change[key] = Case.from_dict(data).fits[key].parameters
    set_props(Store.PARAMETERS, {"data": change})
    return "/explore"


dash.clientside_callback(
    ClientsideFunction("firmlens", "notHeld"),
    Output(part("box", FORM, MATCH), "disabled"),
    Input(part("choice", FORM, MATCH), "value"),
    prevent_initial_call=True,
)
fitting.watch_unfinished(Id.UNFINISHED)
dash.register_page(
    __name__, path="/calibrate", name="Calibrate", title="Calibrate · Firmlens", group="Models", order=3, layout=layout
)
