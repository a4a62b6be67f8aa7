"""A model's parameters as sliders, and back. A series gets a slider for each of its values."""

from dataclasses import replace
from itertools import chain
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from components.kit import forms
from pricing.models import Model
from pricing.models.core.parameters import Parameter
from pricing.quantities import Unit, tenor_name


def _entries(kind: type[Model], declared: Parameter, values: dict[str, Any]) -> dict[Parameter, float]:
    """The numbers in one parameter that can be edited, each with a declaration of its own. Tenors cannot."""
    if declared.over is None:
        return {declared: values[declared.name]}
    axis = kind.parameter(declared.over)
    if axis.unit is Unit.YEARS:
        places = [] if declared == axis else [tenor_name(place) for place in values[axis.name]]
    else:
        places = [str(at + 1) for at in range(len(values[axis.name]))]
    return {
        replace(declared, name=f"{declared.name}-{at}", label=f"{declared.label} {place}"): values[declared.name][at]
        for at, place in enumerate(places)
    }


def entries(kind: type[Model], values: dict[str, Any]) -> dict[Parameter, float]:
    return {entry: value for p in kind.parameters() for entry, value in _entries(kind, p, values).items()}


def numbers(kind: type[Model], values: dict[str, Any]) -> dict[Parameter, float]:
    """The entries to print: a series' places become part of its labels."""
    shown = entries(kind, values)
    places = {p.name.partition("-")[2]: p.show(v) for p, v in shown.items() if p.name.partition("-")[0] == p.over}
    return {
        replace(p, label=f"{p.label.rpartition(' ')[0]} at {places[at]}") if at in places else p: value
        for p, value in shown.items()
        for name, _, at in [p.name.partition("-")]
        if name != p.over
    }


def layout(form: str, model: Model, spot: float) -> list[Component]:
    fields, kind, values = [], type(model), model.values()
    for declared in (p for p in model.parameters() if p.over != p.name):
        own = _entries(kind, declared, values)
        if declared.over is None:
            fields += [forms.slider_field(form, entry, value, spot) for entry, value in own.items()]
            continue
        axis = kind.parameter(declared.over)
        places = [
            forms.labelled(form, p.name, "", forms.box(form, p, forms.rounded(p, at)))
            for p, at in _entries(kind, axis, values).items()
        ]
        rows = [forms.slider_field(form, entry, value, spot, compact=True) for entry, value in own.items()]
        if places:
            header = [html.Div(forms.name_and_symbol(p), className="name") for p in (axis, declared)]
            rows = [html.Div([*header, *chain(*zip(places, rows, strict=True))], className="knots")]
        edits = [
            dmc.Button(name, id=forms.part("edit", form, name), variant="light", size="compact-xs")
            for name in model.edits()
        ]
        below = [html.Div(declared.help, className="help"), html.Div(edits, className="chips")]
        fields.append(html.Div([*rows, *below], className="series"))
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
        if found := [typed.get(entry.name, value) for entry, value in _entries(kind, declared, exact).items()]:
            values[declared.name] = found if declared.over else found[0]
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
