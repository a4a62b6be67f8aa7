"""A convertible's term sheet, with dates, as a case keeps it. Prices are clean, per 100 of face value."""

import datetime as dt
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from pricing.errors import InputError
from pricing.market.records import BondQuote, Record, by_name
from pricing.quantities import Quantity, Unit

_PRICE = replace(BondQuote.quantities["price"], label="Price", at_most=100_000)
_MOST_DATES = 40


class PutDate(Record):
    """A day on which the holder may ask for `price`."""

    quantities = by_name(_PRICE)
    date: dt.date
    price: float


class CallStep(Record):
    """From `date` until the next step or maturity, the issuer may call at `price` if the share is at `trigger`."""

    quantities = by_name(_PRICE, Quantity(name="trigger", label="Trigger", unit=Unit.MONEY, at_least=0))
    date: dt.date
    price: float
    trigger: float = 0.0


class ConvertibleTerms(Record):
    """A convertible that the user holds, or might."""

    quantities = by_name(
        BondQuote.quantities["coupon"],
        BondQuote.quantities["frequency"],
        Quantity(
            name="conversion_price",
            label="Conversion price",
            unit=Unit.MONEY,
            above=0,
            help="The face value given up for each share on conversion.",
        ),
        replace(BondQuote.quantities["recovery"], label="Recovery"),
        Quantity(
            name="share_loss",
            label="Share's fall at default",
            unit=Unit.PERCENT,
            at_least=0,
            at_most=1,
            help="A default usually wipes the share out, which is 100%.",
        ),
        Quantity(name="held", label="Face held", unit=Unit.MONEY, above=0, at_most=1e15),
        replace(
            _PRICE,
            name="market_price",
            label="Market price",
            help="The quoted clean price per 100 of face value, if you have one.",
        ),
    )
    maturity_date: dt.date
    coupon: float
    frequency: float = 2
    conversion_price: float
    recovery: float = 0.4
    share_loss: float = 1.0
    held: float = 1_000_000
    market_price: float | None = None
    calls: Annotated[tuple[CallStep, ...], Field(max_length=_MOST_DATES)] = ()
    puts: Annotated[tuple[PutDate, ...], Field(max_length=_MOST_DATES)] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for noun, rows in (("call", self.calls), ("put", self.puts)):
            dates = [row.date for row in rows]
            if any(later <= earlier for earlier, later in pairwise(dates)):
                raise InputError(f"Each {noun} date must be later than the one before.", field=f"{noun}_dates")
            if dates and dates[-1] > self.maturity_date:
                raise InputError(f"The {noun} on {dates[-1]} is after the maturity.", field=f"{noun}_dates")
        for put in self.puts:
            open_calls = [call for call in self.calls if call.date < put.date]
            if open_calls and not open_calls[-1].trigger and open_calls[-1].price < put.price:
                raise InputError(
                    f"The put on {put.date} pays {put.price:g}, but the issuer can call just before at "
                    f"{open_calls[-1].price:g}.",
                    field="put_prices",
                )
        return self
