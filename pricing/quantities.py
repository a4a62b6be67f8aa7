"""Units, and named numbers with the range that each accepts."""

import datetime as dt
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum
from numbers import Real as RealNumber
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pricing.errors import InputError

Array: TypeAlias = NDArray[np.float64]
Real: TypeAlias = Any
"""A float where the inputs were numbers, and an array of their broadcast shape where they were arrays."""

MAX_MONEY = 1e21
_MEASURABLE = 1e-100  # stands for 0 as an open end, since the reciprocal of anything smaller may overflow


class Unit(Enum):
    """How a stored decimal is shown: the factor to the screen's number, and its suffix."""

    MONEY = (1.0, "", "money")
    NUMBER = (1.0, "", "number")
    COUNT = (1.0, "", "count")
    PERCENT = (100.0, "%", "percent")
    PERCENT_POINTS = (100.0, " pts", "percent-points")
    POINTS = (100.0, " vol pts", "points")
    BP = (10_000.0, " bp", "bp")
    YEARS = (1.0, " y", "years")
    MULTIPLE = (1.0, "×", "multiple")

    def __init__(self, factor: float, suffix: str, tag: str) -> None:
        self.factor = factor
        self.suffix = suffix
        self.tag = tag

    def show(self, value: float | None, *, signed: bool = False) -> str:
        """The value as text, with no more digits than it deserves."""
        if value is None or not math.isfinite(value):
            return "–"
        number = value * self.factor
        decimals = self._decimals(max(abs(number), 0.1) if signed and self is Unit.MONEY else abs(number))
        if abs(number) >= 1e15:
            return f"{number:.3g}{self.suffix}"
        if number and round(number, decimals) == 0 and number > 0 and not signed:
            return f"<{10.0**-decimals:.{decimals}f}{self.suffix}"
        number = round(number, decimals) + 0.0
        text = f"{number:{'+' if signed and number else ''},.{decimals}f}"
        if self is Unit.YEARS and "." in text:
            text = text.rstrip("0").rstrip(".")
        return text.replace("-", "−") + self.suffix

    def brief(self, value: float) -> str:
        """A large amount in millions or billions."""
        for size, word in ((1e12, " tn"), (1e9, " bn"), (1e6, " m")):
            if size <= abs(value) < 1e15:
                return self.show(value / size) + word
        return self.show(value)

    def exact(self, value: float) -> str:
        """The value as text with all the digits that a person would have typed."""
        return f"{value * self.factor:,.8g}".replace("-", "−") + self.suffix

    def _decimals(self, size: float) -> int:
        if self is Unit.COUNT:
            return 0
        if self is Unit.BP:
            return 0 if size >= 20 else 1
        if self in (Unit.PERCENT, Unit.PERCENT_POINTS, Unit.MULTIPLE):
            return 0 if size >= 1000 else 1 if size >= 10 else 2
        if self is Unit.NUMBER:
            return 0 if size >= 1000 else 2 if size >= 1 else 3 if size >= 0.1 else 4
        if self is Unit.MONEY:
            return 0 if size >= 10_000 else 4 if 0 < size < 0.1 else 2
        return 2


def broadcast(**arrays: Real) -> tuple[Array, ...]:
    """The arrays in one shape, or an InputError that names them."""
    try:
        return np.broadcast_arrays(*arrays.values())
    except ValueError:
        shapes = listed(f"{name} {np.shape(array)}" for name, array in arrays.items() if np.ndim(array))
        raise InputError(f"The shapes of {shapes} do not match.") from None


def tenor_name(years: float) -> str:
    """A time from today as the market writes it: 33d, 6M, 5Y."""
    months = years * 12
    if abs(months - round(months)) < 0.003 and months > 0.5 and (months < 24 or round(months) % 12 == 0):
        return f"{round(months) // 12}Y" if round(months) % 12 == 0 else f"{round(months)}M"
    return f"{years * 365:.0f}d" if years < 2 else f"{years:.3g}Y"


def spoken_date(day: dt.date) -> str:
    """A date as it reads in a sentence, such as "8 April 2024"."""
    return f"{day.day} {day:%B %Y}"


def listed(words: Iterable[str]) -> str:
    """Such as "6M, 1Y and 5Y"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def counted(count: int, plural: str) -> str:
    """Such as "1 rate" or "1,200 rates"."""
    return f"{count:,} {plural if count != 1 else plural.removesuffix('s')}"


class Metric(NamedTuple):
    """One labelled result."""

    label: str
    value: float | None
    unit: Unit
    help: str = ""


@dataclass(frozen=True, kw_only=True)
class Quantity:
    """A named number and its range. `above` and `below` exclude their end; `at_least` and `at_most` include it."""

    name: str = ""
    label: str
    unit: Unit
    help: str = ""
    why: str = ""
    """The reason for the range, where it is not plain."""
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float = MAX_MONEY
    whole: bool = False
    among: tuple[float, ...] = ()
    """The only values accepted, where there are just a few."""

    def accepts(self, value: Real) -> Real:
        """Whether the value lies in range. NaN never does."""
        if self.among:
            return np.isin(value, self.among)
        if self.whole:
            return replace(self, whole=False).accepts(value) & (value % 1 == 0)
        low_enough = value <= self.at_most if self.below is None else value < self.below
        if self.above is not None:
            return low_enough & (value > (self.above or _MEASURABLE))
        return low_enough & (value >= (-MAX_MONEY if self.at_least is None else self.at_least))

    def check(self, value: object) -> float:
        """One number in range, or an InputError."""
        if type(value) is not float and (isinstance(value, bool) or not isinstance(value, RealNumber)):
            raise self._refusal(value)
        if not self.accepts(value):
            raise self._refusal(value)
        return float(value)

    def check_all(self, values: ArrayLike) -> Array:
        """An array of numbers in range, or an InputError that names the first that is not."""
        try:
            array = np.asarray(values, dtype=float)
        except (TypeError, ValueError, OverflowError):
            raise self._refusal(values) from None
        accepted = self.accepts(array)
        if not accepted.all():
            position = int(np.argmin(accepted))
            raise self._refusal(float(array.flat[position]), f"[{position}]" if array.ndim else "")
        return array

    def fault(self, value: object) -> str:
        """What is wrong with a value that came from a file."""
        return self._refusal(value).plain.replace("Enter", "It must be")

    def _refusal(self, value: object, index: str = "") -> InputError:
        if isinstance(value, RealNumber) and not isinstance(value, bool) and -1e300 < value < 1e300:  # type: ignore[operator]
            number = float(value)
            code, screen = f"{number:.8g}", f"{self.label} is {self.unit.exact(number)}"
            if self.above == 0 < number <= _MEASURABLE:
                code, screen = f"{code}, which counts as 0", f"{screen}, which counts as 0"
            if self.unit is Unit.PERCENT and self.accepts(number / 100):
                code += f" ({number:.0%}; rates and volatilities are decimals)"
        elif value is None or (isinstance(value, str) and not value.strip()):
            code, screen = repr(value), f"{self.label} is blank"
        else:
            code, screen = f"{value!r:.40}", f"{self.label} is “{value!s:.40}”"
            screen += " (the decimal mark is a point)" * (isinstance(value, str) and "," in value)
        huge = isinstance(value, RealNumber) and value > MAX_MONEY  # type: ignore[operator]
        return InputError(
            f"{self.name}{index} is {code}, but must be {self._range(Unit.NUMBER, huge)}. {self.why}".strip(),
            field=self.name,
            plain=f"{screen}. Enter {self._range(self.unit, huge)}. {self.why}".strip(),
        )

    def _range(self, unit: Unit, huge: bool) -> str:
        ends = {"above": self.above, "of at least": self.at_least}
        if self.at_least is not None and 0 < self.at_least < 1e-9:  # only there to keep the arithmetic finite
            ends = {"measurably above": 0.0}
        ends |= {"at most": self.at_most} if self.below is None else {"below": self.below}
        if self.at_most == MAX_MONEY and self.below is None and not huge:
            del ends["at most"]
        if self.among:
            return f"one of {listed(map(unit.exact, self.among))}"
        kind = "a whole number " if self.whole else "a number "
        return (
            kind + " and ".join(f"{words} {unit.exact(end)}" for words, end in ends.items() if end is not None)
        ).strip()


SHARE_PRICE = Quantity(name="equity", label="Share price", unit=Unit.MONEY, above=0)
EQUITY_VOL = Quantity(name="equity_vol", label="Equity volatility", unit=Unit.PERCENT, above=0, at_most=20)
DIVIDEND_YIELD = Quantity(name="dividend_yield", label="Dividend yield", unit=Unit.PERCENT, at_least=-1, at_most=1)
RATE = Quantity(name="rate", label="Rate", unit=Unit.PERCENT, at_least=-0.2, at_most=1)
RECOVERY = Quantity(name="recovery", label="Recovery", unit=Unit.PERCENT, at_least=0, below=1)
SPREAD = Quantity(name="spread", label="Spread", unit=Unit.BP, above=0, at_most=10)
STRIKE = Quantity(name="strike", label="Strike", unit=Unit.MONEY, above=0)
TENOR = Quantity(name="tenor", label="Tenor", unit=Unit.YEARS, above=0, at_most=100)
HORIZON = Quantity(name="horizon", label="Horizon", unit=Unit.YEARS, at_least=0, at_most=1e6)
EXPIRY = Quantity(name="expiry", label="Expiry", unit=Unit.YEARS, at_least=0, at_most=100)
