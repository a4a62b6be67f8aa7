"""From a file's bytes to sheets of raw cells, within limits."""

import gzip
import io
import zlib

from pricing.errors import InputError
from pricing.readers.files import companyfacts, sec_workbook, text, workbooks
from pricing.readers.limits import Limits
from pricing.readers.sheets import Book

_MARKUP = ("<!doctype", "<html", "<?xml", "<table")
_GZIP = b"\x1f\x8b"


def _unpacked(data: bytes, limits: Limits) -> bytes:
    """Unpack a gzip file, but no further than a plain file may be long."""
    most_bytes = limits.megabytes * 1_000_000
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            unpacked = file.read(most_bytes + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("The file is compressed, but damaged or cut short.") from None
    if len(unpacked) > most_bytes:
        raise InputError(f"It unpacks to more than the limit of {limits.megabytes:,} MB.")
    return unpacked


def open_book(data: bytes, limits: Limits, encoding: str | None = None) -> Book:
    """The file's sheets. Its content decides how it is opened, whatever its name says."""
    limits.check_size(len(data))
    if data.startswith(_GZIP):
        data = _unpacked(data, limits)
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
