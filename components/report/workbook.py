"""The report's inputs and results as a workbook, one sheet a topic."""

from collections.abc import Iterator
from html import unescape
from typing import Any

from components.quote_tables import TABLES
from components.report.content import Report
from components.review.items import Chart, Headline, Item, Number, Table, percent
from components.spreadsheets import Workbook
from pricing.analysis.review.comparison import model_range
from pricing.market.records import Record


def _fields(record: Record, prefix: str = "") -> Iterator[list[Any]]:
    """Each of a record's own values, with those of the records within it."""
    for name, value in record:
        if isinstance(value, Record) and name != "comparison":
            yield from _fields(value, f"{prefix}{name}.")
        elif isinstance(value, dict) and name == "assumptions":
            yield from (
                [f"{prefix}{key}.{own}", number] for key, values in value.items() for own, number in values.items()
            )
        elif name not in TABLES and not isinstance(value, dict | Record):
            cell = Number(value, record.quantities[name].unit) if name in record.quantities else value
            yield [prefix + name, *(value if isinstance(value, tuple) else [cell])]


def _points(chart: Chart) -> Iterator[list[Any]]:
    for trace in chart.figure["data"]:
        if "z" in trace:
            yield from (
                ["", x, y, z]
                for y, row in zip(trace["y"], trace["z"], strict=True)
                for x, z in zip(trace["x"], row, strict=True)
            )
        else:
            yield from (
                [unescape(trace["name"]), x, y] for x, y in zip(trace["x"], trace["y"], strict=True) if y is not None
            )


def _write(book: Workbook, items: list[Item]) -> None:
    for item in sorted(items, key=lambda item: isinstance(item, Chart)):
        if isinstance(item, Table):
            book.table(item.title, item.header, [*item.rows, *[[item.note]] * bool(item.note)])
        elif isinstance(item, Chart):
            axes = [
                item.figure["layout"][axis].get("title", {}).get("text", "").split("<br>")[0]
                for axis in ("xaxis", "yaxis")
            ]
            book.table(f"Chart: {item.title}", ["Series", *axes], _points(item))
        elif not isinstance(item, Headline):
            book.table(item.title, (), ([line] for line in item.lines))


def workbook(report: Report) -> bytes:
    book, case, found = Workbook(), report.case, report.finding
    book.sheet("Finding")
    book.table(case.issuer, (), [[case.date], *([line] for line in found.verdict), [report.stamp]])
    rows = []
    for years in (1, 5):
        fits = (
            found.estimate.probability(years)[1:]
            if found.estimate
            else found.fit.probability_range
            if found.fit and years == 5
            else (None, None)
        )
        figures = (found.model.default_probability(years), *fits, *(model_range(found.entries, years) or ()))
        rows.append([f"{years}-year default, risk-neutral", *map(percent, figures)])
    book.table("", ["Probability", found.model.label, "Its range, from", "to", "Over models, from", "to"], rows)
    _write(book, report.front)
    book.sheet("Inputs")
    book.table("", ["Field", "Value"], _fields(case))
    for name, table in TABLES.items():
        if records := getattr(case, name):
            book.sheet(table.title, 16)
            units = table.record.quantities
            cells = ([Number(v, units[key].unit) if key in units else v for key, v in record] for record in records)
            book.table("", [key.replace("_", " ").capitalize() for key in table.record.model_fields], cells)
    for section in report.sections:
        book.sheet(section.title)
        _write(book, section.items)
    book.sheet("Every model's parameters")
    for model in (entry.model for entry in found.entries if entry.model):
        book.table(
            model.label, (), ([name, *(v if isinstance(v, tuple) else [v])] for name, v in model.values().items())
        )
    return book.close()
