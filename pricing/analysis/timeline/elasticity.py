"""How an issuer's own CDS spread has followed its share price."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pricing.analysis.assessment.evidence import HEADLINE_HORIZON
from pricing.analysis.estimation.series import prices
from pricing.market import Case
from pricing.numerics.special import stdtrit
from pricing.quantities import Array

FEWEST_MONTHS = 6
_GREATEST_MOVE = np.log(5)  # a larger one is a split, or a failure after which the spread is stale
_FEWEST_TO_TRUST = 24  # months
_WIDEST_TO_TRUST = 0.35  # half the interval. Issuers differ among themselves by about as much.


@dataclass(frozen=True, eq=False)
class Elasticity:
    """The slope of monthly changes in the log spread on those in the log share price, with its 95% interval."""

    value: float
    low: float
    high: float
    share_moves: Array
    spread_moves: Array

    @property
    def months(self) -> int:
        """How many changes it rests on."""
        return self.share_moves.size

    @property
    def is_well_measured(self) -> bool:
        """Whether it says more about this issuer than other issuers' elasticities do."""
        is_narrow = self.high - self.value <= _WIDEST_TO_TRUST
        return self.months >= _FEWEST_TO_TRUST and is_narrow and self.high < 0


def share_prices(case: Case) -> "pd.Series[float]":
    """Give the share's closes by day, or its market caps if it lacks them, with any named splits taken out."""
    has_closes = all(day.close for day in case.history)
    history = tuple(day.model_copy(update={"market_cap": None}) for day in case.history) if has_closes else case.history
    settings = case.estimation.replace(start=None, end=case.date)
    quoted = prices(case.model_copy(update={"history": history, "estimation": settings}))
    return pd.Series(quoted.values, index=pd.DatetimeIndex(quoted.dates), name="cap" if quoted.are_caps else "close")


def elasticity(case: Case) -> Elasticity | None:
    """Regress month on month, at the last day of each that has both quotes. None with too few months.

    Shorter steps understate it, as spreads lag the share. The interval allows for some months being far wilder.
    """
    days = [day for day in case.cds_history if day.date <= case.date]
    if not (days and case.history):
        return None
    spreads = [np.interp(HEADLINE_HORIZON, day.tenors, day.spreads) for day in days]
    spread = pd.Series(spreads, index=pd.DatetimeIndex([day.date for day in days]))
    both = pd.DataFrame({"share": share_prices(case), "spread": spread}).dropna()
    moves = np.log(both.resample("ME").last()).diff().dropna()
    moves = moves[moves["share"].abs() < _GREATEST_MOVE]
    if len(moves) < FEWEST_MONTHS or moves["share"].std() == 0:
        return None

    share = (moves["share"] - moves["share"].mean()).to_numpy()
    spread_moves = moves["spread"].to_numpy()
    slope = float(share @ spread_moves / (share @ share))
    residuals = spread_moves - spread_moves.mean() - slope * share
    degrees_of_freedom = share.size - 2
    variance = (share**2 @ residuals**2) / (share @ share) ** 2 * share.size / degrees_of_freedom
    margin = float(stdtrit(degrees_of_freedom, 0.975) * np.sqrt(variance))
    return Elasticity(slope, slope - margin, slope + margin, moves["share"].to_numpy(), spread_moves)
