"""Reneby's (1998) simulation study: how well the estimators recover a known firm."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.analysis.estimation import estimators
from pricing.analysis.estimation.estimators import STEP, Sample
from pricing.analysis.estimation.firm import Z95, growth_over_barrier
from pricing.errors import InputError
from pricing.models import Reneby
from pricing.quantities import Array, Quantity, Unit
from pricing.securities import Bond

DAYS = Quantity(
    name="days",
    label="Days",
    unit=Unit.NUMBER,
    at_least=30,
    at_most=1000,
    whole=True,
    help="The number of daily prices in each simulated history.",
)
PATHS = Quantity(
    name="paths",
    label="Paths",
    unit=Unit.NUMBER,
    at_least=20,
    at_most=5000,
    whole=True,
    help="The number of histories to simulate.",
)

_DAY = 1 / 250  # years
_BATCH = 5000  # path-days at a time, which keeps the arrays in the processor's cache
_MOST_DRAWS = 200

_BASE = Reneby(
    assets=1538,
    debt=1000,
    asset_vol=0.2,
    rate=0.09,
    payout=0.035,
    debt_growth=0.05,
    recovery=0.35,  # the thesis states 40%, but its simulations match 35%
    equity_recovery=0.05,
    tax=0.2,
    risk_price=0.15,
)
SCENARIOS = {
    "Base case": _BASE,
    "High leverage": replace(_BASE, assets=1176),
    "High asset risk": replace(_BASE, asset_vol=0.3),
    "High leverage and asset risk": replace(_BASE, assets=1176, asset_vol=0.3),
    "Lower, endogenous barrier": replace(_BASE, barrier=579.43, recovery=0.202801),
}
"""The firms of Exhibits 11 to 15."""
BONDS = {
    "3-year junior bond": Bond(maturity=3, coupon=0.12, frequency=2, recovery=0.31),
    "30-year junior bond": Bond(maturity=30, coupon=0.12, frequency=2, recovery=0.31),
    "3-year senior bond": Bond(maturity=3, coupon=0.12, frequency=2, recovery=0.58),
    "30-year senior bond": Bond(maturity=30, coupon=0.12, frequency=2, recovery=0.58),
}
QUANTITIES = ("Asset volatility", "Assets", *BONDS)

_LIKELIHOOD = "Likelihood"
_RESTRICTION = "Volatility restriction"
_NO_GROWTH = "Ignoring growth"
METHODS = (_LIKELIHOOD, _RESTRICTION, _NO_GROWTH)


class Study(NamedTuple):
    """How each method's estimates compare with the truth."""

    summary: pd.DataFrame
    """A row for each method and quantity: truth, mean, std, mean standard error, 95% coverage, and solved."""
    estimates: dict[str, Array]
    """For each method, a row a quantity and a column a path."""


class _SummaryRow(NamedTuple):
    """One method's record on one quantity. `coverage` and `solved` are shares of the paths."""

    method: str
    quantity: str
    truth: float
    mean: float
    std: float
    standard_error: float
    coverage: float
    solved: float


def simulate(firm: Reneby, times: Array, paths: int, random: np.random.Generator) -> tuple[Array, Array]:
    """Simulate equity on each path, and give the debt, at rising `times` that end at 0.

    Real-world asset returns are laid backwards from today's assets. A path that touches the barrier is drawn again.
    """
    steps = np.diff(times)
    drift = firm.drift + firm.risk_price * firm.asset_vol
    survivors = np.empty((0, times.size))
    for _ in range(_MOST_DRAWS):
        noise = random.standard_normal((paths, steps.size))
        returns = drift * steps + firm.asset_vol * np.sqrt(steps) * noise
        returns_to_today = np.cumsum(returns[:, ::-1], axis=1)[:, ::-1]
        distances = firm.distance - np.concatenate([returns_to_today, np.zeros((paths, 1))], axis=1)
        survived = (distances > 0).all(axis=1)
        survivors = np.concatenate([survivors, distances[survived]])
        if len(survivors) >= paths:
            equity = firm._equity_at(survivors[:paths], times)[0]
            debt = firm.debt * np.exp(firm.debt_growth * times)
            return equity, debt
    raise InputError("The firm is so close to its barrier that almost no simulated history survives.", field="assets")


def _figures(firm: Reneby, equity_per_debt: float, vol: Array) -> Array:
    """Give a row for each of QUANTITIES, for the firms with this equity and these volatilities."""
    implied = firm.implied_firm(equity_per_debt, vol)
    assets = firm.debt * np.exp(implied.log_assets)
    distance = implied.log_assets - implied.log_barrier
    drift = growth_over_barrier(firm) - vol**2 / 2
    prices = [bond.first_passage_price(distance, drift, vol, firm.rate) for bond in BONDS.values()]
    return np.array([vol, assets, *prices])


def _standard_errors(firm: Reneby, equity_per_debt: float, vol: Array, vol_error: Array) -> Array:
    """Carry the volatility's errors to each of QUANTITIES by the delta method."""
    above = _figures(firm, equity_per_debt, vol * (1 + STEP))
    below = _figures(firm, equity_per_debt, vol * (1 - STEP))
    return np.abs(above - below) / (2 * STEP * vol) * vol_error


def _estimated_vols(method: str, sample: Sample) -> tuple[Array, Array]:
    """Give each path's asset volatility by this method, and its standard error."""
    if method == _RESTRICTION:
        return estimators.volatility_restriction(sample)
    likelihood = estimators.maximum_likelihood(sample)
    return likelihood.vol, np.sqrt(likelihood.covariance[:, 0, 0])


def _estimate_in_batches(samples: dict[str, Sample], progress: Callable[[float, str], None]) -> dict[str, Array]:
    """Run each method on its sample. It gets a row of volatilities and a row of standard errors, a column a path."""
    paths, days = samples[_LIKELIHOOD].equity.shape
    batch_size = max(_BATCH // days, 1)
    batches: dict[str, list[tuple[Array, Array]]] = {method: [] for method in samples}
    for first in range(0, paths, batch_size):
        progress(first / paths, f"Estimating path {first + 1:,} of {paths:,}")
        for method, sample in samples.items():
            batch = sample._replace(equity=sample.equity[first : first + batch_size])
            batches[method].append(_estimated_vols(method, batch))
    return {method: np.concatenate(results, axis=1) for method, results in batches.items()}


def _summary_rows(method: str, truths: Array, figures: Array, errors: Array, solved: float) -> list[_SummaryRow]:
    """Summarise one method's estimates of each quantity over the paths that it solved."""
    rows = []
    for quantity, truth, values, standard_errors in zip(QUANTITIES, truths, figures, errors, strict=True):
        is_covered = np.abs(values - truth) <= Z95 * standard_errors
        rows.append(
            _SummaryRow(
                method=method,
                quantity=quantity,
                truth=truth,
                mean=values.mean(),
                std=values.std(ddof=1),
                standard_error=np.nanmean(standard_errors),
                coverage=is_covered.mean(),
                solved=solved,
            )
        )
    return rows


def run_study(
    firm: Reneby,
    days: float = 250,
    paths: float = 1000,
    seed: int = 0,
    progress: Callable[[float, str], None] = lambda done, step: None,
) -> Study:
    """Simulate `paths` histories of `days` prices, and estimate the firm from each by every method.

    The same seed gives the same study.
    """
    days = int(DAYS.check(days))
    paths = int(PATHS.check(paths))
    times = _DAY * np.arange(1 - days, 1, dtype=np.float64)
    equity, debt = simulate(firm, times, paths, np.random.default_rng(seed))

    models = {_LIKELIHOOD: firm, _RESTRICTION: firm, _NO_GROWTH: replace(firm, debt_growth=0)}
    every_return = np.ones(days - 1, dtype=bool)
    samples = {method: Sample(model, equity, debt, np.diff(times), every_return) for method, model in models.items()}
    vols_by_method = _estimate_in_batches(samples, progress)

    equity_per_debt = firm.equity() / firm.debt
    truths = _figures(firm, equity_per_debt, np.array([firm.asset_vol]))[:, 0]
    rows = []
    estimates = {}
    for method, model in models.items():
        vols, vol_errors = vols_by_method[method]
        solved = np.isfinite(vols + vol_errors)
        estimates[method] = _figures(model, equity_per_debt, vols[solved])
        errors = _standard_errors(model, equity_per_debt, vols[solved], vol_errors[solved])
        rows += _summary_rows(method, truths, estimates[method], errors, solved.mean())
    return Study(pd.DataFrame(rows), estimates)
