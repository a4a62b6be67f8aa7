"""Which parameters fit the quotes, how well, and how firmly?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, MATCH, ClientsideFunction, Input, Output, State, callback, ctx, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.calibrate import fit_charts, fit_form, fit_job, tradeoff
from components.calibrate.fit_form import FORM
from components.kit import blocks, fit_tables, forms, item_cards
from components.kit.charts import curves
from components.kit.forms import part
from components.shell import session
from components.shell.model_picker import ModelPicker
from components.shell.session import Store
from pricing import Case, Fit
from pricing.analysis.calibration.targets import markets
from pricing.analysis.default_fit import current_fit, default_settings
from pricing.analysis.model_curves import Backdrop
from pricing.market.settings import FitSettings
from pricing.models import model_class


class Id(StrEnum):
    SETTINGS = "calibrate-settings"
    RUN = "calibrate-run"
    EXPLORE = "calibrate-explore"
    NOTICE = "calibrate-notice"
    RESULTS = "calibrate-results"
    TRADEOFF = "calibrate-tradeoff"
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
            fit_job.JOB.unfinished("The fit", "Press Fit to run it again."),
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
    State(Store.SETTINGS, "data"),
)
def build_form(key: str, opened: dict[str, Any], data: dict[str, Any], left: dict[str, Any]) -> tuple[Any, bool]:
    """Also starts a fit where the case has none, so that the page opens with results."""
    model, case = model_class(key), Case.from_dict(data)
    if not markets(case):
        return None, True
    settings, fit = default_settings(model, case), current_fit(model, case)
    if fit is None:
        fit_job.start(model, settings)
    unfitted = left.get(_form_key(opened, key))
    if unfitted and set(unfitted["targets"]) <= set(markets(case)):
        settings = FitSettings.from_dict(unfitted)
    return fit_form.layout(
        model, case, settings, fit_form.held_values(model, case, settings, fit.model if fit else None)
    ), False


def _form_key(opened: dict[str, Any], model: str) -> str:
    return f"{opened['id']} {model}"


def _settings(key: str, case: Case, choices: list, boxes: list) -> tuple[Any, dict[str, str]]:
    model, chosen = model_class(key), forms.by_name(choices)
    if chosen.keys() != {"targets", *(p.name for p in fit_form.rows(model))}:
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
        fit_job.start(model_class(key), settings)


@callback(
    Output(part("error", FORM, ALL), "children"),
    Output(Id.NOTICE, "children"),
    Output(Id.RESULTS, "className"),
    Input(_CHOICES, "value"),
    Input(_BOXES, "value"),
    Input(Store.CASE, "data"),
    Input(fit_job.JOB.result, "data"),
    State(PICKER.id, "value"),
    State(Store.OPENED, "data"),
)
def check(
    choices: list, _: list, data: dict[str, Any], result: Any, key: str, opened: dict[str, Any]
) -> tuple[Any, ...]:
    """Marks the results as out of date whenever the form no longer describes them."""
    if not choices:
        return [], None, "stack"
    case = Case.from_dict(data)
    settings, errors = _settings(key, case, *ctx.inputs_list[:2])
    saved, refusal = case.fits.get(key), fit_job.failure(result, model_class(key), case)
    if not errors:
        edited = settings != default_settings(model_class(key), case)
        session.patch(Store.SETTINGS, {_form_key(opened, key): settings.to_dict() if edited else None})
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
    Output(Id.RESULTS, "children"),
    Output(Id.EXPLORE, "disabled"),
    Input(PICKER.id, "value"),
    Input(Store.CASE, "data"),
    State(_CHOICES, "value"),
)
def show(key: str, data: dict[str, Any], _: list) -> tuple[Any, bool]:
    model, case = model_class(key), Case.from_dict(data)
    if not markets(case):
        return fit_job.nothing_to_fit(case), True
    if (fit := current_fit(model, case)) is None:
        return html.Div(f"No {model.label} fit to these quotes yet.", className="card empty dim"), True
    if ctx.triggered_id == Store.CASE:  # so that holding a parameter starts from its fitted value
        values, chosen = fit_form.held_values(model, case, fit.settings, fit.model), forms.by_name(ctx.states_list[0])
        for declared in (p for p in fit_form.rows(model) if chosen.get(p.name) == "fit"):
            set_props(part("box", FORM, declared.name), {"value": fit_form.box_text(declared, values[declared.name])})
    return _results(fit, case), False


def _results(fit: Fit, case: Case) -> list[Component]:
    model, backdrop = fit.model, Backdrop.of(case)
    table = item_cards.card(fit_tables.quotes(fit))
    filters = [dcc.Link("Option filters", href="/data")] if case.options else []
    return [
        blocks.headline([*fit_job.probability_figures(fit), *fit_job.miss_figures(fit), fit_job.quality_figure(fit)]),
        blocks.grid(
            blocks.chart(fit_job.chart_title(fit, case, "cds"), curves.term_structure(model, "spread", backdrop)),
            blocks.chart(fit_job.chart_title(fit, case, "options"), curves.smile(model, backdrop, quoted_only=True)),
            blocks.card(
                "What to know about this fit",
                blocks.sentences(fit.warnings or ["The fit raised no warning."]),
                tools=filters,
            ),
            item_cards.card(fit_tables.parameters(fit)),
            blocks.chart("Misses", fit_charts.misses(fit)),
            blocks.chart("Default probability", fit_charts.probability(fit, backdrop)),
        ),
        blocks.grid(html.Div(id=Id.TRADEOFF, className="fill"), table) if len(markets(case)) > 1 else table,
    ]


@callback(
    Output(Id.TRADEOFF, "children"),
    Input(tradeoff.JOB.result, "data"),
    Input(Id.TRADEOFF, "id"),
    State(PICKER.id, "value"),
    State(Store.CASE, "data"),
)
def show_tradeoff(result: Any, _: str, key: str, data: dict[str, Any]) -> Any:
    case = Case.from_dict(data)
    fit = current_fit(model_class(key), case)
    return tradeoff.card(fit, case, result) if fit else None


@callback(Input(part("preset", FORM, ALL), "n_clicks"), State(PICKER.id, "value"), prevent_initial_call=True)
def hold_preset(clicks: list[int | None], key: str) -> None:
    model = model_class(key)
    for name, value in model.presets[ctx.triggered_id["name"]].items() if any(clicks) else ():
        set_props(part("choice", FORM, name), {"value": "hold"})
        set_props(part("box", FORM, name), {"value": forms.on_screen(model.parameter(name), value)})


@callback(
    Output(Id.LOCATION, "href"),
    Input(Id.EXPLORE, "n_clicks"),
    State(PICKER.id, "value"),
    State(Store.CASE, "data"),
    prevent_initial_call=True,
)
def open_in_explorer(_: int, key: str, data: dict[str, Any]) -> str:
    session.patch(Store.PARAMETERS, {key: data["fits"][key]["parameters"]})
    return "/explore"


dash.clientside_callback(
    ClientsideFunction("firmlens", "notHeld"),
    Output(part("box", FORM, MATCH), "disabled"),
    Input(part("choice", FORM, MATCH), "value"),
    prevent_initial_call=True,
)
dash.clientside_callback(
    ClientsideFunction("firmlens", "oneMarket"),
    Output(fit_form.WEIGHT_FIELD, "hidden"),
    Input(part("choice", FORM, "targets"), "value"),
)
dash.register_page(
    __name__, path="/calibrate", name="Calibrate", title="Calibrate · Firmlens", group="Models", order=3, layout=layout
)
