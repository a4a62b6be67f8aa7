"""What is assumed of a book, and the limits that its names are held to."""

from dataclasses import replace
from typing import Literal, TypeAlias

from pricing.analysis.portfolio import QUANTITIES
from pricing.market.records import Record, by_name
from pricing.quantities import Quantity, Unit

Source: TypeAlias = Literal["historical", "market", "own"]

SOURCES: dict[Source, str] = {
    "historical": "Historical, from the share",
    "market": "Implied by market spreads",
    "own": "Your own column",
}
"""Where a name's one-year default probability can come from, with each one's label."""


class Limits(Record):
    """The levels past which a name is flagged. None sets no limit."""

    quantities = by_name(
        Quantity(
            name="probability",
            label="Probability limit",
            unit=Unit.PERCENT,
            at_least=0,
            at_most=1,
            help="The highest one-year probability of default that a name may have.",
        ),
        Quantity(
            name="change",
            label="Change limit",
            unit=Unit.PERCENT_POINTS,
            at_least=0,
            at_most=1,
            help="The most that it may have risen since the earlier list, or else over a month of share prices.",
        ),
        Quantity(
            name="gap",
            label="Gap limit",
            unit=Unit.BP,
            at_least=0,
            at_most=10,
            help="The most that the model's spread may differ from the market's, either way.",
        ),
        Quantity(
            name="exposure",
            label="Exposure limit",
            unit=Unit.MONEY,
            at_least=0,
            help="The most that one name may owe, such as 50m.",
        ),
    )
    probability: float | None = None
    change: float | None = None
    gap: float | None = None
    exposure: float | None = None


class BookSettings(Record):
    """The choices behind a book's loss over one year."""

    quantities = by_name(
        replace(
            QUANTITIES["loss_given_default"],
            name="lgd",
            help="The share of an exposure that a default costs, for names that have none of their own.",
        ),
        replace(
            QUANTITIES["confidence"], help="The value at risk is the loss that is not passed with this probability."
        ),
        replace(
            QUANTITIES["correlation"],
            help="The asset correlation of any two names. Blank means Basel's, which is from 12% to 24%.",
        ),
        replace(
            QUANTITIES["degrees_of_freedom"],
            help="Student's t checks the tail. With fewer degrees of freedom, defaults cluster more.",
        ),
    )
    probabilities: Source | None = None
    """None takes the first source that the list allows."""
    lgd: float = 0.6
    confidence: float = 0.999
    correlation: float | None = None
    degrees_of_freedom: float = 5.0
    limits: Limits = Limits()
