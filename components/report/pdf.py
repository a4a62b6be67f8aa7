"""The report as a PDF, set by Typst."""

import json
import tempfile
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib as mpl
import typst

from components.kit.items import Chart, Headline, Item, Table, paired
from components.report.content import Report
from components.report.drawing import svg
from pricing.quantities import spoken_date

_WIDTH = 6.85  # inches
_MOST_ROWS = 60
_WIDEST_COLUMN = 55  # letters; a longer cell wraps


def _table_data(table: Table) -> dict[str, Any]:
    """A table's first rows as text, with each column's share of the width."""
    rows = [[str(cell) for cell in row] for row in table.rows[:_MOST_ROWS]]
    note = table.note
    if len(table.rows) > _MOST_ROWS:
        note += f" These are the first {_MOST_ROWS} of {len(table.rows):,} rows; the workbook has all."
    widths = []
    for column, name in enumerate(table.header):
        unbroken = name.split() + [row[column] for row in rows]
        longest = max(map(len, unbroken), default=0)
        widths.append(3 + min(longest, _WIDEST_COLUMN))
    shown = table._replace(rows=rows, note=note.strip())
    return shown._asdict() | {"kind": "table", "text_columns": table.text_columns, "widths": widths}


def _data(item: Item, *, alone: bool) -> dict[str, Any]:
    if isinstance(item, Chart):
        return {
            "kind": "chart",
            "title": item.title,
            "svg": svg(item.figure, _WIDTH if alone else 3.33, 2.3 if alone else 2.15),
        }
    if isinstance(item, Table):
        return _table_data(item)
    return item._asdict() | {"kind": "headline" if isinstance(item, Headline) else "text"}


def _rows(items: list[Item]) -> list[list[dict[str, Any]]]:
    def wide(item: Item) -> bool:
        return isinstance(item, Headline) or (isinstance(item, Table) and (len(item.header) > 4 or len(item.rows) > 16))

    return [[_data(item, alone=len(row) == 1) for item in row] for row in paired(items, wide)]


class Document:
    def __init__(self, report: Report) -> None:
        case = report.review.case
        data = {
            "issuer": case.issuer,
            "date": spoken_date(case.date),
            "source": case.provenance(),
            "stamp": report.stamp,
            **asdict(report.summary),
            "front": [[_data(item, alone=True)] for item in report.front],
            "sections": [{"title": section.title, "rows": _rows(section.items)} for section in report.sections],
        }
        self._inputs = {"report": json.dumps(data)}

    def _compile(self, **options: Any) -> Any:
        """The system's fonts are searched only for letters that DejaVu Sans lacks, such as Chinese."""
        source, fonts = (
            (files("components.report") / "report.typ").read_bytes(),
            Path(mpl.get_data_path(), "fonts", "ttf"),
        )
        with tempfile.TemporaryDirectory() as empty:
            options |= {"root": empty, "font_paths": [str(fonts)], "sys_inputs": self._inputs}
            return typst.compile(source, **options)

    def pdf(self) -> bytes:
        return self._compile()

    def pages(self) -> list[bytes]:
        """As PNG pictures."""
        pictures = self._compile(format="png", ppi=80)
        return pictures if isinstance(pictures, list) else [pictures]
