"""European options on a straight bond, in a first-passage firm at its flat rate.

The strike is set against the full value of the payments after expiry; a coupon due on that day is paid in any event.
"""

import math
from dataclasses import dataclass
from typing import Literal

from pricing.errors import InputError
from pricing.market.cds import Credit
from pricing.quantities import Array
from pricing.securities.bonds import Bond
from pricing.securities.claims import surviving_option
from pricing.securities.security import Security, barrier_firm, check_expiry


@dataclass(frozen=True)
class BondOption(Security):
    """A European call or put on a straight bond (Reneby 1998). It needs a model with a default barrier.

    Args:
        bond: The bond that it is written on.
        kind: "call" or "put".
        strike: The money paid for the bond's payments after expiry, with no accrued interest on top.
        expiry: The years until exercise, which must be fewer than the bond's maturity.
        embedded: Whether the issuer wrote it, so that it lapses at default. To a third party a defaulted bond counts
            as worthless, so its put pays the whole strike. The two calls are worth the same.
    """

    bond: Bond
    kind: Literal["call", "put"]
    strike: float
    expiry: float
    embedded: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.kind not in ("call", "put"):
            raise InputError(f"kind is {self.kind!r}, but must be 'call' or 'put'.", field="kind")
        check_expiry(self.expiry, self.bond.maturity, "expiry")

    def price(self, model: Credit) -> float:
        firm = barrier_firm(model, self.bond.maturity)
        sign = 1 if self.kind == "call" else -1

        def gain(distance: Array) -> Array:
            bond_price = self.bond.first_passage_price(
                distance, firm.drift, firm.asset_vol, firm.rate, after=self.expiry
            )
            return sign * (bond_price - self.strike)

        value = surviving_option(firm, gain, self.expiry)
        if self.kind == "put" and not self.embedded:
            discounted_strike = self.strike * math.exp(-firm.rate * self.expiry)
            value += discounted_strike * float(firm.default_probability(self.expiry))
        return value


@dataclass(frozen=True)
class PutableBond(Bond):
    """A bond that its holder may sell back to the issuer on one date. It needs a model with a default barrier.

    It takes the arguments of `Bond`, and two more.

    Args:
        put_expiry: The years until that date. It must be given, and be fewer than `maturity`.
        put_price: The money that the issuer then pays, in the unit of `face`.

    Example:
        >>> from pricing.models import Reneby
        >>> firm = Reneby(assets=1538, debt=1000, rate=0.09, debt_growth=0.05, equity_recovery=0.05)
        >>> round(PutableBond(10, 0.12, 2, 0.31, put_expiry=3, put_price=100).price(firm), 2)
        92.09
    """

    put_expiry: float = math.nan
    put_price: float = 100.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_expiry(self.put_expiry, self.maturity, "put_expiry")

    def price(self, model: Credit) -> float:
        """Return the full price: the straight bond's, plus the holder's put."""
        put = BondOption(self, "put", self.put_price, self.put_expiry, embedded=True)
        return put.price(model) + super().price(model)


@dataclass(frozen=True)
class CallableBond(Bond):
    """A bond that its issuer may buy back on one date. It needs a model with a default barrier.

    It takes the arguments of `Bond`, and two more.

    Args:
        call_expiry: The years until that date. It must be given, and be fewer than `maturity`.
        call_price: The money that the issuer then pays, in the unit of `face`.
    """

    call_expiry: float = math.nan
    call_price: float = 100.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_expiry(self.call_expiry, self.maturity, "call_expiry")

    def price(self, model: Credit) -> float:
        """Return the full price: the straight bond's, less the issuer's call."""
        call = BondOption(self, "call", self.call_price, self.call_expiry, embedded=True)
        return super().price(model) - call.price(model)
