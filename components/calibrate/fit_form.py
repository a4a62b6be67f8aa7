"""The settings of a fit, as a form and back."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.kit import blocks, forms, model_form
from components.kit.forms import part
from pricing import Case
from pricing.analysis.calibration.search_space import assumed_names, free_names
from pricing.analysis.calibration.targets import markets
from pricing.market.settings import FitSettings
from pricing.models import Model, StructuralModel
from pricing.models.core.parameters import Parameter, Role

FORM = "fit-form"

_TOLERANCES = (
    replace(FitSettings.quantities["spread_tolerance"], label="Spread", help="As a share of the quoted spread."),
    replace(FitSettings.quantities["vol_tolerance"], label="Volatility", help="In points of implied volatility."),
)
WEIGHT = Parameter(**vars(FitSettings.quantities["cds_weight"]), symbol="", default=0.5, span=(0, 1), role=Role.GIVEN)
WEIGHT_FIELD = "fit-weight"


def rows(model: type[Model]) -> list[Parameter]:
    """The parameters that there is a choice about. A share price is simply the case's, and so are a series' tenors."""
    return [
        p
        for p in model.parameters()
        if p.over != p.name and (p.role is not Role.STATE or issubclass(model, StructuralModel))
    ]


def layout(model: type[Model], case: Case, settings: FitSettings, shown: dict[str, Any]) -> list[Component]:
    """`shown` holds the value that each parameter would be held at."""
    names = {"cds": "CDS", "options": "Options"}
    choices: dict[str, str] = {market: names[market] for market in markets(case)}
    if len(choices) > 1:
        choices["cds+options"] = "Both"
    chosen = "+".join(sorted(settings.targets))
    weight = (
        replace(WEIGHT, help="It matters only where the levels cannot match the CDS.")
        if model.matches_cds()
        else WEIGHT
    )
    targets = [
        forms.segments(part("choice", FORM, "targets"), "Fit to", choices, chosen, fullWidth=True, mb=6),
        html.Div("Fit to one market, and the model predicts the other.", className="help", hidden=len(choices) < 2),
        html.Div(
            forms.slider_field(FORM, weight, settings.cds_weight),
            id=WEIGHT_FIELD,
            hidden="+" not in chosen,
            style={"marginTop": 6},
        ),
    ]
    free, assumed = free_names(model, settings), assumed_names(model, settings)
    parameters = [
        _parameter_row(p, "fit" if p.name in free else "assume" if p.name in assumed else "hold", shown[p.name])
        for p in rows(model)
    ]
    if any(p.role is Role.ASSUMED for p in model.parameters()):
        legend = "Assume holds a value for the best fit, and lets it vary when the range is measured."
        parameters.append(html.Div(legend, className="help"))
    tolerances = [
        forms.field(FORM, q, forms.on_screen(q, getattr(settings, q.name)), debounce=False) for q in _TOLERANCES
    ]
    return [
        blocks.section("Fit to", *targets),
        blocks.section(
            "Parameters", *parameters, html.Div(model_form.preset_buttons(FORM, model), className="buttons")
        ),
        blocks.section("Tolerance with no bid and ask", *tolerances),
    ]


def _parameter_row(declared: Parameter, mode: str, value: Any) -> Component:
    modes = {
        "fit": "Solve" if declared.role in (Role.STATE, Role.BOOTSTRAPPED) else "Fit",
        "assume": "Assume",
        "hold": "Hold",
    }
    if declared.role is not Role.ASSUMED:
        del modes["assume"]
    choice = forms.segments(part("choice", FORM, declared.name), f"{declared.label}: fit or hold", modes, mode)
    box = forms.box(FORM, declared, box_text(declared, value), debounce=False, disabled=mode != "hold")
    label = html.Span(declared.label, title=declared.help)
    return forms.labelled(FORM, declared.name, label, html.Div([choice, box], className="pair"))


def box_text(declared: Parameter, value: Any) -> str:
    """A series is held at one level, so its box shows the mean."""
    return forms.rounded(declared, float(np.mean(value)) if declared.over else value)


def held_values(model: type[Model], case: Case, settings: FitSettings, fitted: Model | None) -> dict[str, Any]:
    """What the boxes start with: the held value, else the case's own, else the last fit's."""
    values = model.case_values(case)
    if fitted:
        known = {"debt"} if case.debt_per_share else set()
        values |= {
            p.name: getattr(fitted, p.name)
            for p in rows(model)
            if p.role not in (Role.GIVEN, Role.ASSUMED) and p.name not in known
        }
    return values | settings.fixed


def read(
    model: type[Model], case: Case, choices: dict[str, str], boxes: dict[str, Any]
) -> tuple[FitSettings | None, dict[str, str]]:
    """The settings, or a message for each field at fault."""
    usual = model.case_values(case)
    held = [
        p
        for p in rows(model)
        if choices[p.name] == "hold" and not (p.role is Role.GIVEN and boxes[p.name] == forms.rounded(p, usual[p.name]))
    ]
    targets = choices["targets"].split("+")
    values, errors = forms.read([*held, *_TOLERANCES, *[WEIGHT] * (len(targets) > 1)], boxes)
    if errors:
        return None, errors
    settings = {
        "targets": targets,
        "fixed": {p.name: values.pop(p.name) for p in held},
        "free": [p.name for p in rows(model) if choices[p.name] == "fit" and p.role in (Role.ASSUMED, Role.GIVEN)],
    }
    return FitSettings.from_dict(settings | values), {}
