"""Estimators of the asset volatility from equity values. Each works on many series at once, one a row.

Results are NaN for a series that has no solution.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pricing.analysis.estimation.peaks import (
    DECISIVE,
    NO_PEAK,
    last_and_other_peak,
    last_true,
    peak_offset,
    with_neighbours,
)
from pricing.analysis.estimation.series import sample_vol
from pricing.models.structural.estimable import EstimableModel
from pricing.quantities import Array

STEP = 1e-3
"""The relative step of the central differences in volatility."""

_SCAN = np.linspace(-6.0, 0.6, 12)  # ln(asset volatility / equity volatility)
_SCAN_STEP = _SCAN[1] - _SCAN[0]
_RESTRICTION_SCAN = np.linspace(_SCAN[0], 1.5, 40)
_ZOOMS = (0.15, 0.02, 0.002)  # ever finer steps in ln(asset volatility)
_MOST_STEPS_A_ZOOM = 12
_DISTINCT_PEAKS = 0.1  # the least distance between two peaks, in ln(asset volatility)
_BELOW_AT_ABOVE = np.array([-1.0, 0.0, 1.0])
_CROSSING_ZOOMS = 3
_CROSSING_POINTS = 24
_KMV_ROUNDS = 500
_KMV_SETTLED = 1e-7  # of the volatility


class Sample(NamedTuple):
    """Histories of equity, a row a series. The debt, the steps and the returns that count are the same for all."""

    model: EstimableModel
    equity: Array
    debt: Array
    steps: Array
    counted: np.ndarray

    def years(self) -> float:
        """Give the time that the counted returns span."""
        return (self.steps * self.counted).sum()

    def equity_vol(self) -> Array:
        """Give each series' yearly equity volatility."""
        return sample_vol(np.diff(np.log(self.equity)), self.steps, self.counted)

    def implied(self, vols: Array) -> tuple[Array, Array]:
        """Give the assets' log returns, and the log of the equity's slope at the end of each.

        `vols` is indexed [series, trial], and both results [series, trial, return].
        """
        equity_per_debt = self.equity / self.debt
        firm = self.model.implied_firm(equity_per_debt[:, None, :], vols[..., None])
        with np.errstate(all="ignore"):
            returns = np.diff(firm.log_assets + np.log(self.debt))
            log_slopes = np.log(firm.slope[..., 1:])
        return returns, log_slopes

    def log_likelihood(self, vols: Array) -> Array:
        """Give the log likelihood at the best drift for each volatility, up to a constant, or -inf with no firm."""
        returns, log_slopes = self.implied(vols)
        count = self.counted.sum()
        squares = sample_vol(returns, self.steps, self.counted) ** 2 * (count - 1)
        log_jacobian = (log_slopes * self.counted).sum(axis=-1)
        value = -count * np.log(vols) - squares / (2 * vols**2) - log_jacobian
        return np.where(np.isfinite(value), value, -np.inf)


class Likelihood(NamedTuple):
    """Each series' estimates of the asset volatility and the price of risk, and the covariance of the two."""

    vol: Array
    risk_price: Array
    covariance: Array
    rival: Array
    """The volatility at a second peak that is not decisively worse, or NaN."""


class _Peak(NamedTuple):
    """A peak of each series' log likelihood. Its height is -inf where there is none."""

    log_vol: Array
    height: Array


def _climb(sample: Sample, log_vols: Array, heights: Array, start: np.ndarray) -> _Peak:
    """Climb to each series' peak from the point of its scan at index `start`, by ever finer parabolas."""
    log_vol = log_vols[np.arange(len(start)), start]
    log_vol = log_vol + peak_offset(with_neighbours(heights, start)) * _SCAN_STEP
    for width in _ZOOMS:
        for _ in range(_MOST_STEPS_A_ZOOM):
            nearby = sample.log_likelihood(np.exp(log_vol[:, None] + width * _BELOW_AT_ABOVE))
            offset = peak_offset(nearby)
            log_vol = log_vol + width * offset
            is_bracketed = np.abs(offset) < 1
            if is_bracketed.all():
                break
    return _Peak(log_vol, np.where(is_bracketed, nearby[:, 1], -np.inf))


def _best_peak(sample: Sample) -> tuple[_Peak, Array]:
    """Find each series' chosen peak, and the volatility at a rival peak or else NaN.

    A barrier model can have a second peak at a tiny volatility, where assets hug the barrier and equity is very steep.
    The ignored chance of crossing flatters that one, so it is taken only if it is decisively higher.
    """
    log_vols = np.log(sample.equity_vol())[:, None] + _SCAN
    heights = sample.log_likelihood(np.exp(log_vols))
    last, other = last_and_other_peak(heights)
    chosen = _climb(sample, log_vols, heights, last)
    rival_vol = np.full(len(log_vols), np.nan)
    has_two = other != NO_PEAK
    if not has_two.any():
        return chosen, rival_vol

    two_peaked = sample._replace(equity=sample.equity[has_two])
    upper = _Peak(chosen.log_vol[has_two], chosen.height[has_two])
    lower = _climb(two_peaked, log_vols[has_two], heights[has_two], other[has_two])
    with np.errstate(invalid="ignore"):
        gain = lower.height - upper.height
    is_rival = (np.abs(gain) <= DECISIVE) & (upper.log_vol - lower.log_vol > _DISTINCT_PEAKS)
    rival_vol[has_two] = np.where(is_rival, np.exp(lower.log_vol), np.nan)
    chosen.log_vol[has_two] = np.where(gain > DECISIVE, lower.log_vol, upper.log_vol)
    chosen.height[has_two] = np.where(gain > DECISIVE, lower.height, upper.height)
    return chosen, rival_vol


def maximum_likelihood(sample: Sample) -> Likelihood:
    """Estimate by Duan's (1994) maximum likelihood, with sandwich standard errors.

    The search is over the volatility alone, as the best price of risk follows from it. With u the assets' log returns
    over steps dt, and carry their risk-neutral growth:

        risk_price = (sum u / sum dt - carry + vol^2 / 2) / vol

    Like Reneby (1998), it ignores survivorship and crossings between days.
    """
    peak, rival_vol = _best_peak(sample)
    vol = np.where(np.isfinite(peak.height), np.exp(peak.log_vol), np.nan)
    trial_vols = np.exp(peak.log_vol)[:, None] * (1 + STEP * _BELOW_AT_ABOVE)
    returns, log_slopes = sample.implied(trial_vols)
    carry, _ = sample.model.carry()
    mean_return = (returns[:, 1] * sample.counted).sum(axis=-1) / sample.years()
    risk_price = (mean_return - carry + vol**2 / 2) / vol

    # Each return's term of the log likelihood, and its exact slope in the price of risk, at the three trials.
    sigma = trial_vols[..., None]
    drift = carry + risk_price[:, None, None] * sigma - sigma**2 / 2
    surprises = (returns - drift * sample.steps) / sigma
    terms = sample.counted * (-np.log(sigma) - surprises**2 / (2 * sample.steps) - log_slopes)
    price_scores = sample.counted * surprises

    covariance = _sandwich_covariance(terms, price_scores, STEP * vol, sample.years())
    has_error = np.isfinite(covariance[:, 0, 0])
    return Likelihood(np.where(has_error, vol, np.nan), risk_price, covariance, rival_vol)


def _sandwich_covariance(terms: Array, price_scores: Array, vol_step: Array, years: float) -> Array:
    """Give each series' covariance of (volatility, price of risk): H^-1 (sum s s') H^-1.

    H is the Hessian of the log likelihood, and s the gradient of one return's term. `terms`, and their slopes in the
    price of risk, are indexed [series, trial, return], with trials a `vol_step` below the estimate, at it and above.
    """
    step = vol_step[:, None]
    below, middle, above = np.moveaxis(terms, 1, 0)
    vol_scores = (above - below) / (2 * step)
    scores = np.stack([vol_scores, price_scores[:, 1]], axis=1)

    vol_vol = ((above - 2 * middle + below) / step**2).sum(axis=-1)
    vol_price = ((price_scores[:, 2] - price_scores[:, 0]) / (2 * step)).sum(axis=-1)
    price_price = np.full_like(vol_vol, -years)
    determinant = vol_vol * price_price - vol_price**2
    adjugate = np.array([[price_price, -vol_price], [-vol_price, vol_vol]])
    inverse_hessian = np.moveaxis(adjugate / determinant, -1, 0)
    return inverse_hessian @ (scores @ scores.transpose(0, 2, 1)) @ inverse_hessian


def volatility_restriction(sample: Sample) -> tuple[Array, Array]:
    """Find the asset volatility at which the last day's equity volatility is the sample's, and a naive standard error.

    The method has no error of its own. This one counts only the noise in the sample volatility, so it is far too small.
    """
    target = sample.equity_vol()[:, None]
    equity_per_debt = sample.equity[:, -1:] / sample.debt[-1]

    def log_miss(log_vol: Array) -> Array:
        """Give ln(the model's equity volatility / the sample's)."""
        with np.errstate(all="ignore"):
            leverage = sample.model.implied_firm(equity_per_debt, np.exp(log_vol)).slope / equity_per_debt
            return log_vol + np.log(leverage / target)

    log_vol = _last_crossing(log_miss, np.log(target) + _RESTRICTION_SCAN)
    either_side = np.nan_to_num(log_vol)[:, None] + [-STEP, STEP]
    slope = np.diff(log_miss(either_side))[:, 0] / (2 * STEP)
    vol = np.exp(log_vol)
    return vol, vol / slope / np.sqrt(2 * sample.counted.sum())


def _last_crossing(function: Callable[[Array], Array], grid: Array) -> Array:
    """Find in each row the highest point at which `function` rises through zero, on ever finer grids."""
    rows = np.arange(len(grid))
    has_crossing = np.ones(len(grid), dtype=bool)
    for _ in range(_CROSSING_ZOOMS):
        values = function(grid)
        rises = (values[:, :-1] <= 0) & (values[:, 1:] > 0)
        has_crossing &= rises.any(axis=1)
        last_rise = last_true(rises)
        low = grid[rows, last_rise]
        high = grid[rows, last_rise + 1]
        below = values[rows, last_rise]
        above = values[rows, last_rise + 1]
        grid = np.linspace(low, high, _CROSSING_POINTS, axis=1)
    with np.errstate(all="ignore"):
        crossing = low + (high - low) * below / (below - above)
    return np.where(has_crossing, crossing, np.nan)


def kmv(sample: Sample) -> Array:
    """Run the KMV iteration: take the volatility of the assets that the last volatility implies, until it settles."""
    last_equity = sample.equity[:, -1]
    vol = sample.equity_vol() * last_equity / (last_equity + sample.debt[-1])
    for _ in range(_KMV_ROUNDS):
        previous = vol
        returns, _log_slopes = sample.implied(previous[:, None])
        vol = sample_vol(returns[:, 0], sample.steps, sample.counted)
        is_moving = np.abs(vol / previous - 1) > _KMV_SETTLED  # false for NaN, so a failed series holds up no other
        if not is_moving.any():
            break
    return np.where(is_moving, np.nan, vol)
