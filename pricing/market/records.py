"""The rows that a case holds. Each is checked when it is built, and is plain JSON when saved."""

import datetime as dt
import re
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator, model_validator

from pricing.errors import InputError
from pricing.market.quoting import COUPON
from pricing.quantities import RATE, RECOVERY, SPREAD, STRIKE, TENOR, Quantity, Unit

Market = Literal["cds", "bonds", "options"]
Name = Annotated[str, Field(max_length=60)]
MAX_SERIES = 40
Values = Annotated[
    dict[Name, float | Name | Annotated[tuple[float, ...], Field(max_length=MAX_SERIES)]], Field(max_length=60)
]
"""A model's parameters by name."""


def by_name(*quantities: Quantity) -> dict[str, Quantity]:
    """Index quantities by their names, as a record's `quantities` needs them."""
    return {quantity.name: quantity for quantity in quantities}


class Record(BaseModel):
    """An immutable record whose numbers are checked against `quantities`, and whose faults raise InputError."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
    quantities: ClassVar[dict[str, Quantity]] = {}

    @field_validator("*", mode="before")
    @classmethod
    def _in_range(cls, value: Any, info: ValidationInfo) -> Any:
        """Check a field against its quantity, if it has one. An optional field may be None."""
        name = info.field_name or ""
        if name not in cls.quantities:
            return value
        if value is None and cls.model_fields[name].default is None:
            return value
        return cls.quantities[name].check(value)

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Build a record from plain data. The `InputError` names the first fault and where it lies."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise cls._explain(error) from None

    def to_dict(self) -> dict[str, Any]:
        """Return the record as plain JSON data, without the fields that are None."""
        return self.model_dump(mode="json", exclude_none=True)

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields changed."""
        return self.from_dict(dict(self) | changes)

    @classmethod
    def _explain(cls, error: ValidationError) -> InputError:
        """Put the first fault that pydantic reports into the user's words."""
        fault = error.errors()[0]
        path = [_path_step(step) for step in fault["loc"]]
        field = path[0] if path else None

        cause = fault.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            return _with_location(cause, path)
        if fault["type"] == "missing" and field and len(path) == 1:
            return InputError(f"{field} is missing.", field=field, plain=f"{cls._label(field)} is blank.")

        location = ", ".join(path)
        is_about_a_date = fault["type"].startswith("date_") or isinstance(fault["input"], dt.date) or path == ["date"]
        if is_about_a_date:
            return InputError(f"{location.capitalize()} must be a date such as 2024-06-21.", field=field)
        reason = "This version of Firmlens has no such field" if fault["type"] == "extra_forbidden" else fault["msg"]
        return InputError(f"{location or 'The data'}: {reason}.", field=field)

    @classmethod
    def _label(cls, field: str) -> str:
        if field in cls.quantities:
            return cls.quantities[field].label
        return field.replace("_", " ").capitalize()


def _path_step(step: int | str) -> str:
    """Name one step on the way to a fault: a row by its number, or a field."""
    return f"row {step + 1}" if isinstance(step, int) else f"{step:.40}"


def _with_location(cause: InputError, path: list[str]) -> InputError:
    """Put words such as "In cds, row 2: " before an error. They leave out a field that the error itself names."""
    field = path[0] if path else None
    outer_steps = path[:-1] if path and path[-1] == cause.field else path
    prefix = f"In {', '.join(outer_steps)}: " if outer_steps else ""
    return InputError(prefix + str(cause), field=field or cause.field, plain=prefix + cause.plain)


class RatePoint(Record):
    """A continuously compounded zero rate."""

    quantities = by_name(TENOR, replace(RATE, label="Zero rate"))
    tenor: float
    rate: float


class CdsQuote(Record):
    """A par `spread`; or else a `quoted_spread` or a clean `upfront`, either with the contract's `coupon`.

    With a bid and an ask, half their gap is the miss that a fit may allow itself.
    """

    quantities = by_name(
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
        """Take the midpoint as the spread where a quote has only a bid and an ask."""
        if not isinstance(data, dict):
            return data
        is_priced = any(data.get(name) is not None for name in ("spread", "quoted_spread", "upfront"))
        if is_priced or data.get("bid") is None or data.get("ask") is None:
            return data
        bid = cls.quantities["bid"].check(data["bid"])
        ask = cls.quantities["ask"].check(data["ask"])
        return data | {"spread": (bid + ask) / 2}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.spread is None and self.quoted_spread is None:
            if self.upfront is None:
                raise InputError("spread is missing.", field="spread", plain="Spread is blank.")
            if self.coupon is None:
                raise InputError("An upfront needs its coupon.", field="coupon")
        if self.bid is not None and self.ask is not None and self.bid > self.ask:
            message = f"The bid of {Unit.BP.exact(self.bid)} is above the ask of {Unit.BP.exact(self.ask)}."
            raise InputError(message, field="bid")
        return self


class OptionQuote(Record):
    """An option on one share. `expiry` is a date and `maturity` is years from the case's date; the date wins.

    `moneyness`, the strike over the share price, stands in where there is no `strike`.
    """

    quantities = by_name(
        replace(TENOR, name="maturity", label="Maturity"),
        STRIKE,
        Quantity(name="moneyness", label="Strike over share price", unit=Unit.PERCENT, above=0, at_most=100),
        Quantity(name="bid", label="Bid", unit=Unit.MONEY, at_least=0),
        Quantity(name="ask", label="Ask", unit=Unit.MONEY, at_least=0),
        Quantity(name="price", label="Price", unit=Unit.MONEY, at_least=0),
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
        """Return the years to expiry, counting 365 days a year."""
        if self.expiry:
            return (self.expiry - today).days / 365
        return self.maturity or 0.0


class PricePoint(Record):
    """One day of the share's history."""

    quantities = by_name(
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


class CdsDay(Record):
    """One past day's CDS curve: par spreads, or quoted spreads if it has the contracts' `coupon`."""

    quantities = by_name(RECOVERY, COUPON)
    date: dt.date
    tenors: Annotated[tuple[Annotated[float, Field(gt=0, le=100)], ...], Field(min_length=1, max_length=MAX_SERIES)]
    spreads: tuple[Annotated[float, Field(gt=0, le=10)], ...]
    recovery: float | None = None
    coupon: float | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if len(self.spreads) != len(self.tenors) or list(self.tenors) != sorted(set(self.tenors)):
            raise InputError("Give rising tenors, and one spread for each.", field="tenors")
        return self

    def quotes(self) -> list[CdsQuote]:
        """Return the day's curve as a case holds today's."""
        column = "spread" if self.coupon is None else "quoted_spread"
        pairs = zip(self.tenors, self.spreads, strict=True)
        return [CdsQuote.from_dict({"tenor": tenor, column: spread, "coupon": self.coupon}) for tenor, spread in pairs]


class RateDay(Record):
    """One past day's continuously compounded riskless rate, at the quoted tenor nearest to five years."""

    quantities = by_name(TENOR, RATE)
    date: dt.date
    tenor: float
    rate: float


class BalanceSheet(Record):
    """The total debt and its parts. `date` is the day from which they were known, and may follow `period_end`."""

    quantities = by_name(
        Quantity(name="debt", label="Total debt", unit=Unit.MONEY, above=0),
        Quantity(name="short_debt", label="Short-term debt", unit=Unit.MONEY, at_least=0),
        Quantity(name="long_debt", label="Long-term debt", unit=Unit.MONEY, at_least=0),
        Quantity(name="liabilities", label="Liabilities", unit=Unit.MONEY, at_least=0),
        Quantity(name="shares", label="Shares", unit=Unit.NUMBER, above=0),
    )
    date: dt.date
    debt: float
    period_end: dt.date | None = None
    short_debt: float | None = None
    long_debt: float | None = None
    liabilities: float | None = None
    shares: float | None = None


class BondQuote(Record):
    """A fixed-coupon bond. `price` is clean, per 100 of face value, and `call_date` is the first call at par."""

    quantities = by_name(
        Quantity(name="coupon", label="Coupon", unit=Unit.PERCENT, at_least=0, at_most=1),
        Quantity(name="frequency", label="Payments a year", unit=Unit.NUMBER, among=(1, 2, 4, 12)),
        replace(RECOVERY, below=None, at_most=1),
        Quantity(name="price", label="Clean price", unit=Unit.MONEY, above=0, at_most=1000),
        Quantity(name="amount", label="Amount", unit=Unit.NUMBER, at_least=0),
    )
    id: Name = ""
    maturity_date: dt.date
    coupon: float
    frequency: float = 2
    recovery: float | None = None
    price: float | None = None
    amount: float | None = None
    """The face value outstanding, in any one unit."""
    call_date: dt.date | None = None
    redemption: Name = ""
    """A vendor's word for how it is repaid, such as "Callable"."""

    @property
    def is_callable(self) -> bool:
        """Whether the issuer may repay it early, as far as is known."""
        return bool(self.call_date or re.search("(?i)^call|/call|^y|^true", self.redemption))
