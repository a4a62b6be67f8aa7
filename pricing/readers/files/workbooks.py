"""Excel workbooks: their cells, each with the unit that its format shows."""

import io
import re
import zipfile

from python_calamine import CalamineWorkbook

from pricing.errors import InputError
from pricing.readers.files import cell_formats
from pricing.readers.limits import Limits
from pricing.readers.sheets import Sheet

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_NOT_A_WORKBOOK = "The file is not a workbook that can be opened. Save it again as xlsx or CSV, with no password."


def is_workbook(data: bytes) -> bool:
    """Whether a file begins as an xlsx or an xls does."""
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(data: bytes, limits: Limits) -> list[Sheet]:
    """Every sheet. A number that is shown with a unit, such as 1.41%, becomes that text."""
    try:
        if data.startswith(_ZIP):
            _check_packed(data, limits)
        sheets = _stored_cells(data, limits)
        formatted = cell_formats.in_xlsx(data) if data.startswith(_ZIP) else cell_formats.in_xls(data)
        cell_formats.show_units(sheets, formatted)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # damage can surface as any error, even a panic in the reader's Rust
        raise InputError(_NOT_A_WORKBOOK) from None
    return sheets


def _stored_cells(data: bytes, limits: Limits) -> list[Sheet]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    rows_so_far = 0
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        rows_so_far += last_row
        limits.check_shape(rows_so_far, last_column + 1)
        sheets.append(Sheet(name, list(sheet.to_python(skip_empty_area=False))))
    return sheets


def _check_packed(data: bytes, limits: Limits) -> None:
    """A small workbook can unpack to gigabytes, or name one far cell, which makes the reader lay out all between."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
        if size > limits.unpacked_megabytes * 1e6:
            raise InputError(f"It unpacks to {size / 1e6:,.0f} MB, and the limit is {limits.unpacked_megabytes:,} MB.")
        for entry in archive.infolist():
            content = archive.read(entry)  # also proves the stated size
            if "sheet" in entry.filename:
                limits.check_shape(*_extent(content))


def _extent(sheet_xml: bytes) -> tuple[int, int]:
    """The rows and columns that a sheet's cell references reach."""
    far_columns = set(re.findall(rb'r="([A-Z]{2,3})\d', sheet_xml))
    columns = max(map(cell_formats.column_number, far_columns), default=26)
    last_reference = sheet_xml.rfind(b' r="')
    last_row = re.match(rb' r="[A-Z]*(\d{1,9})', sheet_xml[last_reference : last_reference + 20])
    return int(last_row[1]) if last_row else 0, columns
