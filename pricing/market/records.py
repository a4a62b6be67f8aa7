"""The rows and settings that a case holds. Each is checked when it is built, and is plain JSON when saved."""

import datetime as dt
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator, model_validator

from pricing.errors import InputError
from pricing.market.quoting import COUPON, NOTIONAL
from pricing.quantities import RATE, RECOVERY, SPREAD, STRIKE, TENOR, Quantity, Unit

Market = Literal["cds", "options"]
Name = Annotated[str, Field(max_length=60)]
MAX_SERIES = 40
Values = Annotated[
    dict[Name, float | Name | Annotated[tuple[float, ...], Field(max_length=MAX_SERIES)]], Field(max_length=60)
]
"""A model's parameters by name."""


def _named(*quantities: Quantity) -> dict[str, Quantity]:
    return {quantity.name: quantity for quantity in quantities}


class Record(BaseModel):
    """An immutable record whose numbers are checked against `quantities`, and whose faults raise InputError."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
    quantities: ClassVar[dict[str, Quantity]] = {}

    @field_validator("*", mode="before")
    @classmethod
    def _in_range(cls, value: Any, info: ValidationInfo) -> Any:
        name = info.field_name or ""
        if name not in cls.quantities or (value is None and cls.model_fields[name].default is None):
            return value
        return cls.quantities[name].check(value)

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Build from plain data. The error names the first fault and where it lies."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise cls._explain(error) from None

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed."""
        return self.from_dict(dict(self) | changes)

    @classmethod
    def _explain(cls, error: ValidationError) -> InputError:
        fault = error.errors()[0]
        path = [f"row {part + 1}" if isinstance(part, int) else f"{part:.40}" for part in fault["loc"]]
        field = path[0] if path else None
        cause = fault.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            within = path[:-1] if path[-1:] == [cause.field] else path
            place = f"In {', '.join(within)}: " if within else ""
            return InputError(place + str(cause), field=field or cause.field, plain=place + cause.plain)
        if fault["type"] == "missing" and field and len(path) == 1:
            label = cls.quantities[field].label if field in cls.quantities else field.replace("_", " ").capitalize()
            return InputError(f"{field} is missing.", field=field, plain=f"{label} is blank.")
        if fault["type"].startswith("date_") or isinstance(fault["input"], dt.date) or path == ["date"]:
            return InputError(f"{', '.join(path).capitalize()} must be a date such as 2024-06-21.", field=field)
        reason = "This version of Firmlens has no such field" if fault["type"] == "extra_forbidden" else fault["msg"]
        return InputError(f"{', '.join(path) or 'The data'}: {reason}.", field=field)


class RatePoint(Record):
    """A continuously compounded zero rate."""

    quantities = _named(TENOR, replace(RATE, label="Zero rate"))
    tenor: float
    rate: float


class CdsQuote(Record):
    """A par `spread`; or else a `quoted_spread` or a clean `upfront`, either with the contract's `coupon`.

    With a bid and an ask, half their gap is the miss that a fit may allow itself.
    """

    quantities = _named(
        TENOR,
        SPREAD,
        replace(SPREAD, name="bid", label="Bid", above=None, at_least=0),
        replace(SPREAD, name="ask", label="Ask"),
        replace(SPREAD, name="quoted_spread", label="Quoted spread"),
        Quantity(name="upfront", label="Upfront", unit=Unit.PERCENT, above=-1, below=1),
        COUPON,
    )
    tenor: float
    spread: float | None = None
    bid: float | None = None
    ask: float | None = None
    quoted_spread: float | None = None
    upfront: float | None = None
    coupon: float | None = None

    @model_validator(mode="before")
    @classmethod
    def _mid(cls, data: Any) -> Any:
        unpriced = isinstance(data, dict) and all(
            data.get(name) is None for name in ("spread", "quoted_spread", "upfront")
        )
        if unpriced and None not in (data.get("bid"), data.get("ask")):
            return data | {"spread": sum(cls.quantities[side].check(data[side]) for side in ("bid", "ask")) / 2}
        return data

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.spread is None and self.quoted_spread is None:
            if self.upfront is None:
                raise InputError("spread is missing.", field="spread", plain="Spread is blank.")
            if self.coupon is None:
                raise InputError("An upfront needs its coupon.", field="coupon")
        if self.bid is not None and self.ask is not None and self.bid > self.ask:
            sides = f"The bid of {Unit.BP.exact(self.bid)} is above the ask of {Unit.BP.exact(self.ask)}."
            raise InputError(sides, field="bid")
        return self


class OptionQuote(Record):
    """An option on one share. `expiry` is a date and `maturity` is years from the case's date; the date wins.

    `moneyness`, the strike over the share price, stands in where there is no `strike`.
    """

    quantities = _named(
        replace(TENOR, name="maturity", label="Maturity"),
        STRIKE,
        Quantity(name="moneyness", label="Or of the share", unit=Unit.PERCENT, above=0, at_most=100),
        *(Quantity(name=name, label=name.title(), unit=Unit.MONEY, at_least=0) for name in ("bid", "ask", "price")),
        Quantity(name="implied_vol", label="Implied volatility", unit=Unit.PERCENT, above=0, at_most=20),
    )
    expiry: dt.date | None = None
    maturity: float | None = None
    type: Literal["call", "put"] | None = None
    strike: float | None = None
    moneyness: float | None = None
    bid: float | None = None
    ask: float | None = None
    price: float | None = None
    implied_vol: float | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.strike is None and self.moneyness is None:
            raise InputError("strike is missing.", field="strike", plain="Strike is blank.")
        if self.expiry is None and self.maturity is None:
            raise InputError("Give an expiry date or a maturity in years.", field="expiry")
        if self.implied_vol is None and self.price is None and (self.bid is None or self.ask is None):
            raise InputError("Give an implied volatility, a price, or a bid and an ask.", field="price")
        if self.implied_vol is None and self.type is None:
            raise InputError("Say whether the price is for a call or a put.", field="type")
        return self

    def life(self, today: dt.date) -> float:
        """Years to expiry, counting 365 days a year."""
        return (self.expiry - today).days / 365 if self.expiry else self.maturity or 0.0


class PricePoint(Record):
    """One day of the share's history."""

    quantities = _named(
        Quantity(name="close", label="Close", unit=Unit.MONEY, above=0),
        Quantity(name="market_cap", label="Market cap", unit=Unit.MONEY, above=0),
    )
    date: dt.date
    close: float | None = None
    market_cap: float | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.close is None and self.market_cap is None:
            raise InputError("Give a closing price or a market cap.", field="close")
        return self


class BalanceSheet(Record):
    """The total debt, and the date from which it was known."""

    quantities = _named(Quantity(name="debt", label="Total debt", unit=Unit.MONEY, above=0))
    date: dt.date
    debt: float


class BondQuote(Record):
    """A fixed-coupon bond. `price` is clean, per 100 of face value."""

    quantities = _named(
        Quantity(name="coupon", label="Coupon", unit=Unit.PERCENT, at_least=0, at_most=1),
        Quantity(name="frequency", label="Payments a year", unit=Unit.NUMBER, among=(1, 2, 4, 12)),
        replace(RECOVERY, below=None, at_most=1),
        Quantity(name="price", label="Clean price", unit=Unit.MONEY, above=0, at_most=1000),
    )
    id: Name = ""
    maturity_date: dt.date
    coupon: float
    frequency: float = 2
    recovery: float | None = None
    price: float | None = None


class CdsPosition(Record):
    """A standard contract that the user holds, or might."""

    quantities = _named(
        NOTIONAL, replace(COUPON, help="Usually 100 or 500."), replace(TENOR, help="Rounded up to whole quarters.")
    )
    notional: float = 10_000_000
    coupon: float = 0.01
    tenor: float = 5
    side: Literal["buyer", "seller"] = "buyer"


class Estimation(Record):
    """The choices behind an estimate from the share's history."""

    quantities = _named(
        Quantity(
            name="market_cap", label="Last market cap", unit=Unit.MONEY, above=0,
            help="Optional. It overrides price times share count.",
        ),
        Quantity(
            name="risk_price", label="Price of risk", unit=Unit.NUMBER, at_least=-10, at_most=10,
            help="Set by hand. Only real-world figures use it.",
        ),
    )  # fmt: skip
    model: Name = "reneby"
    assumptions: Annotated[dict[Name, Values], Field(max_length=60)] = {}
    """By model, the parameters that differ from their defaults."""
    risk_price: float = 0.15
    market_cap: float | None = None
    debt_path: Literal["interpolated", "steps"] = "interpolated"
    start: dt.date | None = None
    end: dt.date | None = None
    splits: Annotated[tuple[dt.date, ...], Field(max_length=100)] = ()
    """Days whose whole move is taken to be a split."""


class ChainRules(Record):
    """How option prices are cleaned before a fit. A volatility given with no bid or ask is used as it stands."""

    quantities = _named(
        Quantity(
            name="max_width", label="Widest market", unit=Unit.PERCENT, above=0, at_most=2,
            help="Ask less bid, as a share of their midpoint.",
        ),
        Quantity(
            name="max_vol_width", label="Widest in volatility", unit=Unit.POINTS, above=0, at_most=20,
            help="The same gap, in points of implied volatility.",
        ),
        Quantity(name="lowest_strike", label="Lowest strike", unit=Unit.PERCENT, at_least=0, at_most=1),
        Quantity(
            name="highest_strike", label="Highest strike", unit=Unit.PERCENT, at_least=1, at_most=1000,
            help="Both as a share of the share price.",
        ),
    )  # fmt: skip
    exercise: Literal["american", "european"] = "american"
    out_of_the_money: bool = True
    parity_forward: bool = True
    last_prices: bool = False
    max_width: float = 0.5
    max_vol_width: float = 0.1
    lowest_strike: float = 0.0
    highest_strike: float = 10.0
    left_out: Annotated[tuple[float, ...], Field(max_length=1000)] = ()
    """The expiries not to use, in years from the case's date."""

    def leaves_out(self, life: float) -> bool:
        return any(abs(life - years) < 1e-6 for years in self.left_out)


class FitSettings(Record):
    """The choices behind a fit; `calibrate` explains each."""

    quantities = _named(
        Quantity(name="spread_tolerance", label="Spread tolerance", unit=Unit.PERCENT, at_least=1e-4, at_most=1),
        Quantity(name="vol_tolerance", label="Volatility tolerance", unit=Unit.POINTS, at_least=1e-4, at_most=0.5),
        Quantity(
            name="cds_weight",
            label="Weight on CDS",
            unit=Unit.PERCENT,
            at_least=0,
            at_most=1,
            help="The rest goes to the options, however many they are.",
        ),
    )
    targets: Annotated[tuple[Market, ...], Field(max_length=2)]
    fixed: Values = {}
    free: Annotated[tuple[Name, ...], Field(max_length=60)] = ()
    spread_tolerance: float = 0.05
    vol_tolerance: float = 0.005
    cds_weight: float = 0.5


class SavedFit(Record):
    """A fit as the case keeps it. `inputs` is the fingerprint of the market data that it was fitted to."""

    inputs: Name
    markets: Annotated[tuple[Market, ...], Field(max_length=2)]
    """Those that the case had quotes in at the time."""
    settings: FitSettings
    parameters: Values
    converged: bool
    warnings: Annotated[tuple[Annotated[str, Field(max_length=2000)], ...], Field(max_length=50)]
    on_bound: Annotated[tuple[Name, ...], Field(max_length=60)]
    unpinned: Annotated[tuple[Name, ...], Field(max_length=60)]
    intervals: Annotated[dict[Name, tuple[float, float]], Field(max_length=60)]
    probability_range: tuple[float, float]
