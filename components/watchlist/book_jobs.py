"""The background jobs of a book: the check on its tail, and its report."""

from dataclasses import replace
from typing import Any

from dash import dcc

from components.shell import session
from components.shell.jobs import Job, Progress, Subject
from components.watchlist import book_report
from components.watchlist.book_charts import Tail
from components.watchlist.book_report import BookReport
from components.watchlist.listing import Choices, Listing
from components.watchlist.source import FIRMS, PRICES, Received, Source
from firmlens.library import letterhead_if_any
from pricing.analysis.book import Book

Files = tuple[Received, Received]

# A request holds the user's choices and the key of the book, so the files need no fingerprint.
_FILES = Subject((FIRMS.kept, PRICES.kept), read=lambda *files: files, fingerprint=lambda _: "")


def _listing_and_choices(files: Files, request: dict[str, Any]) -> tuple[Listing, Choices]:
    choices = Choices.from_dict(request["choices"])
    return Source.read(*files, request["overrides"]).listing(choices), choices


def _check_the_tail(files: Files, request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    progress(0.3, "Checking the tail with Student's t")
    listing, choices = _listing_and_choices(files, request)
    return book_report.students_t(listing.book(choices))._asdict()


def _set_report(files: Files, request: dict[str, Any], progress: Progress) -> dict[str, Any]:
    progress(0.2, "Working out the book's losses")
    listing, choices = _listing_and_choices(files, request)
    report = BookReport.of(replace(listing, title=request["title"].strip() or listing.title), choices)
    progress(0.7, "Laying out the pages")
    suffix = request["suffix"]
    content = report.pdf(letterhead_if_any()) if suffix == ".pdf" else report.workbook()
    return dcc.send_bytes(content, f"{session.file_name(report.listing.title)}-{report.book.date}{suffix}")


TAIL = Job("book-tail", _check_the_tail, _FILES)
REPORT = Job("book-report", _set_report, _FILES)
REPORT.hand_over_files()


def students_t(
    book: Book, request: dict[str, Any], last_request: dict[str, Any] | None, last_result: dict[str, Any] | None
) -> Tail | None:
    """Return the check on this book's tail if it is known. Otherwise start it, unless it has been asked for."""
    if book.positions is None:
        return None
    key = book.positions.fingerprint()
    if last_result and last_result["request"]["key"] == key and "value" in last_result:
        return Tail(**last_result["value"])
    if not last_request or last_request["key"] != key:
        TAIL.start(key=key, **request)
    return None
