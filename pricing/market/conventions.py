"""When a CDS pays its premiums and its protection. Times are years from today."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, TypeAlias

import numpy as np

from pricing.errors import InputError
from pricing.market import quantlib
from pricing.market.curves import ZeroCurve
from pricing.quantities import Array, Real

_PERIOD = 0.25


class Legs(NamedTuple):
    """At each of some dates: the default probability, the value of 1 paid at default, and of 1 a year until then."""

    probability: Real
    protection: Real
    annuity: Real

    def at(self, positions: np.ndarray) -> "Legs":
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
        return Isda(date) if self is Convention.ISDA else self

    def ends(self, tenors: Array) -> Array:
        """When contracts of these tenors mature."""
        return tenors

    def dates(self, tenors: Array) -> Array:
        """The dates that contracts of these tenors depend on: the regular premium dates, then their ends."""
        if self is Convention.CONTINUOUS:
            return tenors
        return np.concatenate([_PERIOD * np.arange(1, _quarters(tenors).max(initial=1)), tenors])

    def rule(self, tenors: Array, curve: ZeroCurve) -> Rule:
        if self is Convention.CONTINUOUS:
            return lambda legs: (legs.protection, legs.annuity)
        dates, whole = self.dates(tenors), _quarters(tenors) - 1
        count, last_period = dates.size - tenors.size, tenors - _PERIOD * whole
        discount = curve.stepped_discount(dates) if self is Convention.STEPPED else curve.discount(dates)

        def values(legs: Legs) -> tuple[Array, Array]:
            """Dates run along the last axis, so many names can go at once."""
            paid, protection = discount * (1 - legs.probability), legs.protection[..., count:]
            today = np.zeros_like(paid[..., :1])
            paid_before = np.concatenate([today, np.cumsum(paid[..., :count], axis=-1)], axis=-1)[..., whole]
            leg_before = np.concatenate([today, legs.protection[..., :count]], axis=-1)[..., whole]
            regular = _PERIOD * (paid_before + leg_before / 2)
            return protection, regular + last_period * (paid[..., count:] + (protection - leg_before) / 2)

        return values


def _quarters(tenors: Array) -> np.ndarray:
    """How many periods each contract has, a short last one included."""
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
        return self.date + dt.timedelta(round(365 * float(self.ends(np.array([tenor]))[0])))

    def tenor(self, maturity: dt.date) -> float:
        """The tenor whose standard maturity is nearest."""
        return _PERIOD * (
            1 + int(np.abs(quantlib.cds_calendar(self.date).maturities - (maturity - self.date).days).argmin())
        )

    def _periods(self, tenors: Array) -> tuple[np.ndarray, np.ndarray]:
        """Each contract's maturity in days, and how many premiums come before its last."""
        calendar = quantlib.cds_calendar(self.date)
        days = calendar.maturities[_quarters(tenors) - 1]
        return days, np.searchsorted(calendar.payments, days) - 1

    def ends(self, tenors: Array) -> Array:
        return self._periods(tenors)[0] / 365

    def dates(self, tenors: Array) -> Array:
        """A premium is owed if the name survives the day before it is paid."""
        days, whole = self._periods(tenors)
        return np.concatenate([quantlib.cds_calendar(self.date).payments[1 : whole.max(initial=0) + 1] - 1, days]) / 365

    def rule(self, tenors: Array, curve: ZeroCurve) -> Rule:
        calendar, (days, whole), dates = quantlib.cds_calendar(self.date), self._periods(tenors), self.dates(tenors)
        count = dates.size - tenors.size
        period = np.concatenate([np.arange(count), whole])
        opens, paid_on = calendar.payments[period], calendar.payments[period + 1]
        lengths = np.concatenate([paid_on[:count], days + 1]) - opens
        discount, at_dates = curve.discount(paid_on / 365), curve.discount(dates)
        settled = float(curve.discount(calendar.settlement / 365))
        began = np.append(0, dates[:count])[period]

        def values(legs: Legs) -> tuple[Array, Array]:
            alive = np.maximum(1 - legs.probability, 1e-300)
            worth = alive * at_dates
            lost = legs.protection - np.append(0, legs.protection[:count])[period]
            decay = np.clip(np.log(np.append(1, worth[:count])[period] / worth), -50, 50)
            decay = np.where(np.abs(decay) < 1e-5, 1e-5, decay)
            when = began + (dates - began) * (1 / decay - 1 / np.expm1(decay))  # the mean time of a default
            each = (lengths * discount * alive + lost * (365 * when - opens + 1.5)) / 360
            premiums = np.append(0, np.cumsum(each[:count]))[whole] + each[count:]
            return legs.protection[count:] / settled, premiums / settled - (1 - calendar.payments[0]) / 360

        return values


Terms: TypeAlias = Convention | Isda


def terms(convention: "Terms | str") -> Terms:
    """A convention from its name, or as it is."""
    if isinstance(convention, Isda):
        return convention
    if convention not in set(Convention) - {Convention.ISDA}:
        raise InputError(
            f"convention is {convention!r:.40}, but must be quarterly, stepped, continuous or Isda(trade_date).",
            field="convention",
        )
    return Convention(convention)
