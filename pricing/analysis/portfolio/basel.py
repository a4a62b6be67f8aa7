"""Basel's internal-ratings formulas for corporate exposures, and Vasicek's large pool behind them."""

import numpy as np

from pricing.numerics.special import ndtr, ndtri
from pricing.quantities import Array

CAPITAL_RATIO = 0.08
_CONFIDENCE = 0.999
_LEAST_PROBABILITY = 0.0005  # without a floor the maturity adjustment divides by zero for a safe enough name


def asset_correlation(probability: Array) -> Array:
    """Give the correlation that falls from 24% to 12% as the one-year default probability rises."""
    return 0.24 - 0.12 * np.expm1(-50 * probability) / np.expm1(-50)


def stressed_probability(probability: Array, correlation: Array, confidence: float) -> Array:
    """Give the default probability when the common factor is at its quantile."""
    return ndtr((ndtri(probability) + np.sqrt(correlation) * ndtri(confidence)) / np.sqrt(1 - correlation))


def risk_weights(probability: Array, loss_given_default: Array, maturity: Array) -> Array:
    """Give each name's risk weight, with no scaling by 1.06."""
    floored = np.maximum(probability, _LEAST_PROBABILITY)
    unexpected = stressed_probability(floored, asset_correlation(floored), _CONFIDENCE) - floored
    slope = (0.11852 - 0.05478 * np.log(floored)) ** 2
    maturity_adjustment = (1 + (maturity - 2.5) * slope) / (1 - 1.5 * slope)
    return loss_given_default * unexpected * maturity_adjustment / CAPITAL_RATIO
