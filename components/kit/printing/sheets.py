"""A report's items written to a workbook's current sheet, with every row and every point."""

from collections.abc import Iterator, Sequence
from html import unescape
from typing import Any

from components.kit.charts.base import Trace
from components.kit.items import Chart, Item, Table, Text
from components.kit.spreadsheets import Workbook

Row = list[Any]


def write_items(book: Workbook, items: Sequence[Item]) -> None:
    """Write the tables and texts, and then the charts' points, which are long. A headline only repeats them."""
    for item in items:
        if isinstance(item, Table):
            note_rows = [[item.note]] if item.note else []
            book.table(item.title, item.header, [*item.rows, *note_rows])
        elif isinstance(item, Text):
            book.table(item.title, (), [[line] for line in item.lines])
    for item in items:
        if isinstance(item, Chart):
            header = ["Series", _axis_title(item, "xaxis"), _axis_title(item, "yaxis")]
            book.table(f"Chart: {item.title}", header, _chart_rows(item))


def _axis_title(chart: Chart, axis: str) -> str:
    title = chart.figure["layout"][axis].get("title", {}).get("text", "")
    first_line, _, _ = title.partition("<br>")
    return first_line


def _chart_rows(chart: Chart) -> Iterator[Row]:
    for trace in chart.figure["data"]:
        if "z" in trace:
            yield from _heat_map_rows(trace)
        else:
            yield from _point_rows(trace)


def _heat_map_rows(trace: Trace) -> Iterator[Row]:
    for y, values in zip(trace["y"], trace["z"], strict=True):
        for x, value in zip(trace["x"], values, strict=True):
            yield ["", x, y, value]


def _point_rows(trace: Trace) -> Iterator[Row]:
    series = unescape(trace["name"])
    for x, y in zip(trace["x"], trace["y"], strict=True):
        if y is not None:
            yield [series, x, unescape(y) if isinstance(y, str) else y]
