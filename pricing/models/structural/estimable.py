"""What a model must offer to be estimated from the share's history."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from pricing.models.structural.firm import StructuralModel
from pricing.quantities import Real


class Implied(NamedTuple):
    """The firm behind an equity value, per unit of debt. It holds NaN where there is no such firm."""

    log_assets: Real
    """ln(assets / debt)."""
    slope: Real
    """The slope of equity / debt in `log_assets`."""
    log_barrier: Real
    """ln(default barrier / debt)."""


@dataclass(frozen=True, kw_only=True)
class EstimableModel(StructuralModel):
    """A model whose equity, per unit of debt, can be inverted for whole arrays of days and trial volatilities."""

    history_defaults: ClassVar[dict[str, float]] = {}
    """Assumptions that are usual for such estimates, where they differ from the declared defaults."""

    debt: Real
    asset_vol: Real

    def horizon(self) -> float:
        """Return the years over which the daily distance to default and probability are stated."""
        return 1.0

    @abstractmethod
    def implied_firm(self, equity_per_debt: Real, asset_vol: Real) -> Implied:
        """Solve for the firm whose equity is worth `equity_per_debt` times its debt, at a trial asset volatility.

        The arguments broadcast. The model's own assets and asset volatility play no part.
        """

    @abstractmethod
    def carry(self) -> tuple[float, float]:
        """Return the risk-neutral yearly growth of the assets, and the yearly growth of the barrier."""
