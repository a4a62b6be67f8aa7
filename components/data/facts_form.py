"""The form for a case's single facts: the issuer, the date, the share's figures and the CDS terms."""

from typing import Any

from dash.development.base_component import Component

from components.kit import blocks, forms
from components.kit.forms import part
from pricing import Case, InputError
from pricing.market.cds import Convention
from pricing.quantities import Quantity

_WHOLE_FROM = 1e6
_TEXT_FACTS = ("issuer", "date", "convention")
_CONVENTIONS = {
    Convention.ISDA.value: "ISDA standard",
    Convention.QUARTERLY.value: "Quarterly",
    Convention.STEPPED.value: "Quarterly, stepped",
    Convention.CONTINUOUS.value: "Continuous",
}
_CONVENTION_HELP = "Choose ISDA for real quotes. The others count plain years, as the papers do."


def _in_box(quantity: Quantity, value: float | None) -> str:
    """A fact as its box shows it. One that was worked out from others has no more digits than it deserves."""
    if value is not None and value >= _WHOLE_FROM:
        return forms.on_screen(quantity, round(value))
    return forms.on_screen(quantity, value, digits=6)


def layout(form: str, stored_case: dict[str, Any], draft: dict[str, Any]) -> list[Component]:
    """Build the form from the stored case. An entry that was refused comes back from the draft as it was typed."""
    shown = {name: _in_box(quantity, stored_case.get(name)) for name, quantity in Case.quantities.items()}
    shown |= {name: stored_case[name] for name in _TEXT_FACTS}
    shown |= draft.get("facts", {})

    number_fields = {name: forms.field(form, quantity, shown[name]) for name, quantity in Case.quantities.items()}
    recovery = number_fields.pop("recovery")
    issuer = forms.text_field(form, "issuer", "Name", shown["issuer"], className="box long")
    date = forms.text_field(form, "date", "Date", shown["date"], placeholder="YYYY-MM-DD")
    return [
        blocks.section("Issuer", issuer, date, *number_fields.values()),
        blocks.section("CDS terms", recovery, _convention_field(form, shown["convention"])),
    ]


def _convention_field(form: str, convention: str) -> Component:
    menu = forms.select(part("box", form, "convention"), "CDS convention", _CONVENTIONS, convention, className="box")
    return forms.labelled(form, "convention", "Convention", menu, help=_CONVENTION_HELP)


def read(shown: dict[str, Any], stored_case: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the facts that differ from the stored case's, and a message for each box at fault."""
    changes = {}
    errors = {}
    for name, entry in shown.items():
        quantity = Case.quantities.get(name)
        if quantity and entry == _in_box(quantity, stored_case.get(name)):
            continue  # the box rounds, so reading an untouched one would change the fact
        typed = forms.from_screen(quantity, entry) if quantity else entry
        try:
            checked = Case.from_dict({name: typed})
        except InputError as error:
            errors[name] = error.plain
            continue
        value = checked.to_dict().get(name)
        if value != stored_case.get(name):
            changes[name] = value
    return changes, errors
