"""A hazard curve after a shock."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy

from pricing.analysis.assessment.evidence import HEADLINE_HORIZON
from pricing.errors import InputError
from pricing.market.cds import HazardCurve
from pricing.market.settings import Shock
from pricing.quantities import Array, Unit

_HIGHEST_RECOVERY = 0.99
_LEAST_HAZARD = 1e-12  # so that a curve with no hazard can still be scaled
_LOG_REACH = 40.0


def five_year_spread(curve: HazardCurve) -> float:
    """The par spread at the headline's horizon."""
    return float(curve.cds_spread(HEADLINE_HORIZON))


def shocked_curve(curve: HazardCurve, factor: float, shock: Shock) -> HazardCurve:
    """The curve after three steps, in this order.

    1. Rates shift, and every hazard is scaled so that the five-year spread is `factor` times today's.
    2. The recovery moves, with the default probabilities held.
    3. One amount is added to every hazard, so that the five-year spread moves by `shock.spread`.
    """
    target = factor * five_year_spread(curve)
    if shock.rate:
        rates = curve.curve
        curve = replace(curve, curve=rates.through(HEADLINE_HORIZON, float(rates.rate(HEADLINE_HORIZON)) + shock.rate))
    if factor != 1 or shock.rate:
        curve = _scaled_to(curve, target)
    if shock.recovery:
        curve = replace(curve, recovery=min(max(curve.recovery + shock.recovery, 0.0), _HIGHEST_RECOVERY))
    if shock.spread:
        curve = _shifted_to(curve, five_year_spread(curve) + shock.spread)
    return curve


def _scaled_to(curve: HazardCurve, spread: float) -> HazardCurve:
    hazards = np.maximum(curve.hazards, _LEAST_HAZARD)
    return _solved(curve, spread, lambda log_scale: hazards * np.exp(log_scale), -_LOG_REACH, _LOG_REACH)


def _shifted_to(curve: HazardCurve, spread: float) -> HazardCurve:
    if spread <= 0:
        raise InputError(
            f"The spread shock would take the 5-year spread to {Unit.BP.show(spread)}. It must stay above zero.",
            field="spread",
        )
    hazards = np.array(curve.hazards)
    return _solved(curve, spread, lambda shift: np.maximum(hazards + shift, 0), -hazards.max(), 1e4)


def _solved(
    curve: HazardCurve, spread: float, hazards: Callable[[float], Array], low: float, high: float
) -> HazardCurve:
    """The curve whose hazards, a rising function of one number from `low` to `high`, give this five-year spread.

    A spread beyond what certain default would pay gets the curve at `high`.
    """

    def curve_at(position: float) -> HazardCurve:
        return replace(curve, hazards=tuple(np.minimum(hazards(position), 1e4).tolist()))

    def miss(position: float) -> float:
        return five_year_spread(curve_at(position)) - spread

    if miss(low) >= 0:
        return curve_at(low)
    if miss(high) <= 0:
        return curve_at(high)
    return curve_at(scipy.optimize.brentq(miss, low, high, xtol=1e-12))
