"""The units that Excel's number formats show. A stored 0.0141 may be shown as 1.41%, and a typed one is not."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from pricing.readers.sheets import Sheet

_BUILT_IN = {"9": "0%", "10": "0.00%"}
_LITERAL = re.compile(r'"[^"]*"|\\.')
_CELL_TAG = re.compile(rb"<(?:\w+:)?c ([^>]*)>")
_STYLE = re.compile(rb'\bs="(\d+)"')
_REFERENCE = re.compile(rb'\br="([A-Z]+)(\d+)"')


class Shown(NamedTuple):
    """How a format shows a number: times `factor`, and followed by `suffix`."""

    factor: float
    suffix: str


class Formatted(NamedTuple):
    """A cell whose format shows a unit. Rows and columns count from 0."""

    sheet: str
    row: int
    column: int
    shown: Shown


def shown_by(number_format: str) -> Shown | None:
    """The unit that a format shows, or None if it shows the number as it is stored."""
    positive = number_format.split(";")[0]
    literals = "".join(_LITERAL.findall(positive)).replace("\\", "").lower()
    symbols = re.sub(r"\[[^\]]*\]|[_*].", "", _LITERAL.sub("", positive))
    if "%" in symbols:
        return Shown(100, "%")
    if "%" in literals:
        return Shown(1, "%")
    if re.search(r"\bbps?\b", literals):
        return Shown(1, "bp")
    if re.search(r"[0#],+(?![0#,])", symbols):  # shown in thousands or millions, whatever the header then says
        return Shown(1e-3, "k")
    return None


def column_number(letters: bytes) -> int:
    """A column's number from its letters, with A as 1."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _units_by_style(styles: ElementTree.Element) -> dict[int, Shown]:
    formats = _BUILT_IN | {
        entry.get("numFmtId", ""): entry.get("formatCode", "") for entry in styles.findall("{*}numFmts/{*}numFmt")
    }
    units = {}
    for index, style in enumerate(styles.findall("{*}cellXfs/{*}xf")):
        shown = shown_by(formats.get(style.get("numFmtId", ""), ""))
        if shown:
            units[index] = shown
    return units


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    paths = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).findall("{*}sheets/{*}sheet"):
        relation = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        paths[sheet.get("name", "")] = posixpath.normpath(posixpath.join("/xl", targets[relation])).lstrip("/")
    return paths


def in_xlsx(data: bytes) -> Iterator[Formatted]:
    """The cells of an xlsx file that show a unit. The sheets are scanned only if some style does."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/styles.xml" not in archive.namelist():
            return
        units = _units_by_style(ElementTree.fromstring(archive.read("xl/styles.xml")))
        if not units:
            return
        for name, path in _sheet_paths(archive).items():
            for tag in _CELL_TAG.finditer(archive.read(path)):
                style = _STYLE.search(tag[1])
                shown = units.get(int(style[1])) if style else None
                reference = _REFERENCE.search(tag[1]) if shown else None
                if shown and reference:
                    yield Formatted(name, int(reference[2]) - 1, column_number(reference[1]) - 1, shown)


def in_xls(data: bytes) -> Iterator[Formatted]:
    """The cells of an old xls file that show a unit."""
    import xlrd  # only old files need it

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    formats = {key: entry.format_str or "" for key, entry in book.format_map.items()}
    units = [shown_by(formats.get(style.format_key, "")) for style in book.xf_list]
    if not any(units):
        return
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column in range(sheet.row_len(row)):
                shown = units[sheet.cell_xf_index(row, column)]
                if shown:
                    yield Formatted(sheet.name, row, column, shown)


def show_units(sheets: list[Sheet], formatted: Iterable[Formatted]) -> None:
    """Replace each of these cells' numbers by its text with the unit, at full precision."""
    rows_of = {sheet.name: sheet.rows for sheet in sheets}
    for name, row, column, shown in formatted:
        rows = rows_of.get(name, [])
        if row >= len(rows) or column >= len(rows[row]):
            continue
        cells = rows[row]
        if isinstance(cells, list) and type(cells[column]) in (int, float):
            cells[column] = f"{cells[column] * shown.factor:.15g}{shown.suffix}"
