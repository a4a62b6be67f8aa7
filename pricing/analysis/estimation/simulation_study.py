"""Reneby's (1998) simulation study: how well the estimators recover a known firm."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.analysis.estimation import estimators
from pricing.analysis.estimation.estimators import STEP, Sample
from pricing.analysis.estimation.firm import Z95
from pricing.errors import InputError
from pricing.models import Reneby
from pricing.quantities import Array, Quantity, Unit
from pricing.securities import Bond

DAYS = Quantity(
    name="days", label="Days", unit=Unit.NUMBER, at_least=30, at_most=1000, whole=True, help="Prices in each history."
)
PATHS = Quantity(
    name="paths", label="Paths", unit=Unit.NUMBER, at_least=20, at_most=5000, whole=True, help="Simulated histories."
)

_STEP = 1 / 250
_BATCH = 5000  # path-days at a time, which keeps the arrays in the processor's cache

# The thesis states a recovery of 40%, but its simulations match 35%.
_BASE = Reneby(
    assets=1538, debt=1000, asset_vol=0.2, rate=0.09, payout=0.035, debt_growth=0.05, recovery=0.35,
    equity_recovery=0.05, tax=0.2, risk_price=0.15,
)  # fmt: skip
SCENARIOS = {
    "Base case": _BASE,
    "High leverage": replace(_BASE, assets=1176),
    "High asset risk": replace(_BASE, asset_vol=0.3),
    "High leverage and asset risk": replace(_BASE, assets=1176, asset_vol=0.3),
    "Lower, endogenous barrier": replace(_BASE, barrier=579.43, recovery=0.202801),
}
"""The firms of Exhibits 11 to 15."""
BONDS = {
    f"{years}-year {rank} bond": Bond(years, 0.12, 2, recovery)
    for rank, recovery in (("junior", 0.31), ("senior", 0.58))
    for years in (3, 30)
}
QUANTITIES = ("Asset volatility", "Assets", *BONDS)
METHODS = ("Likelihood", "Volatility restriction", "Ignoring growth")


class Study(NamedTuple):
    summary: pd.DataFrame
    """A row for each method and quantity: truth, mean, std, mean standard error, 95% coverage, and solved."""
    estimates: dict[str, Array]
    """For each method, a row a quantity and a column a path."""


def simulate(firm: Reneby, times: Array, paths: int, random: np.random.Generator) -> tuple[Array, Array]:
    """Equity on each path, and debt, at rising `times` that end at 0.

    Real-world asset returns are laid backwards from today's assets. A path that touches the barrier is drawn again.
    """
    steps, kept = np.diff(times), np.empty((0, times.size))
    drift = firm.drift + firm.risk_price * firm.asset_vol
    for _ in range(200):
        moves = drift * steps + firm.asset_vol * np.sqrt(steps) * random.standard_normal((paths, steps.size))
        x = firm.distance - np.concatenate([np.cumsum(moves[:, ::-1], axis=1)[:, ::-1], np.zeros((paths, 1))], axis=1)
        if len(kept := np.concatenate([kept, x[(x > 0).all(axis=1)]])) >= paths:
            return firm._equity_at(kept[:paths], times)[0], firm.debt * np.exp(firm.debt_growth * times)
    raise InputError("The firm is so close to its barrier that almost no simulated history survives.", field="assets")


def _figures(firm: Reneby, equity_per_debt: float, vol: Array) -> Array:
    """A row for each of QUANTITIES, for the firms with this equity and these volatilities."""
    implied, drift = firm.behind(equity_per_debt, vol), np.subtract(*firm.carry()) - vol**2 / 2
    prices = [
        bond.near_barrier(implied.log_assets - implied.log_barrier, drift, vol, firm.rate) for bond in BONDS.values()
    ]
    return np.array([vol, firm.debt * np.exp(implied.log_assets), *prices])


def run_study(
    firm: Reneby,
    days: float = 250,
    paths: float = 1000,
    seed: int = 0,
    progress: Callable[[float, str], None] = lambda done, step: None,
) -> Study:
    """Estimate the firm from each simulated history. The same seed gives the same study."""
    days, paths = int(DAYS.check(days)), int(PATHS.check(paths))
    times = _STEP * np.arange(1 - days, 1, dtype=np.float64)
    equity, debt = simulate(firm, times, paths, np.random.default_rng(seed))
    models = dict(zip(METHODS, (firm, firm, replace(firm, debt_growth=0)), strict=True))
    found: dict[str, list[tuple[Array, Array]]] = {method: [] for method in METHODS}
    for first in range(0, paths, batch := max(_BATCH // days, 1)):
        progress(first / paths, f"Estimating path {first + 1:,} of {paths:,}")
        for method, model in models.items():
            sample = Sample(model, equity[first : first + batch], debt, np.diff(times), np.ones(days - 1, dtype=bool))
            if method == METHODS[1]:
                found[method].append(estimators.volatility_restriction(sample))
            else:
                best = estimators.maximum_likelihood(sample)
                found[method].append((best.vol, np.sqrt(best.covariance[:, 0, 0])))

    ratio = firm.equity() / firm.debt
    truth, rows, estimates = _figures(firm, ratio, np.array([firm.asset_vol]))[:, 0], [], {}
    for method, model in models.items():
        vol, error = np.concatenate(found[method], axis=1)
        vol, error = vol[solved := np.isfinite(vol + error)], error[solved]
        estimates[method] = values = _figures(model, ratio, vol)
        errors = (
            np.abs(_figures(model, ratio, vol * (1 + STEP)) - _figures(model, ratio, vol * (1 - STEP)))
            / (2 * STEP * vol)
            * error
        )
        for name, true, value, spread in zip(QUANTITIES, truth, values, errors, strict=True):
            covered = np.abs(value - true) <= Z95 * spread
            rows.append(
                (method, name, true, value.mean(), value.std(ddof=1), np.nanmean(spread), covered.mean(), solved.mean())
            )
    columns = ["method", "quantity", "truth", "mean", "std", "standard_error", "coverage", "solved"]
    return Study(pd.DataFrame(rows, columns=columns), estimates)
