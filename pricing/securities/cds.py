"""A standard CDS contract, valued on any survival curve."""

import datetime as dt
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.errors import InputError
from pricing.market import quantlib
from pricing.market.cds import Credit, Isda, SurvivalCurve, bootstrap
from pricing.market.settings import CdsPosition
from pricing.quantities import Array
from pricing.securities.security import survival_curve

_BUMPED_TENORS = (0.5, 1, 2, 3, 4, 5, 7, 10, 15, 20, 30)
_BASIS_POINT = 1e-4
_ACCRUAL_YEAR = 360  # days
_CURVE_YEAR = 365  # days

# What a bootstrap accepts, with room for the bump.
_MAX_RECOVERY = 0.99
_MIN_SPREAD = 1e-10
_MAX_SPREAD = 9.9


class Ticket(NamedTuple):
    """The settlement amounts and the risks of a CDS position, in the money unit of its notional.

    `clean`, `accrued` and `cash` are what the position's side pays; `cash` is `clean` less `accrued`.
    """

    maturity_date: dt.date
    par_spread: float
    clean: float
    accrued: float
    cash: float
    cs01: float
    """The position's gain if every par spread rises by one basis point."""
    jump_to_default: float
    """Its gain if the name defaults now."""


def _signed_notional(position: CdsPosition) -> float:
    """Return the notional of protection bought, which is negative for a seller."""
    return position.notional if position.side == "buyer" else -position.notional


def clean_value(position: CdsPosition, credit: Credit, today: dt.date) -> float:
    """Return what the position is worth to its holder, without the accrued premium."""
    protection, premium = survival_curve(credit).cds_legs(position.tenor, Isda(today))
    return _signed_notional(position) * (protection - position.coupon * premium)


def _cs01(position: CdsPosition, credit: SurvivalCurve, today: dt.date) -> float:
    """Return the position's gain if every par spread rises by one basis point.

    It uses the curve bootstrapped from the name's own par spreads, or a flat one where those admit none.
    """
    terms = Isda(today)
    recovery = min(credit.recovery_rate(), _MAX_RECOVERY)

    def par_spread(tenor: float) -> float:
        protection, premium = credit.cds_legs(tenor, terms)
        return np.divide(protection, premium)

    def value_at(tenors: list[float], spreads: Array) -> float:
        curve = bootstrap(tenors, spreads, recovery, credit.zero_curve(), convention=terms)
        return clean_value(position, curve, today)

    def gain_from_bump(tenors: list[float], spreads: Array) -> float:
        before = value_at(tenors, spreads)
        after = value_at(tenors, spreads + _BASIS_POINT)
        return after - before

    shorter_tenors = [tenor for tenor in _BUMPED_TENORS if tenor < position.tenor]
    tenors = [*shorter_tenors, position.tenor]
    spreads = np.clip([par_spread(tenor) for tenor in tenors], _MIN_SPREAD, _MAX_SPREAD)
    try:
        return gain_from_bump(tenors, spreads)
    except InputError:
        return gain_from_bump(tenors[-1:], spreads[-1:])


def ticket(position: CdsPosition, credit: Credit, today: dt.date) -> Ticket:
    """Value a position traded `today` on ISDA standard terms, under a model or a curve from `bootstrap`."""
    curve = survival_curve(credit)
    terms = Isda(today)
    notional = _signed_notional(position)
    protection, premium = curve.cds_legs(position.tenor, terms)
    clean = notional * (protection - position.coupon * premium)

    last_payment_day = int(quantlib.cds_calendar(today).payments[0])
    accrued_days = 1 - last_payment_day  # up to step-in, which is tomorrow
    accrued = notional * position.coupon * accrued_days / _ACCRUAL_YEAR
    default_payment = notional * (1 - curve.recovery_rate())
    cs01 = _cs01(position, curve, today)
    return Ticket(
        maturity_date=terms.maturity(position.tenor),
        par_spread=protection / premium,
        clean=clean,
        accrued=accrued,
        cash=clean - accrued,
        cs01=cs01,
        jump_to_default=default_payment - clean,
    )


def schedule(position: CdsPosition, credit: Credit, today: dt.date) -> pd.DataFrame:
    """List the position's premiums, one a row.

    The columns are the dates `start`, `end` and `paid`, the `days` accrued, the `amount`, and the `survival`
    probability and `discount` factor behind its value.
    """

    def dates(days_from_today: np.ndarray) -> list[dt.date]:
        return [today + dt.timedelta(days) for days in days_from_today.tolist()]

    payment_days = quantlib.cds_calendar(today).payments
    maturity_day = (Isda(today).maturity(position.tenor) - today).days
    count = int(np.searchsorted(payment_days, maturity_day))
    start_days = payment_days[:count]
    paid_days = payment_days[1 : count + 1]
    end_days = np.append(paid_days[:-1] - 1, maturity_day)
    accrual_days = end_days - start_days + 1
    return pd.DataFrame(
        {
            "start": dates(start_days),
            "end": dates(end_days),
            "paid": dates(paid_days),
            "days": accrual_days,
            "amount": position.notional * position.coupon * accrual_days / _ACCRUAL_YEAR,
            "survival": 1 - credit.default_probability(end_days / _CURVE_YEAR),
            "discount": credit.zero_curve().discount(paid_days / _CURVE_YEAR),
        }
    )
