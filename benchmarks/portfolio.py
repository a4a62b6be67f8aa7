"""A book of 10,000 unequal names, against plain simulation."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from benchmarks.measure import seconds
from benchmarks.row import Figure, Row, Trial
from pricing import portfolio_loss
from pricing.analysis.portfolio import PortfolioLoss
from pricing.quantities import Array

_NAMES = 10_000
_SEVERITY = 0.45
_CONFIDENCE = 0.999
_WANTED_ERROR = 0.001  # of the shortfall
_PATHS = 200
_BATCHES = 10


def _book() -> tuple[Array, Array]:
    random = np.random.default_rng(0)
    return random.lognormal(14, 1, _NAMES), 10 ** random.uniform(-3.5, -1, _NAMES)


def _loss() -> PortfolioLoss:
    return portfolio_loss(*_book(), _SEVERITY)


def _against_simulation() -> Iterator[Figure]:
    """Time a few thousand paths, and scale that to as many as the shortfall's standard error needs."""
    exposure, probability = _book()
    exact = _loss()
    random = np.random.default_rng(1)
    loading = np.sqrt(exact.correlations)
    own_deviation = np.sqrt(1 - exact.correlations)
    thresholds = ndtri(probability)

    def simulate() -> Array:
        common = loading * random.standard_normal((_PATHS, 1))
        assets = common + own_deviation * random.standard_normal((_PATHS, _NAMES))
        return np.asarray((assets < thresholds) @ (_SEVERITY * exposure))

    losses = np.concatenate([simulate() for _ in range(_BATCHES)])
    assert abs(losses.mean() - exact.expected_loss) < 4 * losses.std() / np.sqrt(losses.size)
    excess = np.maximum(exact.losses - exact.value_at_risk, 0) / (1 - _CONFIDENCE)
    variance = exact.probabilities @ excess**2 - (exact.probabilities @ excess) ** 2
    paths_needed = variance / (_WANTED_ERROR * exact.expected_shortfall) ** 2
    theirs = seconds(simulate, _BATCHES) * paths_needed / _PATHS
    name = f"Simulation of {paths_needed / 1e6:,.0f} m paths, extrapolated, over ours"
    yield Figure(name, theirs / seconds(_loss, 3), "×", target=100, at_least=True)


def rows() -> Iterator[Row | Trial]:
    """List the book's loss and its peer."""
    yield Row("Portfolio loss of 10,000 unequal names", _loss, 2, repeats=3, megabytes=500)
    yield Trial("Portfolio loss against its peer", _against_simulation)
