"""Each of our measures of default risk, for every row of a panel."""

import numpy as np
import pandas as pd

from pricing.analysis.default_rates import US_BANKRUPTCIES, BankruptcyMap
from pricing.analysis.screening import worst_debt
from pricing.analysis.screening.batches import BATCHES, REAL_WORLD, RISK_NEUTRAL
from pricing.analysis.screening.settings import Settings
from pricing.models import MODELS, Merton
from pricing.quantities import Array

MAP = "Historical map"
REFITTED = "Refitted map"
LEVERAGE = "Leverage alone"
"""It ranks firms, and is no probability."""

_CHUNK = 10_000  # rows solved at a time, which bounds the memory


def scores(rows: pd.DataFrame, years: int, settings: Settings, refitted: BankruptcyMap | None) -> dict[str, Array]:
    """Score every row by each measure, by the measure's name. A model that cannot solve a row gives NaN."""
    distance = rows["distance"].to_numpy()
    by_measure = {MAP: US_BANKRUPTCIES.probability(distance, years)}
    if refitted:
        by_measure[REFITTED] = refitted.probability(distance, years)
    for key in BATCHES:
        by_measure |= _model_scores(key, rows, years, settings)
    by_measure[LEVERAGE] = (rows["debt"] / (rows["debt"] + rows["equity"])).to_numpy()
    return by_measure


def _model_scores(key: str, rows: pd.DataFrame, years: int, settings: Settings) -> dict[str, Array]:
    """Give a model's risk-neutral probability, and for Merton's its own real-world one too."""
    label = MODELS[key].label
    returns = {f"{label}, risk-neutral": RISK_NEUTRAL}
    if key == Merton.key:
        returns[f"{label}, real-world"] = REAL_WORLD

    equity = rows["equity"].to_numpy()
    equity_vol = rows["equity_vol"].to_numpy()
    debt = rows["debt"].to_numpy()
    probabilities = {name: np.zeros(len(rows)) for name in returns}
    indebted = np.flatnonzero(debt > 0)
    with np.errstate(all="ignore"):
        for first in range(0, indebted.size, _CHUNK):
            chunk = indebted[first : first + _CHUNK]
            firms = BATCHES[key].solve(equity[chunk] / debt[chunk], equity_vol[chunk], years, settings.rate)
            for name, excess_return in returns.items():
                probabilities[name][chunk] = worst_debt.probability(firms, excess_return)
    return probabilities
