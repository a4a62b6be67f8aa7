"""The settings of a fit, as a form and back.

The form has switches and boxes. The "targets" switch holds the markets to fit, joined by a plus. Each parameter's
switch holds its mode, which is "fit", "assume" or "hold", and its box holds the value to hold it at.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html, set_props
from dash.development.base_component import Component

from components.kit import blocks, forms, model_form
from components.kit.forms import part
from pricing import Case, Fit
from pricing.analysis.calibration.search_space import assumed_names, free_names
from pricing.analysis.calibration.targets import markets, possible_markets
from pricing.market.settings import FitSettings
from pricing.models import Model, StructuralModel
from pricing.models.core.parameters import Parameter, Role
from pricing.quantities import Quantity

FORM = "fit-form"
WEIGHT_FIELD = "fit-weight"

_MARKET_NAMES = {"cds": "CDS", "bonds": "Bonds", "options": "Options"}
_TOLERANCES = (
    replace(
        FitSettings.quantities["spread_tolerance"],
        label="Spread",
        help="The miss in a spread that counts as acceptable, as a share of the quote.",
    ),
    replace(
        FitSettings.quantities["vol_tolerance"],
        label="Volatility",
        help="The miss in an option's implied volatility that counts as acceptable.",
    ),
)
_WEIGHT = Parameter(**vars(FitSettings.quantities["cds_weight"]), symbol="", default=0.5, span=(0, 1), role=Role.GIVEN)
"""The weight on CDS, declared as a parameter so that it can have a slider."""
_HELD_UNLESS_FREED = (Role.ASSUMED, Role.GIVEN)


def switch_id(name: Any) -> dict[str, Any]:
    """Return the id of the switch for a parameter, or for "targets"."""
    return part("choice", FORM, name)


def box_id(name: Any) -> dict[str, Any]:
    """Return the id of the box for a parameter or a setting."""
    return part("box", FORM, name)


def _offered_parameters(model_type: type[Model]) -> list[Parameter]:
    """List the parameters that there is a choice about. A share price is the case's, and so are a series' tenors."""
    offered = []
    for parameter in model_type.parameters():
        is_tenors = parameter.over == parameter.name
        is_share_price = parameter.role is Role.STATE and not issubclass(model_type, StructuralModel)
        if not is_tenors and not is_share_price:
            offered.append(parameter)
    return offered


# Building the form


def layout(model_type: type[Model], case: Case, settings: FitSettings, fit: Fit | None) -> list[Component]:
    """Build the form at these settings. The last `fit`, if there is one, suggests the values to hold."""
    values = _values_to_hold(model_type, case, settings, fit)
    return [
        _targets_section(model_type, case, settings),
        _parameters_section(model_type, settings, values),
        _tolerances_section(settings),
    ]


def _targets_section(model_type: type[Model], case: Case, settings: FitSettings) -> Component:
    targets: dict[str, str] = {market: _MARKET_NAMES[market] for market in possible_markets(case)}
    has_both_markets = len(markets(case)) > 1
    if has_both_markets:
        targets["+".join(markets(case))] = "Both" if len(targets) == len(markets(case)) else "CDS, options"
    chosen = "+".join(sorted(settings.targets))
    targets.setdefault(chosen, "Bonds, options")  # beside CDS, only a script asks for those two

    weight = _WEIGHT if case.cds else replace(_WEIGHT, label="Weight on bonds")
    if model_type.matches_cds():
        weight = replace(weight, help="The weight matters only where the model cannot match the spreads exactly.")
    weight_slider = forms.slider_field(FORM, weight, settings.cds_weight)

    return blocks.section(
        "Fit to",
        forms.segments(switch_id("targets"), "Fit to", targets, chosen, fullWidth=True, mb=6),
        html.Div("Fit to one market, and the model predicts the other.", className="help", hidden=not has_both_markets),
        html.Div(weight_slider, id=WEIGHT_FIELD, hidden="+" not in chosen, style={"marginTop": 6}),
    )


def _parameters_section(model_type: type[Model], settings: FitSettings, values: dict[str, Any]) -> Component:
    free = free_names(model_type, settings)
    assumed = assumed_names(model_type, settings)
    rows = []
    for parameter in _offered_parameters(model_type):
        if parameter.name in free:
            mode = "fit"
        elif parameter.name in assumed:
            mode = "assume"
        else:
            mode = "hold"
        rows.append(_parameter_row(parameter, mode, values[parameter.name]))

    greyed = "A greyed box has the value that Hold would start from, such as the case's own debt or a series' mean."
    rows.append(html.Div(greyed, className="help"))
    if any(parameter.role is Role.ASSUMED for parameter in model_type.parameters()):
        legend = "Assume holds a value for the best fit, and lets it vary when the range is measured."
        rows.append(html.Div(legend, className="help"))
    presets = html.Div(model_form.preset_buttons(FORM, model_type), className="buttons")
    return blocks.section("Parameters", *rows, presets)


def _parameter_row(parameter: Parameter, mode: str, value: Any) -> Component:
    is_solved_for = parameter.role in (Role.STATE, Role.BOOTSTRAPPED, Role.BY_EXPIRY)
    modes = {"fit": "Solve" if is_solved_for else "Fit"}
    if parameter.role is Role.ASSUMED:
        modes["assume"] = "Assume"
    modes["hold"] = "Hold"

    switch = forms.segments(switch_id(parameter.name), f"{parameter.label}: fit or hold", modes, mode)
    box = forms.box(FORM, parameter, _box_text(parameter, value), debounce=False, disabled=mode != "hold")
    label = html.Span(parameter.label, title=parameter.help)
    return forms.labelled(FORM, parameter.name, label, html.Div([switch, box], className="pair"))


def _tolerances_section(settings: FitSettings) -> Component:
    fields = []
    for tolerance in _TOLERANCES:
        text = forms.on_screen(tolerance, getattr(settings, tolerance.name))
        fields.append(forms.field(FORM, tolerance, text, debounce=False))
    return blocks.section("Tolerance with no bid and ask", *fields)


def _box_text(parameter: Parameter, value: Any) -> str:
    """Write a value for its box. A series is held at one level, so its box shows the mean."""
    if parameter.over:
        value = float(np.mean(value))
    return forms.rounded(parameter, value)


def _values_to_hold(model_type: type[Model], case: Case, settings: FitSettings, fit: Fit | None) -> dict[str, Any]:
    """Give each box its value: the one held, else the case's own, else the last fit's."""
    values = model_type.case_values(case)
    if fit:
        for parameter in _offered_parameters(model_type):
            is_known_debt = parameter.name == "debt" and case.debt_per_share
            if parameter.role not in _HELD_UNLESS_FREED and not is_known_debt:
                values[parameter.name] = getattr(fit.model, parameter.name)
    return values | settings.fixed


# Changing the form on screen, from a callback


def show_fitted_values(model_type: type[Model], case: Case, fit: Fit, switches: dict[str, str]) -> None:
    """Write a new fit's values into the free parameters' boxes, so that holding one starts from its fitted value."""
    values = _values_to_hold(model_type, case, fit.settings, fit)
    for parameter in _offered_parameters(model_type):
        if switches.get(parameter.name) == "fit":
            set_props(box_id(parameter.name), {"value": _box_text(parameter, values[parameter.name])})


def hold_preset(model_type: type[Model], preset: str) -> None:
    """Hold each of a preset's parameters at the preset's value."""
    for name, value in model_type.presets[preset].items():
        set_props(switch_id(name), {"value": "hold"})
        set_props(box_id(name), {"value": forms.on_screen(model_type.parameter(name), value)})


# Reading the form


def belongs_to(model_type: type[Model], switches: dict[str, str]) -> bool:
    """Tell whether the form on screen is this model's. Just after a change of model, it is still the last one's."""
    parameter_names = {parameter.name for parameter in _offered_parameters(model_type)}
    return switches.keys() == {"targets", *parameter_names}


def read(
    model_type: type[Model], case: Case, switches: dict[str, str], boxes: dict[str, Any]
) -> tuple[FitSettings | None, dict[str, str]]:
    """Read the settings from the form. If a box is at fault there are none, and each such box has a message."""
    targets = switches["targets"].split("+")
    held = _held_parameters(model_type, case, switches, boxes)
    numeric_settings: list[Quantity] = list(_TOLERANCES)
    if len(targets) > 1:
        numeric_settings.append(_WEIGHT)

    values, errors = forms.read([*held, *numeric_settings], boxes)
    if errors:
        return None, errors

    freed = [
        parameter.name
        for parameter in _offered_parameters(model_type)
        if switches[parameter.name] == "fit" and parameter.role in _HELD_UNLESS_FREED
    ]
    fixed = {parameter.name: values[parameter.name] for parameter in held}
    numbers = {quantity.name: values[quantity.name] for quantity in numeric_settings}
    return FitSettings.from_dict({"targets": targets, "fixed": fixed, "free": freed} | numbers), {}


def _held_parameters(
    model_type: type[Model], case: Case, switches: dict[str, str], boxes: dict[str, Any]
) -> list[Parameter]:
    """List the parameters to fix at what their boxes say.

    A given parameter whose box still shows the case's value is left out, so that it keeps the exact value.
    """
    case_values = model_type.case_values(case)
    held = []
    for parameter in _offered_parameters(model_type):
        name = parameter.name
        if switches[name] != "hold":
            continue
        if parameter.role is Role.GIVEN and boxes[name] == forms.rounded(parameter, case_values[name]):
            continue
        held.append(parameter)
    return held
