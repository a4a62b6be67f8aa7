"""The report's inputs and results as a workbook, one sheet a topic."""

from collections.abc import Iterator
from dataclasses import astuple
from html import unescape
from typing import Any

from components.kit.items import Chart, Headline, Item, Number, Table, percent
from components.kit.quote_tables import TABLES
from components.kit.spreadsheets import Workbook
from components.report.content import Report
from components.review.review import Review
from pricing.analysis.review.ranking import model_range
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


def _write_figures(book: Workbook, review: Review) -> None:
    """The headline and all the evidence, as numbers."""
    lead = review.assessment.lead
    rows: list[list[Any]] = []
    for figure in lead.probabilities if lead else ():
        over_models = model_range(review.entries, figure.horizon) or ()
        values = (figure.value, figure.low, figure.high, *over_models)
        rows.append([f"{figure.horizon:g}-year default, {figure.measure}", *map(percent, values)])
    if lead:
        book.table("", ["Probability", lead.label, "Its range, from", "to", "Over models, from", "to"], rows)

    rows = []
    for market in review.assessment.markets:
        for figure in (*market.probabilities, *market.ceilings):
            values = (figure.value, figure.low, figure.high)
            rows.append([market.label, figure.horizon, figure.measure, *map(percent, values), figure.range_over])
    book.table("Every figure", ["Market", "Years", "Measure", "Probability", "From", "To", "Range over"], rows)


def workbook(report: Report) -> bytes:
    book = Workbook()
    review = report.review
    case = review.case
    book.sheet("Finding")
    sentences = [[sentence] for sentence in astuple(report.summary) if sentence]
    book.table(case.issuer, (), [[case.date], *sentences, [report.stamp]])
    _write_figures(book, review)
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
    for model in (entry.model for entry in review.entries if entry.model):
        book.table(
            model.label, (), ([name, *(v if isinstance(v, tuple) else [v])] for name, v in model.values().items())
        )
    return book.close()
