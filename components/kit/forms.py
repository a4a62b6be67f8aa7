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
from pricing.readers import cells, dates

_TYPING_PAUSE = 350  # ms
# A text box reports on Enter and on leaving it, and firmlens.js reports it after the pause. Given the pause itself,
# the box would also write back each value sent to it, late, over any newer one from its slider.
_ON_PAUSE = {"debounce": True, "data-pause": _TYPING_PAUSE}
_SLIDER_STEPS = 200  # at least
_MONEY_REACH = 12  # share prices, either way from the value
_REACH_FROM_ZERO = 2  # share prices
_ERROR_LINES_OUTPUT = 3  # their position among `outcome_outputs`


def part(kind: str, form: str, name: Any) -> dict[str, Any]:
    """Return the id of one part of a field, such as its "box", "slider" or "error"."""
    return {"part": kind, "form": form, "name": name}


def _rules(quantity: Quantity) -> dict[str, str]:
    """Return the rules that a parameter accepts in place of a number, each with its text on the screen."""
    return dict(quantity.rules) if isinstance(quantity, Parameter) else {}


def on_screen(quantity: Quantity, value: float | str | None, digits: int = 12) -> str:
    """Write a decimal, or a rule, as the text of a box, to `digits` significant digits."""
    if value is None:
        return ""
    if isinstance(value, str):
        return _rules(quantity)[value]
    screen_value = _to_digits(value * quantity.unit.factor, digits)
    return f"{screen_value:,.15g}"


def _to_digits(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def from_screen(quantity: Quantity, shown: Any) -> Any:
    """Return the decimal that a box holds, None for a blank, and anything else as it is, for `check` to refuse."""
    if shown is None or not str(shown).strip():
        return None
    try:
        return typed_number(quantity, shown)
    except ValueError:
        return shown


def typed_number(quantity: Quantity, text: Any) -> float:
    """Read a number typed in the screen's unit, or in a unit of its own such as 25bp or 3.6bn, as a decimal.

    Raises a ValueError whose message completes a sentence about the text.
    """
    if quantity.unit is Unit.YEARS:
        years = cells.worded_tenor(text)
        if years is not None:
            return years
    value, typed_unit = cells.number(text)
    if typed_unit:
        _check_typed_unit(typed_unit, quantity.unit)
        scale = cells.SCALES[typed_unit]
    else:
        scale = quantity.unit.factor
    return _to_digits(value / scale, 15)  # which drops the rounding error of the division


def _check_typed_unit(typed_unit: str, unit: Unit) -> None:
    """Refuse a unit that makes no sense in the field, such as 25bp for a debt or 3bn for a rate."""
    typed_a_rate = typed_unit in cells.RATIOS
    wants_a_rate = unit.factor != 1
    if typed_a_rate and not wants_a_rate:
        raise ValueError("is not an amount")
    if wants_a_rate and not typed_a_rate:
        raise ValueError("is not a rate")
    if unit is Unit.YEARS:
        raise ValueError("is not a number of years")


def by_name(entries: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """Return the values of an ALL input by field name, from its entry in the callback context."""
    return {entry["id"]["name"]: entry.get("value") for entry in entries}


def read(quantities: Iterable[Quantity], shown: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """Read a form's boxes. Returns the good values, and a message for each other field, both by name."""
    values = {}
    errors = {}
    for quantity in quantities:
        try:
            values[quantity.name] = _read_box(quantity, shown.get(quantity.name))
        except InputError as error:
            errors[quantity.name] = error.plain
    return values, errors


def _read_box(quantity: Quantity, typed: Any) -> float | str:
    """Return the rule that a box names, or else its checked number."""
    for rule, text in _rules(quantity).items():
        if text.lower() == str(typed).strip().lower():
            return rule
    return quantity.check(from_screen(quantity, typed))


def messages(outputs: Iterable[Mapping[str, Any]], errors: Mapping[Any, str]) -> list[str]:
    """Return the values for an ALL output of error lines: each field's message, or ""."""
    return [errors.get(output["id"]["name"], "") for output in outputs]


def outcome_outputs(results: str, notice: str, form: str) -> list[Output]:
    """Return the outputs that `outcome` fills, given the ids of the results and the notice, and the form's name."""
    return [
        Output(results, "children"),
        Output(results, "className"),
        Output(notice, "children"),
        Output(part("error", form, ALL), "children"),
    ]


def outcome(values: dict[str, Any], errors: dict[str, str], draw: Callable[[dict[str, Any]], Any]) -> tuple[Any, ...]:
    """Draw the results of a form, for a callback whose outputs begin with `outcome_outputs`.

    A wrong entry gets its message, and the last good results stay, marked as out of date.
    """
    error_lines = ctx.outputs_list[_ERROR_LINES_OUTPUT]
    if not errors:
        try:
            results = draw(values)
        except InputError as error:
            errors = {error.field or "": error.plain}
        else:
            return results, "stack", None, messages(error_lines, {})
    notice = blocks.notice(html.B("No result. "), " ".join(errors.values()), tone="error")
    return no_update, "stack stale", notice, messages(error_lines, errors)


def box(form: str, quantity: Quantity, shown: Any, **props: Any) -> Component:
    """Build a box for a number. It is a text box, because a number box would silently turn 40,5 into 405.

    A parameter that accepts rules offers them in a list under the box.
    """
    box_id = part("box", form, quantity.name)
    rules = _rules(quantity)
    if rules:
        props = {"aria-label": quantity.label, "debounce": _TYPING_PAUSE} | props
        return dmc.Autocomplete(
            id=box_id,
            value=shown,
            data=list(rules.values()),
            filter={"function": "allOptions"},
            size="xs",
            className="box ruled",
            comboboxProps={"width": 140, "position": "bottom-end"},
            **props,
        )
    props = {"aria-label": quantity.label} | _ON_PAUSE | props
    short_suffix = quantity.unit.suffix.strip().replace("vol ", "")
    return dmc.TextInput(
        id=box_id,
        value=shown,
        rightSection=short_suffix or None,
        rightSectionPointerEvents="none",
        autoComplete="off",
        className="box numeric",
        **props,
    )


def labelled(form: str, name: str, label: Any, control: Any, *below: Any, help: str = "") -> Component:
    """Put a label beside a control, and beneath them a line of help, which gives way to any error."""
    row = html.Div([html.Span(label, className="name"), control], className="row")
    error_line = html.Div(id=part("error", form, name), className="error", role="alert")
    help_line = html.Div(help, className="help")
    return html.Div([row, *below, error_line, help_line], className="field")


def field(form: str, quantity: Quantity, shown: Any, **props: Any) -> Component:
    """Build a labelled box for a quantity, with its line of help."""
    return labelled(form, quantity.name, quantity.label, box(form, quantity, shown, **props), help=quantity.help)


def text_field(form: str, name: str, label: str, shown: Any, help: str = "", **props: Any) -> Component:
    """Build a labelled box for text, such as a name or a date."""
    props = {"aria-label": label, "className": "box"} | _ON_PAUSE | props
    return labelled(form, name, label, dmc.TextInput(id=part("box", form, name), value=shown, **props), help=help)


def typed_date(text: Any) -> dt.date:
    """Read a date in any common spelling. Raises ValueError unless it can be read in exactly one way."""
    day_first = dates.day_first([text])
    if day_first is None:
        raise ValueError("could be read two ways; write it as 2024-06-21")
    return dates.date(text, day_first)


def name_and_symbol(declared: Parameter) -> list[Any]:
    """Return a parameter's label, followed by the paper's symbol for it."""
    return [declared.label, html.I(declared.symbol, className="symbol")]


def rounded(quantity: Quantity, value: float | str) -> str:
    """Write a computed value with few enough digits to read in a box."""
    return on_screen(quantity, value, 5 if quantity.unit is Unit.MONEY else 4)


def slider_field(
    form: str, declared: Parameter, value: float, spot: float = 1.0, *, compact: bool = False, live: bool = True
) -> Component:
    """Build a slider and a box that move together. A parameter that accepts rules gets the box alone.

    A `compact` field fits on one line, and a `live` slider reports while it is dragged.
    """
    shown = rounded(declared, value)
    number_box = box(form, declared, shown)
    if declared.rules:
        return labelled(form, declared.name, name_and_symbol(declared), number_box, help=declared.help)

    low, high = _slider_range(declared, value, spot)
    slider = _slider(form, declared, float(shown.replace(",", "")), low, high, live=live)
    if compact:
        return labelled(form, declared.name, declared.label, html.Div([slider, number_box], className="pair"))
    return labelled(form, declared.name, name_and_symbol(declared), number_box, slider, help=declared.help)


def _slider_range(declared: Parameter, value: float, spot: float) -> tuple[float, float]:
    """Return a slider's ends, in screen units. Money slides about its value, as far as suits the share price."""
    if declared.unit is Unit.MONEY:
        reach = min(value, _MONEY_REACH * spot) or _REACH_FROM_ZERO * spot
        low = max(value - reach, 0)
        high = value + reach
    else:
        usual_ends = declared.slider or declared.span
        low = min(*usual_ends, value)
        high = max(*usual_ends, value)
        # A fit may stop at the end of its range, and the slider should still move both ways.
        further = high + (high - low) / 2
        if math.isclose(value, high, rel_tol=1e-3) and declared.accepts(further):
            high = further
    return low * declared.unit.factor, high * declared.unit.factor


def _slider(form: str, declared: Parameter, value: float, low: float, high: float, *, live: bool) -> Component:
    """Build a slider whose step is a power of ten. The value and the ends are in screen units."""
    decimals = -math.floor(math.log10((high - low) / _SLIDER_STEPS))
    step = 10.0**-decimals
    first_stop = math.ceil(low / step - 1e-9) * step
    if not declared.accepts(first_stop / declared.unit.factor):
        first_stop += step
    return dmc.Slider(
        id=part("slider", form, declared.name),
        value=value,
        min=round(first_stop, decimals),
        max=round(high, decimals),
        step=step,
        precision=max(decimals, 0),
        updatemode="drag" if live else "mouseup",
        label=None,
        size="xs",
        thumbSize=13,
        thumbLabel=declared.label,
    )


def select_options(options: Mapping[str, str]) -> list[dict[str, str]]:
    """Turn labels by value into the list of options that Mantine's controls take."""
    return [{"value": key, "label": text} for key, text in options.items()]


def select(id: Any, label: str, options: Mapping[str, str], value: str | None = None, **props: Any) -> Component:
    """Build a drop-down list from labels by value. `label` is for screen readers."""
    return dmc.Select(
        id=id,
        data=select_options(options),
        value=value,
        allowDeselect=False,
        maxDropdownHeight=480,
        **{"aria-label": label},
        **props,
    )


def segments(id: Any, label: str, options: Mapping[str, str], value: str, **props: Any) -> Component:
    """Build a row of buttons, of which one is chosen, from labels by value. `label` is for screen readers."""
    return dmc.SegmentedControl(id=id, data=select_options(options), value=value, **{"aria-label": label}, **props)


clientside_callback(
    ClientsideFunction("firmlens", "linkSlider"),
    Output(part("slider", MATCH, MATCH), "value"),
    Output(part("box", MATCH, MATCH), "value"),
    Input(part("slider", MATCH, MATCH), "value"),
    Input(part("box", MATCH, MATCH), "value"),
    prevent_initial_call=True,
)
