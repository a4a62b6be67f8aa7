"""The papers' figures beside ours. The methods page and the tests run the same suites."""

from pricing.analysis.validation import barone, others, reneby

SUITES = [*barone.SUITES, *reneby.SUITES, *others.SUITES]
