"""What a book can lose in a year. The rows of one name are one obligor, and default together."""

import hashlib
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
import pandas as pd

from pricing.analysis.book.settings import BookSettings
from pricing.analysis.portfolio import GAUSSIAN_POINTS, PortfolioLoss, portfolio_loss
from pricing.analysis.screening.volatility import match_keys

_COARSE_STEP = 0.002  # of the value at risk


def obligor_numbers(names: "pd.Series[str]") -> "pd.Series[int]":
    """Number the obligors. Names that differ only in case or punctuation are one, and a nameless row is its own."""
    numbers, known = pd.factorize(match_keys(names).replace("", None))
    is_nameless = numbers < 0
    numbers[is_nameless] = len(known) + np.arange(is_nameless.sum())
    return pd.Series(numbers, index=names.index)


@dataclass(frozen=True, eq=False)
class Positions:
    """The rows that count towards the loss, with the columns obligor, exposure, lgd and probability."""

    rows: pd.DataFrame
    settings: BookSettings

    @classmethod
    def of(cls, rows: pd.DataFrame, settings: BookSettings) -> Self:
        """Keep the rows that have an exposure and a probability. An obligor takes the highest of its rows'."""
        rows = rows[(rows["exposure"] > 0) & rows["probability"].notna()]
        return cls(rows.assign(probability=rows.groupby("obligor")["probability"].transform("max")), settings)

    @property
    def at_default(self) -> "pd.Series[float]":
        """What each row loses if its obligor defaults."""
        return self.rows["exposure"] * self.rows["lgd"]

    @cached_property
    def _obligors(self) -> pd.DataFrame:
        by_obligor = self.rows.assign(at_default=self.at_default).groupby("obligor")
        obligors = by_obligor[["exposure", "at_default"]].sum()
        lgd = (obligors["at_default"] / obligors["exposure"]).clip(upper=1)
        return obligors.assign(probability=by_obligor["probability"].first(), lgd=lgd)

    def fingerprint(self) -> str:
        """Return a digest of everything that the loss depends on."""
        digest = hashlib.sha256(self.rows.to_numpy(dtype=float).tobytes())
        digest.update(self.settings.model_dump_json(exclude={"limits"}).encode())
        return digest.hexdigest()

    def loss(self, *, students_t: bool = False) -> PortfolioLoss:
        """Find the loss distribution, with one entry for each obligor."""
        columns = self._obligors[["exposure", "probability", "lgd"]].to_numpy(dtype=float)
        degrees_of_freedom = self.settings.degrees_of_freedom if students_t else None
        return _loss(columns.tobytes(), self.settings.correlation, self.settings.confidence, degrees_of_freedom)

    def by_row(self) -> pd.DataFrame:
        """Give each row's expected loss, and its share of its obligor's part of the shortfall and risk weight."""
        loss = self.loss()
        obligors = self._obligors.assign(contribution=loss.contributions, risk_weight=loss.risk_weights)
        own = obligors.reindex(self.rows["obligor"]).set_axis(self.rows.index)
        share_of_loss = (self.at_default / own["at_default"]).fillna(0)
        columns = {
            "expected_loss": self.at_default * self.rows["probability"],
            "shortfall_contribution": own["contribution"] * share_of_loss,
            "risk_weight": (own["risk_weight"] * self.rows["lgd"] / own["lgd"]).fillna(0),
        }
        return pd.DataFrame(columns)


@lru_cache(maxsize=8)
def _loss(
    columns: bytes, correlation: float | None, confidence: float, degrees_of_freedom: float | None
) -> PortfolioLoss:
    """Results are remembered, as each view of a book asks for the same few."""
    exposure, probability, lgd = np.frombuffer(columns).reshape(-1, 3).T
    return portfolio_loss(
        exposure,
        probability,
        lgd,
        correlation=correlation,
        confidence=confidence,
        degrees_of_freedom=degrees_of_freedom,
    )


def coarse_step(loss: PortfolioLoss) -> float | None:
    """Give the step to which a Gaussian book's losses were rounded, if it is large enough to show in the result."""
    if loss.losses.size < 2:
        return None
    step = float(loss.losses[1])
    is_rounded = loss.losses.size >= GAUSSIAN_POINTS
    return step if is_rounded and step > _COARSE_STEP * loss.value_at_risk > 0 else None
