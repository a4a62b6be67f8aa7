"""Moody's cumulative default rates for 1970 to 2009, as printed in Barone (2011). They are real-world."""

from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from pricing.models import Barone
from pricing.quantities import Array, Real

_FLOOR = 1e-4  # rates below it are a handful of defaults, so their ratios mean little


@cache
def default_rates() -> pd.DataFrame:
    """A row a rating, from best to worst, and a column a horizon."""
    with (files("pricing.market") / "data" / "moodys_default_rates.csv").open("rb") as file:
        rows = pd.read_csv(file)
    return rows.pivot(index="rating", columns="horizon_years", values="cumulative_default_rate").loc[
        rows["rating"].unique()
    ]


def nearest_rating(horizons: ArrayLike, probabilities: ArrayLike) -> Real:
    """By the ratios of real-world probabilities, whose last axis runs along `horizons`."""
    table = default_rates()
    theirs = np.log(
        [
            np.interp(np.atleast_1d(np.asarray(horizons, dtype=float)), table.columns, row) + _FLOOR
            for row in table.to_numpy()
        ]
    )
    ours = np.log(np.asarray(probabilities, dtype=float) + _FLOOR)[..., None, :]
    return table.index.to_numpy(dtype=object)[((ours - theirs) ** 2).sum(axis=-1).argmin(axis=-1)]


@cache
def rating_firm(rating: str) -> tuple[Barone, float]:
    """Barone's firm fitted to a rating's rates, with assets of 100 that return 5%, and its root-mean-square miss."""
    rates = default_rates().loc[rating]

    def firm(logs: Array) -> Barone:
        return Barone(assets=100, debt=np.exp(logs[0]), asset_vol=np.exp(logs[1]), rate=0.05, payout=0)

    def misses(logs: Array) -> Array:
        return (firm(logs).default_probability(rates.index) - rates.to_numpy()) / rates.max()

    found = least_squares(misses, np.log([60, 0.2]), bounds=(np.log([1, 0.01]), np.log([500, 2])))
    return firm(found.x), float(rates.max() * np.sqrt(np.mean(found.fun**2)))
