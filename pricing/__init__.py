"""Firmlens's finance, with no dashboard attached: cases, models, fits and readers."""

from pricing.analysis.assessment import assess
from pricing.analysis.calibration import Fit, calibrate
from pricing.analysis.estimation import estimate
from pricing.analysis.portfolio import portfolio_loss
from pricing.analysis.stress import stress
from pricing.errors import InputError
from pricing.market import Case
from pricing.readers import read_quotes

__all__ = ["Case", "Fit", "InputError", "assess", "calibrate", "estimate", "portfolio_loss", "read_quotes", "stress"]
