"""From a quoted spread to the cash that changes hands, by the ISDA standard model."""

import datetime as dt
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from pricing.errors import InputError
from pricing.market import quantlib
from pricing.market.conventions import Isda
from pricing.market.curves import ZeroCurve
from pricing.quantities import RECOVERY, SPREAD, Quantity, Unit

COUPON = replace(SPREAD, name="coupon", label="Coupon", at_most=1)
NOTIONAL = Quantity(name="notional", label="Notional", unit=Unit.MONEY, above=0)


class Upfront(NamedTuple):
    """As the protection buyer sees it: positive is paid, and `cash` is `clean` less `accrued`."""

    clean: float
    accrued: float
    cash: float
    maturity_date: dt.date


def _date(name: str, value: object) -> dt.date:
    try:
        return Isda(pd.Timestamp(value).date() if isinstance(value, str | dt.date) else value).date  # type: ignore[arg-type]
    except ValueError:
        raise InputError(f"{name} is {value!r:.40}, but must be a date from 1950 to 2097.", field=name) from None


def upfront(
    trade_date: dt.date | str,
    maturity_date: dt.date | str,
    spread: float,
    coupon: float,
    recovery: float,
    rate: float | ZeroCurve,
    notional: float = 1.0,
) -> Upfront:
    """`spread` is quoted: that of a flat hazard. `Isda(trade_date).maturity(5)` is the date that 5Y means."""
    today, end, curve = _date("trade_date", trade_date), _date("maturity_date", maturity_date), ZeroCurve.of(rate)
    if (life := (end - today).days) <= 0:
        raise InputError(f"The maturity, {end}, must be after the trade date, {today}.", field="maturity_date")
    days = sorted({0, life + 10} | {round(365 * tenor) for tenor in curve.tenors if 365 * tenor < life + 10})
    quote = SPREAD.check(spread), COUPON.check(coupon), RECOVERY.check(recovery)
    try:
        shares = quantlib.cds_upfront(today, end, *quote, {day: float(curve.discount(day / 365)) for day in days})
    except (RuntimeError, ValueError):
        raise InputError(
            f"No hazard gives a quoted spread of {Unit.BP.exact(spread)} to {end} at this recovery.", field="spread"
        ) from None
    clean, accrued = (NOTIONAL.check(notional) * share for share in shares)
    return Upfront(clean, accrued, clean - accrued, end)
