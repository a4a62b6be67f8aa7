"""The one door to QuantLib. Plain numbers go in and come out.

QuantLib's valuation date is global, so each call holds one lock from setting it to reading the result.
"""

from __future__ import annotations

import datetime as dt
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import scipy

from pricing.quantities import Array


class _OnFirstUse:
    """Stands for QuantLib, which is slow to import and which many cases never need."""

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module("QuantLib"), name)


if TYPE_CHECKING:
    import QuantLib as ql
else:
    ql = _OnFirstUse()

_lock = threading.Lock()
if hasattr(os, "register_at_fork"):  # a forked job must not inherit the lock held
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release)

# A deviation is a volatility times the root of the time to expiry.
_LEAST_DEVIATION = 1e-3
_MOST_DEVIATION = 10.0
_ANY_DAY = dt.date(2001, 1, 1)


@contextmanager
def _valued_on(date: ql.Date) -> Iterator[None]:
    with _lock:
        settings = ql.Settings.instance()
        previous_date = settings.evaluationDate
        settings.evaluationDate = date
        try:
            yield
        finally:
            settings.evaluationDate = previous_date


# American options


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
    """Return the Black-Scholes volatilities of American options of one expiry, with NaN where there is none.

    `calls` is true for a call. `ceilings` are the volatilities of the same prices read as European, which are never
    too low. The dividend yield must not be negative. Time is rescaled to one year, so `life` need not be whole days.
    """
    root_life = np.sqrt(life)
    vols = np.full(len(prices), np.nan)
    quotes = zip(calls, prices / spot, strikes / spot, ceilings, strict=True)
    with _valued_on(_day(_ANY_DAY)):
        deviation = ql.SimpleQuote(1.0)
        engine = _american_engine(deviation, float(rate * life), float(dividend * life))
        for index, (is_call, price, strike, ceiling) in enumerate(quotes):
            option = _one_year_american(is_call, float(strike))
            option.setPricingEngine(engine)
            highest = 1.001 * ceiling * root_life if np.isfinite(ceiling) else _MOST_DEVIATION
            vols[index] = _implied_deviation(option, deviation, price, highest) / root_life
    return vols


def _american_engine(deviation: ql.SimpleQuote, rate: float, dividend: float) -> ql.PricingEngine:
    """Build an engine for a share priced at 1, whose volatility follows the quote `deviation`."""
    today = _day(_ANY_DAY)
    day_count = ql.Actual365Fixed()
    spot = ql.QuoteHandle(ql.SimpleQuote(1.0))
    dividend_curve = ql.YieldTermStructureHandle(ql.FlatForward(today, dividend, day_count))
    rate_curve = ql.YieldTermStructureHandle(ql.FlatForward(today, rate, day_count))
    vol = ql.BlackConstantVol(today, ql.NullCalendar(), ql.QuoteHandle(deviation), day_count)
    process = ql.BlackScholesMertonProcess(spot, dividend_curve, rate_curve, ql.BlackVolTermStructureHandle(vol))
    return ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.fastScheme())


def _one_year_american(is_call: bool, strike: float) -> ql.VanillaOption:
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if is_call else ql.Option.Put, strike)
    today = _day(_ANY_DAY)
    return ql.VanillaOption(payoff, ql.AmericanExercise(today, today + 365))


def _implied_deviation(option: ql.VanillaOption, deviation: ql.SimpleQuote, price: float, highest: float) -> float:
    """Search down from `highest` for the deviation at which the option is worth `price`. Gives NaN if none is."""

    def miss(trial: float) -> float:
        deviation.setValue(trial)
        return option.NPV() - price

    high = highest
    low = 0.9 * highest
    try:
        while low > _LEAST_DEVIATION and miss(low) > 0:
            high = low
            low = low / 2
        return scipy.optimize.brentq(miss, low, high, xtol=1e-8)
    except (RuntimeError, ValueError):  # the price is out of the engine's reach
        return np.nan


# Standard CDS

_SETTLEMENT_WEEKDAYS = 3
_STEP_IN_DAYS = 1
_QUARTERS_BACK = 4  # from the first maturity, which is enough to reach the last premium date before the trade
_QUARTERS_AHEAD = 400
_TWICE_A_YEAR_FROM = dt.date(2015, 12, 20)  # maturities rolled each quarter until then


def _day(date: dt.date) -> ql.Date:
    return ql.Date(date.day, date.month, date.year)


class CdsCalendar(NamedTuple):
    """The standard contract's dates, in days from a trade date."""

    maturities: np.ndarray
    """Of the tenors 3M, 6M and so on to 100Y."""
    payments: np.ndarray
    """The premium dates, moved off weekends. The first is the last one on or before step-in."""
    settlement: int


@lru_cache(maxsize=64)
def cds_calendar(trade_date: dt.date) -> CdsCalendar:
    """Return the maturities, premium dates and cash settlement date of standard contracts traded on a day."""
    today = _day(trade_date)
    roll_rule = ql.DateGeneration.CDS2015 if trade_date >= _TWICE_A_YEAR_FROM else ql.DateGeneration.CDS
    first_maturity = ql.cdsMaturity(today, ql.Period(3, ql.Months), roll_rule)
    quarters = range(-_QUARTERS_BACK, _QUARTERS_AHEAD)
    imm_dates = [first_maturity + ql.Period(3 * quarter, ql.Months) for quarter in quarters]

    maturities = np.array([date - today for date in imm_dates[_QUARTERS_BACK:]])
    payments = np.array([ql.WeekendsOnly().adjust(date) - today for date in imm_dates])
    current_period = np.searchsorted(payments, _STEP_IN_DAYS, side="right") - 1
    return CdsCalendar(maturities, payments[current_period:], _settlement_date(today) - today)


def _settlement_date(today: ql.Date) -> ql.Date:
    return ql.WeekendsOnly().advance(today, _SETTLEMENT_WEEKDAYS, ql.Days)


def cds_upfront(
    trade_date: dt.date, maturity: dt.date, spread: float, coupon: float, recovery: float, discounts: dict[int, float]
) -> tuple[float, float]:
    """Return the clean upfront that the buyer pays and the accrued premium, by the ISDA standard model.

    Both are per unit of notional. `spread` is quoted, so it stands for a flat hazard. `discounts` are by days from
    the trade date. Raises ValueError where no hazard gives the spread.
    """
    today = _day(trade_date)
    with _valued_on(today):
        hazard = ql.SimpleQuote(0.0)
        engine = _isda_engine(today, hazard, recovery, discounts)
        schedule = _premium_schedule(today, _day(maturity))
        at_quoted_spread = _bought_protection(today, schedule, spread, engine)
        at_coupon = _bought_protection(today, schedule, coupon, engine)
        accrued = at_coupon.accrualRebate().amount()
        if maturity - trade_date == dt.timedelta(days=_STEP_IN_DAYS):  # which leaves nothing to protect
            return 0.0, accrued

        def value_at_quoted_spread(trial_hazard: float) -> float:
            hazard.setValue(trial_hazard)
            return float(at_quoted_spread.NPV())

        highest_hazard = 4 * spread / (1 - recovery) + 1
        hazard.setValue(scipy.optimize.brentq(value_at_quoted_spread, 0, highest_hazard, xtol=1e-14))
        return at_coupon.fairUpfront(), accrued


def _isda_engine(
    today: ql.Date, hazard: ql.SimpleQuote, recovery: float, discounts: dict[int, float]
) -> ql.PricingEngine:
    """Build the standard model's engine, whose flat hazard follows the quote `hazard`."""
    day_count = ql.Actual365Fixed()
    dates = [today + days for days in discounts]
    discount_curve = ql.DiscountCurve(dates, list(discounts.values()), day_count)
    hazard_curve = ql.FlatHazardRate(today, ql.QuoteHandle(hazard), day_count)
    return ql.IsdaCdsEngine(
        ql.DefaultProbabilityTermStructureHandle(hazard_curve), recovery, ql.YieldTermStructureHandle(discount_curve)
    )


def _premium_schedule(today: ql.Date, maturity: ql.Date) -> ql.Schedule:
    return ql.Schedule(
        today,
        maturity,
        ql.Period(3, ql.Months),
        ql.WeekendsOnly(),
        ql.Following,  # premium dates move off weekends
        ql.Unadjusted,  # the maturity does not
        ql.DateGeneration.CDS,
        False,  # no end-of-month rule
    )


def _bought_protection(
    today: ql.Date, schedule: ql.Schedule, premium: float, engine: ql.PricingEngine
) -> ql.CreditDefaultSwap:
    """Build a standard contract that pays `premium` a year. QuantLib takes these arguments by position only."""
    swap = ql.CreditDefaultSwap(
        ql.Protection.Buyer,
        1.0,  # notional
        0.0,  # upfront
        premium,
        schedule,
        ql.Following,
        ql.Actual360(),
        True,  # the accrued premium is paid on default
        True,  # protection is paid at the time of default
        today,  # protection starts
        _settlement_date(today),  # the upfront is paid
        ql.FaceValueClaim(),
        ql.Actual360(True),  # the last period counts its last day too
        True,  # the premium accrued before step-in is rebated
        today,  # trade date
    )
    swap.setPricingEngine(engine)
    return swap
