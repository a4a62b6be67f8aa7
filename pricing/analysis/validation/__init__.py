"""The papers' figures beside ours. The methods page and the tests run the same suites."""

from pricing.analysis.validation import barone, market_models, others, reneby

SUITES = [*barone.SUITES, *reneby.SUITES, *others.SUITES, *market_models.SUITES]
