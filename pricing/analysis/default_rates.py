"""Maps from a share, or from a spread, to how often similar US firms went bankrupt and how they were rated.

They are fitted to data, and rest on no model of the firm. docs/reference/real-world.md gives their samples and their
tests. Every function takes whole arrays.
"""

from dataclasses import dataclass

import numpy as np

from pricing.numerics.special import expit
from pricing.quantities import Real

LAST_FITTED_YEAR = 5
LETTERS = ("Aaa", "Aa", "A", "Baa", "Ba", "B", "Caa")
LEAST_IN_DOLLARS = 1e7
"""An equity value above this is taken to be in whole dollars, and not in thousands or millions."""

RISK_PRICE = 0.25
"""The return that a model's assets earn above the rate, for each unit of their volatility."""

_FIRST_NOTCHES = (1.5, 4.5, 7.5, 10.5, 13.5, 16.5)  # of each letter after Aaa, which is notch 1
_FARTHEST_RATED = 30  # a distance
_NEAR_THE_CEILING = 0.1  # a distance, at which the five-year rate is within a quarter of its greatest

NOT_FOR_FINANCIALS = (
    "The real-world figures and the rating do not suit banks or insurers, whose debts are mostly deposits and policies."
)
AT_THE_CEILING = "near the ceiling of the historical rates, 18% in a year and 25% in five, so it may be far too low"


def naive_distance(equity: Real, equity_vol: Real, debt: Real) -> Real:
    """Give Bharath and Shumway's (2008) distance to default over a year, without drift. It is infinite with no debt."""
    equity_share = equity / (equity + debt)
    debt_vol = 0.05 + 0.25 * equity_vol
    asset_vol = equity_share * equity_vol + (1 - equity_share) * debt_vol
    with np.errstate(divide="ignore"):
        return np.log1p(np.divide(equity, debt)) / asset_vol


@dataclass(frozen=True)
class BankruptcyMap:
    """A logit of bankruptcy within T years: z = a + b ln T - (c - e ln T) sqrt(distance).

    The defaults are fitted to 6,175 indebted US firm-years drawn at random from 1980 to 2015, with short-term and
    half of long-term debt as the default point.
    """

    a: float = -1.54
    b: float = 0.27
    c: float = 1.86
    e: float = 0.51

    def _fitted(self, distance: Real, years: Real) -> Real:
        log_years = np.log(years)
        return expit(self.a + self.b * log_years - (self.c - self.e * log_years) * np.sqrt(distance))

    def probability(self, distance: Real, years: Real) -> Real:
        """Give the rate at which firms at this distance went bankrupt within `years`, which is 1 or more.

        Past five years the fifth year's hazard continues, which is untested.
        """
        fifth_year_survival = (1 - self._fitted(distance, LAST_FITTED_YEAR)) / (
            1 - self._fitted(distance, LAST_FITTED_YEAR - 1)
        )
        later_years = np.maximum(np.subtract(years, LAST_FITTED_YEAR), 0)
        early = self._fitted(distance, np.minimum(years, LAST_FITTED_YEAR))
        return early + (1 - early) * (1 - fifth_year_survival**later_years)


US_BANKRUPTCIES = BankruptcyMap()


def is_at_ceiling(distance: Real) -> Real:
    """Say whether a firm is so near default that the map can hardly tell it from a worse one."""
    return distance < _NEAR_THE_CEILING


def share_notch(distance: Real, equity_in_dollars: Real | None) -> Real:
    """Give the rating notch, from 1 for Aaa, that S&P gave to firms at this distance from their total debt.

    Size counts too, where the equity is known in US dollars. The fit is to 3,978 non-financial firm-quarters.
    """
    log_distance = np.log(np.minimum(distance, _FARTHEST_RATED))
    if equity_in_dollars is None:
        return 14.30 - 3.22 * log_distance
    return 14.64 - 2.00 * log_distance - 0.73 * np.log(equity_in_dollars / 1e9)


def spread_notch(spread: Real) -> Real:
    """Give the notch of firms with this five-year CDS spread, by least squares on 3,960 of those firm-quarters."""
    return 9.22 + 2.63 * np.log(spread / 0.01)


def letter(notch: Real) -> Real:
    """Name the letter that a notch falls in."""
    return np.array(LETTERS, dtype=object)[np.searchsorted(_FIRST_NOTCHES, notch, side="right")]


def give_or_take_one(rating: str) -> str:
    """Write the letters either side of a rating, such as "A to Ba" for Baa."""
    position = LETTERS.index(rating)
    return f"{LETTERS[max(position - 1, 0)]} to {LETTERS[min(position + 1, len(LETTERS) - 1)]}"
