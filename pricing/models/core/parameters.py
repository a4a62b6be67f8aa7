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
    SERIES = "series"
    """A series that is searched for through the coordinates of a `SeriesModel`."""
    ASSUMED = "assumed"
    """Held, because quotes cannot identify it. It is let go when the range of the result is measured."""
    GIVEN = "given"
    """Held, because it is known from elsewhere: the case, the law or a contract."""


@dataclass(frozen=True, kw_only=True)
class Parameter(Quantity):
    """A model's input.

    `span` is the range that sliders and fits use, narrower than what is accepted; for money it is in multiples of
    the share price. `log` says that ratios matter more than differences.
    """

    symbol: str
    default: Any
    span: tuple[float, float]
    role: Role
    log: bool = False
    slider: tuple[float, float] | None = None
    """The slider's range, where it should differ from `span`."""
    over: str | None = None
    """For a series, the parameter that says where each value applies. That parameter names itself."""

    relative_to: str | None = None
    """For money whose `span` is in multiples of another parameter, that parameter."""
    rules: tuple[tuple[str, str], ...] = ()
    """Words that may stand in place of a number, each with its label. The model then works the number out."""

    def show(self, value: Any) -> str:
        """A value as text: a rule's label, a number, or the mean of a series."""
        return dict(self.rules)[value] if isinstance(value, str) else self.unit.show(float(np.mean(value)))

    def scaled(self, value: Any, factor: float) -> Any:
        """The value in another money unit."""
        return np.multiply(value, factor).tolist() if self.unit is Unit.MONEY and not isinstance(value, str) else value

    def checked(self, value: Any, length: int | None = None) -> Any:
        """A float, or for a series a tuple of floats. Given a length, one number stands for a flat series."""
        if self.rules and isinstance(value, str):
            if value not in dict(self.rules):
                raise InputError(
                    f"{self.name} is {value!r:.40}, but must be a number or one of {', '.join(dict(self.rules))}.",
                    field=self.name,
                )
            return value
        if self.over is None:
            return self.check(value)
        if not isinstance(value, list | tuple | np.ndarray) and not hasattr(value, "to_numpy"):
            return (
                self.check(value) if length is None and self.over != self.name else (self.check(value),) * (length or 1)
            )
        values = self.check_all(value)
        if values.ndim != 1 or not 0 < values.size <= MAX_SERIES or length not in (None, values.size):
            wanted = f"one for each of the {length} {self.over}" if length else f"from 1 to {MAX_SERIES}"
            raise InputError(f"{self.name} has {values.size} values, but needs {wanted}.", field=self.name)
        return tuple(values.tolist())


def parameter(label: str, symbol: str, unit: Unit, **declaration: Any) -> Any:
    """A dataclass field that carries its declaration."""
    declared = Parameter(label=label, symbol=symbol, unit=unit, **declaration)
    return field(default=declared.default, metadata={"parameter": declared})


# Declarations that several models share.


def assets(symbol: str) -> Any:
    return parameter(
        "Assets", symbol, Unit.MONEY, above=0, default=100.0, span=(1, 2000), log=True, role=Role.STATE,
        help="Market value of all that the firm owns, per share.",
    )  # fmt: skip


def debt(symbol: str, help: str, **limits: float) -> Any:
    return parameter(
        "Debt", symbol, Unit.MONEY, default=50.0, span=(0.01, 1000), log=True, role=Role.FITTED, help=help, **limits
    )


def asset_vol() -> Any:
    return parameter(
        "Asset volatility", "σ", Unit.PERCENT, at_least=1e-12, at_most=20, default=0.2, span=(0.02, 1.0), log=True,
        role=Role.FITTED, help="How much the assets' value moves in a year.",
    )  # fmt: skip


def maturity(default: float) -> Any:
    return parameter(
        "Debt maturity", "M", Unit.YEARS, above=0, at_most=100, default=default, span=(0.5, 30), log=True,
        role=Role.ASSUMED, help="Years until all the debt is due.",
    )  # fmt: skip


def rate(help: str) -> Any:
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
    return parameter(
        "Rate", "r", Unit.PERCENT, above=0, at_most=1, default=0.05, span=(0.005, 0.15), role=Role.GIVEN,
        why="Perpetual debt has no finite value unless the rate is above 0.",
        help="Long riskless rate: the case's 10-year zero rate.",
    )  # fmt: skip


def spot(help: str) -> Any:
    return parameter(
        "Share price", "S₀", Unit.MONEY, above=0, default=100.0, span=(0.5, 2), log=True, role=Role.STATE, help=help
    )


def dividend_yield() -> Any:
    return parameter(
        "Dividend yield", "q", Unit.PERCENT, at_least=-1, at_most=1, default=0.0, span=(0.0, 0.15), role=Role.GIVEN,
        help="Paid continuously until default.",
    )  # fmt: skip


def recovery() -> Any:
    return parameter(
        "Recovery", "R", Unit.PERCENT, at_least=0, below=1, default=0.4, span=(0.2, 0.6), slider=(0.0, 0.9),
        role=Role.ASSUMED, help="What creditors get at default. It moves no option.",
    )  # fmt: skip


def bankruptcy_cost(default: float) -> Any:
    return parameter(
        "Bankruptcy cost", "α", Unit.PERCENT, at_least=0, at_most=1, default=default, span=(0.0, 0.9), role=Role.GIVEN,
        help="Share of assets lost to third parties at default.",
    )  # fmt: skip


def payout(default: float) -> Any:
    return parameter(
        "Payout", "q", Unit.PERCENT, at_least=-1, at_most=1, default=default, span=(0.0, 0.15), role=Role.ASSUMED,
        help="Share of assets paid to investors each year.",
    )  # fmt: skip
