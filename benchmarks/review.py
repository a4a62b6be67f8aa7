"""The committee's review."""

from collections.abc import Iterator
from functools import cache, partial

from benchmarks.row import Row
from components.kit.printing.pdf import Document
from components.report.content import report
from pricing import Case
from pricing.analysis.review.comparison import compared


def rows() -> Iterator[Row]:
    """List the comparison of every model, and the PDF that is made from it."""
    gm = Case.example("gm-2011-04-18")

    @cache
    def fitted_gm() -> Case:
        """Fit the case during the warm-up, so that the PDF is timed alone."""
        return compared(gm)

    def write_pdf() -> bytes:
        return Document(report(fitted_gm()).paper).pdf()

    yield Row("Fit every model to GM, on one core", partial(compared, gm), target=15.0, repeats=3)
    yield Row("The PDF, from a fitted case", write_pdf, target=5.0, repeats=3)
