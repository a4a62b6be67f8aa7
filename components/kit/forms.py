"""Fields built from a quantity's declaration. They show screen units, and `read` turns them back into decimals."""

import datetime as dt
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, ClientsideFunction, Input, Output, clientside_callback, ctx, html, no_update
from dash.development.base_component import Component

from components.kit import blocks
from pricing import InputError
from pricing.models.core.parameters import Parameter
from pricing.quantities import Quantity, Unit
from pricing.readers import cells

_TYPING_PAUSE = 350  # ms
# A text box reports on Enter and on leaving it, and firmlens.js reports it after the pause. Given the pause itself,
# the box would also write back each value sent to it, late, over any newer one from its slider.
_ON_PAUSE = {"debounce": True, "data-pause": _TYPING_PAUSE}
_SLIDER_STEPS = 200


def part(kind: str, form: str, name: Any) -> dict[str, Any]:
    """The id of a field's "box", "slider" or "error"."""
    return {"part": kind, "form": form, "name": name}


def _rules(quantity: Quantity) -> dict[str, str]:
    return dict(quantity.rules) if isinstance(quantity, Parameter) else {}


def on_screen(quantity: Quantity, value: float | str | None, digits: int = 12) -> str:
    """A decimal, or a rule, as the text of a box."""
    if isinstance(value, str):
        return _rules(quantity)[value]
    return "" if value is None else f"{float(f'{value * quantity.unit.factor:.{digits}g}'):,.15g}"


def from_screen(quantity: Quantity, shown: Any) -> Any:
    """The decimal that a box holds, None for a blank, and anything else as it is, for `check` to refuse."""
    if shown is None or not str(shown).strip():
        return None
    try:
        return typed_number(quantity, shown)
    except ValueError:
        return shown


def typed_number(quantity: Quantity, text: Any) -> float:
    """A number typed in the screen's unit, or in a unit of its own such as 25bp or 3.6bn, as a decimal."""
    if quantity.unit is Unit.YEARS and (years := cells.worded_tenor(text)) is not None:
        return years
    value, stated = cells.number(text)
    if stated and (stated in cells.RATIOS) == (quantity.unit.factor == 1):
        raise ValueError("is not an amount" if stated in cells.RATIOS else "is not a rate")
    if stated and quantity.unit is Unit.YEARS:
        raise ValueError("is not a number of years")
    return float(f"{value / (cells.SCALES[stated] if stated else quantity.unit.factor):.15g}")


def by_name(entries: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """The values of an ALL input, from its entry in the callback context, by field name."""
    return {entry["id"]["name"]: entry.get("value") for entry in entries}


def read(quantities: Iterable[Quantity], shown: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """The good values, and a message for each field that is not."""
    values, errors = {}, {}
    for quantity in quantities:
        entry, rules = shown.get(quantity.name), {text.lower(): rule for rule, text in _rules(quantity).items()}
        try:
            values[quantity.name] = rules.get(str(entry).strip().lower()) or quantity.check(
                from_screen(quantity, entry)
            )
        except InputError as error:
            errors[quantity.name] = error.plain
    return values, errors


def messages(outputs: Iterable[Mapping[str, Any]], errors: Mapping[Any, str]) -> list[str]:
    """The values for an ALL output of error lines."""
    return [errors.get(output["id"]["name"], "") for output in outputs]


def outcome_outputs(results: str, notice: str, form: str) -> list[Output]:
    lines = Output(part("error", form, ALL), "children")
    return [Output(results, "children"), Output(results, "className"), Output(notice, "children"), lines]


def outcome(values: dict[str, Any], errors: dict[str, str], draw: Callable[[dict[str, Any]], Any]) -> tuple[Any, ...]:
    """For a callback whose outputs begin with `outcome_outputs`.

    A wrong entry gets its message, and the last good results stay, marked as out of date.
    """
    if not errors:
        try:
            return draw(values), "stack", None, messages(ctx.outputs_list[3], {})
        except InputError as error:
            errors = {error.field or "": error.plain}
    notice = blocks.notice(html.B("No result. "), " ".join(errors.values()), tone="error")
    return no_update, "stack stale", notice, messages(ctx.outputs_list[3], errors)


def box(form: str, quantity: Quantity, shown: Any, **props: Any) -> Component:
    """A box for a number. It is a text box, because a number box would silently turn 40,5 into 405."""
    if rules := _rules(quantity):
        return dmc.Autocomplete(
            id=part("box", form, quantity.name),
            value=shown,
            data=list(rules.values()),
            filter={"function": "allOptions"},
            size="xs",
            className="box ruled",
            comboboxProps={"width": 140, "position": "bottom-end"},
            **{"aria-label": quantity.label, "debounce": _TYPING_PAUSE} | props,
        )
    return dmc.TextInput(
        id=part("box", form, quantity.name),
        value=shown,
        rightSection=quantity.unit.suffix.strip().replace("vol ", "") or None,
        rightSectionPointerEvents="none",
        autoComplete="off",
        className="box numeric",
        **{"aria-label": quantity.label} | _ON_PAUSE | props,
    )


def labelled(form: str, name: str, label: Any, control: Any, *below: Any, help: str = "") -> Component:
    """A label beside its control, then a line of help, which gives way to the error when there is one."""
    lines = [html.Div(id=part("error", form, name), className="error", role="alert"), html.Div(help, className="help")]
    return html.Div(
        [html.Div([html.Span(label, className="name"), control], className="row"), *below, *lines], className="field"
    )


def field(form: str, quantity: Quantity, shown: Any, **props: Any) -> Component:
    return labelled(form, quantity.name, quantity.label, box(form, quantity, shown, **props), help=quantity.help)


def text_field(form: str, name: str, label: str, shown: Any, help: str = "", **props: Any) -> Component:
    props = {"aria-label": label, "className": "box"} | _ON_PAUSE | props
    return labelled(form, name, label, dmc.TextInput(id=part("box", form, name), value=shown, **props), help=help)


def typed_date(text: Any) -> dt.date:
    """A date in any common spelling that can be read only one way."""
    if (order := cells.day_first([text])) is None:
        raise ValueError("could be read two ways; write it as 2024-06-21")
    return cells.date(text, order)


def name_and_symbol(declared: Parameter) -> list[Any]:
    return [declared.label, html.I(declared.symbol, className="symbol")]


def rounded(quantity: Quantity, value: float | str) -> str:
    """A computed value with few enough digits to read in a box."""
    return on_screen(quantity, value, 5 if quantity.unit is Unit.MONEY else 4)


def slider_field(
    form: str, declared: Parameter, value: float, spot: float = 1.0, *, compact: bool = False, live: bool = True
) -> Component:
    """A slider and a box that move together. Money slides about its value, in steps that suit the share price."""
    if declared.rules:
        control = box(form, declared, rounded(declared, value))
        return labelled(form, declared.name, name_and_symbol(declared), control, help=declared.help)
    if declared.unit is Unit.MONEY:
        reach = min(value, 12 * spot) or 2 * spot
        low, high = max(value - reach, 0), value + reach
    else:
        low, high = min(*(ends := declared.slider or declared.span), value), max(*ends, value)
        if math.isclose(value, high, rel_tol=1e-3) and declared.accepts(further := high + (high - low) / 2):
            high = further  # a fit may stop at the end of its range, and the slider should still move both ways
    low, high = low * declared.unit.factor, high * declared.unit.factor
    decimals = -math.floor(math.log10((high - low) / _SLIDER_STEPS))
    step = 10.0**-decimals
    low = math.ceil(low / step - 1e-9) * step
    low += step * (not declared.accepts(low / declared.unit.factor))
    shown = rounded(declared, value)
    slider = dmc.Slider(
        id=part("slider", form, declared.name),
        value=float(shown.replace(",", "")),
        min=round(low, decimals),
        max=round(high, decimals),
        step=step,
        precision=max(decimals, 0),
        updatemode="drag" if live else "mouseup",
        label=None,
        size="xs",
        thumbSize=13,
        thumbLabel=declared.label,
    )
    if compact:
        return labelled(
            form, declared.name, declared.label, html.Div([slider, box(form, declared, shown)], className="pair")
        )
    return labelled(
        form, declared.name, name_and_symbol(declared), box(form, declared, shown), slider, help=declared.help
    )


def choices(options: Mapping[str, str]) -> list[dict[str, str]]:
    return [{"value": key, "label": text} for key, text in options.items()]


def select(id: Any, label: str, options: Mapping[str, str], value: str | None = None, **props: Any) -> Component:
    return dmc.Select(
        id=id,
        data=choices(options),
        value=value,
        allowDeselect=False,
        maxDropdownHeight=480,
        **{"aria-label": label},
        **props,
    )


def segments(id: Any, label: str, options: Mapping[str, str], value: str, **props: Any) -> Component:
    return dmc.SegmentedControl(id=id, data=choices(options), value=value, **{"aria-label": label}, **props)


clientside_callback(
    ClientsideFunction("firmlens", "linkSlider"),
    Output(part("slider", MATCH, MATCH), "value"),
    Output(part("box", MATCH, MATCH), "value"),
    Input(part("slider", MATCH, MATCH), "value"),
    Input(part("box", MATCH, MATCH), "value"),
    prevent_initial_call=True,
)
