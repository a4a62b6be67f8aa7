"""The default probability as it could have been estimated on each day."""

import numpy as np
import pandas as pd

from pricing.analysis.estimation.estimators import Sample
from pricing.analysis.estimation.firm import default_chance, template
from pricing.analysis.estimation.peaks import DECISIVE, NO_PEAK, last_and_other_peak, peak_offset, with_neighbours
from pricing.analysis.estimation.series import FEWEST_DAYS, prices, series
from pricing.market import Case
from pricing.quantities import Array

WINDOW = 250
"""The most returns that a day looks back on."""

_LEAST_VOL = 1e-3  # below it the prices are stale, and what is left is rounding
_VOLS = np.geomspace(0.002, 4, 160)  # fixed, so that no day's result depends on later prices


def rolling_probability(case: Case, model: str | None = None) -> pd.DataFrame:
    """Estimate the firm afresh on each day of its history, from up to 250 returns.

    A day uses prices up to itself and balance sheets dated by then, so there is no figure before the first of those.
    The rate, the share count, the assumptions and an undated debt figure are today's throughout.

    Args:
        case: The issuer, with its share history and its debt or balance sheets.
        model: "reneby" or "merton". The default is the one in `case.estimation`.

    Returns:
        A row a day: date, asset_vol, and the risk_neutral and real_world probabilities of default by the model's
        horizon, as decimals.
    """
    history = series(case, as_known=True)
    firm = template(case, history, model)
    sample = Sample(firm, history.equity[None], history.debt, history.steps, history.counted)
    counts = _trailing_sum(np.ones_like(history.steps), history.counted)
    vols = _best_vols(_trailing_likelihoods(sample, counts))

    # Each return ends on a day, so the first day has none.
    dates = history.dates[1:]
    equity_per_debt = (history.equity / history.debt)[1:]
    known = (counts >= FEWEST_DAYS - 1) & np.isfinite(vols)
    if case.balance_sheets:
        known &= dates >= np.datetime64(case.balance_sheets[0].date)
    vols = vols[known]
    implied = firm.implied_firm(equity_per_debt[known], vols)
    distance = implied.log_assets - implied.log_barrier
    return pd.DataFrame(
        {
            "date": dates[known],
            "asset_vol": vols,
            "risk_neutral": default_chance(firm, distance, vols, 0.0),
            "real_world": default_chance(firm, distance, vols, case.estimation.risk_price),
        }
    )


def trailing_volatility(case: Case) -> Array:
    """Give the share's volatility on each day of its history, from up to 250 returns. It is 0 with too few."""
    history = prices(case)
    returns = history.returns()

    def trailing(values: np.ndarray) -> np.ndarray:
        return _trailing_sum(values, history.counted)

    counts = trailing(np.ones_like(returns))
    with np.errstate(all="ignore"):
        squares = trailing(returns**2 / history.steps) - trailing(returns) ** 2 / trailing(history.steps)
        vols = np.sqrt(np.maximum(squares, 0) / (counts - 1))
    return np.append(0.0, np.where((counts >= FEWEST_DAYS - 1) & (vols > _LEAST_VOL), vols, 0.0))


def past_years_volatility(case: Case) -> float:
    """Give the last day's `trailing_volatility`, or 0 if the case has too few prices."""
    return float(trailing_volatility(case)[-1]) if len(case.history) > 1 else 0.0


def _trailing_sum(values: np.ndarray, counted: np.ndarray) -> np.ndarray:
    """Sum the finite, counted values over the window that ends at each return, along the last axis."""
    total = np.cumsum(np.nan_to_num(values, posinf=0, neginf=0) * counted, axis=-1)
    total[..., WINDOW:] = total[..., WINDOW:] - total[..., :-WINDOW]
    return total


def _trailing_likelihoods(sample: Sample, counts: Array) -> Array:
    """Give `Sample.log_likelihood` over each day's window of `counts` returns: a row a day, a column a volatility."""

    def trailing(values: np.ndarray) -> np.ndarray:
        return _trailing_sum(values, sample.counted)

    returns_by_series, log_slopes_by_series = sample.implied(_VOLS[None])
    returns = returns_by_series[0]
    log_slopes = log_slopes_by_series[0]
    vols = _VOLS[:, None]
    with np.errstate(all="ignore"):
        squares = trailing(returns**2 / sample.steps) - trailing(returns) ** 2 / trailing(sample.steps)
        likelihoods = -counts * np.log(vols) - squares / (2 * vols**2) - trailing(log_slopes)
    lacks_firm = trailing(~np.isfinite(returns + log_slopes)) > 0
    return np.where(lacks_firm | np.isnan(likelihoods), -np.inf, likelihoods).T


def _best_vols(likelihoods: Array) -> Array:
    """Find the volatility at each day's last peak, or at another that is decisively higher. NaN where there is none."""
    days = np.arange(len(likelihoods))
    last, other = last_and_other_peak(likelihoods)
    other_wins = (other != NO_PEAK) & (likelihoods[days, other] > likelihoods[days, last] + DECISIVE)
    best = np.where(other_wins, other, last)
    nearby = with_neighbours(likelihoods, best)
    offset = peak_offset(nearby)
    vols = _VOLS[best] * (_VOLS[1] / _VOLS[0]) ** offset
    is_peak = np.isfinite(nearby).all(axis=1) & (np.abs(offset) < 1)
    return np.where(is_peak, vols, np.nan)
