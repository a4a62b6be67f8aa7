"""The map from distance to bankruptcy, fitted again to a user's own panel."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from pricing.analysis.backtest.panel import Panel
from pricing.analysis.default_rates import LAST_FITTED_YEAR, US_BANKRUPTCIES, BankruptcyMap
from pricing.errors import InputError
from pricing.numerics.special import expit, log_expit
from pricing.quantities import Array

_FEWEST_FAILED_FIRMS = 10
_STANDARD_ERRORS = 1.96


@dataclass(frozen=True)
class Refit:
    """A map, and a table of its coefficients with their 95% intervals beside the standard map's."""

    map: BankruptcyMap
    coefficients: pd.DataFrame


def refit(panel: Panel) -> Refit:
    """Fit one logit over the horizons from one to five years, to the indebted rows. The panel needs their `distance`.

    Intervals allow for a firm's rows moving together. With outcomes for one year alone, the terms in the horizon
    keep their standard values.
    """
    features, failed, firms = _stacked(panel)
    if np.unique(firms[failed]).size < _FEWEST_FAILED_FIRMS:
        raise InputError(f"The map can be refitted only if at least {_FEWEST_FAILED_FIRMS} indebted firms fail.")
    standard = np.array([US_BANKRUPTCIES.a, US_BANKRUPTCIES.b, US_BANKRUPTCIES.c, US_BANKRUPTCIES.e])
    is_free = features.any(axis=0)
    features = features[:, is_free]
    signs = np.where(failed, 1, -1)

    def loss(coefficients: Array) -> tuple[float, Array]:
        log_odds = features @ coefficients
        return -log_expit(signs * log_odds).sum(), features.T @ (expit(log_odds) - failed)

    def curvature(coefficients: Array) -> Array:
        probabilities = expit(features @ coefficients)
        return (features.T * (probabilities * (1 - probabilities))) @ features

    best = scipy.optimize.minimize(loss, standard[is_free], jac=True, hess=curvature, method="trust-exact").x
    slopes = features * (expit(features @ best) - failed)[:, None]
    by_firm = np.array([np.bincount(firms, column) for column in slopes.T])
    inverse = np.linalg.pinv(curvature(best))

    values = standard.copy()
    values[is_free] = best
    margins = np.full(standard.size, np.nan)
    margins[is_free] = _STANDARD_ERRORS * np.sqrt(np.diag(inverse @ by_firm @ by_firm.T @ inverse))
    _, _, slope, flattening = values
    if min(slope, slope - flattening * np.log(LAST_FITTED_YEAR)) <= 0:
        raise InputError("In this panel firms nearer to default do not fail more often, so no map can be fitted.")
    table = {"coefficient": list("abce"), "value": values, "low": values - margins, "high": values + margins}
    return Refit(BankruptcyMap(*values.tolist()), pd.DataFrame(table | {"standard": standard}))


def _stacked(panel: Panel) -> tuple[Array, np.ndarray, np.ndarray]:
    """Give a row of features, an outcome and a firm for each indebted row and each horizon that it was followed for."""
    features = []
    failed = []
    firms = []
    for years in range(1, LAST_FITTED_YEAR + 1):
        outcomes = panel.outcomes(years)
        indebted = np.isfinite(outcomes.rows["distance"].to_numpy())
        root = np.sqrt(outcomes.rows["distance"].to_numpy()[indebted])
        ones = np.ones_like(root)
        features.append(np.column_stack([ones, np.log(years) * ones, -root, np.log(years) * root]))
        failed.append(outcomes.failed[indebted])
        firms.append(outcomes.rows["firm"].to_numpy()[indebted])
    return np.vstack(features), np.concatenate(failed), np.concatenate(firms)
