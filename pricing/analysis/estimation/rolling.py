"""The default probability as it could have been estimated on each day."""

import numpy as np
import pandas as pd

from pricing.analysis.estimation.estimators import DECISIVE, Sample, peak, peaks
from pricing.analysis.estimation.firm import default_chance, template
from pricing.analysis.estimation.series import FEWEST_DAYS, series
from pricing.market import Case

WINDOW = 250
"""The most returns that a day looks back on."""

_VOLS = np.geomspace(0.002, 4, 160)  # fixed, so that no day's result depends on later prices


def rolling_probability(case: Case, model: str | None = None) -> pd.DataFrame:
    """For each day: the likelihood's asset volatility, and the risk_neutral and real_world probabilities.

    A day uses prices up to itself and balance sheets dated by then, so there is no figure before the first of those.
    The rate, the share count, the assumptions and an undated debt figure are today's throughout.
    """
    data = series(case, as_known=True)
    base = template(case, data, model)
    returns, log_slopes = (
        part[0] for part in Sample(base, data.equity[None], data.debt, data.steps, data.counted).implied(_VOLS[None])
    )
    unsolved = ~np.isfinite(returns + log_slopes)

    def trailing(values: np.ndarray) -> np.ndarray:
        total = np.cumsum(np.nan_to_num(values, posinf=0, neginf=0) * data.counted, axis=-1)
        total[..., WINDOW:] = total[..., WINDOW:] - total[..., :-WINDOW]
        return total

    count, vols = trailing(np.ones_like(data.steps)), _VOLS[:, None]
    with np.errstate(all="ignore"):
        squares = trailing(returns**2 / data.steps) - trailing(returns) ** 2 / trailing(data.steps)
        likelihood = -count * np.log(vols) - squares / (2 * vols**2) - trailing(log_slopes)
    likelihood = np.where((trailing(unsolved) > 0) | np.isnan(likelihood), -np.inf, likelihood).T
    (last, other), days = peaks(likelihood), np.arange(len(likelihood))
    best = np.where((other > 0) & (likelihood[days, other] > likelihood[days, last] + DECISIVE), other, last)
    around = np.take_along_axis(likelihood, best[:, None] + [-1, 0, 1], 1)
    shift = peak(around)
    vol = _VOLS[best] * (_VOLS[1] / _VOLS[0]) ** shift

    known = (count >= FEWEST_DAYS - 1) & np.isfinite(around).all(axis=1) & (np.abs(shift) < 1)
    if case.balance_sheets:
        known &= data.dates[1:] >= np.datetime64(case.balance_sheets[0].date)
    firm = base.behind((data.equity / data.debt)[1:][known], vol[known])
    prices = {"risk_neutral": 0.0, "real_world": case.estimation.risk_price}
    chances = {
        name: default_chance(base, firm.log_assets - firm.log_barrier, vol[known], price)
        for name, price in prices.items()
    }
    return pd.DataFrame({"date": data.dates[1:][known], "asset_vol": vol[known], **chances})
