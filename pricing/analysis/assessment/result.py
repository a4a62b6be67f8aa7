"""The assessment of one case: every market's evidence, and the market that leads."""

from dataclasses import dataclass

import pandas as pd

from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, Evidence, Probability
from pricing.analysis.assessment.historical import RealWorld

_COLUMNS = ["market", "horizon", "measure", "probability", "low", "high", "range_over"]


@dataclass(frozen=True)
class Answer:
    """The risk-neutral probability of default within five years, its range, and the market that it rests on."""

    basis: str
    probability: float
    low: float
    high: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Assessment:
    """What the markets say about one issuer's default. `assess` makes it."""

    markets: tuple[Evidence, ...]
    """Each market's evidence, the most direct first."""
    real_world: RealWorld
    """What became of similar firms. It never leads, as it is no price."""
    warnings: list[str]
    """What to know before relying on the figures, starting with the market that leads."""

    @property
    def lead(self) -> Evidence | None:
        """The evidence of the most direct market that supports a five-year figure."""
        return leading_market(self.markets)

    @property
    def headline(self) -> Probability | None:
        """The five-year figure of the market that leads."""
        return self.lead.at(HEADLINE_HORIZON) if self.lead else None

    @property
    def basis(self) -> str | None:
        """The market that the headline rests on: "cds", "bonds", "options" or "equity". None if none supports one."""
        return self.lead.market if self.lead else None

    @property
    def rests_on_credit(self) -> bool:
        """Whether the headline comes from a market that quotes a spread: CDS or bonds."""
        return self.basis in ("cds", "bonds")

    @property
    def probability(self) -> float | None:
        """The risk-neutral probability of default within five years. None if no market supports one.

        Options only cap default. Where they lead, this is their closest fit's, and the top of the range says more.
        """
        return self.headline.value if self.headline else None

    @property
    def probability_range(self) -> tuple[float, float] | None:
        """The least and greatest value of `probability`. The `evidence` says what was varied."""
        return (self.headline.low, self.headline.high) if self.headline else None

    @property
    def real_world_default_probability(self) -> float | None:
        """The rate at which similar US firms went bankrupt within five years. None without the share and the debt."""
        figure = self.real_world.at(HEADLINE_HORIZON)
        return figure.value if figure else None

    @property
    def rating(self) -> str | None:
        """The letter that the share implies, from "Aaa" to "Caa", give or take one. None without the same."""
        return self.real_world.rating

    @property
    def cds_rating(self) -> str | None:
        """The letter that the five-year spread implies, give or take one. None without CDS."""
        return self.real_world.cds_rating

    @property
    def evidence(self) -> pd.DataFrame:
        """A row a figure: market, horizon in years, measure, probability, low, high and range_over.

        A ceiling has no probability, a `low` of 0, and its value in `high`.
        """
        rows = []
        for market in self.markets:
            for row in (*market.probabilities, *market.ceilings):
                rows.append([market.market, row.horizon, row.measure, row.value, row.low, row.high, row.range_over])
        for row in self.real_world.probabilities:
            rows.append(["equity", row.horizon, row.measure, row.value, row.low, row.high, row.range_over])
        numbers = dict.fromkeys(["horizon", "probability", "low", "high"], float)
        return pd.DataFrame(rows, columns=_COLUMNS).astype(numbers)

    @property
    def awaits_fit(self) -> bool:
        """Whether a fit that the case does not hold yet may add to the evidence."""
        return any(market.awaits_fit for market in self.markets)

    @property
    def what_to_add(self) -> str:
        """The inputs that would each let another market give a figure, in words that can follow "add"."""
        return "; or ".join(market.to_add for market in self.markets if market.to_add)

    def of(self, market: str) -> Evidence:
        """The evidence of the market with this name."""
        return {evidence.market: evidence for evidence in self.markets}[market]

    def __repr__(self) -> str:
        return (
            f"Assessment(basis={self.basis!r}, probability={self.probability!r}, "
            f"probability_range={self.probability_range!r})"
        )


def leading_market(markets: tuple[Evidence, ...]) -> Evidence | None:
    """The first market that has a whole curve."""
    for market in markets:
        if market.curve is not None:
            return market
    return None


def credit_spread(assessment: Assessment) -> float | None:
    """The five-year spread of the market that leads, if that is CDS or bonds."""
    lead = assessment.lead
    if lead is None or lead.curve is None or not assessment.rests_on_credit:
        return None
    return float(lead.curve.cds_spread(HEADLINE_HORIZON))
