"""From a file's bytes to sheets of raw cells."""

import codecs
import csv
import io
import unicodedata
from collections import Counter
from typing import Any, NamedTuple

from python_calamine import CalamineError, CalamineWorkbook

from pricing.errors import InputError

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SAMPLE_LINES = 50


class Sheet(NamedTuple):
    """Cells as the file holds them. Row 0 is the file's first row, so that messages can point at it."""

    name: str
    rows: list[list[Any]]


def read_sheets(data: bytes, notes: list[str]) -> list[Sheet]:
    """The file's sheets. Its content decides how it is read, whatever its name says."""
    if data.startswith(_WORKBOOK_MARKS):
        try:
            book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            return [
                Sheet(name, book.get_sheet_by_name(name).to_python(skip_empty_area=False)) for name in book.sheet_names
            ]
        except CalamineError:
            raise InputError("The file is not a workbook that can be opened. Save it again as xlsx or CSV.") from None
    text = unicodedata.normalize("NFKC", _decode(data, notes))  # full-width digits and no-break spaces become plain
    if not text.strip():
        raise InputError("The file is empty.")
    try:
        return [
            Sheet(
                "", list(csv.reader(io.StringIO(text, newline=None), delimiter=_delimiter(text), skipinitialspace=True))
            )
        ]
    except csv.Error as error:
        raise InputError(f"The file is not valid CSV: {error}.") from None


def _decode(data: bytes, notes: list[str]) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    if b"\0" in data or data.startswith(b"%PDF"):
        raise InputError("The file is neither text nor a workbook. Use CSV or xlsx.")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        notes.append("The text is not UTF-8, so it was read as Windows-1252.")
        return data.decode("cp1252", errors="replace")


def _delimiter(text: str) -> str:
    """The separator that splits the most lines into the same number of cells. Commas lose a tie."""
    lines = [line for line in text[:100_000].splitlines() if line.strip()][:_SAMPLE_LINES]

    def agreement(delimiter: str) -> int:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1)
        return max(widths.values(), default=0)

    return max("\t;|,", key=agreement)
