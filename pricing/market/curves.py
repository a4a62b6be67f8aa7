"""The riskless zero curve."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from pricing.errors import InputError
from pricing.quantities import RATE, TENOR, Array, Quantity, Real, tenor_name


def by_tenor(tenors: ArrayLike, values: ArrayLike, quantity: Quantity) -> tuple[Array, Array]:
    """Checked tenors in rising order, each with its value."""
    times, numbers = np.atleast_1d(TENOR.check_all(tenors)), np.atleast_1d(quantity.check_all(values))
    if times.ndim != 1 or times.shape != numbers.shape or not times.size:
        raise InputError(
            f"Give one {quantity.name} for each tenor, and at least one: got {numbers.size} for {times.size}."
        )
    order = np.argsort(times)
    times, numbers = times[order], numbers[order]
    repeated = times[1:][np.diff(times) == 0]
    if repeated.size:
        raise InputError(
            f"The tenor {repeated[0]:g} appears twice. Give each tenor one {quantity.name}.", field="tenor"
        )
    return times, numbers


@dataclass(frozen=True)
class ZeroCurve:
    """Continuously compounded zero rates. Forward rates are flat between tenors, and zero rates flat outside them."""

    tenors: Sequence[float]
    rates: Sequence[float]

    def __post_init__(self) -> None:
        tenors, rates = by_tenor(self.tenors, self.rates, RATE)
        object.__setattr__(self, "tenors", tuple(tenors.tolist()))
        object.__setattr__(self, "rates", tuple(rates.tolist()))

    @classmethod
    def of(cls, rate: "float | ZeroCurve") -> "ZeroCurve":
        """A curve as it is, or a number as a flat curve."""
        return rate if isinstance(rate, ZeroCurve) else cls((1.0,), (RATE.check(rate),))

    def rate(self, time: ArrayLike) -> Real:
        inside = np.minimum(np.maximum(time, self.tenors[0]), self.tenors[-1])
        return np.interp(inside, self.tenors, np.multiply(self.tenors, self.rates)) / inside

    def discount(self, time: ArrayLike) -> Real:
        return np.exp(-self.rate(time) * np.asarray(time))

    def forward(self, start: float, end: float) -> float:
        """The average rate between two dates."""
        if end <= self.tenors[0] or start >= self.tenors[-1]:
            return self.rates[0] if end <= self.tenors[0] else self.rates[-1]
        early, late = self.rate([start, end]).tolist()
        return (late * end - early * start) / (end - start)

    def stepped_discount(self, time: Array) -> Array:
        """Discount factors at the rate of the first quoted tenor at or after each time."""
        index = np.minimum(np.searchsorted(self.tenors, time - 1e-9), len(self.tenors) - 1)
        return np.exp(-np.take(self.rates, index) * time)

    def through(self, tenor: float, rate: float) -> "ZeroCurve":
        """The same shape, shifted in parallel to have `rate` at `tenor`."""
        shift = rate - self.rate(tenor)
        if abs(shift) < 1e-15:
            return self
        return ZeroCurve(self.tenors, np.clip(np.add(self.rates, shift), RATE.at_least, RATE.at_most).tolist())


def zero_rates(tenors: ArrayLike, par_yields: ArrayLike) -> ZeroCurve:
    """The curve on which bonds with these yields as half-yearly coupons are worth par, as the US Treasury quotes them.

    Up to six months a yield is simple interest.
    """
    times, yields = by_tenor(tenors, par_yields, RATE)
    rates: list[float] = []

    def miss(rate: float, tenor: float, coupon: float) -> float:
        dates = tenor - np.arange(np.ceil(2 * tenor - 1e-9)) / 2
        discounts = ZeroCurve(times[: len(rates) + 1].tolist(), [*rates, rate]).discount(dates)
        return float(coupon * np.minimum(dates, 0.5) @ discounts + discounts[0] - 1)

    for tenor, coupon in zip(times, yields, strict=True):
        try:
            rates.append(brentq(miss, -0.2, 1, args=(tenor, coupon), xtol=1e-14))
        except ValueError:
            raise InputError(
                f"No zero rate gives the par yield at {tenor_name(tenor)}. Check the yields' unit."
            ) from None
    return ZeroCurve(times.tolist(), rates)
