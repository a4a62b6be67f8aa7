"""When a CDS pays its premiums and its protection. Times are years from today."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from pricing.errors import InputError
from pricing.market import quantlib
from pricing.market.curves import ZeroCurve
from pricing.quantities import Array, Real, tenor_name

_PERIOD = 0.25  # years between premiums
_LEAST_SURVIVAL = 1e-300  # keeps a ratio of survival probabilities finite
_LEAST_DECAY = 1e-5  # below this, the mean time of a default is the difference of two huge numbers
_MOST_DECAY = 50
_EXTRA_DAYS_ACCRUED = 1.5  # at default, the standard model counts that day itself and half a day more


class Legs(NamedTuple):
    """At each of some dates: the default probability, the value of 1 paid at default, and of 1 a year until then."""

    probability: Real
    protection: Real
    annuity: Real

    def at(self, positions: np.ndarray) -> "Legs":
        """Pick the legs at some of the dates, by their positions."""
        return Legs(*(values[positions] for values in self))


Rule: TypeAlias = Callable[[Legs], tuple[Array, Array]]
"""From a name's legs at `dates(tenors)` to each contract's protection of 1, and its premium of 1 a year."""


class Convention(StrEnum):
    """How premiums are paid and discounted. Protection pays at default."""

    QUARTERLY = "quarterly"
    """Quarterly premiums, with half a premium accrued at default. An odd tenor has a short last period."""
    STEPPED = "stepped"
    """As QUARTERLY, each premium discounted at the first quoted zero rate at or after it (Barone 2011)."""
    CONTINUOUS = "continuous"
    """The premium is paid continuously until default."""
    ISDA = "isda"
    """The market's standard contract. It needs a trade date, so a model takes `Isda(date)` in its place."""

    def on(self, date: dt.date) -> "Terms":
        """Return the terms of a contract traded on `date`. Only the standard contract depends on it."""
        return Isda(date) if self is Convention.ISDA else self

    def ends(self, tenors: Array) -> Array:
        """Return the years until contracts of these tenors mature."""
        return tenors

    def dates(self, tenors: Array) -> Array:
        """Return the dates that contracts of these tenors depend on: the regular premium dates, then their ends."""
        if self is Convention.CONTINUOUS:
            return tenors
        most_periods = _quarters(tenors).max(initial=1)
        regular_dates = _PERIOD * np.arange(1, most_periods)
        return np.concatenate([regular_dates, tenors])

    def rule(self, tenors: Array, curve: ZeroCurve) -> Rule:
        """Prepare the function that values contracts of these tenors from a name's legs at `dates(tenors)`."""
        if self is Convention.CONTINUOUS:
            return lambda legs: (legs.protection, legs.annuity)
        dates = self.dates(tenors)
        regular_count = dates.size - tenors.size
        full_periods = _quarters(tenors) - 1  # of each contract, before its last
        last_period = tenors - _PERIOD * full_periods
        discount = curve.stepped_discount(dates) if self is Convention.STEPPED else curve.discount(dates)

        def value_contracts(legs: Legs) -> tuple[Array, Array]:
            """Value the protection and the premium. Dates run along the last axis, so many names can go at once."""
            risky_discount = discount * (1 - legs.probability)
            protection = legs.protection[..., regular_count:]
            zero_today = np.zeros_like(risky_discount[..., :1])

            # A period pays its whole premium on survival, and half of it on a default within the period.
            running_annuity = np.cumsum(risky_discount[..., :regular_count], axis=-1)
            running_protection = legs.protection[..., :regular_count]
            annuity_before_last = np.concatenate([zero_today, running_annuity], axis=-1)[..., full_periods]
            protection_before_last = np.concatenate([zero_today, running_protection], axis=-1)[..., full_periods]
            regular_premiums = _PERIOD * (annuity_before_last + protection_before_last / 2)

            protection_in_last = protection - protection_before_last
            last_premium = last_period * (risky_discount[..., regular_count:] + protection_in_last / 2)
            return protection, regular_premiums + last_premium

        return value_contracts


def _quarters(tenors: Array) -> np.ndarray:
    """Count each contract's periods, a short last one included."""
    return np.maximum(np.ceil(tenors / _PERIOD - 1e-9).astype(int), 1)


@dataclass(frozen=True)
class Isda:
    """The standard contract traded on `date`: IMM dates, Actual/360, accrual on default, and step-in the next day.

    Tenors are rounded up to whole quarters. Values are clean, and as at the cash settlement date.
    """

    date: dt.date

    def __post_init__(self) -> None:
        if not isinstance(self.date, dt.date) or not 1950 <= self.date.year < 2098:
            raise InputError(f"Standard CDS dates need a trade date from 1950 to 2097, not {self.date}.", field="date")

    def maturity(self, tenor: float) -> dt.date:
        """Return the date on which the standard contract of `tenor` years matures.

        The 5Y contract traded on 8 April 2024 matures on 20 June 2029.
        """
        years = float(self.ends(np.array([tenor]))[0])
        return self.date + dt.timedelta(days=round(365 * years))

    def tenor(self, maturity: dt.date) -> float:
        """Return the tenor, in years, whose standard maturity is nearest to a date."""
        standard_days = quantlib.cds_calendar(self.date).maturities
        days = (maturity - self.date).days
        nearest = int(np.abs(standard_days - days).argmin())
        return _PERIOD * (1 + nearest)

    def _periods(self, tenors: Array) -> tuple[np.ndarray, np.ndarray]:
        """Return each contract's maturity in days, and how many premiums come before its last."""
        calendar = quantlib.cds_calendar(self.date)
        days = calendar.maturities[_quarters(tenors) - 1]
        return days, np.searchsorted(calendar.payments, days) - 1

    def ends(self, tenors: Array) -> Array:
        """Return the years until contracts of these tenors mature."""
        maturity_days, _ = self._periods(tenors)
        return maturity_days / 365

    def dates(self, tenors: Array) -> Array:
        """Return the dates that contracts of these tenors depend on: the eve of each premium, then their ends.

        A premium is owed if the name survives the day before it is paid.
        """
        maturity_days, full_periods = self._periods(tenors)
        regular_count = full_periods.max(initial=0)
        payment_days = quantlib.cds_calendar(self.date).payments[1 : regular_count + 1]
        return np.concatenate([payment_days - 1, maturity_days]) / 365

    def rule(self, tenors: Array, curve: ZeroCurve) -> Rule:
        """Prepare the function that values contracts of these tenors from a name's legs at `dates(tenors)`."""
        calendar = quantlib.cds_calendar(self.date)
        maturity_days, full_periods = self._periods(tenors)
        dates = self.dates(tenors)
        regular_count = dates.size - tenors.size

        # Each date closes one period: first the regular ones, which the contracts share, then each contract's last.
        period = np.concatenate([np.arange(regular_count), full_periods])
        accrual_start_days = calendar.payments[period]
        payment_days = calendar.payments[period + 1]
        accrual_end_days = np.concatenate([payment_days[:regular_count], maturity_days + 1])
        accrual_days = accrual_end_days - accrual_start_days

        payment_discount = curve.discount(payment_days / 365)
        date_discount = curve.discount(dates)
        settlement_discount = float(curve.discount(calendar.settlement / 365))
        accrued_at_step_in = (1 - calendar.payments[0]) / 360

        def at_period_start(values: Array, today: float) -> Array:
            """From a value at each period's end, and today's, give the value at each period's start."""
            return np.append(today, values[:regular_count])[period]

        starts = at_period_start(dates, today=0)

        def value_contracts(legs: Legs) -> tuple[Array, Array]:
            survival = np.maximum(1 - legs.probability, _LEAST_SURVIVAL)
            risky_discount = survival * date_discount
            decay = np.log(at_period_start(risky_discount, today=1) / risky_discount)
            default_time = starts + (dates - starts) * _mean_default_fraction(decay)
            days_accrued_at_default = 365 * default_time - accrual_start_days + _EXTRA_DAYS_ACCRUED
            protection_in_period = legs.protection - at_period_start(legs.protection, today=0)

            paid_on_survival = accrual_days * payment_discount * survival
            paid_on_default = protection_in_period * days_accrued_at_default
            period_premiums = (paid_on_survival + paid_on_default) / 360
            regular_premiums = np.append(0, np.cumsum(period_premiums[:regular_count]))[full_periods]
            premiums = regular_premiums + period_premiums[regular_count:]

            protection = legs.protection[regular_count:] / settlement_discount
            clean_premiums = premiums / settlement_discount - accrued_at_step_in
            return protection, clean_premiums

        return value_contracts


def _mean_default_fraction(decay: Array) -> Array:
    """Return how far through a period a default comes on average, weighted by its discount factor.

    `decay` is the fall in the log of the risky discount factor over the period. With a flat hazard and forward
    rate the fraction is 1 / decay - 1 / (exp(decay) - 1), which tends to a half as the decay vanishes.
    """
    decay = np.clip(decay, -_MOST_DECAY, _MOST_DECAY)
    decay = np.where(np.abs(decay) < _LEAST_DECAY, _LEAST_DECAY, decay)
    return 1 / decay - 1 / np.expm1(decay)


Terms: TypeAlias = Convention | Isda

_NEEDING_NO_DATE = set(Convention) - {Convention.ISDA}


class Contracts(NamedTuple):
    """What valuing contracts of some tenors needs, whoever the name is."""

    dates: Array
    ends: Array
    rule: Rule


def contracts(convention: Terms, tenors: Array, curve: ZeroCurve) -> Contracts:
    """Prepare contracts of these tenors, or recall them: a fit values the same ones at every step."""
    return _contracts(convention, tuple(tenors.tolist()), curve)


@lru_cache(maxsize=64)
def _contracts(convention: Terms, tenors: tuple[float, ...], curve: ZeroCurve) -> Contracts:
    years = np.array(tenors)
    return Contracts(convention.dates(years), convention.ends(years), convention.rule(years, curve))


def contract_name(end: float, convention: Terms) -> str:
    """Name the CDS contract that ends in `end` years by its tenor, such as "3Y" for a standard one with 2.98 to run.

    A time at which no contract ends is named as it is.
    """
    if isinstance(convention, Isda):
        maturity = convention.date + dt.timedelta(days=round(365 * end))
        tenor = convention.tenor(maturity)
        if convention.maturity(tenor) == maturity:
            return tenor_name(tenor)
    return tenor_name(end)


def terms(convention: "Terms | str") -> Terms:
    """Return the convention that a name stands for. A convention is returned as it is."""
    if isinstance(convention, Isda):
        return convention
    if convention not in _NEEDING_NO_DATE:
        raise InputError(
            f"convention is {convention!r:.40}, but must be quarterly, stepped, continuous or Isda(trade_date).",
            field="convention",
        )
    return Convention(convention)
