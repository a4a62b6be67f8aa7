"""Text files: their encoding, their separator and their rows."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from typing import NamedTuple

from pricing.errors import InputError
from pricing.readers.limits import Limits
from pricing.readers.sheets import Row, Sheet

_SAMPLE_LINES = 50
_NOT_TEXT = (b"%PDF", b"\x1f\x8b")
_BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


class Decoded(NamedTuple):
    """A file's text, and what was assumed of its encoding."""

    text: str
    notes: tuple[str, ...] = ()


def _wide_encoding(data: bytes) -> str | None:
    """UTF-32 or UTF-16, by a byte-order mark or by every other byte being zero."""
    for encoding, marks in _BYTE_ORDER_MARKS.items():
        if data.startswith(marks):
            return encoding
    even = data[:400:2]
    odd = data[1:400:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > 0.8 * len(high) and 0 not in low:
            return encoding
    return None


def decode(data: bytes, encoding: str | None) -> Decoded:
    """A file's text, in the encoding given or else the likeliest."""
    wide = _wide_encoding(data)
    if wide:
        return Decoded(data.decode(wide, errors="replace"))
    if data.count(0) > len(data) / 100 or data.startswith(_NOT_TEXT):
        raise InputError("The file is neither text nor a workbook. Use CSV or xlsx.")
    data = data.replace(b"\0", b"")
    try:
        return Decoded(data.decode(encoding or "utf-8").lstrip("\ufeff"))
    except LookupError:
        raise InputError(f"There is no text encoding “{encoding}”.", field="encoding") from None
    except UnicodeError:
        return _decoded_anyway(data)


def _decoded_anyway(data: bytes) -> Decoded:
    text = data.decode(errors="replace").lstrip("\ufeff")
    outside_ascii = len(text) - len(text.encode("ascii", "ignore"))
    if 10 * text.count("\ufffd") < outside_ascii:
        return Decoded(text, ("A few bytes are not UTF-8, and were replaced.",))
    note = "The text is not UTF-8, so it was read as Windows-1252. If names look wrong, choose its encoding."
    return Decoded(data.decode("cp1252", errors="replace"), (note,))


def read_sheet(text: str, limits: Limits) -> Sheet:
    """The rows of a text whose cells are parted by commas, semicolons, tabs or bars."""
    limits.check_shape(max(text.count("\n"), text.count("\r")))
    if not text.isascii():
        text = _plain(text)
    declares_separator = re.match(r"(?i)sep=[;,|\t]", text)
    delimiter = text[4] if declares_separator else _delimiter(text)
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), encoding="utf-8", newline=None)
    try:
        rows: list[Row] = list(map(tuple, csv.reader(lines, delimiter=delimiter, skipinitialspace=True)))
    except csv.Error as error:
        raise InputError(f"The file is not valid CSV: {error}. A quotation mark may be left open.") from None
    limits.check_shape(len(rows), max(map(len, rows)))
    return Sheet("", rows, delimiter)


def _plain(text: str) -> str:
    """With ordinary spaces, and no full-width forms. Folding any more would read the footnoted 150¹ as 1501."""
    text = re.sub("[\u00a0\u2000-\u200a\u202f\u205f\u3000]", " ", unicodedata.normalize("NFC", text))
    return re.sub("[\uff01-\uffee]+", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)


def _delimiter(text: str) -> str:
    """The separator that splits the most lines into the same number of cells. Commas lose a tie."""
    lines = [line for line in text[:100_000].splitlines() if line.strip()][:_SAMPLE_LINES]

    def agreement(delimiter: str) -> int:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1)
        return max(widths.values(), default=0)

    return max("\t;|,", key=agreement)
