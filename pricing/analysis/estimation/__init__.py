"""Estimating a firm from its share's past prices and its balance sheets."""

from pricing.analysis.estimation.firm import Estimate, estimate
from pricing.analysis.estimation.rolling import rolling_probability

__all__ = ["Estimate", "estimate", "rolling_probability"]
