"""How well a score ranks firms by failure, and how near a probability comes to the rate that was realised."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import scipy

from pricing.quantities import Array

DRAWS = 500
_DRAWS_AT_A_TIME = 50
_CAP_SHARES = np.union1d(np.linspace(0, 0.1, 21), np.linspace(0.1, 1, 46).round(2))


class Ranking:
    """A score's failures and survivors, counted by firm, so that the AUC is quick for any weights on the firms.

    Rows are put in bins: one at each failure's score, and one between each two.
    """

    def __init__(self, scores: Array, failed: np.ndarray, firms: np.ndarray) -> None:
        failure_scores = np.unique(scores[failed])
        bins = np.searchsorted(failure_scores, scores, "left") + np.searchsorted(failure_scores, scores, "right")
        shape = (2 * failure_scores.size + 1, firms.max() + 1)

        def counts(rows: np.ndarray) -> "scipy.sparse.csr_array":
            return scipy.sparse.csr_array((np.ones(rows.sum()), (bins[rows], firms[rows])), shape)

        self._failures = counts(failed)
        self._survivors = counts(~failed)

    def auc(self, weights: Array) -> Array:
        """Give the chance that a failure scores above a survivor, with a tie as half, for each column of weights."""
        failures = self._failures @ weights
        survivors = self._survivors @ weights
        survivors_below = np.cumsum(survivors, axis=0) - survivors / 2
        with np.errstate(invalid="ignore"):
            return (failures * survivors_below).sum(axis=0) / (failures.sum(axis=0) * survivors.sum(axis=0))


def firm_draws(firm_count: int) -> Iterator[Array]:
    """Draw the firms with replacement, the same every time: blocks with a row a firm and a column a draw."""
    random = np.random.default_rng(0)
    for _ in range(DRAWS // _DRAWS_AT_A_TIME):
        weights = np.empty((_DRAWS_AT_A_TIME, firm_count))
        for draw in weights:
            draw[:] = np.bincount(random.integers(firm_count, size=firm_count), minlength=firm_count)
        yield np.ascontiguousarray(weights.T)


def interval(draws: Array) -> tuple[float, float]:
    """Give the middle 95% of the draws, less any that had no failure."""
    low, high = np.percentile(draws[np.isfinite(draws)], [2.5, 97.5])
    return float(low), float(high)


def _riskiest_first(scores: Array, values: Array, shares: Array) -> Array:
    """Sum `values` over the riskiest share of the rows, for each share. Tied rows count in proportion."""
    _, groups, sizes = np.unique(-scores, return_inverse=True, return_counts=True)
    rows_passed = np.append(0, np.cumsum(sizes)) / scores.size
    totals = np.append(0, np.cumsum(np.bincount(groups, values)))
    return np.asarray(np.interp(shares, rows_passed, totals))


def cap_curve(scores: Array, failed: np.ndarray) -> pd.DataFrame:
    """Give the share of the failures caught against the share of the rows, riskiest first."""
    caught = _riskiest_first(scores, failed.astype(float), _CAP_SHARES) / failed.sum()
    return pd.DataFrame({"share_of_rows": _CAP_SHARES, "share_caught": caught})


def deciles(scores: Array, failed: np.ndarray) -> pd.DataFrame:
    """Give for each tenth of the rows, riskiest first, its mean score, its rate of failure and the share caught."""
    edges = np.linspace(0, 1, 11)
    rows = scores.size / 10
    failures = _riskiest_first(scores, failed.astype(float), edges)
    return pd.DataFrame(
        {
            "decile": np.arange(1, 11),
            "rows": rows,
            "predicted": np.diff(_riskiest_first(scores, scores, edges)) / rows,
            "realised": np.diff(failures) / rows,
            "share_caught": failures[1:] / failed.sum(),
        }
    )


def brier(probabilities: Array, failed: np.ndarray) -> tuple[float, float]:
    """Give the mean squared error, and its skill: below zero, the panel's own rate of failure would do better."""
    score = float(np.mean((probabilities - failed) ** 2))
    rate = float(failed.mean())
    return score, 1 - score / (rate * (1 - rate))
