"""A model's parameters as sliders, and back. A series gets a slider for each of its values."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from components import forms
from pricing.models import Model
from pricing.models.parameters import Parameter
from pricing.quantities import Unit, tenor_name


def _entries(kind: type[Model], declared: Parameter, values: dict[str, Any]) -> dict[Parameter, float]:
    """The numbers in one parameter that can be edited, each with a declaration of its own."""
    if declared.over is None:
        return {declared: values[declared.name]}
    if declared.over == declared.name:
        return {}
    unit = kind.parameter(declared.over).unit
    places = [tenor_name(place) if unit is Unit.YEARS else unit.show(place) for place in values[declared.over]]
    return {
        replace(declared, name=f"{declared.name}-{at}", label=f"{declared.label} {place}"): value
        for at, (place, value) in enumerate(zip(places, values[declared.name], strict=True))
    }


def entries(kind: type[Model], values: dict[str, Any]) -> dict[Parameter, float]:
    return {entry: value for p in kind.parameters() for entry, value in _entries(kind, p, values).items()}


def layout(form: str, model: Model, spot: float) -> list[Component]:
    fields = []
    for declared in model.parameters():
        rows = [
            forms.slider_field(form, entry, value, spot, compact=bool(declared.over))
            for entry, value in _entries(type(model), declared, model.values()).items()
        ]
        if declared.over and rows:
            rows = [html.Div([*rows, html.Div(declared.help, className="help")], className="series")]
        fields += rows
    return fields


def read(kind: type[Model], exact: dict[str, Any], shown: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """The parameters, and a message for each box at fault.

    A box shows a rounded figure. Until it is changed, the `exact` one behind it is used.
    """
    before = entries(kind, exact)
    typed, errors = forms.read(
        [entry for entry, value in before.items() if shown[entry.name] != forms.rounded(entry, value)], shown
    )
    values = dict(exact)
    for declared in kind.parameters():
        if numbers := [typed.get(entry.name, value) for entry, value in _entries(kind, declared, exact).items()]:
            values[declared.name] = numbers if declared.over else numbers[0]
    return values, errors


def preset_buttons(form: str, kind: type[Model]) -> list[Component]:
    def meaning(values: dict[str, Any]) -> str:
        return ", ".join(
            f"{kind.parameter(name).label} {kind.parameter(name).unit.exact(value)}" for name, value in values.items()
        )

    return [
        dmc.Button(
            f"{name} preset",
            id=forms.part("preset", form, name),
            variant="default",
            attributes={"root": {"title": meaning(values)}},
        )
        for name, values in kind.presets.items()
    ]
