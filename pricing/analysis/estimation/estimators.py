"""Estimators of the asset volatility from equity values. Each works on many series at once, one a row.

Results are NaN for a series that has no solution.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pricing.analysis.estimation.series import sample_vol
from pricing.models.structural.estimable import EstimableModel
from pricing.quantities import Array

_SCAN = np.linspace(-6.0, 0.6, 12)  # ln(asset volatility / equity volatility)
_ZOOMS = (0.15, 0.02, 0.002)
_THREE = np.array([-1.0, 0.0, 1.0])
DECISIVE = 10.0
"""The gain in log likelihood that one peak needs to rule out another."""
STEP = 1e-3
"""The relative step of the central differences in volatility."""


class Sample(NamedTuple):
    """`equity` has a row a series. The debt, the steps and the returns that count are the same for all."""

    model: EstimableModel
    equity: Array
    debt: Array
    steps: Array
    counted: np.ndarray

    def equity_vol(self) -> Array:
        return sample_vol(np.diff(np.log(self.equity)), self.steps, self.counted)

    def implied(self, vols: Array) -> tuple[Array, Array]:
        """The assets' log returns, and the log of the equity's slope at the end of each, for vols[series, trial]."""
        firm = self.model.behind((self.equity / self.debt)[:, None, :], vols[..., None])
        with np.errstate(all="ignore"):
            return np.diff(firm.log_assets + np.log(self.debt)), np.log(firm.slope[..., 1:])

    def profile(self, vols: Array) -> Array:
        """The log likelihood at the best drift for each volatility, up to a constant; -inf where there is no firm."""
        returns, log_slopes = self.implied(vols)
        count = self.counted.sum()
        squares = sample_vol(returns, self.steps, self.counted) ** 2 * (count - 1)
        value = -count * np.log(vols) - squares / (2 * vols**2) - (log_slopes * self.counted).sum(axis=-1)
        return np.where(np.isfinite(value), value, -np.inf)


class Likelihood(NamedTuple):
    """For each series: the estimates, and the covariance of the two."""

    vol: Array
    risk_price: Array
    covariance: Array
    rival: Array
    """The volatility at a second peak that is not decisively worse, or NaN."""


def peak(values: Array) -> Array:
    """Where a parabola through three evenly spaced values tops out, in steps from the middle one, within one step."""
    with np.errstate(all="ignore"):
        left, middle, right = np.moveaxis(values, -1, 0)
        bend = 2 * middle - left - right
        return np.where(
            np.isfinite(bend) & (bend > 0), np.clip((right - left) / (2 * bend), -1, 1), values.argmax(axis=-1) - 1
        )


def peaks(values: Array) -> tuple[np.ndarray, np.ndarray]:
    """For each row of likelihoods over rising volatilities: the last local maximum, and the best other, or else -1."""
    inner = values[:, 1:-1]
    tops = np.where((inner >= values[:, :-2]) & (inner > values[:, 2:]), inner, -np.inf)
    last = tops.shape[1] - 1 - np.isfinite(tops)[:, ::-1].argmax(axis=1)
    last = np.where(np.isfinite(tops).any(axis=1), last, inner.argmax(axis=1))
    tops[np.arange(len(tops)), last] = -np.inf
    return last + 1, np.where(np.isfinite(tops).any(axis=1), tops.argmax(axis=1) + 1, -1)


def _climb(sample: Sample, grid: Array, values: Array, at: np.ndarray) -> tuple[Array, Array]:
    """From a point of the scan to its peak: the log volatility, and the height, which is -inf if there is no peak."""
    around = np.take_along_axis(values, at[:, None] + _THREE.astype(int), 1)
    log_vol = grid[np.arange(len(at)), at] + peak(around) * np.diff(_SCAN)[0]
    for width in _ZOOMS:
        for _ in range(12):  # walk on while the top lies outside the three points
            shift = peak(around := sample.profile(np.exp(log_vol[:, None] + width * _THREE)))
            log_vol = log_vol + width * shift
            if (np.abs(shift) < 1).all():
                break
    return log_vol, np.where(np.abs(shift) < 1, around[:, 1], -np.inf)


def _search(sample: Sample) -> tuple[Array, np.ndarray, Array]:
    """The log volatility at the chosen peak, whether there is one, and the volatility at a rival peak.

    A barrier model can have a second peak at a tiny volatility, where assets hug the barrier and equity is very steep.
    The ignored chance of crossing flatters that one, so it is taken only if it is decisively higher.
    """
    grid = np.log(sample.equity_vol())[:, None] + _SCAN
    values = sample.profile(np.exp(grid))
    last, other = peaks(values)
    (log_vol, height), rival = _climb(sample, grid, values, last), np.full(len(grid), np.nan)
    if (two := other > 0).any():
        low, its_height = _climb(sample._replace(equity=sample.equity[two]), grid[two], values[two], other[two])
        with np.errstate(invalid="ignore"):
            gain = its_height - height[two]
        rival[two] = np.where((np.abs(gain) <= DECISIVE) & (log_vol[two] - low > 0.1), np.exp(low), np.nan)
        log_vol[two], height[two] = np.where(gain > DECISIVE, [low, its_height], [log_vol[two], height[two]])
    return log_vol, np.isfinite(height), rival


def maximum_likelihood(sample: Sample) -> Likelihood:
    """Duan's (1994) estimator, with sandwich standard errors.

    The search is over the volatility alone. Like the thesis, it ignores survivorship and crossings between days.
    """
    log_vol, found, rival = _search(sample)
    vol = np.where(found, np.exp(log_vol), np.nan)
    vols = np.exp(log_vol)[:, None] * (1 + STEP * _THREE)
    returns, log_slopes = sample.implied(vols)
    steps, counted, carry, sigma = sample.steps, sample.counted, sample.model.carry()[0], vols[..., None]
    risk_price = ((returns[:, 1] * counted).sum(axis=-1) / (steps * counted).sum() - carry + vol**2 / 2) / vol
    surprise = (returns - (carry + risk_price[:, None, None] * sigma - sigma**2 / 2) * steps) / sigma
    terms = counted * (-np.log(sigma) - surprise**2 / (2 * steps) - log_slopes)
    in_price, move = counted * surprise, (STEP * vol)[:, None]  # each term's slope in the price of risk is exact
    scores = np.stack([(terms[:, 2] - terms[:, 0]) / (2 * move), in_price[:, 1]], axis=1)
    own = ((terms[:, 2] - 2 * terms[:, 1] + terms[:, 0]) / move**2).sum(axis=-1)
    cross = ((in_price[:, 2] - in_price[:, 0]) / (2 * move)).sum(axis=-1)
    years = np.full_like(own, (steps * counted).sum())
    inverse = np.moveaxis(np.array([[years, cross], [cross, -own]]) / (own * years + cross**2), -1, 0)
    covariance = inverse @ (scores @ scores.transpose(0, 2, 1)) @ inverse
    return Likelihood(np.where(np.isfinite(covariance[:, 0, 0]), vol, np.nan), risk_price, covariance, rival)


def volatility_restriction(sample: Sample) -> tuple[Array, Array]:
    """The volatility at which the last day's equity volatility equals the sample's, and a naive standard error.

    The method has none of its own. This one counts only the noise in the sample volatility, and so is far too small.
    """
    target, ratio = sample.equity_vol()[:, None], sample.equity[:, -1:] / sample.debt[-1]

    def miss(log_vol: Array) -> Array:
        with np.errstate(all="ignore"):
            return log_vol + np.log(sample.model.behind(ratio, np.exp(log_vol)).slope / ratio / target)

    log_vol = _last_crossing(miss, np.log(target) + np.linspace(_SCAN[0], 1.5, 40))
    slope = np.diff(miss(np.nan_to_num(log_vol)[:, None] + [-STEP, STEP]))[:, 0] / (2 * STEP)
    return np.exp(log_vol), np.exp(log_vol) / slope / np.sqrt(2 * sample.counted.sum())


def _last_crossing(function: Callable[[Array], Array], grid: Array) -> Array:
    """For each row, the highest point at which `function` rises through zero."""
    rows, found = np.arange(len(grid)), np.ones(len(grid), dtype=bool)
    for _ in range(3):
        values = function(grid)
        rising = (values[:, :-1] <= 0) & (values[:, 1:] > 0)
        at, found = rising.shape[1] - 1 - rising[:, ::-1].argmax(axis=1), found & rising.any(axis=1)
        low, high, below, above = grid[rows, at], grid[rows, at + 1], values[rows, at], values[rows, at + 1]
        grid = np.linspace(low, high, 24, axis=1)
    with np.errstate(all="ignore"):
        return np.where(found, low + (high - low) * below / (below - above), np.nan)


def kmv(sample: Sample) -> Array:
    """The KMV iteration: take the volatility of the assets that the last volatility implies, until it settles."""
    vol = sample.equity_vol() * sample.equity[:, -1] / (sample.equity[:, -1] + sample.debt[-1])
    for _ in range(500):
        before, vol = vol, sample_vol(sample.implied(vol[:, None])[0][:, 0], sample.steps, sample.counted)
        if (settled := ~(np.abs(vol / before - 1) > 1e-7)).all():
            break
    return np.where(settled, vol, np.nan)
