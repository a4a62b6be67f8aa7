"""The securities that can be priced on screen: their terms, as a form and back."""

import datetime as dt
import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, Literal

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

Terms = dict[str, float]
"""A form's values by field name, in decimals and years. Each instrument has its own set of names."""


def _field(name: str, label: str, help: str = "", *, like: str = "") -> Quantity:
    """Declare a box with the unit and limits of the library's term of that name, or of the one it is `like`."""
    return replace(TERMS[like or name], name=name, label=label, help=help)


_DATE_HELP = "A date, or a tenor such as 5Y or 18M."
_QUANTITIES = (
    _field("maturity", "Maturity", _DATE_HELP),
    _field("coupon", "Coupon", "A yearly rate on the face value."),
    _field("frequency", "Payments a year", "Coupons are paid 1, 2, 4 or 12 times a year."),
    _field("face", "Face value"),
    _field("senior", "Senior recovery", like="recovery"),
    _field("junior", "Junior recovery", "Each recovery is a share of face value, paid at default.", like="recovery"),
    _field("expiry", "Expiry", _DATE_HELP),
    _field(
        "strike", "Strike", "The strike is in the face value's units, with no accrued interest added.", like="put_price"
    ),
    _field("level", "Asset strike", "The strike of the call on the assets, per share.", like="strike"),
    _field("premium", "Strike at expiry", "The price paid at expiry for the call on the assets.", like="strike"),
    _field("dividend", "Dividend", "The dividend for each period, while the assets are above the threshold."),
    _field(
        "threshold",
        "Asset threshold",
        "Below these assets per share the dividend is cut. The level grows with the barrier.",
    ),
    _field("cut", "Cut", "The dividend falls by this for each unit of assets below the threshold."),
)
FIELDS = {quantity.name: quantity for quantity in _QUANTITIES}

_BOND_TERMS = ("maturity", "coupon", "frequency", "face", *RANKS)
_BOND_OPTION_TERMS = (*_BOND_TERMS, "expiry", "strike")


@dataclass(frozen=True, kw_only=True)
class Instrument:
    """One entry in the page's menu of securities."""

    title: str
    summary: str
    terms: tuple[str, ...]
    """The names of its `FIELDS`, in the form's order."""
    build: Callable[[Terms], Security]
    """Makes the security from the terms, with one rank's "recovery" among them."""

    def by_rank(self, terms: Terms) -> dict[str, Security]:
        """Build the security once for each rank's label, or just once if no recovery enters its price."""
        if "senior" not in self.terms:
            return {"Value": self.build(terms)}
        return {label: self.build(terms | {"recovery": terms[rank]}) for rank, label in RANKS.items()}


def _bond(terms: Terms) -> Bond:
    return Bond(terms["maturity"], terms["coupon"], terms["frequency"], terms["recovery"], terms["face"])


def _putable_bond(terms: Terms) -> PutableBond:
    return PutableBond(**asdict(_bond(terms)), put_expiry=terms["expiry"], put_price=terms["strike"])


def _callable_bond(terms: Terms) -> CallableBond:
    return CallableBond(**asdict(_bond(terms)), call_expiry=terms["expiry"], call_price=terms["strike"])


def _guarantee(terms: Terms) -> Guarantee:
    return Guarantee(terms["maturity"], terms["recovery"], terms["face"])


def _preference_share(terms: Terms) -> PreferenceShare:
    return PreferenceShare(
        terms["dividend"], terms["frequency"], terms["threshold"], terms["cut"], terms["recovery"], terms["face"]
    )


def _bond_option(terms: Terms, *, right: Literal["call", "put"], embedded: bool) -> BondOption:
    return BondOption(_bond(terms), right, terms["strike"], terms["expiry"], embedded)


def _compound_call(terms: Terms) -> CompoundCall:
    return CompoundCall(terms["premium"], terms["expiry"], terms["level"], terms["maturity"])


def _down_and_out_call(terms: Terms) -> DownAndOutCall:
    return DownAndOutCall(terms["level"], terms["maturity"])


def _heaviside(terms: Terms) -> Heaviside:
    return Heaviside(terms["level"], terms["maturity"])


def _dollar_in_default(terms: Terms) -> DollarInDefault:
    return DollarInDefault(terms["maturity"])


INSTRUMENTS = {
    "bond": Instrument(
        title="Straight bond",
        summary="Fixed coupons and principal, with a recovery at default.",
        terms=_BOND_TERMS,
        build=_bond,
    ),
    "putable": Instrument(
        title="Putable bond",
        summary="The holder may sell it back to the issuer on one date.",
        terms=_BOND_OPTION_TERMS,
        build=_putable_bond,
    ),
    "callable": Instrument(
        title="Callable bond",
        summary="The issuer may buy it back on one date.",
        terms=_BOND_OPTION_TERMS,
        build=_callable_bond,
    ),
    "guarantee": Instrument(
        title="Guarantee",
        summary="A third party makes up the principal that is lost at default.",
        terms=("maturity", "face", *RANKS),
        build=_guarantee,
    ),
    "preference": Instrument(
        title="Preference share",
        summary="A perpetual dividend that is cut when assets are low.",
        terms=("dividend", "frequency", "threshold", "cut", "face", *RANKS),
        build=_preference_share,
    ),
    "bond-call": Instrument(
        title="Call on a bond",
        summary="It is worth the same from the issuer as from a third party.",
        terms=_BOND_OPTION_TERMS,
        build=partial(_bond_option, right="call", embedded=False),
    ),
    "bond-put": Instrument(
        title="Put on a bond, third-party",
        summary="After a default it pays the whole strike.",
        terms=_BOND_OPTION_TERMS,
        build=partial(_bond_option, right="put", embedded=False),
    ),
    "embedded-put": Instrument(
        title="Put on a bond, embedded",
        summary="The issuer writes it, so it lapses at default.",
        terms=_BOND_OPTION_TERMS,
        build=partial(_bond_option, right="put", embedded=True),
    ),
    "compound": Instrument(
        title="Compound call",
        summary="The right to buy a down-and-out call.",
        terms=("maturity", "level", "expiry", "premium"),
        build=_compound_call,
    ),
    "call": Instrument(
        title="Down-and-out call",
        summary="A building block: a call on the assets that dies at default.",
        terms=("maturity", "level"),
        build=_down_and_out_call,
    ),
    "heaviside": Instrument(
        title="Heaviside",
        summary="A building block: 1 if the firm survives with assets above the strike.",
        terms=("maturity", "level"),
        build=_heaviside,
    ),
    "dollar": Instrument(
        title="Dollar in default",
        summary="A building block: 1 at default, if that comes by maturity.",
        terms=("maturity",),
        build=_dollar_in_default,
    ),
}

_FIXED_FIRST_TERMS = {
    "maturity": "7Y",
    "coupon": "6",
    "frequency": "2",
    "face": "100",
    "senior": "58",
    "junior": "31",
    "expiry": "3Y",
    "strike": "100",
    "dividend": "3",
}
_LEAST_CUSHION = 0.01  # of assets


def first_terms(assets: float, barrier: float) -> dict[str, str]:
    """Return the text that the boxes start with. Amounts of assets suit the firm, and the recoveries are Reneby's."""
    cushion = max(assets - barrier, _LEAST_CUSHION * assets)
    dividend = float(_FIXED_FIRST_TERMS["dividend"])
    amounts = {
        "level": assets,
        "premium": cushion / 4,
        "threshold": assets,
        "cut": dividend / cushion,  # the dividend is gone when the cushion is
    }
    shown = {name: forms.on_screen(FIELDS[name], amount, digits=3) for name, amount in amounts.items()}
    return _FIXED_FIRST_TERMS | shown


def layout(instrument: Instrument, shown: dict[str, str]) -> Component:
    """Build the form for an instrument's terms. A box for a time has no unit, because it also takes a date."""
    fields = []
    for name in instrument.terms:
        quantity = FIELDS[name]
        if quantity.unit is Unit.YEARS:
            field = forms.text_field(FORM, name, quantity.label, shown[name], quantity.help, className="box numeric")
        else:
            field = forms.field(FORM, quantity, shown[name])
        fields.append(field)
    return blocks.section("Terms", *fields)


def read(instrument: Instrument, shown: dict[str, Any], today: dt.date) -> tuple[Terms, dict[str, str]]:
    """Return the good terms in decimals and years, and a message for each box at fault."""
    quantities = [FIELDS[name] for name in instrument.terms]
    numbers = [quantity for quantity in quantities if quantity.unit is not Unit.YEARS]
    times = [quantity for quantity in quantities if quantity.unit is Unit.YEARS]

    terms, errors = forms.read(numbers, shown)
    frequency = terms.get("frequency", 1)
    for quantity in times:
        text = shown[quantity.name]
        try:
            terms[quantity.name] = quantity.check(_years(text, today, frequency))
        except InputError as error:
            errors[quantity.name] = error.plain
        except ValueError as error:
            errors[quantity.name] = f"“{text:.30}” {error}."
    if terms.get("expiry", 0) >= terms.get("maturity", math.inf):
        errors["expiry"] = "The expiry must come before the maturity."
    return terms, errors


def _years(text: str, today: dt.date, frequency: float) -> float | None:
    """Read a tenor, or else a date, as years from today. A blank is None."""
    if not text.strip():
        return None
    try:
        return cells.tenor(text)
    except ValueError:
        return years_to(today, forms.typed_date(text), frequency)
