"""The report as a PDF, set by Typst. The template, report.typ, is given everything it shows as JSON."""

import json
import tempfile
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib as mpl
import typst

from components.kit.items import Chart, Headline, Item, Table, paired
from components.report.content import Report, Section
from components.report.drawing import svg
from pricing.quantities import spoken_date

_FULL_CHART_SIZE = (6.85, 2.3)  # width and height in inches
_HALF_CHART_SIZE = (3.33, 2.15)
_MOST_ROWS = 60
_HALF_TABLE_COLUMNS = 4  # a table with more columns or rows than these takes the page's whole width
_HALF_TABLE_ROWS = 16
_HALF_TABLE_LETTERS = 72
_WIDEST_COLUMN = 55  # letters; a longer cell wraps
_COLUMN_PADDING = 3  # letters
_PREVIEW_PIXELS_PER_INCH = 80


class Document:
    """A report with its charts drawn, ready to be set as a PDF or as pictures of its pages."""

    def __init__(self, report: Report) -> None:
        case = report.review.case
        report_json = {
            "issuer": case.issuer,
            "date": spoken_date(case.date),
            "source": case.provenance(),
            "stamp": report.stamp,
            **asdict(report.summary),
            "front": [_row_json([item]) for item in report.front],
            "sections": [_section_json(section) for section in report.sections],
        }
        self._inputs = {"report": json.dumps(report_json)}

    def pdf(self) -> bytes:
        """Set the report as a PDF file."""
        return self._compile()

    def pages(self) -> list[bytes]:
        """Set the report as one PNG picture a page."""
        pictures = self._compile(format="png", ppi=_PREVIEW_PIXELS_PER_INCH)
        return pictures if isinstance(pictures, list) else [pictures]

    def _compile(self, **options: Any) -> Any:
        """Run Typst in an empty folder, with matplotlib's fonts.

        The system's fonts are searched only for letters that DejaVu Sans lacks, such as Chinese.
        """
        template = (files("components.report") / "report.typ").read_bytes()
        fonts = Path(mpl.get_data_path(), "fonts", "ttf")
        with tempfile.TemporaryDirectory() as empty_folder:
            options |= {"root": empty_folder, "font_paths": [str(fonts)], "sys_inputs": self._inputs}
            return typst.compile(template, **options)


def _section_json(section: Section) -> dict[str, Any]:
    rows = paired(section.items, _needs_full_width)
    return {"title": section.title, "rows": [_row_json(row) for row in rows]}


def _needs_full_width(item: Item) -> bool:
    if isinstance(item, Table):
        is_wide = len(item.header) > _HALF_TABLE_COLUMNS or sum(_table_json(item)["widths"]) > _HALF_TABLE_LETTERS
        return is_wide or len(item.rows) > _HALF_TABLE_ROWS
    return isinstance(item, Headline)


def _row_json(row: list[Item]) -> list[dict[str, Any]]:
    chart_size = _FULL_CHART_SIZE if len(row) == 1 else _HALF_CHART_SIZE
    return [_item_json(item, chart_size) for item in row]


def _item_json(item: Item, chart_size: tuple[float, float]) -> dict[str, Any]:
    if isinstance(item, Chart):
        return {"kind": "chart", "title": item.title, "svg": svg(item.figure, *chart_size)}
    if isinstance(item, Table):
        return _table_json(item)
    if isinstance(item, Headline):
        return {"kind": "headline", "figures": item.figures}
    return {"kind": "text", "title": item.title, "lines": item.lines}


def _table_json(table: Table) -> dict[str, Any]:
    """Give a table's first rows as text, with each column's share of the width."""
    rows = [[str(cell) for cell in row] for row in table.rows[:_MOST_ROWS]]
    note = table.note
    if len(table.rows) > _MOST_ROWS:
        note += f" These are the first {_MOST_ROWS} of {len(table.rows):,} rows; the workbook has all."
    widths = []
    for column, heading in enumerate(table.header):
        widths.append(_column_width(heading, [row[column] for row in rows]))
    return {
        "kind": "table",
        "title": table.title,
        "header": table.header,
        "rows": rows,
        "note": note.strip(),
        "text_columns": table.text_columns,
        "widths": widths,
    }


def _column_width(heading: str, cells: list[str]) -> int:
    """Count the letters that a column needs. Its heading may wrap between words."""
    unbroken_texts = [*heading.split(), *cells]
    longest = max((len(text) for text in unbroken_texts), default=0)
    return _COLUMN_PADDING + min(longest, _WIDEST_COLUMN)
