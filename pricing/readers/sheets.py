"""From a file's bytes to sheets of raw cells, within limits."""

import codecs
import csv
import io
import re
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from python_calamine import CalamineWorkbook

from pricing.errors import InputError

Row = Sequence[Any]

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SAMPLE_LINES = 50
_MOST_COLUMNS = 5000
_NOT_A_WORKBOOK = "The file is not a workbook that can be opened. Save it again as xlsx or CSV, with no password."


class Limits(NamedTuple):
    megabytes: int
    rows: int

    @property
    def unpacked_megabytes(self) -> int:
        return 8 * self.megabytes

    @property
    def cells(self) -> int:
        return 40 * self.rows

    def check_size(self, size: int) -> None:
        if size > self.megabytes * 1e6:
            raise InputError(f"It is {size / 1e6:,.0f} MB, and the limit is {self.megabytes:,} MB.")

    def check_shape(self, rows: int, columns: int = 1) -> None:
        if rows > self.rows + 100:  # headers and titles are not counted
            raise InputError(f"It has {rows:,} rows, and the limit is {self.rows:,}.")
        if columns > _MOST_COLUMNS or rows * columns > self.cells:
            raise InputError(
                f"It spans {rows:,} rows by {columns:,} columns. The limits are {_MOST_COLUMNS:,} columns and "
                f"{self.cells:,} cells."
            )


BROWSER_LIMITS, LIMITS = Limits(25, 500_000), Limits(250, 5_000_000)


class Sheet(NamedTuple):
    """Cells as the file holds them. Row 0 is the file's first row, so that messages can point at it."""

    name: str
    rows: list[Row]
    delimiter: str = ""


def read_sheets(data: bytes, notes: list[str], limits: Limits, encoding: str | None = None) -> list[Sheet]:
    """The file's sheets. Its content decides how it is read, whatever its name says."""
    limits.check_size(len(data))
    if data.startswith((_ZIP, _OLD_EXCEL)):
        return _workbook(data, limits)
    text = _decode(data, notes, encoding)
    if not text or text.isspace():
        raise InputError("The file is empty.")
    if text[:200].lstrip().lower().startswith(("<!doctype", "<html", "<?xml", "<table")):
        raise InputError("The file is a web page or XML, whatever its name. Open it and save it as xlsx or CSV.")
    limits.check_shape(max(text.count("\n"), text.count("\r")))
    if not text.isascii():
        text = _plain(text)
    delimiter = text[4] if re.match(r"(?i)sep=[;,|\t]", text) else _delimiter(text)
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), encoding="utf-8", newline=None)
    del text
    try:
        rows: list[Row] = list(map(tuple, csv.reader(lines, delimiter=delimiter, skipinitialspace=True)))
    except csv.Error as error:
        raise InputError(f"The file is not valid CSV: {error}. A quotation mark may be left open.") from None
    limits.check_shape(len(rows), max(map(len, rows)))
    return [Sheet("", rows, delimiter)]


def _plain(text: str) -> str:
    """With ordinary spaces, and no full-width forms. Folding any more would read the footnoted 150¹ as 1501."""
    text = re.sub("[\u00a0\u2000-\u200a\u202f\u205f\u3000]", " ", unicodedata.normalize("NFC", text))
    return re.sub("[\uff01-\uffee]+", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)


def _workbook(data: bytes, limits: Limits) -> list[Sheet]:
    try:
        if data.startswith(_ZIP):
            _check_packed(data, limits)
        book, sheets, total = CalamineWorkbook.from_filelike(io.BytesIO(data)), [], 0
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            limits.check_shape(total := total + (sheet.end or (0, 0))[0], (sheet.end or (0, 0))[1] + 1)
            sheets.append(Sheet(name, list(sheet.to_python(skip_empty_area=False))))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # damage can surface as any error, even a panic in the reader's Rust
        raise InputError(_NOT_A_WORKBOOK) from None
    return sheets


def _check_packed(data: bytes, limits: Limits) -> None:
    """A small workbook can unpack to gigabytes, or name one far cell, which makes the reader lay out all between."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (size := sum(entry.file_size for entry in archive.infolist())) > limits.unpacked_megabytes * 1e6:
            raise InputError(f"It unpacks to {size / 1e6:,.0f} MB, and the limit is {limits.unpacked_megabytes:,} MB.")
        for entry in archive.infolist():
            content = archive.read(entry)  # also proves the stated size
            if "sheet" in entry.filename:
                letters = max(re.findall(rb'r="([A-Z]{2,3})\d', content), key=lambda at: (len(at), at), default=b"Z")
                last = content.rfind(b' r="')
                found = re.match(rb' r="[A-Z]*(\d{1,9})', content[last : last + 20])
                width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
                limits.check_shape(int(found[1]) if found else 0, width)


def _decode(data: bytes, notes: list[str], encoding: str | None) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", errors="replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    head = data[:400]
    for order, high, low in (("le", head[1::2], head[::2]), ("be", head[::2], head[1::2])):
        if high.count(0) > 0.8 * len(high) and 0 not in low:
            return data.decode(f"utf-16-{order}", errors="replace")
    if data.count(0) > len(data) / 100 or data.startswith((b"%PDF", b"\x1f\x8b")):
        raise InputError("The file is neither text nor a workbook. Use CSV or xlsx.")
    data = data.replace(b"\0", b"")
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff")
    except LookupError:
        raise InputError(f"There is no text encoding “{encoding}”.", field="encoding") from None
    except UnicodeError:
        text = data.decode(errors="replace").lstrip("\ufeff")
        if 10 * text.count("\ufffd") < len(text) - len(text.encode("ascii", "ignore")):
            notes.append("A few bytes are not UTF-8, and were replaced.")
            return text
        notes.append("The text is not UTF-8, so it was read as Windows-1252. If names look wrong, choose its encoding.")
        return data.decode("cp1252", errors="replace")


def _delimiter(text: str) -> str:
    """The separator that splits the most lines into the same number of cells. Commas lose a tie."""
    lines = [line for line in text[:100_000].splitlines() if line.strip()][:_SAMPLE_LINES]

    def agreement(delimiter: str) -> int:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1)
        return max(widths.values(), default=0)

    return max("\t;|,", key=agreement)
