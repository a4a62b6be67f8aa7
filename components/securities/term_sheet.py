"""The form for a convertible's terms, which the case keeps once the user has changed one."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import dash_mantine_components as dmc
import pandas as pd
from dash import html
from dash.development.base_component import Component

from components.kit import blocks, forms
from pricing import Case, InputError
from pricing.market.convertible_terms import CallStep, ConvertibleTerms
from pricing.quantities import Quantity

KEY = "convertible"
TITLE = "Convertible"
SUMMARY = "A bond that its holder can exchange for shares. Change a term, and the case keeps it."
REMOVE = "convertible-remove"
FORM = "term-sheet"

_NUMBERS = ConvertibleTerms.quantities
_PRICE = CallStep.quantities["price"]
_TRIGGER = CallStep.quantities["trigger"]
_LISTS = {
    "call_dates": ("From", "Each step runs to the next. Separate dates with semicolons."),
    "call_prices": ("Price", "Give one clean price per 100, or one for each date."),
    "call_triggers": ("Trigger", "The least share price that allows a call."),
    "put_dates": ("On", "Separate dates with semicolons."),
    "put_prices": ("Price", "Give one clean price per 100, or one for each date."),
}
_USUAL_PREMIUM = 1.3  # the example's conversion price over the share price, and its trigger over that


def example(case: Case) -> ConvertibleTerms:
    """Invent a typical new issue for this share."""
    today = pd.Timestamp(case.date)
    conversion_price = float(f"{_USUAL_PREMIUM * case.spot:.3g}")
    trigger = float(f"{_USUAL_PREMIUM * conversion_price:.3g}")
    return ConvertibleTerms(
        maturity_date=(today + pd.DateOffset(years=5)).date(),
        coupon=0.03,
        conversion_price=conversion_price,
        recovery=case.recovery,
        calls=(CallStep(date=(today + pd.DateOffset(years=3)).date(), price=100, trigger=trigger),),
    )


def texts(terms: ConvertibleTerms) -> dict[str, str]:
    """Write the terms as the text of each box."""
    shown = {name: forms.on_screen(quantity, getattr(terms, name)) for name, quantity in _NUMBERS.items()}
    has_triggers = any(call.trigger for call in terms.calls)
    lists = {
        "call_dates": [str(call.date) for call in terms.calls],
        "call_prices": [forms.on_screen(_PRICE, call.price) for call in terms.calls],
        "call_triggers": [forms.on_screen(_TRIGGER, call.trigger) for call in terms.calls if has_triggers],
        "put_dates": [str(put.date) for put in terms.puts],
        "put_prices": [forms.on_screen(_PRICE, put.price) for put in terms.puts],
    }
    shown["maturity_date"] = str(terms.maturity_date)
    return shown | {name: "; ".join(parts) for name, parts in lists.items()}


def layout(shown: dict[str, str]) -> Component:
    """Build the form."""

    def numbers(*names: str) -> list[Component]:
        return [forms.field(FORM, _NUMBERS[name], shown[name]) for name in names]

    def lists(prefix: str) -> list[Component]:
        chosen = {name: words for name, words in _LISTS.items() if name.startswith(prefix)}
        return [_text_field(name, label, shown, help) for name, (label, help) in chosen.items()]

    maturity = _text_field("maturity_date", "Maturity", shown, "")
    remove = dmc.Button("Remove from the case", id=REMOVE, variant="default", size="xs", mt=6)
    return html.Div(
        [
            blocks.section("Terms", maturity, *numbers("coupon", "frequency", "conversion_price")),
            blocks.section("Issuer's calls", *lists("call")),
            blocks.section("Holder's puts", *lists("put")),
            blocks.section("At default", *numbers("recovery", "share_loss")),
            blocks.section("Position", *numbers("held", "market_price"), remove),
        ]
    )


def _text_field(name: str, label: str, shown: dict[str, str], help: str) -> Component:
    spoken: dict[str, Any] = {"aria-label": name.replace("_", " ").capitalize()}
    return forms.text_field(FORM, name, label, shown[name], help, className="box long", **spoken)


def read(shown: dict[str, Any]) -> tuple[ConvertibleTerms | None, dict[str, str]]:
    """Return the terms, or else a message for each box at fault."""
    has_price = bool(str(shown["market_price"] or "").strip())
    values, errors = forms.read([each for name, each in _NUMBERS.items() if has_price or name != "market_price"], shown)
    readers: dict[str, Callable[[str], Any]] = {
        "maturity_date": _date,
        "call_dates": _date,
        "call_prices": partial(_number, _PRICE),
        "call_triggers": partial(_number, _TRIGGER),
        "put_dates": _date,
        "put_prices": partial(_number, _PRICE),
    }
    lists = {}
    for name, reader in readers.items():
        try:
            lists[name] = [reader(part.strip()) for part in str(shown[name] or "").split(";") if part.strip()]
        except InputError as error:
            errors[name] = error.plain
    if errors:
        return None, errors
    try:
        return _terms(values, lists), {}
    except InputError as error:
        return None, {error.field or "": error.plain}


def _date(text: str) -> dt.date:
    try:
        return forms.typed_date(text)
    except ValueError as error:
        raise InputError(f"“{text:.30}” {error}.") from None


def _number(quantity: Quantity, text: str) -> float:
    values, errors = forms.read([replace(quantity, name="number")], {"number": text})
    if errors:
        raise InputError(errors["number"])
    return float(values["number"])


def _terms(values: dict[str, Any], lists: dict[str, list[Any]]) -> ConvertibleTerms:
    if len(lists["maturity_date"]) != 1:
        raise InputError("Give one maturity, such as 2029-06-15.", field="maturity_date")
    call_dates = lists["call_dates"]
    call_prices = _one_each(lists["call_prices"], call_dates, "call_prices")
    triggers = _one_each(lists["call_triggers"] or [0.0] * len(call_dates), call_dates, "call_triggers")
    put_prices = _one_each(lists["put_prices"], lists["put_dates"], "put_prices")
    calls = zip(call_dates, call_prices, triggers, strict=True)
    puts = zip(lists["put_dates"], put_prices, strict=True)
    schedules = {
        "maturity_date": lists["maturity_date"][0],
        "calls": [{"date": date, "price": price, "trigger": trigger} for date, price, trigger in calls],
        "puts": [{"date": date, "price": price} for date, price in puts],
    }
    return ConvertibleTerms.from_dict(values | schedules)


def _one_each(numbers: list[float], dates: list[dt.date], field: str) -> list[float]:
    """Give each date its number. One number serves them all."""
    if numbers and not dates:
        raise InputError("This has no date. Add one above, or clear this box.", field=field)
    if len(numbers) == 1:
        return numbers * len(dates)
    if len(numbers) != len(dates):
        raise InputError("Give one for all the dates, or one for each.", field=field)
    return numbers
