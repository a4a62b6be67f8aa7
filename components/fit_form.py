"""The settings of a fit, as a form and back."""

from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from components import blocks, forms
from components.forms import part
from pricing import Case
from pricing.analysis.calibration.space import assumed_names, free_names
from pricing.analysis.calibration.targets import markets
from pricing.market.records import FitSettings
from pricing.models import Model
from pricing.models.parameters import Parameter, Role

FORM = "fit-form"

_TOLERANCES = (
    replace(FitSettings.quantities["spread_tolerance"], label="Spread", help="As a share of the quoted spread."),
    replace(FitSettings.quantities["vol_tolerance"], label="Volatility", help="In points of implied volatility."),
)


def layout(model: type[Model], case: Case, settings: FitSettings, shown: dict[str, float]) -> list[Component]:
    """`shown` holds the value that each parameter would be held at."""
    names = {"cds": "CDS", "options": "Options"}
    choices: dict[str, str] = {market: names[market] for market in markets(case)}
    if len(choices) > 1:
        choices["cds+options"] = "Both"
    targets = forms.segments(
        part("choice", FORM, "targets"), "Fit to", choices, "+".join(sorted(settings.targets)), fullWidth=True
    )
    free, assumed = free_names(model, settings), assumed_names(model, settings)
    rows = [
        _parameter_row(p, "fit" if p.name in free else "assume" if p.name in assumed else "hold", shown[p.name])
        for p in model.parameters()
    ]
    legend = "Assume holds a value for the best fit, and lets it vary when the range is measured."
    tolerances = [
        forms.field(FORM, q, forms.on_screen(q, getattr(settings, q.name)), debounce=False) for q in _TOLERANCES
    ]
    return [
        blocks.section("Fit to", targets),
        blocks.section(
            "Parameters",
            *rows,
            html.Div(legend, className="help") if any(p.role is Role.ASSUMED for p in model.parameters()) else None,
        ),
        blocks.section("Tolerance where there is no bid and ask", *tolerances),
    ]


def _parameter_row(declared: Parameter, mode: str, value: float) -> Component:
    modes = {"fit": "Solve" if declared.role is Role.STATE else "Fit", "assume": "Assume", "hold": "Hold"}
    if declared.role is not Role.ASSUMED:
        del modes["assume"]
    choice = forms.segments(part("choice", FORM, declared.name), f"{declared.label}: fit or hold", modes, mode)
    box = forms.box(FORM, declared, forms.rounded(declared, value), debounce=False, disabled=mode != "hold")
    label = html.Span(declared.label, title=declared.help)
    return forms.labelled(FORM, declared.name, label, html.Div([choice, box], className="pair"))


def held_values(model: type[Model], case: Case, settings: FitSettings, fitted: Model | None) -> dict[str, float]:
    """What the boxes start with: the held value, else the case's own, else the last fit's."""
    values = model.case_values(case)
    if fitted:
        known = {"debt"} if case.debt_per_share else set()
        values |= {
            p.name: getattr(fitted, p.name)
            for p in model.parameters()
            if p.role in (Role.STATE, Role.FITTED) and p.name not in known
        }
    return values | settings.fixed


def read(
    model: type[Model], case: Case, choices: dict[str, str], boxes: dict[str, Any]
) -> tuple[FitSettings | None, dict[str, str]]:
    """The settings, or a message for each field at fault."""
    usual = model.case_values(case)
    held = [
        p
        for p in model.parameters()
        if choices[p.name] == "hold" and not (p.role is Role.GIVEN and boxes[p.name] == forms.rounded(p, usual[p.name]))
    ]
    values, errors = forms.read([*held, *_TOLERANCES], boxes)
    if errors:
        return None, errors
    settings = {
        "targets": choices["targets"].split("+"),
        "fixed": {p.name: values.pop(p.name) for p in held},
        "free": [
            p.name for p in model.parameters() if choices[p.name] == "fit" and p.role in (Role.ASSUMED, Role.GIVEN)
        ],
    }
    return FitSettings.from_dict(settings | values), {}
