"""The background jobs that set the report: one for the preview's pages, and one for a file to download."""

import base64
from typing import TYPE_CHECKING, Any

from dash import dcc, html
from dash.development.base_component import Component

from components.kit import item_cards
from components.report import front_page
from components.report.content import report
from components.report.workbook import workbook
from components.review.review import Review
from components.shell import session
from components.shell.jobs import Job, Progress
from firmlens.library import letterhead_if_any
from pricing import Case
from pricing.analysis.assessment.summary import summarise
from pricing.analysis.review.comparison import compared

if TYPE_CHECKING:
    from components.kit.printing.pdf import Document


def document(case: Case) -> "Document":
    """Set the report of a case that has been `compared`, under the organisation's letterhead."""
    from components.kit.printing.pdf import Document  # matplotlib is slow to import, and only a report needs it

    return Document(report(case).paper, letterhead_if_any())


def _set_report(case: Case, request: dict[str, Any], progress: Progress) -> Any:
    """Make what the request asks for, in base64: the "pages" as pictures, or a "pdf" or "xlsx" file."""
    case = compared(case.replace(review=request["review"]), progress)
    progress(0.5, "Laying out the pages")
    product = request["make"]
    if product == "pages":
        pictures = document(case).pages()
        return [base64.b64encode(picture).decode() for picture in pictures]
    filename = f"{session.file_stem(case)}.{product}"
    if product == "pdf":
        return dcc.send_bytes(document(case).pdf(), filename)
    return dcc.send_bytes(workbook(report(case, whole=True)), filename)


PAGES = Job("report-pages", _set_report)
FILE = Job("report-file", _set_report)
FILE.hand_over_files()


def current_pages(last_result: dict[str, Any] | None, case: Case, letterhead: str) -> dict[str, Any] | None:
    """Return the preview job's last result if it shows this case. Otherwise start the job, and return None."""
    # The job reads none of the last three. They are in the request so that a change to one makes it a new one.
    fit_settings = {key: fit.settings.to_dict() for key, fit in case.fits.items()}
    return PAGES.result_for(
        last_result,
        case,
        make="pages",
        review=case.review.to_dict(),
        whole=case.fingerprint(whole=True),
        fits=fit_settings,
        letterhead=letterhead,
    )


def page_images(pictures: list[str]) -> list[Component]:
    """Show the preview job's pictures."""
    return [
        html.Img(src=f"data:image/png;base64,{picture}", alt=f"Page {number}")
        for number, picture in enumerate(pictures, 1)
    ]


def first_page_meanwhile(case: Case) -> list[Component]:
    """Show what the first page says, while the pages are being set."""
    review = Review.of(case)
    finding = html.Div(html.H1(summarise(review.assessment, case).finding), className="verdict")
    return [finding, *item_cards.cards(front_page.items(review))]
