"""How a model declares a parameter. Forms, validation and calibration all read the declaration."""

from dataclasses import dataclass, field
from enum import Enum
from typing import Any

import numpy as np

from pricing.errors import InputError
from pricing.market.records import MAX_SERIES
from pricing.quantities import Quantity, Unit


class Role(Enum):
    """What a fit does with a parameter unless told otherwise."""

    STATE = "state"
    """Solved for, so that the share price is matched exactly. Each model has one."""
    FITTED = "fitted"
    """Searched for."""
    BOOTSTRAPPED = "bootstrapped"
    """A level for each CDS tenor, solved for to match the spreads. With no CDS, one level is searched for."""
    BY_EXPIRY = "by expiry"
    """A level for each option expiry, solved for by a `SurfaceModel`. With no options it is held."""
    SERIES = "series"
    """A series that is searched for through the coordinates of a `SeriesModel`."""
    ASSUMED = "assumed"
    """Held, because quotes cannot identify it. It is let go when the range of the result is measured."""
    GIVEN = "given"
    """Held, because it is known from elsewhere: the case, the law or a contract."""


@dataclass(frozen=True, kw_only=True)
class Parameter(Quantity):
    """A model's input: the range that it accepts, its default, and how forms and fits treat it."""

    symbol: str
    """The letter that the model's source uses."""
    default: Any
    span: tuple[float, float]
    """The range that sliders and fits use, narrower than what is accepted. Money is in multiples of the share price."""
    role: Role
    log: bool = False
    """Whether ratios matter more than differences."""
    prior_width: float | None = None
    """If given, a fit pays one tolerance for straying this far from the starting value: in logarithms if `log`."""
    slider: tuple[float, float] | None = None
    """The slider's range, where it should differ from `span`."""
    over: str | None = None
    """For a series, the parameter that says where each value applies. That parameter names itself."""
    relative_to: str | None = None
    """For money whose `span` is in multiples of another parameter, that parameter."""
    rules: tuple[tuple[str, str], ...] = ()
    """Words that may stand in place of a number, each with its label. The model then works the number out."""

    def show(self, value: Any) -> str:
        """Write a value as text: a rule's label, a number, or the mean of a series."""
        if isinstance(value, str):
            return dict(self.rules)[value]
        return self.unit.show(float(np.mean(value)))

    def scaled(self, value: Any, factor: float) -> Any:
        """Multiply the value by `factor` if it is an amount of money, and otherwise return it as it is."""
        if self.unit is not Unit.MONEY or isinstance(value, str):
            return value
        return np.multiply(value, factor).tolist()

    def checked(self, value: Any, length: int | None = None) -> Any:
        """Return the value as a model stores it: a rule's name, a float, or for a series a tuple of floats.

        `length` is how many values a series must have. Given that, one number stands for a flat series.
        Raises InputError if the value is not accepted.
        """
        if self.rules and isinstance(value, str):
            return self._checked_rule(value)
        if self.over is None:
            return self.check(value)
        if isinstance(value, list | tuple | np.ndarray) or hasattr(value, "to_numpy"):
            return self._checked_series(value, length)

        number = self.check(value)
        if length is None and self.over != self.name:
            return number
        return (number,) * (length or 1)

    def _checked_rule(self, rule: str) -> str:
        labels = dict(self.rules)
        if rule not in labels:
            raise InputError(
                f"{self.name} is {rule!r:.40}, but must be a number or one of {', '.join(labels)}.", field=self.name
            )
        return rule

    def _checked_series(self, series: Any, length: int | None) -> tuple[float, ...]:
        values = self.check_all(series)
        is_series = values.ndim == 1 and 0 < values.size <= MAX_SERIES
        has_length = length is None or values.size == length
        if not (is_series and has_length):
            wanted = f"one for each of the {length} {self.over}" if length else f"from 1 to {MAX_SERIES}"
            raise InputError(f"{self.name} has {values.size} values, but needs {wanted}.", field=self.name)
        return tuple(values.tolist())


def parameter(label: str, symbol: str, unit: Unit, **declaration: Any) -> Any:
    """Make a dataclass field that carries its declaration. The keywords are the fields of `Parameter`."""
    declared = Parameter(label=label, symbol=symbol, unit=unit, **declaration)
    return field(default=declared.default, metadata={"parameter": declared})


# Declarations that several models share.


def assets(symbol: str) -> Any:
    """Declare the value of the firm's assets, which is the state of a structural model."""
    return parameter(
        "Assets",
        symbol,
        Unit.MONEY,
        above=0,
        default=100.0,
        span=(1, 2000),
        log=True,
        role=Role.STATE,
        help="Market value of all that the firm owns, per share.",
    )


def debt(symbol: str, help: str, **limits: float) -> Any:
    """Declare the amount of debt. `limits` gives its lower end, as `above` or `at_least`."""
    return parameter(
        "Debt",
        symbol,
        Unit.MONEY,
        default=50.0,
        span=(0.01, 1000),
        log=True,
        role=Role.FITTED,
        help=help,
        **limits,
    )


def asset_vol() -> Any:
    """Declare the yearly volatility of the assets."""
    return parameter(
        "Asset volatility",
        "σ",
        Unit.PERCENT,
        at_least=1e-12,
        at_most=20,
        default=0.2,
        span=(0.02, 1.0),
        log=True,
        role=Role.FITTED,
        help="How much the assets' value moves in a year.",
    )


def maturity(default: float) -> Any:
    """Declare the years until all the debt is due."""
    return parameter(
        "Debt maturity",
        "M",
        Unit.YEARS,
        above=0,
        at_most=100,
        default=default,
        span=(0.5, 30),
        log=True,
        role=Role.ASSUMED,
        help="Years until all the debt is due.",
    )


def rate(help: str) -> Any:
    """Declare a riskless rate that may be zero or negative."""
    return parameter(
        "Rate",
        "r",
        Unit.PERCENT,
        at_least=-0.2,
        at_most=1,
        default=0.05,
        span=(-0.02, 0.15),
        role=Role.GIVEN,
        help=help,
    )


def long_rate() -> Any:
    """Declare the riskless rate of a model with perpetual claims, which must be above 0."""
    return parameter(
        "Rate",
        "r",
        Unit.PERCENT,
        above=0,
        at_most=1,
        default=0.05,
        span=(0.005, 0.15),
        role=Role.GIVEN,
        why="Perpetual debt has no finite value unless the rate is above 0.",
        help="Long riskless rate: the case's 10-year zero rate.",
    )


def spot(help: str) -> Any:
    """Declare the share price, which is the state of a model of the share alone."""
    return parameter(
        "Share price",
        "S₀",
        Unit.MONEY,
        above=0,
        default=100.0,
        span=(0.5, 2),
        log=True,
        role=Role.STATE,
        help=help,
    )


def dividend_yield() -> Any:
    """Declare the share's continuous dividend yield."""
    return parameter(
        "Dividend yield",
        "q",
        Unit.PERCENT,
        at_least=-1,
        at_most=1,
        default=0.0,
        span=(0.0, 0.15),
        role=Role.GIVEN,
        help="Paid continuously until default.",
    )


def recovery(default: float = 0.4) -> Any:
    """Declare the share of face value that creditors get at default."""
    return parameter(
        "Recovery",
        "R",
        Unit.PERCENT,
        at_least=0,
        below=1,
        default=default,
        span=(0.2, 0.6),
        slider=(0.0, 0.9),
        role=Role.ASSUMED,
        help="What creditors get at default. Options ignore it.",
    )


def bankruptcy_cost(default: float) -> Any:
    """Declare the share of assets that is lost at default."""
    return parameter(
        "Bankruptcy cost",
        "α",
        Unit.PERCENT,
        at_least=0,
        at_most=1,
        default=default,
        span=(0.0, 0.9),
        role=Role.GIVEN,
        help="Share of assets lost to third parties at default.",
    )


def payout(default: float) -> Any:
    """Declare the share of assets that is paid out each year."""
    return parameter(
        "Payout",
        "q",
        Unit.PERCENT,
        at_least=-1,
        at_most=1,
        default=default,
        span=(0.0, 0.15),
        role=Role.ASSUMED,
        help="Share of assets paid to investors each year.",
    )
