"""One listed bond as a trader's screen has it: settlement, accrued interest, yields and Z-spread."""

import calendar
import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from pricing.market.curves import ZeroCurve
from pricing.market.records import BondQuote
from pricing.quantities import Array

FACE = 100.0
_NEXT_DAY_SETTLEMENT_FROM = dt.date(2024, 5, 28)
_CALL_NOTICE = dt.timedelta(days=30)
_LOG_GROWTHS = (-3.0, 30.0)  # over half a year: the range in which a yield is looked for


def settlement_date(trade_date: dt.date) -> dt.date:
    """Give the day on which a US corporate bond is paid for. Holidays are not known."""
    weekdays = 1 if trade_date >= _NEXT_DAY_SETTLEMENT_FROM else 2
    settlement = np.busday_offset(np.datetime64(trade_date), weekdays, roll="backward")
    return dt.date.fromisoformat(str(settlement))


def _is_month_end(day: dt.date) -> bool:
    return day.day == calendar.monthrange(day.year, day.month)[1]


def years_30_360(start: dt.date, end: dt.date) -> float:
    """Count the years between two dates by the US 30/360 rule."""
    first_day = min(start.day, 30)
    last_day = end.day
    if start.month == 2 and _is_month_end(start):
        first_day = 30
        if end.month == 2 and _is_month_end(end):
            last_day = 30
    if first_day == 30:
        last_day = min(last_day, 30)
    return (360 * (end.year - start.year) + 30 * (end.month - start.month) + last_day - first_day) / 360


def _coupon_dates(quote: BondQuote, settlement: dt.date) -> list[dt.date]:
    """List the last coupon date up to settlement, and then each later one. Month ends stay month ends."""
    maturity = quote.maturity_date
    months_apart = 12 // int(quote.frequency)
    periods = (maturity - settlement).days // (28 * months_apart) + 2
    months = np.datetime64(maturity, "M") - months_apart * np.arange(periods, -1, -1)
    month_ends = (months + 1).astype("datetime64[D]") - 1
    day_of_month = 31 if _is_month_end(maturity) else maturity.day
    dates = np.minimum(months.astype("datetime64[D]") + day_of_month - 1, month_ends)
    last_paid = np.searchsorted(dates, np.datetime64(settlement), side="right") - 1
    return list(dates[last_paid:].tolist())


class Payments(NamedTuple):
    """What a buyer is promised, per 100 of face value."""

    amounts: Array
    times: Array
    """Days from the trade, over 365."""
    street_years: Array
    """The 30/360 years from settlement."""

    def street_yield(self, full_price: float) -> float:
        """Give the yield compounded twice a year, or simple interest if one payment is left. NaN if there is none."""
        if self.amounts.size == 1:
            years = self.street_years[0]
            return float((self.amounts[0] / full_price - 1) / years) if years > 0 else np.nan

        def miss(log_growth: float) -> float:
            return float(self.amounts @ np.exp(-2 * log_growth * self.street_years)) - full_price

        if miss(_LOG_GROWTHS[0]) * miss(_LOG_GROWTHS[1]) > 0:
            return np.nan
        return float(2 * np.expm1(scipy.optimize.brentq(miss, *_LOG_GROWTHS, xtol=1e-14)))


@dataclass(frozen=True, kw_only=True, eq=False)
class PricedBond:
    """A bond at its quoted price. `payments` run to its maturity or its call, whichever yields less."""

    quote: BondQuote
    accrued: float
    full_price: float
    street_yield: float
    yield_to_worst: float
    payments: Payments
    settlement_time: float
    z_spread: float
    risk: float
    """The fall in price for each unit of Z-spread."""

    @property
    def maturity(self) -> float:
        """The years to the last of `payments`."""
        return float(self.payments.times[-1])


def priced_bond(quote: BondQuote, trade_date: dt.date, rates: ZeroCurve) -> PricedBond | None:
    """Work out a bond's figures. None if it has no price, or matures by settlement."""
    settlement = settlement_date(trade_date)
    if not quote.price or quote.maturity_date <= settlement:
        return None
    coupon_dates = _coupon_dates(quote, settlement)
    accrued_years = years_30_360(coupon_dates[0], settlement)
    accrued = FACE * quote.coupon * accrued_years
    full_price = quote.price + accrued

    payments = _payments_to(quote.maturity_date, quote, coupon_dates, trade_date, accrued_years)
    street_yield = payments.street_yield(full_price)
    yield_to_worst = street_yield
    if quote.call_date and max(quote.call_date, settlement + _CALL_NOTICE) < quote.maturity_date:
        first_call = max(quote.call_date, settlement + _CALL_NOTICE)
        to_call = _payments_to(first_call, quote, coupon_dates, trade_date, accrued_years)
        yield_to_call = to_call.street_yield(full_price)
        if yield_to_call < street_yield:
            payments = to_call
            yield_to_worst = yield_to_call

    settlement_time = (settlement - trade_date).days / 365
    z_spread, risk = _z_spread(payments, settlement_time, full_price, rates)
    return PricedBond(
        quote=quote,
        accrued=accrued,
        full_price=full_price,
        street_yield=street_yield,
        yield_to_worst=yield_to_worst,
        payments=payments,
        settlement_time=settlement_time,
        z_spread=z_spread,
        risk=risk,
    )


def _payments_to(
    end: dt.date, quote: BondQuote, coupon_dates: list[dt.date], trade_date: dt.date, accrued_years: float
) -> Payments:
    """List the coupons before `end`, and par with its interest on that day."""
    earlier_dates = [day for day in coupon_dates if day < end]
    periods = np.full(len(earlier_dates), 1 / quote.frequency)
    if end not in coupon_dates:
        periods[-1] = years_30_360(earlier_dates[-1], end)
    amounts = FACE * quote.coupon * periods
    amounts[-1] += FACE
    days = [(day - trade_date).days for day in (*earlier_dates[1:], end)]
    return Payments(amounts, np.array(days) / 365, np.cumsum(periods) - accrued_years)


def _z_spread(payments: Payments, settlement_time: float, full_price: float, rates: ZeroCurve) -> tuple[float, float]:
    """Give the spread over half-yearly zero rates that reprices a bond, and minus the price's slope in it."""
    times = np.append(settlement_time, payments.times)
    growths = np.exp(rates.rate(times) / 2)

    def values(spread: float) -> Array:
        discounts = (growths + spread / 2) ** (-2 * times)
        return payments.amounts * discounts[1:] / discounts[0]

    def miss(spread: float) -> float:
        return float(values(spread).sum()) - full_price

    lowest, highest = -1.0, 1e4
    if not miss(lowest) > 0 > miss(highest):
        return np.nan, np.nan
    spread = scipy.optimize.brentq(miss, lowest, highest, xtol=1e-14)
    durations = times / (growths + spread / 2)
    return spread, float(values(spread) @ (durations[1:] - durations[0]))
