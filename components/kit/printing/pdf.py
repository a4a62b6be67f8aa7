"""A paper as a PDF, set by Typst. The template, paper.typ, is given everything it shows as JSON."""

import json
import tempfile
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib as mpl
import typst

from components.kit.items import Chart, Headline, Item, Table, Text, paired
from components.kit.printing.drawing import svg
from components.kit.printing.paper import Paper, Section
from firmlens.library.records import Letterhead

_FULL_CHART_SIZE = (6.85, 2.3)  # width and height in inches
_HALF_CHART_SIZE = (3.33, 2.15)
_MOST_WHOLE_ROWS = 14  # a longer table gives way to its summary
_MOST_ROWS = 30  # of a table that has no summary
_HALF_TABLE_COLUMNS = 4  # a table with more columns or rows than these takes the page's whole width
_HALF_TABLE_ROWS = 16
_HALF_TABLE_LETTERS = 64
_HALF_TEXT_LETTERS = 700
_WIDEST_COLUMN = 55  # letters; a longer cell wraps
_MANY_COLUMNS = 7
_WIDEST_OF_MANY = 24  # letters, so that long cells wrap before short words collide
_LONGEST_CELL = 160  # letters; a longer cell is cut, so that no row is taller than a page
_COLUMN_PADDING = 3  # letters
_PREVIEW_PIXELS_PER_INCH = 96


class Document:
    """A paper with its charts drawn, ready to be set as a PDF or as pictures of its pages."""

    def __init__(self, paper: Paper, letterhead: Letterhead | None = None) -> None:
        letterhead = letterhead or Letterhead()
        paper_json = {
            "organisation": letterhead.name,
            "has_logo": bool(letterhead.logo),
            "kind": paper.kind,
            "title": paper.title,
            "date": paper.date,
            "finding": paper.finding,
            "opening": paper.opening,
            "front": [_row_json(row) for row in paired(paper.front, _is_wide_on_front)],
            "signatures": paper.signatures,
            "source": paper.source,
            "stamp": paper.stamp,
            "sections": [_section_json(section) for section in paper.sections],
            "appendix": [_section_json(section) for section in paper.appendix],
        }
        self._inputs = {"paper": json.dumps(paper_json)}
        self._logo = letterhead.logo

    def pdf(self) -> bytes:
        """Set the paper as a PDF file."""
        return self._compile()

    def pages(self) -> list[bytes]:
        """Set the paper as one PNG picture a page."""
        pictures = self._compile(format="png", ppi=_PREVIEW_PIXELS_PER_INCH)
        return pictures if isinstance(pictures, list) else [pictures]

    def _compile(self, **options: Any) -> Any:
        """Run Typst in a folder that holds only the logo, with matplotlib's fonts.

        The system's fonts are searched only for letters that DejaVu Sans lacks, such as Chinese.
        """
        template = (files("components.kit.printing") / "paper.typ").read_bytes()
        fonts = Path(mpl.get_data_path(), "fonts", "ttf")
        with tempfile.TemporaryDirectory() as folder:
            if self._logo:
                Path(folder, "logo.png").write_bytes(self._logo)
            options |= {"root": folder, "font_paths": [str(fonts)], "sys_inputs": self._inputs}
            return typst.compile(template, **options)


def _section_json(section: Section) -> dict[str, Any]:
    rows = paired(map(_as_printed, section.items), _needs_full_width)
    return {"title": section.title, "rows": [_row_json(row) for row in rows]}


def _as_printed(item: Item) -> Item:
    """Put its summary in the place of a long table."""
    if isinstance(item, Table) and item.summary and len(item.rows) > _MOST_WHOLE_ROWS:
        note = f"{item.summary.note} The workbook lists all {len(item.rows):,}."
        return item.summary._replace(note=note.strip())
    return item


def _needs_full_width(item: Item) -> bool:
    if isinstance(item, Table):
        is_wide = len(item.header) > _HALF_TABLE_COLUMNS or sum(_table_json(item)["widths"]) > _HALF_TABLE_LETTERS
        return is_wide or len(item.rows) > _HALF_TABLE_ROWS
    if isinstance(item, Text):
        return item.is_boxed or not item.title or sum(map(len, item.lines)) > _HALF_TEXT_LETTERS
    return isinstance(item, Headline)


def _is_wide_on_front(item: Item) -> bool:
    return isinstance(item, Text) or _needs_full_width(item)


def _row_json(row: list[Item]) -> list[dict[str, Any]]:
    chart_size = _FULL_CHART_SIZE if len(row) == 1 else _HALF_CHART_SIZE
    return [_item_json(item, chart_size) for item in row]


def _item_json(item: Item, chart_size: tuple[float, float]) -> dict[str, Any]:
    if isinstance(item, Chart):
        width, usual_height = chart_size
        return {"kind": "chart", "title": item.title, "svg": svg(item.figure, width, item.height or usual_height)}
    if isinstance(item, Table):
        return _table_json(item)
    if isinstance(item, Headline):
        return {"kind": "headline", "figures": item.figures}
    return {"kind": "text", "title": item.title, "lines": item.lines, "is_boxed": item.is_boxed}


def _table_json(table: Table) -> dict[str, Any]:
    """Give a table's first rows as text, with each column's share of the width."""
    rows = [[_shortened(str(cell)) for cell in row] for row in table.rows[:_MOST_ROWS]]
    note = table.note
    if len(table.rows) > _MOST_ROWS:
        note += f" These are the first {_MOST_ROWS} of {len(table.rows):,} rows; the workbook has all."
    widths = []
    for column, heading in enumerate(table.header):
        width = _column_width(heading, [row[column] for row in rows])
        widths.append(min(width, _WIDEST_OF_MANY) if len(table.header) > _MANY_COLUMNS else width)
    return {
        "kind": "table",
        "title": table.title,
        "header": table.header,
        "rows": rows,
        "note": note.strip(),
        "text_columns": table.text_columns,
        "widths": widths,
    }


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"


def _column_width(heading: str, cells: list[str]) -> int:
    """Count the letters that a column needs. Its heading may wrap between words."""
    unbroken_texts = [*heading.split(), *cells]
    longest = max((len(text) for text in unbroken_texts), default=0)
    return _COLUMN_PADDING + min(longest, _WIDEST_COLUMN)
