"""Default probabilities that never fall as debt rises.

With the share's volatility given, more debt means calmer assets. For a very volatile share a barrier model's
probability therefore peaks, and then falls. Past that peak a firm keeps the peak's figure.
"""

from functools import lru_cache

import numpy as np

from pricing.analysis.screening.batches import Batch, ExcessReturn
from pricing.numerics import roots
from pricing.quantities import Array

_LOG_DEBTS = np.arange(-10.0, 7.0, 0.25)  # over the equity
_VOLS = np.geomspace(0.2, 10, 160)
_ROUNDING = 1e-11


def probability(firms: Batch, excess_return: ExcessReturn) -> Array:
    """Give each firm's default probability, but never less than that of the same share with less debt."""
    own = firms.probability(excess_return)
    model: type = type(firms)
    vols, peaks = _first_peaks(model, float(firms.horizon), float(firms.rate), excess_return)
    if not vols.size:
        return own
    equity, equity_vol = firms.share()
    log_debt_at_peak = np.interp(np.log(equity_vol), np.log(vols), peaks)
    could_peak = equity_vol > vols[0] * _VOLS[0] / _VOLS[1]
    past_peak = could_peak & (-np.log(equity) > log_debt_at_peak)
    if past_peak.any():
        at_peak = firms.solve(np.exp(-log_debt_at_peak[past_peak]), equity_vol[past_peak], firms.horizon, firms.rate)
        own[past_peak] = np.maximum(own[past_peak], at_peak.probability(excess_return))
    return own


@lru_cache(maxsize=32)
def _first_peaks(model: type[Batch], horizon: float, rate: float, excess_return: ExcessReturn) -> tuple[Array, Array]:
    """Give the equity volatilities at which the probability has a peak, and ln(debt / equity) at the first."""

    def survival(log_debts: Array, vols: Array) -> Array:
        firms = model.solve(np.exp(-log_debts).ravel(), vols.ravel(), horizon, rate)
        return 1 - firms.probability(excess_return).reshape(vols.shape)

    by_debt = survival(*np.meshgrid(_LOG_DEBTS, _VOLS))
    least_so_far = np.fmin.accumulate(by_debt, axis=1)
    is_safer = by_debt > least_so_far + _ROUNDING
    has_peak = is_safer.any(axis=1)
    if not has_peak.any():
        return np.empty(0), np.empty(0)

    is_before_fall = np.cumsum(is_safer, axis=1) == 0
    nearest = np.nanargmin(np.where(is_before_fall, by_debt, np.inf)[has_peak], axis=1)
    bracket = _LOG_DEBTS[np.clip(nearest, 1, _LOG_DEBTS.size - 2) + np.array([[-1], [0], [1]])]
    found = roots.elementwise().find_minimum(
        survival, tuple(bracket), args=(_VOLS[has_peak],), tolerances={"xatol": 1e-4}
    )
    return _VOLS[has_peak], np.where(found.success, found.x, _LOG_DEBTS[nearest])
