"""The riskless zero curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pricing.errors import InputError
from pricing.quantities import RATE, TENOR, Array, Quantity, Real, tenor_name


class Coupons(NamedTuple):
    """How a par rate is paid."""

    period: float
    """In years."""
    accrual: float
    """The share of the quoted rate that a whole year earns."""


PAR_BASES = {"par": Coupons(0.5, 1.0), "swap": Coupons(1.0, 365 / 360)}
"""A Treasury's half-yearly coupons, and an overnight-index swap's yearly ones at Actual/360."""


def by_tenor(tenors: ArrayLike, values: ArrayLike, quantity: Quantity) -> tuple[Array, Array]:
    """Check tenors and their values of `quantity`, and return both in rising order of tenor."""
    times = np.atleast_1d(TENOR.check_all(tenors))
    numbers = np.atleast_1d(quantity.check_all(values))
    if times.ndim != 1 or times.shape != numbers.shape or not times.size:
        raise InputError(
            f"Give one {quantity.name} for each tenor, and at least one: got {numbers.size} for {times.size}."
        )
    order = np.argsort(times)
    times = times[order]
    repeated = times[1:][np.diff(times) == 0]
    if repeated.size:
        raise InputError(
            f"The tenor {repeated[0]:g} appears twice. Give each tenor one {quantity.name}.", field="tenor"
        )
    return times, numbers[order]


@dataclass(frozen=True)
class ZeroCurve:
    """A riskless curve of continuously compounded zero rates.

    `tenors` are in years, in any order, and `rates` are decimals. Forward rates are flat between tenors, and zero
    rates are flat outside them.

        ZeroCurve([1, 5], [0.03, 0.04]).discount(2)
    """

    tenors: Sequence[float]
    rates: Sequence[float]

    def __post_init__(self) -> None:
        tenors, rates = by_tenor(self.tenors, self.rates, RATE)
        object.__setattr__(self, "tenors", tuple(tenors.tolist()))
        object.__setattr__(self, "rates", tuple(rates.tolist()))

    @classmethod
    def of(cls, rate: "float | ZeroCurve") -> "ZeroCurve":
        """Make a flat curve from a number. A curve is returned as it is."""
        return rate if isinstance(rate, ZeroCurve) else cls((1.0,), (RATE.check(rate),))

    @cached_property
    def _log_growth(self) -> tuple[Array, Array]:
        """The tenors, and the logarithm of what 1 grows to by each."""
        return np.array(self.tenors), np.multiply(self.tenors, self.rates)

    def rate(self, time: ArrayLike) -> Real:
        """Return the zero rate to `time` years, which is a number or an array."""
        clamped_time = np.minimum(np.maximum(time, self.tenors[0]), self.tenors[-1])
        log_growth = np.interp(clamped_time, *self._log_growth)
        return log_growth / clamped_time

    def discount(self, time: ArrayLike) -> Real:
        """Return today's value of 1 paid in `time` years, which is a number or an array."""
        return np.exp(-self.rate(time) * np.asarray(time))

    def forward(self, start: float, end: float) -> float:
        """Return the average forward rate between two times, in years from today."""
        if end <= self.tenors[0]:
            return self.rates[0]
        if start >= self.tenors[-1]:
            return self.rates[-1]
        start_rate, end_rate = self.rate([start, end]).tolist()
        return (end_rate * end - start_rate * start) / (end - start)

    def stepped_discount(self, time: Array) -> Array:
        """Return discount factors at the rate of the first quoted tenor at or after each time, in years."""
        next_tenor = np.searchsorted(self.tenors, time - 1e-9)
        index = np.minimum(next_tenor, len(self.tenors) - 1)
        return np.exp(-np.take(self.rates, index) * time)

    def through(self, tenor: float, rate: float) -> "ZeroCurve":
        """Return this curve shifted in parallel, so that it has `rate` at `tenor` years."""
        shift = rate - self.rate(tenor)
        if abs(shift) < 1e-15:
            return self
        shifted_rates = np.clip(np.add(self.rates, shift), RATE.at_least, RATE.at_most)
        return ZeroCurve(self.tenors, shifted_rates.tolist())


def zero_rates(tenors: ArrayLike, par_yields: ArrayLike, coupons: Coupons = PAR_BASES["par"]) -> ZeroCurve:
    """Bootstrap a zero curve from par yields or swap rates.

    `tenors` are in years and `par_yields` are decimals. On the curve that is returned, a bond that pays its yield
    in such `coupons` is worth par. Up to one period a yield is simple interest.
    """
    times, yields = by_tenor(tenors, par_yields, RATE)
    rates: list[float] = []

    def miss(rate: float, tenor: float, coupon: float) -> float:
        """Return the bond's price less par, if `rate` is the next zero rate."""
        coupon_count = np.ceil(tenor / coupons.period - 1e-9)
        dates = tenor - coupons.period * np.arange(coupon_count)  # from the maturity backwards
        amounts = coupon * coupons.accrual * np.minimum(dates, coupons.period)
        trial_curve = ZeroCurve(times[: len(rates) + 1].tolist(), [*rates, rate])
        discounts = trial_curve.discount(dates)
        return float(amounts @ discounts + discounts[0] - 1)

    for tenor, coupon in zip(times, yields, strict=True):
        try:
            rates.append(scipy.optimize.brentq(miss, -0.2, 1, args=(tenor, coupon), xtol=1e-14))
        except ValueError:
            raise InputError(
                f"No zero rate gives the par yield at {tenor_name(tenor)}. Check the yields' unit."
            ) from None
    return ZeroCurve(times.tolist(), rates)
