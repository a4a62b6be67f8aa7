"""The one door to QuantLib. Plain numbers go in and come out.

QuantLib's valuation date is global, so each call holds one lock from setting it to reading the result.
"""

import datetime as dt
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import QuantLib as ql
from scipy.optimize import brentq

from pricing.quantities import Array

_lock = threading.Lock()
if hasattr(os, "register_at_fork"):  # a forked job must not inherit the lock held
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)

_LEAST_DEVIATION = 1e-3


@contextmanager
def _valued_on(date: ql.Date) -> Iterator[None]:
    with _lock:
        settings = ql.Settings.instance()
        before, settings.evaluationDate = settings.evaluationDate, date
        try:
            yield
        finally:
            settings.evaluationDate = before


def american_vols(
    calls: Array,
    prices: Array,
    strikes: Array,
    ceilings: Array,
    *,
    spot: float,
    life: float,
    rate: float,
    dividend: float,
) -> Array:
    """The Black-Scholes volatilities of American options of one expiry; NaN where there is none.

    `calls` is true for a call. `ceilings` are the volatilities of the same prices read as European, which are never
    too low. The dividend yield must not be negative. Time is rescaled to one year, so `life` need not be whole days.
    """
    today, root_life, vols = ql.Date(1, 1, 2001), np.sqrt(life), np.full(len(prices), np.nan)
    with _valued_on(today):
        deviation, days = ql.SimpleQuote(1.0), ql.Actual365Fixed()
        process = ql.BlackScholesMertonProcess(
            ql.QuoteHandle(ql.SimpleQuote(1.0)),
            *(ql.YieldTermStructureHandle(ql.FlatForward(today, float(y * life), days)) for y in (dividend, rate)),
            ql.BlackVolTermStructureHandle(
                ql.BlackConstantVol(today, ql.NullCalendar(), ql.QuoteHandle(deviation), days)
            ),
        )
        engine = ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.fastScheme())

        def miss(trial: float, option: ql.VanillaOption, price: float) -> float:
            deviation.setValue(trial)
            return option.NPV() - price

        for at, (call, price, strike, ceiling) in enumerate(
            zip(calls, prices / spot, strikes / spot, ceilings, strict=True)
        ):
            payoff = ql.PlainVanillaPayoff(ql.Option.Call if call else ql.Option.Put, float(strike))
            option = ql.VanillaOption(payoff, ql.AmericanExercise(today, today + 365))
            option.setPricingEngine(engine)
            high = 1.001 * ceiling * root_life if np.isfinite(ceiling) else 10.0
            low = 0.9 * high
            try:
                while low > _LEAST_DEVIATION and miss(low, option, price) > 0:
                    low, high = low / 2, low
                vols[at] = brentq(miss, low, high, args=(option, price), xtol=1e-8) / root_life
            except (RuntimeError, ValueError):  # the price is out of the engine's reach
                continue
    return vols


# Standard CDS

_WEEKDAYS = ql.WeekendsOnly()
_TWICE_A_YEAR_FROM = dt.date(2015, 12, 20)  # maturities rolled each quarter until then


def _day(date: dt.date) -> ql.Date:
    return ql.Date(date.day, date.month, date.year)


class CdsCalendar(NamedTuple):
    """Days from a trade date."""

    maturities: np.ndarray
    """Of the tenors 3M, 6M and so on to 100Y."""
    payments: np.ndarray
    """The premium dates, moved off weekends. The first is the last one on or before step-in."""
    settlement: int


@lru_cache(maxsize=64)
def cds_calendar(trade_date: dt.date) -> CdsCalendar:
    today, rules = _day(trade_date), ql.DateGeneration
    rule = rules.CDS2015 if trade_date >= _TWICE_A_YEAR_FROM else rules.CDS
    first = ql.cdsMaturity(today, ql.Period(3, ql.Months), rule)
    twentieths = [first + ql.Period(3 * quarter, ql.Months) for quarter in range(-4, 400)]
    payments = np.array([_WEEKDAYS.adjust(date) - today for date in twentieths])
    return CdsCalendar(
        np.array([date - today for date in twentieths[4:]]),
        payments[np.searchsorted(payments, 1, side="right") - 1 :],
        _WEEKDAYS.advance(today, 3, ql.Days) - today,
    )


def cds_upfront(
    trade_date: dt.date, maturity: dt.date, spread: float, coupon: float, recovery: float, discounts: dict[int, float]
) -> tuple[float, float]:
    """The clean upfront that the buyer pays and the accrued premium, per unit of notional, by the ISDA standard model.

    `spread` is quoted, so it stands for a flat hazard. `discounts` are by days from the trade date. Raises
    ValueError where no hazard gives the spread.
    """
    today, days = _day(trade_date), ql.Actual365Fixed()
    with _valued_on(today):
        curve = ql.YieldTermStructureHandle(
            ql.DiscountCurve([today + day for day in discounts], [*discounts.values()], days)
        )
        schedule = ql.Schedule(
            today,
            _day(maturity),
            ql.Period(3, ql.Months),
            _WEEKDAYS,
            ql.Following,
            ql.Unadjusted,
            ql.DateGeneration.CDS,
            False,
        )
        hazard = ql.SimpleQuote(0.0)
        engine = ql.IsdaCdsEngine(
            ql.DefaultProbabilityTermStructureHandle(ql.FlatHazardRate(today, ql.QuoteHandle(hazard), days)),
            recovery,
            curve,
        )

        def contract(premium: float) -> ql.CreditDefaultSwap:
            swap = ql.CreditDefaultSwap(
                ql.Protection.Buyer, 1.0, 0.0, premium, schedule, ql.Following, ql.Actual360(), True, True, today,
                _WEEKDAYS.advance(today, 3, ql.Days), ql.FaceValueClaim(), ql.Actual360(True), True, today,
            )  # fmt: skip
            swap.setPricingEngine(engine)
            return swap

        def value(level: float) -> float:
            hazard.setValue(level)
            return float(quoted.NPV())

        quoted, standard = contract(spread), contract(coupon)
        if maturity - trade_date == dt.timedelta(1):  # it ends at step-in, which leaves nothing to protect
            return 0.0, standard.accrualRebate().amount()
        hazard.setValue(brentq(value, 0, 4 * spread / (1 - recovery) + 1, xtol=1e-14))
        return standard.fairUpfront(), standard.accrualRebate().amount()
