"""Merton's (1974) equations solved backwards, from the share to the firm.

Formulas use A for assets and P for the debt's face value discounted to today. Everything is a ratio, so the money
unit cannot matter: e is equity / P, and s and v are the deviations of the assets and of the equity, that is, their
volatilities times the root of the time until the debt is due.
"""

from typing import NamedTuple

import numpy as np
import scipy

from pricing.numerics import compiled, normal
from pricing.numerics.roots import newton
from pricing.numerics.special import log_ndtr, ndtr, ndtri
from pricing.quantities import Real

_BRACKET_MARGIN = 1e-9
_CERTAIN_D1 = 40  # N(d1) is 1 in double precision long before this


def solve_log_cover(e: Real, s: Real) -> Real:
    """Solve e = (A / P) N(d1) - N(d2) for ln(A / P).

    ln(equity) is concave in ln(assets), so the search is quick even for a nearly worthless share. Correcting each slope
    for the curvature makes it Halley's method. Its error is the cube of its last step over s^2, so it can stop early.

    This is most of an estimate's time, so it has a compiled twin. A firm that the twin cannot solve is refused here.
    """
    if compiled.kernels:
        equities, deviations = np.broadcast_arrays(np.asarray(e, dtype=float), np.asarray(s, dtype=float))
        log_covers = np.empty(equities.shape)
        compiled.kernels.cover(equities.ravel(), deviations.ravel(), log_covers)
        if np.isfinite(log_covers).all():
            return log_covers[()]

    def miss(log_cover: Real) -> tuple[Real, Real]:
        d1 = log_cover / s + s / 2
        delta = ndtr(d1)
        asset_leg = np.exp(log_cover) * delta
        equity = np.maximum(asset_leg - ndtr(d1 - s), 0)
        log_miss = np.log(equity / e)
        slope = asset_leg / equity
        curvature_over_slope = 1 + normal.density(d1) / (s * delta) - slope
        halley_slope = slope - log_miss * curvature_over_slope / 2
        return log_miss, np.maximum(halley_slope, slope / 2)

    # The assets are worth more than the equity, and less than the equity and riskless debt together.
    least = np.log(e)
    most = np.log1p(e)
    tolerance = np.clip(2e-6 * s, 1e-13, 2e-6)
    return newton(miss, least - _BRACKET_MARGIN, most + _BRACKET_MARGIN, most, tolerance)


def solve_assets(equity: Real, v: Real, riskless_debt: Real) -> tuple[Real, Real]:
    """Solve for the assets A and their deviation s, given the equity, its deviation v, and P.

    The equations for the equity and its volatility give s = v e / (e + N(d2)) and A / P = (e + N(d2)) / N(d1). That
    leaves one root in d2, where ln(A / P) = s (d2 + s / 2).
    """
    e = equity / riskless_debt

    def asset_leg_and_deviation(d2: Real) -> tuple[Real, Real]:
        asset_leg = e + ndtr(d2)  # A N(d1) / P
        return asset_leg, v * e / asset_leg

    def miss(d2: Real) -> tuple[Real, Real]:
        asset_leg, s = asset_leg_and_deviation(d2)
        d1 = d2 + s
        log_delta = log_ndtr(d1)
        log_delta_slope = np.exp(-d1 * d1 / 2 - log_delta) / np.sqrt(2 * np.pi)
        log_leg_slope = normal.density(d2) / asset_leg
        value = s * (d2 + s / 2) + log_delta - np.log(asset_leg)
        slope = s + log_delta_slope - log_leg_slope * (1 + s * (d1 + log_delta_slope))
        return value, slope

    # Riskless debt would give A / P = 1 + e and s = v e / (1 + e). No firm is safer, and the search starts there.
    safest = np.log1p(e) * (1 + e) / (v * e)
    start = safest - v * e / (1 + e) / 2
    low = ndtri(np.minimum(e / (1 + e), 0.5)) - v - 1
    d2 = newton(miss, low, safest + 1, start)

    asset_leg, s = asset_leg_and_deviation(d2)
    return riskless_debt * asset_leg / ndtr(d2 + s), s


class CapitalStructure(NamedTuple):
    """A firm's debt and risk, whatever its size."""

    log_debt_ratio: float
    """ln(P / A)."""
    asset_deviation: float


def solve_capital_structure(leverage: float, v: float) -> CapitalStructure:
    """Solve for the firm whose assets are `leverage` times its equity, and whose equity has the deviation v.

    The equation for the equity's volatility gives s = v / (leverage N(d1)). That leaves one root in d1, where
    equity / A = N(d1) - (P / A) N(d2) is 1 / leverage.
    """

    def structure_at(d1: float) -> CapitalStructure:
        s = v / (leverage * ndtr(d1))
        return CapitalStructure(log_debt_ratio=s * (s / 2 - d1), asset_deviation=s)

    def miss(d1: float) -> float:
        log_debt_ratio, s = structure_at(d1)
        return ndtr(d1) - np.exp(log_debt_ratio + log_ndtr(d1 - s)) - 1 / leverage

    low = ndtri(1 / leverage) - 1e-6  # N(d1) alone must exceed 1 / leverage
    high = _CERTAIN_D1 + v - 2 * leverage * np.log1p(-1 / leverage) / v
    return structure_at(scipy.optimize.brentq(miss, low, high, xtol=1e-14))
