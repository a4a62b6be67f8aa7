"""Moody's cumulative default rates for 1970 to 2009, as printed in Barone (2011). They are real-world."""

from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from pricing.models import Barone
from pricing.quantities import Array, Real

_FLOOR = 1e-4  # rates below it are a handful of defaults, so their ratios mean little


@cache
def default_rates() -> pd.DataFrame:
    """Load the rates as decimals: a row a rating, from best to worst, and a column a horizon in years."""
    with (files("pricing.market") / "data" / "moodys_default_rates.csv").open("rb") as file:
        rows = pd.read_csv(file)
    table = rows.pivot(index="rating", columns="horizon_years", values="cumulative_default_rate")
    best_to_worst = rows["rating"].unique()
    return table.loc[best_to_worst]


def nearest_rating(horizons: ArrayLike, probabilities: ArrayLike) -> Real:
    """Find the rating whose default rates are nearest, by ratio, to these real-world probabilities.

    The last axis of `probabilities` runs along `horizons`, in years. Any other axes are firms, and each gets a rating.
    """
    table = default_rates()
    years = np.atleast_1d(np.asarray(horizons, dtype=float))
    rates = np.array([np.interp(years, table.columns, row) for row in table.to_numpy()])
    log_rates = np.log(rates + _FLOOR)
    log_probabilities = np.log(np.asarray(probabilities, dtype=float) + _FLOOR)
    distances = ((log_probabilities[..., None, :] - log_rates) ** 2).sum(axis=-1)
    return table.index.to_numpy(dtype=object)[distances.argmin(axis=-1)]


@cache
def rating_firm(rating: str) -> tuple[Barone, float]:
    """Fit Barone's firm, with assets of 100 that return 5%, to a rating's rates, and give its root-mean-square miss."""
    rates = default_rates().loc[rating]

    def firm(log_parameters: Array) -> Barone:
        log_debt, log_vol = log_parameters
        return Barone(assets=100, debt=np.exp(log_debt), asset_vol=np.exp(log_vol), rate=0.05, payout=0)

    def misses(log_parameters: Array) -> Array:
        probabilities = firm(log_parameters).default_probability(rates.index)
        return (probabilities - rates.to_numpy()) / rates.max()

    # Each pair is a debt and an asset volatility.
    start = np.log([60, 0.2])
    lowest = np.log([1, 0.01])
    highest = np.log([500, 2])
    solution = scipy.optimize.least_squares(misses, start, bounds=(lowest, highest))
    miss = rates.max() * np.sqrt(np.mean(solution.fun**2))
    return firm(solution.x), float(miss)
