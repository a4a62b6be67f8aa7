"""Where an issuer stood at one review, in the few figures that a committee compares."""

import datetime as dt
from typing import Annotated

from pydantic import Field

from pricing.market.records import Name, Record


class Standing(Record):
    """One review's figures. A case keeps those of an earlier review, so that its report needs no library."""

    date: dt.date
    basis: Name | None = None
    """The market that the headline rested on."""
    probability: float | None = None
    """The headline, which is risk-neutral and over five years. Where the market only caps it, this is the cap."""
    spread: float | None = None
    real_world: float | None = None
    rating: Name | None = None
    share_price: float | None = None
    exposure: float | None = None
    case_id: Name = ""
    """With `revision`, where the review is in the library."""
    revision: Annotated[int, Field(ge=0)] = 0
    decision: Annotated[str, Field(max_length=2100)] = ""
