"""The report as a PDF, set by Typst."""

import json
import tempfile
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib as mpl
import typst

from components.report.content import Report
from components.report.drawing import svg
from components.review.items import Chart, Headline, Item, Table, paired

_WIDTH = 6.85  # inches
_MOST_ROWS = 60


def _data(item: Item, *, alone: bool) -> dict[str, Any]:
    if isinstance(item, Chart):
        return {
            "kind": "chart",
            "title": item.title,
            "svg": svg(item.figure, _WIDTH if alone else 3.33, 2.3 if alone else 2.15),
        }
    if isinstance(item, Table):
        rows = [[str(cell) for cell in row] for row in item.rows[:_MOST_ROWS]]
        more = f" These are the first {_MOST_ROWS} of {len(item.rows):,} rows; the workbook has all." * (
            len(item.rows) > _MOST_ROWS
        )
        table = item._replace(rows=rows, note=(item.note + more).strip())
        widths = [
            3 + max(*map(len, name.split() or [""]), *(len(row[at]) for row in rows), 0)
            for at, name in enumerate(item.header)
        ]
        return table._asdict() | {"kind": "table", "text_columns": item.text_columns, "widths": widths}
    return item._asdict() | {"kind": "headline" if isinstance(item, Headline) else "text"}


def _rows(items: list[Item]) -> list[list[dict[str, Any]]]:
    def wide(item: Item) -> bool:
        return isinstance(item, Headline) or (isinstance(item, Table) and (len(item.header) > 4 or len(item.rows) > 16))

    return [[_data(item, alone=len(row) == 1) for item in row] for row in paired(items, wide)]


class Document:
    def __init__(self, report: Report) -> None:
        case, said = report.case, report.finding.verdict
        data = {
            "issuer": case.issuer,
            "date": f"{case.date.day} {case.date:%B %Y}",
            "source": case.provenance(),
            "stamp": report.stamp,
            **said._asdict(),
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
