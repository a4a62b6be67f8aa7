"""A standard CDS contract, valued on any survival curve."""

import datetime as dt
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.errors import InputError
from pricing.market import quantlib
from pricing.market.cds import Credit, Isda, SurvivalCurve, bootstrap
from pricing.market.settings import CdsPosition
from pricing.securities.security import survival_curve

_BUMPED_TENORS = (0.5, 1, 2, 3, 4, 5, 7, 10, 15, 20, 30)


class Ticket(NamedTuple):
    """`clean`, `accrued` and `cash` are what the position's side pays; `cash` is `clean` less `accrued`."""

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
    return position.notional * (1 if position.side == "buyer" else -1)


def clean_value(position: CdsPosition, credit: Credit, today: dt.date) -> float:
    protection, premium = survival_curve(credit).cds_legs(position.tenor, Isda(today))
    return _signed_notional(position) * (protection - position.coupon * premium)


def _cs01(position: CdsPosition, credit: SurvivalCurve, today: dt.date) -> float:
    """On the curve bootstrapped from the name's own par spreads, or on a flat one where those admit none."""
    terms, recovery = Isda(today), min(credit.recovery_rate(), 0.99)
    tenors = [tenor for tenor in _BUMPED_TENORS if tenor < position.tenor] + [position.tenor]
    spreads = np.clip([np.divide(*credit.cds_legs(tenor, terms)) for tenor in tenors], 1e-10, 9.9)

    def change(first: int) -> float:
        curves = (
            bootstrap(tenors[first:], spreads[first:] + bump, recovery, credit.zero_curve(), convention=terms)
            for bump in (0, 1e-4)
        )
        before, after = (clean_value(position, curve, today) for curve in curves)
        return after - before

    try:
        return change(0)
    except InputError:
        return change(-1)


def ticket(position: CdsPosition, credit: Credit, today: dt.date) -> Ticket:
    credit, terms, notional = survival_curve(credit), Isda(today), _signed_notional(position)
    protection, premium = credit.cds_legs(position.tenor, terms)
    clean = notional * (protection - position.coupon * premium)
    accrued = notional * position.coupon * (1 - int(quantlib.cds_calendar(today).payments[0])) / 360
    jump = notional * (1 - credit.recovery_rate()) - clean
    risk = _cs01(position, credit, today)
    return Ticket(terms.maturity(position.tenor), protection / premium, clean, accrued, clean - accrued, risk, jump)


def schedule(position: CdsPosition, credit: Credit, today: dt.date) -> pd.DataFrame:
    """A row a premium: start, end, paid, days, amount, and the survival and discount factor behind its value."""
    payments, last = quantlib.cds_calendar(today).payments, (Isda(today).maturity(position.tenor) - today).days
    count = int(np.searchsorted(payments, last))
    starts, paid = payments[:count], payments[1 : count + 1]
    ends = np.append(paid[:-1] - 1, last)
    dates = {"start": starts, "end": ends, "paid": paid}
    return pd.DataFrame(
        {name: [today + dt.timedelta(day) for day in days.tolist()] for name, days in dates.items()}
    ).assign(
        days=ends - starts + 1,
        amount=position.notional * position.coupon * (ends - starts + 1) / 360,
        survival=1 - credit.default_probability(ends / 365),
        discount=credit.zero_curve().discount(paid / 365),
    )
