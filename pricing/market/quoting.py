"""From a quoted spread to the cash that changes hands, by the ISDA standard model."""

import datetime as dt
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from pricing.errors import InputError
from pricing.market import quantlib
from pricing.market.conventions import Isda
from pricing.market.curves import ZeroCurve
from pricing.quantities import RECOVERY, SPREAD, Quantity, Unit

COUPON = replace(SPREAD, name="coupon", label="Coupon", at_most=1)
NOTIONAL = Quantity(name="notional", label="Notional", unit=Unit.MONEY, above=0)

_DAYS_PAST_MATURITY = 10  # the discount curve must reach the last premium, which a weekend can delay


class Upfront(NamedTuple):
    """The payment that opens a standard CDS, as the protection buyer sees it.

    A positive amount is paid, and `cash` is `clean` less `accrued`.
    """

    clean: float
    accrued: float
    cash: float
    maturity_date: dt.date


def _checked_date(name: str, value: Any) -> dt.date:
    """Read a date or its text, and refuse one for which there is no standard calendar."""
    try:
        date = pd.Timestamp(value).date() if isinstance(value, str | dt.date) else value
        return Isda(date).date
    except ValueError:
        raise InputError(f"{name} is {value!r:.40}, but must be a date from 1950 to 2097.", field=name) from None


def _discounts_by_day(curve: ZeroCurve, last_day: int) -> dict[int, float]:
    """Return the discount factors today, at the curve's tenors and on `last_day`, by days from today."""
    tenor_days = {round(365 * tenor) for tenor in curve.tenors if 365 * tenor < last_day}
    days = sorted({0, last_day} | tenor_days)
    return {day: float(curve.discount(day / 365)) for day in days}


def upfront(
    trade_date: dt.date | str,
    maturity_date: dt.date | str,
    spread: float,
    coupon: float,
    recovery: float,
    rate: float | ZeroCurve,
    notional: float = 1.0,
) -> Upfront:
    """Convert a quoted spread into the cash that opens a standard CDS, by the ISDA standard model.

    The dates are dates or ISO text, and `Isda(trade_date).maturity(5)` is the one that 5Y means. `spread` is the
    quoted spread, which is that of a flat hazard, and `coupon` is the contract's running premium. Both are decimals,
    so 0.01 is 100 bp. `recovery` is a share of face value, and `rate` is a continuously compounded rate or a
    `ZeroCurve`.

    Returns an `Upfront` in the money of `notional`, as the protection buyer sees it. Raises ValueError if no hazard
    gives the spread.

        upfront("2024-04-08", "2029-06-20", spread=0.03, coupon=0.01, recovery=0.4, rate=0.04, notional=10e6).cash
    """
    today = _checked_date("trade_date", trade_date)
    maturity = _checked_date("maturity_date", maturity_date)
    curve = ZeroCurve.of(rate)
    days_to_maturity = (maturity - today).days
    if days_to_maturity <= 0:
        raise InputError(f"The maturity, {maturity}, must be after the trade date, {today}.", field="maturity_date")
    spread = SPREAD.check(spread)
    coupon = COUPON.check(coupon)
    recovery = RECOVERY.check(recovery)

    discounts = _discounts_by_day(curve, days_to_maturity + _DAYS_PAST_MATURITY)
    try:
        unit_clean, unit_accrued = quantlib.cds_upfront(today, maturity, spread, coupon, recovery, discounts)
    except (RuntimeError, ValueError):
        raise InputError(
            f"No hazard gives a quoted spread of {Unit.BP.exact(spread)} to {maturity} at this recovery.",
            field="spread",
        ) from None

    notional = NOTIONAL.check(notional)
    clean = notional * unit_clean
    accrued = notional * unit_accrued
    return Upfront(clean, accrued, clean - accrued, maturity)
