"""European options on a straight bond, in a first-passage firm at its flat rate.

The strike is set against the full value of the payments after expiry; a coupon due on that day is paid in any event.
"""

import math
from dataclasses import dataclass
from typing import Literal

from pricing.errors import InputError
from pricing.market.cds import Credit
from pricing.securities.bonds import Bond
from pricing.securities.claims import surviving_option
from pricing.securities.security import Security, barrier_firm, before_maturity


@dataclass(frozen=True)
class BondOption(Security):
    """An `embedded` option is written by the issuer, and lapses at default.

    To a third party a defaulted bond counts as worthless, so its put pays the whole strike. The calls are alike.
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
        before_maturity(self.expiry, self.bond.maturity, "expiry")

    def price(self, model: Credit) -> float:
        firm, sign = barrier_firm(model, self.bond.maturity), 1 if self.kind == "call" else -1
        market = (firm.drift, firm.asset_vol, firm.rate, self.expiry)
        value = surviving_option(firm, lambda x: sign * (self.bond.near_barrier(x, *market) - self.strike), self.expiry)
        if self.kind == "put" and not self.embedded:
            value += self.strike * math.exp(-firm.rate * self.expiry) * float(firm.default_probability(self.expiry))
        return value


@dataclass(frozen=True)
class PutableBond(Bond):
    """A bond that its holder may sell back to the issuer at `put_expiry`."""

    put_expiry: float = math.nan
    put_price: float = 100.0

    def __post_init__(self) -> None:
        super().__post_init__()
        before_maturity(self.put_expiry, self.maturity, "put_expiry")

    def price(self, model: Credit) -> float:
        return BondOption(self, "put", self.put_price, self.put_expiry, embedded=True).price(model) + super().price(
            model
        )


@dataclass(frozen=True)
class CallableBond(Bond):
    """A bond that its issuer may buy back at `call_expiry`."""

    call_expiry: float = math.nan
    call_price: float = 100.0

    def __post_init__(self) -> None:
        super().__post_init__()
        before_maturity(self.call_expiry, self.maturity, "call_expiry")

    def price(self, model: Credit) -> float:
        return super().price(model) - BondOption(self, "call", self.call_price, self.call_expiry, embedded=True).price(
            model
        )
