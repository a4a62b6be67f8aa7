"""The one door to QuantLib. Plain numbers go in and come out.

QuantLib's valuation date is global, so each call holds one lock from setting it to reading the result.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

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
