"""The securities that can be priced on screen: their terms, as a form and back."""

import datetime as dt
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from dash.development.base_component import Component

from components.kit import blocks, forms
from pricing import InputError
from pricing.quantities import Quantity, Unit
from pricing.readers import cells
from pricing.securities import (
    Bond,
    BondOption,
    CallableBond,
    CompoundCall,
    DollarInDefault,
    DownAndOutCall,
    Guarantee,
    Heaviside,
    PreferenceShare,
    PutableBond,
    years_to,
)
from pricing.securities.security import TERMS, Security

FORM = "terms"
RANKS = {"senior": "Senior", "junior": "Junior"}


def _term(like: str, name: str, label: str, help: str = "") -> Quantity:
    return replace(TERMS[like], name=name, label=label, help=help)


_WHEN = "A date, or a tenor such as 5Y or 18M."
FIELDS = {
    quantity.name: quantity
    for quantity in (
        _term("maturity", "maturity", "Maturity", _WHEN),
        _term("coupon", "coupon", "Coupon", "A yearly rate on the face value."),
        _term("frequency", "frequency", "Payments a year", "1, 2, 4 or 12."),
        _term("face", "face", "Face value"),
        _term("recovery", "senior", "Senior recovery"),
        _term("recovery", "junior", "Junior recovery", "Both are shares of face value, paid at default."),
        _term("expiry", "expiry", "Expiry", _WHEN),
        _term("put_price", "strike", "Strike", "An amount, like the face value. No accrued is added."),
        _term("strike", "level", "Asset strike", "Per share, as the assets are."),
        _term("strike", "premium", "Strike at expiry", "What is paid then for the inner call."),
        _term("dividend", "dividend", "Dividend", "For each period, while assets are ample."),
        _term("threshold", "threshold", "Asset threshold", "Per share. It grows with the barrier."),
        _term("cut", "cut", "Cut", "Dividend lost for each unit of assets below it."),
    )
}
_BOND = ("maturity", "coupon", "frequency", "face", *RANKS)
_OPTION = (*_BOND, "expiry", "strike")


@dataclass(frozen=True)
class Instrument:
    """`build` takes the terms by name, with one rank's `recovery` among them."""

    title: str
    summary: str
    terms: tuple[str, ...]
    build: Callable[[dict[str, float]], Security]

    def by_rank(self, terms: dict[str, float]) -> dict[str, Security]:
        if "senior" not in self.terms:
            return {"Value": self.build(terms)}
        return {label: self.build(terms | {"recovery": terms[rank]}) for rank, label in RANKS.items()}


def _bond(t: dict[str, float]) -> Bond:
    return Bond(t["maturity"], t["coupon"], t["frequency"], t["recovery"], t["face"])


def _option(kind: Any, embedded: bool) -> Callable[[dict[str, float]], Security]:
    return lambda t: BondOption(_bond(t), kind, t["strike"], t["expiry"], embedded)


INSTRUMENTS = {
    "bond": Instrument("Straight bond", "Fixed coupons and principal, with a recovery at default.", _BOND, _bond),
    "putable": Instrument(
        "Putable bond", "The holder may sell it back to the issuer on one date.", _OPTION,
        lambda t: PutableBond(**asdict(_bond(t)), put_expiry=t["expiry"], put_price=t["strike"]),
    ),
    "callable": Instrument(
        "Callable bond", "The issuer may buy it back on one date.", _OPTION,
        lambda t: CallableBond(**asdict(_bond(t)), call_expiry=t["expiry"], call_price=t["strike"]),
    ),
    "guarantee": Instrument(
        "Guarantee", "A third party makes up the principal that is lost at default.", ("maturity", "face", *RANKS),
        lambda t: Guarantee(t["maturity"], t["recovery"], t["face"]),
    ),
    "preference": Instrument(
        "Preference share", "A perpetual dividend that is cut when assets are low.",
        ("dividend", "frequency", "threshold", "cut", "face", *RANKS),
        lambda t: PreferenceShare(t["dividend"], t["frequency"], t["threshold"], t["cut"], t["recovery"], t["face"]),
    ),
    "bond-call": Instrument(
        "Call on a bond", "It is worth the same from the issuer as from a third party.", _OPTION, _option("call", False)
    ),
    "bond-put": Instrument(
        "Put on a bond, third-party", "After a default it pays the whole strike.", _OPTION, _option("put", False)
    ),
    "embedded-put": Instrument(
        "Put on a bond, embedded", "The issuer writes it, so it lapses at default.", _OPTION, _option("put", True)
    ),
    "compound": Instrument(
        "Compound call", "The right to buy a down-and-out call.", ("maturity", "level", "expiry", "premium"),
        lambda t: CompoundCall(t["premium"], t["expiry"], t["level"], t["maturity"]),
    ),
    "call": Instrument(
        "Down-and-out call", "A building block: a call on the assets that dies at default.", ("maturity", "level"),
        lambda t: DownAndOutCall(t["level"], t["maturity"]),
    ),
    "heaviside": Instrument(
        "Heaviside", "A building block: 1 if the firm survives with assets above the strike.", ("maturity", "level"),
        lambda t: Heaviside(t["level"], t["maturity"]),
    ),
    "dollar": Instrument(
        "Dollar in default", "A building block: 1 at default, if that comes by maturity.", ("maturity",),
        lambda t: DollarInDefault(t["maturity"]),
    ),
}  # fmt: skip


def first_terms(assets: float, barrier: float) -> dict[str, str]:
    """What the boxes start with. Amounts of assets suit the firm, and the recoveries are Reneby's."""
    cushion = max(assets - barrier, 0.01 * assets)
    amounts = {"level": assets, "premium": cushion / 4, "threshold": assets, "cut": 3 / cushion}
    return {
        "maturity": "7Y", "coupon": "6", "frequency": "2", "face": "100", "senior": "58", "junior": "31",
        "expiry": "3Y", "strike": "100", "dividend": "3",
    } | {name: forms.on_screen(FIELDS[name], value, 3) for name, value in amounts.items()}  # fmt: skip


def layout(instrument: Instrument, shown: dict[str, str]) -> Component:
    fields = [
        forms.text_field(FORM, name, q.label, shown[name], q.help, className="box numeric")
        if q.unit is Unit.YEARS
        else forms.field(FORM, q, shown[name])
        for name, q in zip(instrument.terms, map(FIELDS.__getitem__, instrument.terms), strict=True)
    ]
    return blocks.section("Terms", *fields)


def read(instrument: Instrument, shown: dict[str, Any], today: dt.date) -> tuple[dict[str, float], dict[str, str]]:
    """The terms in decimals and years, and a message for each box at fault."""
    quantities = [FIELDS[name] for name in instrument.terms]
    values, errors = forms.read([q for q in quantities if q.unit is not Unit.YEARS], shown)
    for quantity in (q for q in quantities if q.unit is Unit.YEARS):
        try:
            values[quantity.name] = quantity.check(_years(shown[quantity.name], today, values.get("frequency", 1)))
        except InputError as error:
            errors[quantity.name] = error.plain
        except ValueError as error:
            errors[quantity.name] = f"“{shown[quantity.name]:.30}” {error}."
    if values.get("expiry", 0) >= values.get("maturity", np.inf):
        errors["expiry"] = "The expiry must come before the maturity."
    return values, errors


def _years(text: str, today: dt.date, frequency: float) -> float | None:
    if not text.strip():
        return None
    try:
        return cells.tenor(text)
    except ValueError:
        return years_to(today, forms.typed_date(text), frequency)
