"""What is assumed of every firm on a watchlist."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from pricing.errors import InputError
from pricing.market.market_data import ASSUMED_RATE
from pricing.market.records import Record, by_name
from pricing.market.settings import ReviewSettings, Shock
from pricing.quantities import EQUITY_VOL, HORIZON, RATE

VOLATILITY = replace(EQUITY_VOL, above=None, at_least=0.001, at_most=10)
SHOCKS = ("share", "vol", "rate", "debt", "recovery")
"""Recovery is a result or a standard in these models, so its shock moves only a book's losses."""

DEFAULT_POINTS = {
    "debt": ("Total debt", {"debt": 1.0}),
    "kmv": ("Short-term and half of long-term debt", {"short_debt": 1.0, "long_debt": 0.5}),
    "short": ("Short-term debt", {"short_debt": 1.0}),
    "liabilities": ("Total liabilities", {"liabilities": 1.0}),
}
"""Each with its label, and its weights on the columns of a table of firms."""


class Settings(Record):
    """The model and the assumptions of a screen. Rates and volatilities are decimals, and `horizon` is in years."""

    quantities = by_name(
        replace(
            HORIZON, at_least=1, at_most=20, help="The years to which default is measured. Merton's debt is due then."
        ),
        replace(RATE, help="One riskless rate serves every firm and every tenor."),
        replace(
            ReviewSettings.quantities["risk_premium"],
            help="If given, real-world figures and ratings come from the model, and not from history.",
        ),
        replace(VOLATILITY, help="This stands in for any firm that has neither a volatility nor a price history."),
    )
    model: Literal["merton", "barone", "creditgrades"] = "merton"
    default_point: Literal["debt", "kmv", "short", "liabilities"] | None = None
    """None takes the first that the table allows."""
    horizon: float = 5.0
    rate: float = ASSUMED_RATE
    risk_premium: float | None = None
    equity_vol: float | None = None
    shock: Shock = Shock()
    sector_shocks: Annotated[dict[str, dict[str, float]], Field(max_length=200)] = {}
    """By sector, the parts of the shock that differ there."""

    @property
    def has_shock(self) -> bool:
        """Whether any firm may be shocked."""
        return any(self.shock_of(sector) != Shock() for sector in ("", *self.sector_shocks))

    def shock_of(self, sector: str) -> Shock:
        """Return the shock that the firms of one sector take."""
        try:
            return self.shock.replace(**self.sector_shocks.get(sector, {}))
        except InputError as error:
            raise InputError(f"In {sector}, {error}", plain=f"In {sector}: {error.plain}") from None
