"""The choices behind an estimate from the share's history, as a form and back."""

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
from pricing.models.structural.estimable import EstimableModel
from pricing.quantities import Unit

FORM = "history-form"

_FACTS = {name: Case.quantities[name] for name in ("share_count", "debt")}
_MARKET_CAP, _RISK_PRICE = Estimation.quantities["market_cap"], Estimation.quantities["risk_price"]
_WINDOW = {"start": "From", "end": "To"}
_PATHS = {"interpolated": "Interpolated", "steps": "In steps"}


def layout(kind: type[EstimableModel], case: Case) -> list[Component]:
    choices = case.estimation
    data = [
        forms.labelled(FORM, name, q.label, forms.box(FORM, q, forms.on_screen(q, getattr(case, name))))
        for name, q in _FACTS.items()
        if name != "debt" or not case.balance_sheets
    ]
    data.insert(1, forms.field(FORM, _MARKET_CAP, forms.on_screen(_MARKET_CAP, choices.market_cap)))
    for (name, label), day in zip(_WINDOW.items(), (case.history[0], case.history[-1]), strict=True):
        data.append(forms.text_field(FORM, name, label, str(getattr(choices, name) or ""), placeholder=str(day.date)))
    if len(case.balance_sheets) > 1:
        path = forms.segments(part("box", FORM, "debt_path"), "Debt between balance sheets", _PATHS, choices.debt_path)
        data.append(forms.labelled(FORM, "debt_path", "Debt path", path, help="Between the balance sheets' dates."))
    if jumps := flags(case.replace(estimation=Estimation())).jumps:
        chips = [
            dmc.Chip(f"{day} {Unit.PERCENT.show(ratio - 1, signed=True)}", value=str(day), size="xs")
            for day, ratio in list(jumps.items())[:20]
        ]
        named = dmc.ChipGroup(chips, id=part("box", FORM, "splits"), value=[*map(str, choices.splits)], multiple=True)
        data += [html.Div("Treat as a split", className="name"), html.Div(named, className="chips")]
    held = []
    for name, value in assumptions(kind, case).items():
        declared = kind.parameter(name)
        label = html.Span(forms.name_and_symbol(declared), title=declared.help)
        held.append(forms.labelled(FORM, name, label, forms.box(FORM, declared, forms.rounded(declared, value))))
    held.append(forms.field(FORM, _RISK_PRICE, forms.on_screen(_RISK_PRICE, choices.risk_price)))
    return [html.Div(blocks.section("Data", *data), id="history-data"), blocks.section("Assumptions", *held)]


def read(kind: type[EstimableModel], case: Case, shown: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """The case's fields with every good entry, and a message for each box at fault."""
    optional = [q for q in (*_FACTS.values(), _MARKET_CAP) if q.name in shown]
    usual = assumptions(kind, case.replace(estimation=Estimation()))
    changed = [p for p in map(kind.parameter, usual) if shown[p.name] != forms.rounded(p, usual[p.name])]
    typed = [q for q in optional if str(shown[q.name]).strip()]
    values, errors = forms.read([*typed, *changed, _RISK_PRICE], shown)
    values = dict.fromkeys(q.name for q in optional) | values
    for name, label in _WINDOW.items():
        try:
            values[name] = forms.typed_date(shown[name]) if shown[name].strip() else None
        except ValueError as error:
            errors[name] = f"{label}: “{shown[name]:.30}” {error}."
    facts = {name: values.pop(name) for name in _FACTS if name in values and name not in errors}
    before = case.estimation.assumptions.get(kind.key, {})
    own = {name: value for name, value in before.items() if name in errors}
    held = case.estimation.assumptions | {
        kind.key: own | {p.name: values.pop(p.name) for p in changed if p.name in values}
    }
    values |= {name: shown[name] or () for name in ("debt_path", "splits") if name in shown}
    choices = case.estimation.replace(
        model=kind.key,
        assumptions={key: each for key, each in held.items() if each},
        **{name: value for name, value in values.items() if name not in errors},
    )
    return facts | {"estimation": choices.to_dict()}, errors
