"""From a file's bytes to sheets of raw cells, within limits."""

from pricing.errors import InputError
from pricing.readers.files import companyfacts, sec_workbook, text, workbooks
from pricing.readers.limits import Limits
from pricing.readers.sheets import Book

_MARKUP = ("<!doctype", "<html", "<?xml", "<table")


def open_book(data: bytes, limits: Limits, encoding: str | None = None) -> Book:
    """The file's sheets. Its content decides how it is opened, whatever its name says."""
    limits.check_size(len(data))
    if workbooks.is_workbook(data):
        sheets = workbooks.read_sheets(data, limits)
        return sec_workbook.balance_sheet_of(sheets) or Book(sheets)

    content, notes = text.decode(data, encoding)
    opening = content[:2000].lstrip()
    if not content or content.isspace():
        raise InputError("The file is empty.")
    if opening.lower().startswith(_MARKUP):
        raise InputError("The file is a web page or XML, whatever its name. Open it and save it as xlsx or CSV.")
    if opening.startswith("{") and '"facts"' in content:
        return companyfacts.balance_sheets_of(content)
    return Book([text.read_sheet(content, limits)], notes)
