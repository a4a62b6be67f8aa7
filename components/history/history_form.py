"""The choices behind an estimate from the share's history, as a form and back."""

import datetime as dt
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from components.kit import blocks, forms
from components.kit.forms import part
from pricing import Case
from pricing.analysis.estimation.firm import assumptions
from pricing.analysis.estimation.series import flags
from pricing.market.settings import Estimation
from pricing.models.core.parameters import Parameter
from pricing.models.structural.estimable import EstimableModel
from pricing.quantities import Quantity, Unit

FORM = "history-form"

_SHARE_COUNT = Case.quantities["share_count"]
_DEBT = Case.quantities["debt"]
_MARKET_CAP = Estimation.quantities["market_cap"]
_RISK_PRICE = Estimation.quantities["risk_price"]
_WINDOW_LABELS = {"start": "From", "end": "To"}
_DEBT_PATHS = {"interpolated": "Interpolated", "steps": "In steps"}
_MOST_JUMPS = 20
"""How many jumps in the share price are offered as possible splits."""


# Building the form


def layout(model_type: type[EstimableModel], case: Case) -> list[Component]:
    """Build the form from the case's facts and its estimation settings."""
    data_section = blocks.section("Data", *_data_fields(case))
    assumptions_section = blocks.section("Assumptions", *_assumption_fields(model_type, case))
    return [html.Div(data_section, id="history-data"), assumptions_section]


def _data_fields(case: Case) -> list[Component]:
    settings = case.estimation
    fields = [
        _fact_field(_SHARE_COUNT, case.share_count),
        forms.field(FORM, _MARKET_CAP, forms.on_screen(_MARKET_CAP, settings.market_cap)),
    ]
    if not case.balance_sheets:
        fields.append(_fact_field(_DEBT, case.debt))
    fields.append(_window_field("start", settings.start, placeholder=case.history[0].date))
    fields.append(_window_field("end", settings.end, placeholder=case.history[-1].date))
    if len(case.balance_sheets) > 1:
        fields.append(_debt_path_field(settings.debt_path))
    return fields + _split_chips(case)


def _fact_field(quantity: Quantity, value: float | None) -> Component:
    box = forms.box(FORM, quantity, forms.on_screen(quantity, value))
    return forms.labelled(FORM, quantity.name, quantity.label, box)


def _window_field(name: str, day: dt.date | None, placeholder: dt.date) -> Component:
    text = str(day) if day else ""
    return forms.text_field(FORM, name, _WINDOW_LABELS[name], text, placeholder=str(placeholder))


def _debt_path_field(debt_path: str) -> Component:
    switch = forms.segments(part("box", FORM, "debt_path"), "Debt between balance sheets", _DEBT_PATHS, debt_path)
    return forms.labelled(
        FORM, "debt_path", "Debt path", switch, help="How the debt moves from one balance sheet to the next."
    )


def _split_chips(case: Case) -> list[Component]:
    """Offer each jump in the share price as a split. The default settings find them, so a chosen one stays listed."""
    jumps = flags(case.replace(estimation=Estimation())).jumps
    if not jumps:
        return []
    chips = []
    for day, price_ratio in list(jumps.items())[:_MOST_JUMPS]:
        move = Unit.PERCENT.show(price_ratio - 1, signed=True)
        chips.append(dmc.Chip(f"{day} {move}", value=str(day), size="xs"))
    chosen = [str(day) for day in case.estimation.splits]
    group = dmc.ChipGroup(chips, id=part("box", FORM, "splits"), value=chosen, multiple=True)
    return [html.Div("Treat as a split", className="name"), html.Div(group, className="chips")]


def _assumption_fields(model_type: type[EstimableModel], case: Case) -> list[Component]:
    fields = []
    for name, value in assumptions(model_type, case).items():
        parameter = model_type.parameter(name)
        label = html.Span(forms.name_and_symbol(parameter), title=parameter.help)
        box = forms.box(FORM, parameter, forms.rounded(parameter, value))
        fields.append(forms.labelled(FORM, name, label, box))
    fields.append(forms.field(FORM, _RISK_PRICE, forms.on_screen(_RISK_PRICE, case.estimation.risk_price)))
    return fields


# Reading the form. Each part gives its good values and a message for each box at fault, as `forms.read` does.


def belongs_to(model_type: type[EstimableModel], case: Case, boxes: dict[str, Any]) -> bool:
    """Tell whether the form on screen is this model's. Just after a change of model, it is still the last one's."""
    return boxes.keys() >= assumptions(model_type, case).keys()


def read(model_type: type[EstimableModel], case: Case, boxes: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """Read the form as changes to the case's JSON, with a message for each box at fault.

    Every good entry is taken, even if another is at fault. A box at fault leaves the case's value as it was.
    """
    facts, fact_errors = _read_optional([_SHARE_COUNT, _DEBT], boxes)
    market_cap, market_cap_errors = _read_optional([_MARKET_CAP], boxes)
    assumed, assumption_errors = forms.read(_edited_assumptions(model_type, case, boxes), boxes)
    risk_price, risk_price_errors = forms.read([_RISK_PRICE], boxes)
    window, window_errors = _read_window(boxes)
    errors = fact_errors | market_cap_errors | assumption_errors | risk_price_errors | window_errors

    # These two are picked and not typed, so they cannot be at fault. Not every case has them.
    picked = {name: boxes[name] or () for name in ("debt_path", "splits") if name in boxes}
    settings = case.estimation.replace(
        model=model_type.key,
        assumptions=_assumptions_by_model(model_type, case, assumed, errors),
        **market_cap,
        **risk_price,
        **window,
        **picked,
    )
    return facts | {"estimation": settings.to_dict()}, errors


def _read_optional(quantities: list[Quantity], boxes: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """Read those of the quantities that have a box. A blank one gives None, which clears the case's value."""
    blanks: dict[str, Any] = {}
    filled = []
    for quantity in quantities:
        if quantity.name not in boxes:
            continue
        if str(boxes[quantity.name]).strip():
            filled.append(quantity)
        else:
            blanks[quantity.name] = None
    values, errors = forms.read(filled, boxes)
    return blanks | values, errors


def _edited_assumptions(model_type: type[EstimableModel], case: Case, boxes: dict[str, Any]) -> list[Parameter]:
    """List the assumptions whose boxes no longer show the default."""
    edited = []
    for name, default in assumptions(model_type, case.replace(estimation=Estimation())).items():
        parameter = model_type.parameter(name)
        if boxes[name] != forms.rounded(parameter, default):
            edited.append(parameter)
    return edited


def _read_window(boxes: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """Read the first and the last day to use. A blank gives None, which means the history's own end."""
    days = {}
    errors = {}
    for name, label in _WINDOW_LABELS.items():
        text = boxes[name]
        try:
            days[name] = forms.typed_date(text) if text.strip() else None
        except ValueError as error:
            errors[name] = f"{label}: “{text:.30}” {error}."
    return days, errors


def _assumptions_by_model(
    model_type: type[EstimableModel], case: Case, assumed: dict[str, Any], errors: dict[str, str]
) -> dict[str, dict[str, Any]]:
    """Give the case's assumptions with this model's replaced. One whose box is at fault keeps its last good value."""
    previous = case.estimation.assumptions.get(model_type.key, {})
    last_good = {name: value for name, value in previous.items() if name in errors}
    by_model = case.estimation.assumptions | {model_type.key: last_good | assumed}
    return {model_key: values for model_key, values in by_model.items() if values}
