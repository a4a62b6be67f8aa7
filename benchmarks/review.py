"""The committee's review."""

from collections.abc import Iterator
from functools import cache, partial

from benchmarks.row import Row
from components.report.content import report
from components.report.pdf import Document
from pricing import Case
from pricing.analysis.review.comparison import compared


def rows() -> Iterator[Row]:
    gm = Case.example("gm-2011-04-18")
    fitted = cache(lambda: compared(gm))
    yield Row("Fit every model to GM", partial(compared, gm), 15.0, 3)
    yield Row("The PDF, from a fitted case", lambda: Document(report(fitted())).pdf(), 5.0, 3)
