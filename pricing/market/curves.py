"""The riskless zero curve."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pricing.errors import InputError
from pricing.quantities import RATE, TENOR, Array, Quantity, Real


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
