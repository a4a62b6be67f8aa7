"""Putting a report before the committee: the library gets a revision that keeps the very PDF."""

from concurrent.futures import ProcessPoolExecutor

from dash import set_props

from components.report import report_form, report_jobs
from components.report.report_form import Entries
from components.shell import library_access, session
from components.shell.session import Entry, Store
from firmlens.library import open_minutes
from firmlens.library.records import Revision
from pricing import Case, InputError
from pricing.analysis.review.comparison import is_current


def table(entry: Entry, entries: Entries) -> Revision:
    """Set the PDF on the server, save it with the case, and hand it to the user. Raises InputError if it cannot."""
    case = entry.whole_case()
    if report_form.exposure_error(entries):
        raise InputError(report_form.exposure_error(entries))
    if not is_current(case):
        raise InputError("The report is not ready yet. Wait for its pages to appear.")
    case = session.update(case, review=report_form.read(case, entries))
    pdf = _pdf_from_another_process(case)
    based_on = library_access.based_on(entry.origin)
    revision = open_minutes().table(case, pdf, author=library_access.author(), based_on=based_on)
    set_props(Store.ORIGIN, {"data": library_access.origin_of(revision)})
    session.download(pdf, session.tabled_file_name(case, revision.number))
    return revision


def _pdf_from_another_process(case: Case) -> bytes:
    """Keep Typst out of the web process. Its threads would not survive a fork, so every later job would hang."""
    with ProcessPoolExecutor(max_workers=1) as pool:
        return pool.submit(_pdf, case).result()


def _pdf(case: Case) -> bytes:
    return report_jobs.document(case).pdf()
