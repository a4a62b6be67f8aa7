"""Straight bonds and their guarantees, on any survival curve."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.errors import InputError
from pricing.market.cds import Credit
from pricing.market.records import BondQuote
from pricing.numerics import passage
from pricing.numerics.roots import newton
from pricing.numerics.special import logsumexp
from pricing.quantities import Array, Real
from pricing.securities.security import TERMS, Security, survival_curve

_ROUNDING = 1e-9


def years_to(today: dt.date, date: dt.date, frequency: float = 1) -> float:
    """Turn a date into years, so that a bond maturing on it accrues interest as Actual/Actual.

    Args:
        today: The valuation date.
        date: A later date, such as a bond's maturity.
        frequency: The number of coupons a year.

    Returns:
        The whole coupon periods counted back from `date`, and the share of one that remains, in years.

    Example:
        >>> years_to(dt.date(2024, 2, 29), dt.date(2030, 8, 31), frequency=2)
        6.5
    """
    if date <= today:
        raise InputError(f"{date} is not after the valuation date, {today}.", field="maturity")
    months_per_period = 12 // int(TERMS["frequency"].check(frequency))

    def coupon_date(periods_back: int) -> dt.date:
        return (pd.Timestamp(date) - pd.DateOffset(months=months_per_period * periods_back)).date()

    months_left = 12 * (date.year - today.year) + date.month - today.month
    whole_periods = max(months_left // months_per_period - 1, 0)  # never too many
    while coupon_date(whole_periods + 1) > today:
        whole_periods += 1
    next_coupon = coupon_date(whole_periods)
    last_coupon = coupon_date(whole_periods + 1)
    part_period = (next_coupon - today) / (next_coupon - last_coupon)
    return (whole_periods + part_period) / frequency


class BondValue(NamedTuple):
    """A bond's price, taken apart. `coupons`, `principal` and `recovery` add up to the `full` price.

    Attributes:
        full: The price with accrued interest.
        clean: The price without it.
        accrued: The interest accrued since the last coupon.
        yield_: The continuously compounded yield of the promised payments, as a decimal.
        spread: That yield less the yield of the same payments with no default risk.
        credit_discount: The share of their riskless value that default risk takes.
        coupons: The value of the coupons.
        principal: The value of the face paid at maturity.
        recovery: The value of what is recovered at default.
    """

    full: float
    clean: float
    accrued: float
    yield_: float
    spread: float
    credit_discount: float
    coupons: float
    principal: float
    recovery: float


class _Legs(NamedTuple):
    """The values of a bond's payments, before any recovery rate is chosen."""

    coupons: float
    principal: float
    face_at_default: float

    def full_price(self, recovery: float) -> float:
        """Return the full price at this recovery rate."""
        return self.coupons + self.principal + recovery * self.face_at_default


@dataclass(frozen=True)
class Bond(Security):
    """A straight bond with a fixed coupon (Reneby 1998). Any survival curve can price it.

    Args:
        maturity: The years until the face value is repaid. `years_to` gives them from a date.
        coupon: The yearly coupon rate, as a decimal.
        frequency: The number of coupons a year, on dates counted back from maturity.
        recovery: The share of the face value that the holder gets at default, after which no coupon is paid.
        face: The face value, which sets the unit of every price.

    Example:
        >>> from pricing.models import Reneby
        >>> firm = Reneby(assets=1538, debt=1000, rate=0.09, debt_growth=0.05, equity_recovery=0.05)
        >>> round(Bond(maturity=3, coupon=0.12, frequency=2, recovery=0.58).price(firm), 2)
        96.89
    """

    maturity: float
    coupon: float
    frequency: float
    recovery: float
    face: float = 100.0

    @classmethod
    def quoted(cls, quote: BondQuote, today: dt.date, recovery: float) -> "Bond":
        """Build the bond that a case quotes, as it stands `today`. `recovery` is used where the quote states none."""
        maturity = years_to(today, quote.maturity_date, quote.frequency)
        if quote.recovery is not None:
            recovery = quote.recovery
        return cls(maturity, quote.coupon, quote.frequency, recovery)

    def payments(self, after: float = 0.0) -> tuple[Array, Array]:
        """Return the payment dates strictly later than `after`, in years from today, and what is promised on each."""
        periods_left = (self.maturity - after) * self.frequency
        count = max(math.ceil(periods_left - _ROUNDING), 1)
        periods_before_maturity = np.arange(count - 1, -1, -1)
        times = self.maturity - periods_before_maturity / self.frequency
        amounts = np.full(count, self.face * self.coupon / self.frequency)
        amounts[-1] += self.face
        return times, amounts

    def accrued(self) -> float:
        """Return the interest accrued since the last coupon, in the unit of `face`."""
        times, _ = self.payments()
        since_last_coupon = max(1 / self.frequency - float(times[0]), 0)
        return self.face * self.coupon * since_last_coupon

    def _legs(self, model: Credit) -> _Legs:
        credit = survival_curve(model)
        times, amounts = self.payments()
        risky_discount = credit.zero_curve().discount(times) * (1 - credit.default_probability(times))
        principal = float(self.face * risky_discount[-1])
        coupons = float(amounts @ risky_discount) - principal
        face_at_default = float(self.face * credit.default_leg(self.maturity))
        return _Legs(coupons, principal, face_at_default)

    def price(self, model: Credit) -> float:
        """Return the full price, with accrued interest, under a model or a curve from `bootstrap`."""
        return self._legs(model).full_price(self.recovery)

    def yield_at(self, price: float) -> float:
        """Return the continuously compounded yield of the promised payments at a full price, as a decimal."""
        if price <= 0:
            return math.inf
        times, amounts = self.payments()

        def miss(rate: Real) -> tuple[Real, Real]:
            log_value = logsumexp(-rate * times, b=amounts)
            duration = (times * amounts) @ np.exp(-rate * times - log_value)
            return math.log(price) - log_value, duration

        # The yield lies between those of paying everything on the first date and on the last.
        log_return = math.log(amounts.sum() / price)
        if_paid_first = log_return / times[0]
        if_paid_last = log_return / times[-1]
        low = min(if_paid_first, if_paid_last) - _ROUNDING
        high = max(if_paid_first, if_paid_last) + _ROUNDING
        return float(newton(miss, low, high, start=if_paid_last))

    def value(self, model: Credit) -> BondValue:
        """Return the straight bond's price with its parts, its yield and its spread. Any option in it is left out."""
        legs = self._legs(model)
        full = legs.full_price(self.recovery)
        times, amounts = self.payments()
        riskless = float(amounts @ model.zero_curve().discount(times))
        accrued = self.accrued()
        promised_yield = self.yield_at(full)
        return BondValue(
            full=full,
            clean=full - accrued,
            accrued=accrued,
            yield_=promised_yield,
            spread=promised_yield - self.yield_at(riskless),
            credit_discount=1 - full / riskless,
            coupons=legs.coupons,
            principal=legs.principal,
            recovery=self.recovery * legs.face_at_default,
        )

    def implied_recovery(self, model: Credit, clean_price: float) -> float:
        """Return the recovery, as a share of the face value, at which the model gives this price.

        Args:
            model: A model of the issuer, or a curve from `bootstrap`.
            clean_price: The price without accrued interest, in the unit of `face`.

        Raises:
            InputError: If no recovery from 0 to 1 gives the price.
        """
        legs = self._legs(model)
        recovery_value = clean_price + self.accrued() - legs.coupons - legs.principal
        in_reach = -_ROUNDING <= recovery_value <= legs.face_at_default + _ROUNDING
        is_riskless = legs.face_at_default < _ROUNDING * self.face
        if not in_reach or is_riskless:
            lowest = legs.coupons + legs.principal - self.accrued()
            highest = lowest + legs.face_at_default
            raise InputError(
                f"A price of {clean_price:,.2f} is out of reach: from zero to full recovery, it is worth "
                f"{lowest:,.2f} to {highest:,.2f}.",
                field="price",
            )
        return min(max(recovery_value / legs.face_at_default, 0.0), 1.0)

    def first_passage_price(self, distance: Real, drift: Real, vol: Real, rate: float, after: float = 0.0) -> Real:
        """Return the full price in first-passage firms, for whole arrays of them.

        Args:
            distance: Each firm's ln(assets / barrier) at the time of pricing.
            drift: The risk-neutral yearly drift of that distance.
            vol: Its yearly volatility.
            rate: The flat riskless rate.
            after: The time of pricing, in years from today.
        """
        times, amounts = self.payments(after)
        times_left = times - after
        default_probability = passage.hit(
            _with_date_axis(distance), _with_date_axis(drift), _with_date_axis(vol), times_left
        )
        promised = (1 - default_probability) @ (amounts * np.exp(-rate * times_left))
        paid_at_default = passage.paid_at_hit(distance, drift, vol, rate, self.maturity - after)
        return promised + self.recovery * self.face * paid_at_default


def _with_date_axis(values: Real) -> Array:
    """Add a last axis, along which the payment dates broadcast."""
    return np.asarray(values)[..., None]


@dataclass(frozen=True)
class Guarantee(Security):
    """A third party's promise to make up, at default, the principal that a bond does not recover (Reneby 1998).

    Any survival curve can price it.

    Args:
        maturity: The years for which the promise holds.
        recovery: The share of the face value that the bond recovers by itself.
        face: The bond's face value.
    """

    maturity: float
    recovery: float
    face: float = 100.0

    def price(self, model: Credit) -> float:
        return float((1 - self.recovery) * self.face * survival_curve(model).default_leg(self.maturity))
