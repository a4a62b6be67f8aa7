"""A model's parameters as sliders, and back.

An entry is one number that can be edited, with a declaration of its own. A plain parameter is one entry. A series has
an entry for each of its values, named as in "hazards-0". A series runs `over` an axis, such as tenors or knots, and an
axis is a series that runs over itself.
"""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from components.kit import forms
from pricing.market.conventions import Convention, Terms, contract_name
from pricing.models import Model
from pricing.models.core.parameters import Parameter
from pricing.quantities import Unit, tenor_name

_MOST_ROOMY_SLIDERS = 11  # that fit in the panel, each with its line of help
_LONGEST_SHORT_LABEL = 10  # letters, beside which a series' slider keeps its whole width


def parameter_name(entry: Parameter) -> str:
    """Return the name of the parameter that an entry belongs to: "hazards" for "hazards-0"."""
    return entry.name.partition("-")[0]


def _series_index(entry: Parameter) -> str:
    """Return an entry's index in its series: "0" for "hazards-0", and "" for a plain parameter."""
    return entry.name.partition("-")[2]


def _is_axis(entry: Parameter) -> bool:
    return parameter_name(entry) == entry.over


def _entries_of(
    model_class: type[Model], declared: Parameter, values: dict[str, Any], terms: Terms = Convention.QUARTERLY
) -> dict[Parameter, float]:
    """Return the entries of one parameter, with their values. Tenors cannot be edited, and so have none."""
    if declared.over is None:
        return {declared: values[declared.name]}
    axis = model_class.parameter(declared.over)
    if axis.unit is Unit.YEARS and declared == axis:
        return {}

    series_entries = {}
    for index, axis_value in enumerate(values[axis.name]):
        if axis.name == "tenors":
            suffix = contract_name(axis_value, terms)
        elif axis.unit is Unit.YEARS:
            suffix = tenor_name(axis_value)
        else:
            suffix = str(index + 1)
        entry = replace(declared, name=f"{declared.name}-{index}", label=f"{declared.label} {suffix}")
        series_entries[entry] = values[declared.name][index]
    return series_entries


def entries(
    model_class: type[Model], values: dict[str, Any], terms: Terms = Convention.QUARTERLY
) -> dict[Parameter, float]:
    """Return every entry of a model, with its value. Tenors are named as the CDS contracts of these `terms` are."""
    all_entries: dict[Parameter, float] = {}
    for declared in model_class.parameters():
        all_entries |= _entries_of(model_class, declared, values, terms)
    return all_entries


def numbers(model: Model) -> dict[Parameter, float]:
    """Return the entries to print. An axis is not printed: its values go into the labels of the series over it."""
    all_entries = entries(type(model), model.values(), model.convention)
    axis_texts = {}
    for entry, value in all_entries.items():
        if _is_axis(entry):
            axis_texts[_series_index(entry)] = entry.show(value)

    printed = {}
    for entry, value in all_entries.items():
        if _is_axis(entry):
            continue
        index = _series_index(entry)
        if index in axis_texts:
            series_label = entry.label.rpartition(" ")[0]
            entry = replace(entry, label=f"{series_label} at {axis_texts[index]}")
        printed[entry] = value
    return printed


def layout(form: str, model: Model, spot: float) -> list[Component]:
    """Build a field for each of a model's parameters. An axis is shown with the series that runs over it."""
    values = model.values()
    is_crowded = sum(declared.over is None for declared in model.parameters()) > _MOST_ROOMY_SLIDERS
    fields = []
    for declared in model.parameters():
        if declared.over is None and is_crowded:
            fields.append(_crowded_field(form, declared, values[declared.name], spot))
        elif declared.over is None:
            fields.append(forms.slider_field(form, declared, values[declared.name], spot))
        elif not _is_axis(declared):
            axis = model.parameter(declared.over)
            fields.append(_series_field(form, model, declared, axis, spot))
    return fields


def _crowded_field(form: str, declared: Parameter, value: float, spot: float) -> Component:
    """Build a slider on one line, whose help shows while it has the focus."""
    slider = forms.slider_field(form, declared, value, spot, compact=True)
    return html.Div(
        [slider, html.Div(declared.help, className="help")], className="series crowded", title=declared.help
    )


def _series_field(form: str, model: Model, series: Parameter, axis: Parameter, spot: float) -> Component:
    """Build a slider for each value of a series, and beneath them its help and the buttons that edit it."""
    values = model.values()
    sliders = [
        forms.slider_field(form, entry, value, spot, compact=True)
        for entry, value in _entries_of(type(model), series, values, model.convention).items()
    ]
    axis_boxes = [_axis_box(form, entry, value) for entry, value in _entries_of(type(model), axis, values).items()]
    rows = [_knot_grid(axis, series, axis_boxes, sliders)] if axis_boxes else sliders

    edit_buttons = [
        dmc.Button(name, id=forms.part("edit", form, name), variant="light", size="compact-xs")
        for name in model.edits()
    ]
    help_line = html.Div(series.help, className="help")
    class_name = "series long-names" if len(series.label) > _LONGEST_SHORT_LABEL else "series"
    return html.Div([*rows, help_line, html.Div(edit_buttons, className="chips")], className=class_name)


def _axis_box(form: str, entry: Parameter, value: float) -> Component:
    box = forms.box(form, entry, forms.rounded(entry, value))
    return forms.labelled(form, entry.name, "", box)


def _knot_grid(axis: Parameter, series: Parameter, axis_boxes: list[Component], sliders: list[Component]) -> Component:
    """Set each knot's box beside its slider, in two headed columns."""
    cells = [html.Div(forms.name_and_symbol(declared), className="name") for declared in (axis, series)]
    for axis_box, slider in zip(axis_boxes, sliders, strict=True):
        cells += [axis_box, slider]
    return html.Div(cells, className="knots")


def read(
    model_class: type[Model], exact: dict[str, Any], shown: dict[str, Any], terms: Terms
) -> tuple[dict[str, Any], dict[str, str]]:
    """Read a model's form. Returns the parameters, and a message for each box at fault.

    A box shows a rounded figure. Until it is changed, the `exact` one behind it is used.
    """
    exact_entries = entries(model_class, exact, terms)
    changed = [entry for entry, value in exact_entries.items() if shown[entry.name] != forms.rounded(entry, value)]
    typed, errors = forms.read(changed, shown)

    values = dict(exact)
    for declared in model_class.parameters():
        own_entries = _entries_of(model_class, declared, exact)
        own_values = [typed.get(entry.name, value) for entry, value in own_entries.items()]
        if own_values:
            values[declared.name] = own_values if declared.over else own_values[0]
    return values, errors


def preset_buttons(form: str, model_class: type[Model]) -> list[Component]:
    """Build a button for each of a model's presets, with the values that it sets as a tooltip."""
    return [
        dmc.Button(
            f"{name} preset",
            id=forms.part("preset", form, name),
            variant="default",
            attributes={"root": {"title": _described(model_class, values)}},
        )
        for name, values in model_class.presets.items()
    ]


def _described(model_class: type[Model], values: dict[str, Any]) -> str:
    phrases = []
    for name, value in values.items():
        declared = model_class.parameter(name)
        phrases.append(f"{declared.label} {declared.unit.exact(value)}")
    return ", ".join(phrases)
