"""What all securities share: checked terms, and the kind of firm that each needs."""

import math
from abc import ABC, abstractmethod
from dataclasses import fields, replace
from typing import Any

from pricing.errors import InputError
from pricing.market.cds import Credit, SurvivalCurve
from pricing.market.convertible_terms import ConvertibleTerms
from pricing.market.records import BondQuote
from pricing.models.structural.barrier import BarrierModel
from pricing.quantities import RECOVERY, STRIKE, TENOR, Quantity, Unit

_AMOUNT = Quantity(label="", unit=Unit.MONEY, above=0)
TERMS = {
    quantity.name: quantity
    for quantity in (
        replace(TENOR, name="maturity", label="Maturity"),
        replace(TENOR, name="expiry", label="Expiry"),
        replace(TENOR, name="put_expiry", label="Expiry"),
        replace(TENOR, name="call_expiry", label="Expiry"),
        replace(STRIKE, name="put_price"),
        replace(STRIKE, name="call_price"),
        replace(STRIKE, above=None, at_least=0),
        replace(STRIKE, name="inner_strike", label="Inner strike", above=None, at_least=0),
        replace(RECOVERY, below=None, at_most=1),
        BondQuote.quantities["coupon"],
        BondQuote.quantities["frequency"],
        replace(_AMOUNT, name="face", label="Face value"),
        replace(_AMOUNT, name="dividend", label="Dividend"),
        replace(_AMOUNT, name="threshold", label="Threshold"),
        replace(_AMOUNT, name="cut", label="Cut"),
        Quantity(name="conversion_ratio", label="Conversion ratio", unit=Unit.NUMBER, at_least=0),
        ConvertibleTerms.quantities["share_loss"],
    )
}
"""What each term of a contract accepts. A security's field is checked against the term of the same name."""


class Security(ABC):
    """An immutable contract. It is taken to be too small to change the firm, so it is priced on its own."""

    def __post_init__(self: Any) -> None:
        for field in fields(self):
            if field.name in TERMS:
                checked = TERMS[field.name].check(getattr(self, field.name))
                object.__setattr__(self, field.name, checked)

    @abstractmethod
    def price(self, model: Credit) -> float:
        """Return today's value, in the money unit of the contract's terms.

        Args:
            model: A model of the issuer, or a curve from `bootstrap`.

        Raises:
            InputError: If the model lacks what the contract needs: a survival curve, or a default barrier.
        """


def survival_curve(model: Credit) -> SurvivalCurve:
    """Return the model as a survival curve, or raise an InputError if it cannot default at any time."""
    if not isinstance(model, SurvivalCurve):
        raise InputError(
            f"{getattr(model, 'label', 'This')} defaults only when its debt is due, so it has no survival curve to "
            "price other securities on. Use a model that can default at any time.",
            field="model",
        )
    return model


def barrier_firm(model: Credit, maturity: float) -> BarrierModel:
    """Return the model as a firm with a default barrier that lasts beyond `maturity`, or raise an InputError."""
    if not isinstance(model, BarrierModel) or model.distance == math.inf:
        raise InputError(
            "This security depends on the firm's assets, so it needs a model with a default barrier.", field="model"
        )
    debt_due = model.last_expiry()
    is_perpetual = debt_due >= TENOR.at_most
    if not is_perpetual and maturity >= debt_due:
        raise InputError(
            f"In {model.label} the firm's own debt is due in {debt_due:.4g} years, and this security must "
            "end before that. Shorten it, or use a model with perpetual debt.",
            field="maturity",
        )
    return model


def check_expiry(expiry: float, maturity: float, field: str) -> None:
    """Raise an InputError about `field` unless an option expires before what it is written on matures."""
    if expiry >= maturity:
        raise InputError(
            f"The option's expiry of {expiry:.4g} years must come before the maturity of {maturity:.4g}.", field=field
        )
