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
_NOMINAL_FLOOR = 1e-9  # a positive `at_least` below this is only there to keep the arithmetic finite
_LARGEST_FLOAT = 1e300  # a Python integer beyond this may not convert
_SCIENTIFIC_FROM = 1e15
_LARGE_AMOUNTS = ((1e12, " tn"), (1e9, " bn"), (1e6, " m"))
_ROUGH_AMOUNTS = (*_LARGE_AMOUNTS, (1e3, " k"))
_WHOLE_MONTH_TOLERANCE = 0.003  # in months


class Unit(Enum):
    """How a stored decimal is shown: the factor to the screen's number, its suffix, and its name in the browser."""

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
        """Write a value with no more digits than it deserves, or a dash where it is missing or not finite.

        `signed` is for changes, and puts a plus before a rise.
        """
        if value is None or not math.isfinite(value):
            return "–"
        number = value * self.factor
        size = abs(number)
        if size >= _SCIENTIFIC_FROM:
            return f"{number:.3g}{self.suffix}"
        if signed and self is Unit.MONEY:
            size = max(size, 0.1)  # a change in money stops at cents
        decimals = self._decimals(size)
        rounded = round(number, decimals) + 0.0  # adding zero turns -0.0 into 0.0
        if number > 0 and rounded == 0 and not signed:
            smallest_shown = 10.0**-decimals
            return f"<{smallest_shown:.{decimals}f}{self.suffix}"
        sign = "+" if signed and rounded != 0 else ""
        text = f"{rounded:{sign},.{decimals}f}"
        if self is Unit.YEARS and "." in text:
            text = text.rstrip("0").rstrip(".")
        return text.replace("-", "−") + self.suffix

    def brief(self, value: float) -> str:
        """Write a large amount in millions, billions or trillions, and any other as `show` does."""
        for size, word in _LARGE_AMOUNTS:
            if size <= abs(value) < _SCIENTIFIC_FROM:
                return self.show(value / size) + word
        return self.show(value)

    def exact(self, value: float) -> str:
        """Write a value with all the digits that a person would have typed."""
        return f"{value * self.factor:,.8g}".replace("-", "−") + self.suffix

    def _decimals(self, size: float) -> int:
        """Choose the decimal places for a number of this size on the screen."""
        if self is Unit.COUNT:
            return 0
        if self is Unit.BP:
            return 0 if size >= 20 else 1
        if self in (Unit.PERCENT, Unit.PERCENT_POINTS, Unit.MULTIPLE):
            if size >= 1000:
                return 0
            return 1 if size >= 10 else 2
        if self is Unit.NUMBER:
            if size >= 1000:
                return 0
            if size >= 1:
                return 2
            return 3 if size >= 0.1 else 4
        if self is Unit.MONEY:
            if size >= 10_000:
                return 0
            return 4 if 0 < size < 0.1 else 2
        return 2


def broadcast(**arrays: Real) -> tuple[Array, ...]:
    """Bring the arrays to one shape, or raise an InputError that names them."""
    try:
        return np.broadcast_arrays(*arrays.values())
    except ValueError:
        shapes = [f"{name} {np.shape(array)}" for name, array in arrays.items() if np.ndim(array)]
        raise InputError(f"The shapes of {listed(shapes)} do not match.") from None


def rough_amount(value: float | None, *, signed: bool = False) -> str:
    """Write an amount of money to three digits, such as "12.3 m" or "351 k", or a dash where there is none."""
    if value is None or not math.isfinite(value):
        return "–"
    rounded = float(f"{value:.3g}") + 0.0
    if abs(rounded) >= _SCIENTIFIC_FROM:
        return f"{rounded:.3g}"
    scale, word = next(((size, word) for size, word in _ROUGH_AMOUNTS if abs(rounded) >= size), (1, ""))
    sign = "+" if signed and rounded else ""
    text = f"{rounded / scale:{sign}.4f}".rstrip("0").rstrip(".")
    return text.replace("-", "−") + word


def tenor_name(years: float) -> str:
    """Write a time from today as the market does: 33d, 6M, 5Y."""
    months = years * 12
    whole_months = round(months)
    if whole_months > 0 and abs(months - whole_months) < _WHOLE_MONTH_TOLERANCE:
        if whole_months % 12 == 0:
            return f"{whole_months // 12}Y"
        if whole_months < 24:
            return f"{whole_months}M"
    if years < 2:
        return f"{years * 365:.0f}d"
    return f"{years:.3g}Y"


def spoken_date(day: dt.date) -> str:
    """Write a date as it reads in a sentence, such as "8 April 2024"."""
    return f"{day.day} {day:%B %Y}"


def listed(words: Iterable[str]) -> str:
    """Join one or more words as a sentence would, such as "6M, 1Y and 5Y"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def counted(count: int, plural: str) -> str:
    """Write a count with its noun, such as "1 rate" or "1,200 rates"."""
    noun = plural.removesuffix("s") if count == 1 else plural
    return f"{count:,} {noun}"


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
        """Say whether the value, or each value of an array, lies in range. NaN never does."""
        if self.among:
            return np.isin(value, self.among)
        if self.whole:
            return replace(self, whole=False).accepts(value) & (value % 1 == 0)
        low_enough = value <= self.at_most if self.below is None else value < self.below
        if self.above is not None:
            high_enough = value > (self.above or _MEASURABLE)
        elif self.at_least is not None:
            high_enough = value >= self.at_least
        else:
            high_enough = value >= -MAX_MONEY
        return low_enough & high_enough

    def check(self, value: object) -> float:
        """Return one number in range as a float, or raise an InputError."""
        # The test for a plain float comes first because it is far quicker than the general one.
        is_number = type(value) is float or _is_number(value)
        if not is_number or not self.accepts(value):
            raise self._refusal(value)
        return float(value)  # type: ignore[arg-type]

    def check_all(self, values: ArrayLike) -> Array:
        """Return numbers in range as an array, or raise an InputError that names the first that is not."""
        try:
            array = np.asarray(values, dtype=float)
        except (TypeError, ValueError, OverflowError):
            raise self._refusal(values) from None
        accepted = self.accepts(array)
        if not accepted.all():
            position = int(np.argmin(accepted))
            index = f"[{position}]" if array.ndim else ""
            raise self._refusal(float(array.flat[position]), index)
        return array

    def fault(self, value: object) -> str:
        """Say what is wrong with a value that came from a file, where nobody can be asked to enter another."""
        return self._refusal(value).plain.replace("Enter", "It must be")

    def _refusal(self, value: Any, index: str = "") -> InputError:
        """Build the error for a value, worded once for the library's user and once for the screen."""
        in_library, on_screen = self._quoted(value)
        too_large = isinstance(value, RealNumber) and value > MAX_MONEY  # type: ignore[operator]
        library_range = self._range(Unit.NUMBER, too_large)
        screen_range = self._range(self.unit, too_large)
        return InputError(
            f"{self.name}{index} is {in_library}, but must be {library_range}. {self.why}".strip(),
            field=self.name,
            plain=f"{self.label} is {on_screen}. Enter {screen_range}. {self.why}".strip(),
        )

    def _quoted(self, value: Any) -> tuple[str, str]:
        """Quote a refused value for the library's user and for the screen, with a hint at a likely slip."""
        if _is_number(value) and -_LARGEST_FLOAT < value < _LARGEST_FLOAT:
            return self._quoted_number(float(value))
        if value is None or (isinstance(value, str) and not value.strip()):
            return repr(value), "blank"
        on_screen = f"“{value!s:.40}”"
        if isinstance(value, str) and "," in value:
            on_screen += " (the decimal mark is a point)"
        return f"{value!r:.40}", on_screen

    def _quoted_number(self, number: float) -> tuple[str, str]:
        in_library = f"{number:.8g}"
        on_screen = self.unit.exact(number)
        if self.above == 0 and 0 < number <= _MEASURABLE:
            in_library += ", which counts as 0"
            on_screen += ", which counts as 0"
        if self.unit is Unit.PERCENT and self.accepts(number / 100):
            in_library += f" ({number:.0%}; rates and volatilities are decimals)"
        return in_library, on_screen

    def _range(self, unit: Unit, too_large: bool) -> str:
        """Describe what is accepted. The ceiling on every number is mentioned only to one that is `too_large`."""
        if self.among:
            return f"one of {listed(map(unit.exact, self.among))}"
        limits = self._lower_limits(unit)
        if self.below is not None:
            limits.append(f"below {unit.exact(self.below)}")
        elif self.at_most != MAX_MONEY or too_large:
            limits.append(f"at most {unit.exact(self.at_most)}")
        noun = "a whole number" if self.whole else "a number"
        return f"{noun} {' and '.join(limits)}".strip()

    def _lower_limits(self, unit: Unit) -> list[str]:
        if self.at_least is not None and 0 < self.at_least < _NOMINAL_FLOOR:
            return [f"measurably above {unit.exact(0.0)}"]
        limits = []
        if self.above is not None:
            limits.append(f"above {unit.exact(self.above)}")
        if self.at_least is not None:
            limits.append(f"of at least {unit.exact(self.at_least)}")
        return limits


def _is_number(value: object) -> bool:
    return isinstance(value, RealNumber) and not isinstance(value, bool)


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
