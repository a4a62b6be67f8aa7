"""What the user has chosen for a case, and the results that it keeps."""

import datetime as dt
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field

from pricing.market.quoting import COUPON, NOTIONAL
from pricing.market.records import Market, Name, Record, Values, by_name
from pricing.market.standing import Standing
from pricing.quantities import SPREAD, TENOR, Quantity, Unit, tenor_name

MEASURED_ELASTICITY = -0.8
"""The median slope of monthly changes in log CDS spread on log share price, over 18 US financial firms, 2002-2019."""

LONGEST_RECOMMENDATION = 700  # characters, as it must fit on the report's first page
LONGEST_SIGNATURE = 120

ORDINARY_VOL = 0.5
"""The at-the-money volatility above which `ChainRules.max_vol_width` grows in proportion."""


class CdsPosition(Record):
    """A standard contract that the user holds, or might."""

    quantities = by_name(
        NOTIONAL,
        replace(COUPON, help="The standard running coupon is 100 or 500 bp."),
        replace(TENOR, help="The contract's life is rounded up to whole quarters."),
    )
    notional: float = 10_000_000
    coupon: float = 0.01
    tenor: float = 5
    side: Literal["buyer", "seller"] = "buyer"

    def described(self) -> str:
        """Name the position by its size, its tenor and whether protection is bought or sold."""
        size = Unit.MONEY.brief(self.notional).replace(".00 ", " ")
        trade = "bought" if self.side == "buyer" else "sold"
        return f"{size} of {tenor_name(self.tenor)} CDS {trade}"


class Shock(Record):
    """Changes to a firm. The share price ends where `share` puts it, whatever the others are."""

    quantities = by_name(
        Quantity(
            name="share",
            label="Share price",
            unit=Unit.PERCENT,
            at_least=-0.99,
            at_most=5,
            help="Change as a share of today's price.",
        ),
        Quantity(
            name="vol",
            label="Volatility",
            unit=Unit.PERCENT,
            at_least=-0.9,
            at_most=5,
            help="Change as a share of today's volatility.",
        ),
        Quantity(
            name="rate",
            label="Rates",
            unit=Unit.BP,
            at_least=-0.1,
            at_most=0.1,
            help="The whole zero curve moves in parallel.",
        ),
        Quantity(
            name="debt",
            label="Debt",
            unit=Unit.PERCENT,
            at_least=-0.9,
            at_most=5,
            help="Change as a share of today's debt.",
        ),
        Quantity(
            name="recovery",
            label="Recovery",
            unit=Unit.PERCENT,
            at_least=-1,
            at_most=1,
            help="Change in points of face value.",
        ),
        Quantity(
            name="spread",
            label="Spread",
            unit=Unit.BP,
            at_least=-1,
            at_most=1,
            help="Added to the spread after the other shocks.",
        ),
    )
    share: float = 0.0
    vol: float = 0.0
    rate: float = 0.0
    debt: float = 0.0
    recovery: float = 0.0
    spread: float = 0.0


class ReviewSettings(Record):
    """What the analyst has chosen and written for the comparison, the stress test and the report."""

    quantities = by_name(
        Quantity(
            name="risk_premium",
            label="Risk premium",
            unit=Unit.PERCENT,
            at_least=-0.5,
            at_most=0.5,
            help="What a model's assets earn above the rate. Blank means a quarter of their volatility.",
        ),
        Quantity(
            name="elasticity",
            label="Elasticity",
            unit=Unit.NUMBER,
            at_least=-5,
            at_most=0,
            help="The spread moves by this many percent when the share rises by 1%. At the usual −0.8, the issuer's "
            "own is used if it is well measured.",
        ),
        replace(
            SPREAD,
            name="target_spread",
            label="5-year spread to reach",
            help="Firmlens finds the move in the share that gives this spread. Blank means twice today's.",
        ),
        Quantity(
            name="exposure",
            label="Our exposure",
            unit=Unit.MONEY,
            above=0,
            help="What the issuer would owe us at default, such as 25m.",
        ),
    )
    risk_premium: float = 0.03
    uses_risk_premium: bool = False
    """Whether a model's own real-world figures take that flat premium, in place of a price of risk."""
    elasticity: float = MEASURED_ELASTICITY
    stress_model: Name | None = None
    """The model that gives a stress its central value, in place of the evidence."""
    shock: Shock = Shock(share=-0.3, vol=0.25)
    target_spread: float | None = None
    notes: Annotated[str, Field(max_length=20_000)] = ""
    left_out: Annotated[tuple[Name, ...], Field(max_length=20)] = ()
    """The report's sections that are not wanted."""
    exposure: float | None = None
    recommendation: Annotated[str, Field(max_length=LONGEST_RECOMMENDATION)] = ""
    prepared_by: Annotated[str, Field(max_length=LONGEST_SIGNATURE)] = ""
    reviewed_by: Annotated[str, Field(max_length=LONGEST_SIGNATURE)] = ""
    written_for: dt.date | None = None
    """The case's date when the recommendation or a name was last changed."""
    earlier: Standing | None = None
    """The review that the report says what has changed since."""

    def as_signed_on(self, date: dt.date) -> Self:
        """Return the settings without the recommendation and the names, if those were written for another date."""
        if self.written_for in (None, date):
            return self
        return self.replace(recommendation="", prepared_by="", reviewed_by="")


class Estimation(Record):
    """The choices behind an estimate from the share's history."""

    quantities = by_name(
        Quantity(
            name="market_cap",
            label="Last market cap",
            unit=Unit.MONEY,
            above=0,
            help="If given, this replaces the last price times the share count.",
        ),
        Quantity(
            name="risk_price",
            label="Price of risk",
            unit=Unit.NUMBER,
            at_least=-10,
            at_most=10,
            help="The assets' excess return for each unit of volatility. Only real-world figures use it.",
        ),
    )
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

    quantities = by_name(
        Quantity(
            name="max_width",
            label="Widest market",
            unit=Unit.PERCENT,
            above=0,
            at_most=2,
            help="Ask less bid, as a share of their midpoint.",
        ),
        Quantity(
            name="max_vol_width",
            label="Widest in volatility",
            unit=Unit.POINTS,
            above=0,
            at_most=20,
            help="Ask less bid, in points of implied volatility. Where at-the-money volatility is above 50%, "
            "the limit grows in proportion.",
        ),
        Quantity(name="lowest_strike", label="Lowest strike", unit=Unit.PERCENT, at_least=0, at_most=1),
        Quantity(
            name="highest_strike",
            label="Highest strike",
            unit=Unit.PERCENT,
            at_least=1,
            at_most=1000,
            help="Options struck outside these percentages of the share price are left out.",
        ),
    )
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
        """Tell whether the user has left out the expiry that is `life` years away."""
        return any(abs(life - years) < 1e-6 for years in self.left_out)


class FitSettings(Record):
    """The choices behind a fit; `calibrate` explains each."""

    quantities = by_name(
        Quantity(name="spread_tolerance", label="Spread tolerance", unit=Unit.PERCENT, at_least=1e-4, at_most=1),
        Quantity(name="vol_tolerance", label="Volatility tolerance", unit=Unit.POINTS, at_least=1e-4, at_most=0.5),
        Quantity(
            name="cds_weight",
            label="Weight on CDS",
            unit=Unit.PERCENT,
            at_least=0,
            at_most=1,
            help="The rest of the weight goes to the options, however many they are.",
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


class SavedEntry(Record):
    """One model's best fit in a comparison, or why it has none."""

    settings: FitSettings
    parameters: Values | None = None
    searched: Annotated[int, Field(ge=0, le=1000)] = 0
    """How many numbers were free, beyond the one that matches the share."""
    misses: dict[Market, float] = {}
    """The root-mean-square miss in each market, in tolerances."""
    failure: Annotated[str, Field(max_length=2000)] = ""


class SavedComparison(Record):
    """Every model's best fit, as the case keeps them. `inputs` is the fingerprint of the data that they fit."""

    inputs: Name
    entries: Annotated[dict[Name, SavedEntry], Field(max_length=60)]
    link_fits: Annotated[tuple[SavedEntry, ...], Field(max_length=10)] = ()
    """The joint model refitted with its link from share to spread held at other values."""
    equity_side: SavedFit | None = None
    """A fit to the options alone, which a file of format 1 may hold. Results read `Case.chain_fits`."""
