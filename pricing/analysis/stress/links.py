"""How the five-year spread answers a shock to the firm: by a measured elasticity, or by a model."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pricing.analysis.assessment.evidence import HEADLINE_HORIZON
from pricing.errors import InputError
from pricing.market.settings import Shock
from pricing.models import Model
from pricing.quantities import Unit


class Link(ABC):
    """One account of how the share, its volatility, the debt and rates move the spread."""

    @abstractmethod
    def factor(self, shock: Shock) -> float:
        """The five-year spread after the shock over the spread before it, with recovery unchanged.

        Raises InputError if the shock leaves no firm.
        """

    @abstractmethod
    def label(self) -> str:
        """The name for a table's row."""


@dataclass(frozen=True)
class ElasticityLink(Link):
    """spread x (equity / debt)^share x volatility^vol, with each as a ratio to today's."""

    share: float
    vol: float = 0.0

    def factor(self, shock: Shock) -> float:
        equity_over_debt = (1 + shock.share) / (1 + shock.debt)
        return float(equity_over_debt**self.share * (1 + shock.vol) ** self.vol)

    def label(self) -> str:
        if self.vol:
            return "Share and volatility, measured together"
        return f"Elasticity of {Unit.NUMBER.exact(round(self.share, 6))}"


WITH_VOLATILITY = ElasticityLink(share=-0.56, vol=0.43)
"""The median slopes of quarterly changes in log CDS spread on log share price and log realised volatility together,
over 18 US financial firms, 2002-2019."""


@dataclass(frozen=True)
class ModelLink(Link):
    """A fitted model's own response."""

    model: Model
    variant: str = ""
    """What sets this fit apart from the model's best, such as "power held at 2"."""

    def factor(self, shock: Shock) -> float:
        today = float(self.model.cds_spread(HEADLINE_HORIZON))
        if today <= 0:
            raise InputError(f"The {self.model.label} model gives no spread today, so none can be stressed.")
        firm = shocked(self.model, shock.replace(recovery=0.0))
        return float(firm.cds_spread(HEADLINE_HORIZON)) / today

    def label(self) -> str:
        if self.model.share_note:
            return f"{self.model.label}, with our own link to the share"
        return f"{self.model.label}, {self.variant}" if self.variant else self.model.label


def shocked(model: Model, shock: Shock) -> Model:
    """The firm after a shock to its share, volatility, rates, debt and recovery.

    More debt at one share price is the firm at a lower price, scaled up. That serves models with no debt too.
    """
    share_price = model.equity()
    vol = np.multiply(getattr(model, model.vol_parameter), 1 + shock.vol).tolist()
    changes: dict[str, Any] = {"rate": model.rate + shock.rate, model.vol_parameter: vol}
    firm = replace(model, **changes)
    if shock.recovery:
        firm = firm.with_recovery(firm.recovery_rate() + shock.recovery)
    firm = firm.matching(share_price)
    firm = firm.at_equity(share_price * (1 + shock.share) / (1 + shock.debt))
    return firm.in_units(1 + shock.debt)
