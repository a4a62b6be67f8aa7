"""Straight bonds and their guarantees, on any survival curve."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from pricing.errors import InputError
from pricing.market.cds import Credit
from pricing.market.records import BondQuote
from pricing.numerics import passage
from pricing.numerics.roots import newton
from pricing.quantities import Array, Real
from pricing.securities.security import TERMS, Security, survival_curve


def years_to(today: dt.date, date: dt.date, frequency: float = 1) -> float:
    """Years until `date`, as whole coupon periods counted back from it and the share of one that remains.

    Accrued interest then comes out as Actual/Actual.
    """
    if date <= today:
        raise InputError(f"{date} is not after the valuation date, {today}.", field="maturity")
    months = 12 // int(TERMS["frequency"].check(frequency))

    def back(periods: int) -> dt.date:
        return (pd.Timestamp(date) - pd.DateOffset(months=months * periods)).date()

    whole = max((12 * (date.year - today.year) + date.month - today.month) // months - 1, 0)
    while back(whole + 1) > today:
        whole += 1
    return (whole + (back(whole) - today) / (back(whole) - back(whole + 1))) / frequency


class BondValue(NamedTuple):
    """`coupons`, `principal` and `recovery` add up to the `full` price. The yield is continuously compounded."""

    full: float
    clean: float
    accrued: float
    yield_: float
    spread: float
    """Over the yield of the same payments with no default risk."""
    credit_discount: float
    """The share of their riskless value that default risk takes."""
    coupons: float
    principal: float
    recovery: float


@dataclass(frozen=True)
class Bond(Security):
    """`coupon` is a yearly rate, paid `frequency` times a year on dates counted back from `maturity`.

    At default the holder gets `recovery` times the face value, and no more coupons.
    """

    maturity: float
    coupon: float
    frequency: float
    recovery: float
    face: float = 100.0

    @classmethod
    def quoted(cls, quote: BondQuote, today: dt.date, recovery: float) -> "Bond":
        """A case's bond. `recovery` is used where it states none."""
        life = years_to(today, quote.maturity_date, quote.frequency)
        return cls(life, quote.coupon, quote.frequency, recovery if quote.recovery is None else quote.recovery)

    def payments(self, after: float = 0.0) -> tuple[Array, Array]:
        """The dates strictly after `after`, and what is promised on each."""
        count = max(math.ceil((self.maturity - after) * self.frequency - 1e-9), 1)
        amounts = np.full(count, self.face * self.coupon / self.frequency)
        amounts[-1] += self.face
        return self.maturity - np.arange(count - 1, -1, -1) / self.frequency, amounts

    def accrued(self) -> float:
        return self.face * self.coupon * max(1 / self.frequency - float(self.payments()[0][0]), 0)

    def _parts(self, model: Credit) -> tuple[float, float, float]:
        """The value of the coupons, of the principal, and of the whole face value paid at default."""
        credit, (times, amounts) = survival_curve(model), self.payments()
        paid = credit.zero_curve().discount(times) * (1 - credit.default_probability(times))
        principal = float(self.face * paid[-1])
        return float(amounts @ paid) - principal, principal, float(self.face * credit.default_leg(self.maturity))

    def price(self, model: Credit) -> float:
        """The full price."""
        coupons, principal, at_default = self._parts(model)
        return coupons + principal + self.recovery * at_default

    def yield_at(self, price: float) -> float:
        """The continuously compounded yield of the promised payments at a full price."""
        times, amounts = self.payments()
        if price <= 0:
            return math.inf

        def miss(rate: Real) -> tuple[Real, Real]:
            total = logsumexp(-rate * times, b=amounts)
            return math.log(price) - total, (times * amounts) @ np.exp(-rate * times - total)

        ends = math.log(amounts.sum() / price) / times[[0, -1]]
        return float(newton(miss, ends.min() - 1e-9, ends.max() + 1e-9, ends[1]))

    def value(self, model: Credit) -> BondValue:
        """The straight bond's price, taken apart."""
        (coupons, principal, at_default), (times, amounts) = self._parts(model), self.payments()
        full, riskless = (
            coupons + principal + self.recovery * at_default,
            float(amounts @ model.zero_curve().discount(times)),
        )
        accrued, promised = self.accrued(), self.yield_at(full)
        spread, discount = promised - self.yield_at(riskless), 1 - full / riskless
        return BondValue(
            full, full - accrued, accrued, promised, spread, discount, coupons, principal, self.recovery * at_default
        )

    def implied_recovery(self, model: Credit, clean_price: float) -> float:
        """The recovery at which the model gives this price. Raises if none from 0 to 1 does."""
        coupons, principal, at_default = self._parts(model)
        needed = clean_price + self.accrued() - coupons - principal
        if not -1e-9 <= needed <= at_default + 1e-9 or at_default < 1e-9 * self.face:
            low = coupons + principal - self.accrued()
            raise InputError(
                f"A price of {clean_price:,.2f} is out of reach: from zero to full recovery, it is worth {low:,.2f} "
                f"to {low + at_default:,.2f}.",
                field="price",
            )
        return min(max(needed / at_default, 0.0), 1.0)

    def near_barrier(self, distance: Real, drift: Real, vol: Real, rate: float, after: float = 0.0) -> Real:
        """The full price at time `after` in first-passage firms, for whole arrays of them, at a flat rate."""
        times, amounts = self.payments(after)
        x, m, sigma = (np.asarray(value)[..., None] for value in (distance, drift, vol))
        promised = (1 - passage.hit(x, m, sigma, times - after)) @ (amounts * np.exp(-rate * (times - after)))
        return promised + self.recovery * self.face * passage.paid_at_hit(
            distance, drift, vol, rate, self.maturity - after
        )


@dataclass(frozen=True)
class Guarantee(Security):
    """A third party's promise to make up, at default, the principal that a bond does not recover."""

    maturity: float
    recovery: float
    face: float = 100.0

    def price(self, model: Credit) -> float:
        return float((1 - self.recovery) * self.face * survival_curve(model).default_leg(self.maturity))
