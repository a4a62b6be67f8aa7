"""The report's inputs and results as a workbook, one sheet a topic."""

from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

from components.kit.items import Number, percent
from components.kit.printing.sheets import write_items
from components.kit.quote_tables import TABLES
from components.kit.spreadsheets import Workbook
from components.report.content import Report
from components.review.review import Review
from pricing import Case
from pricing.analysis.review.ranking import model_range
from pricing.market.records import Record
from pricing.quantities import Unit

Row = list[Any]

_QUOTE_COLUMN_WIDTH = 16  # letters
_ON_OTHER_SHEETS = {*TABLES, "cds_history", "rate_history"}


def workbook(report: Report) -> bytes:
    """Write the report as an XLSX file: the finding, the inputs, each section, and every model's parameters."""
    book = Workbook()
    _write_finding(book, report)
    _write_inputs(book, report.review.case)
    _write_past_quotes(book, report.review.case)
    for section in (*report.paper.sections, *report.paper.appendix):
        book.sheet(section.title)
        write_items(book, section.items)
    _write_parameters(book, report.review)
    return book.close()


def _write_finding(book: Workbook, report: Report) -> None:
    case = report.review.case
    book.sheet("Finding")
    sentences = [[sentence] for sentence in astuple(report.summary) if sentence]
    book.table(case.issuer, (), [[case.date], *sentences, [report.paper.stamp]])
    _write_lead_figures(book, report.review)
    _write_every_figure(book, report.review)
    write_items(book, report.paper.front)
    book.table("", (), report.paper.signatures)


def _write_lead_figures(book: Workbook, review: Review) -> None:
    """Write the headline's probabilities as numbers, if any market supports a headline."""
    lead = review.assessment.lead
    if not lead:
        return
    rows = []
    for figure in lead.probabilities:
        over_models = model_range(review.entries, figure.horizon) or ()
        probabilities = [percent(value) for value in (figure.value, figure.low, figure.high, *over_models)]
        rows.append([f"{figure.horizon:g}-year default, {figure.measure}", *probabilities])
    book.table("", ["Probability", lead.label, "Its range, from", "to", "Over models, from", "to"], rows)


def _write_every_figure(book: Workbook, review: Review) -> None:
    rows = []
    for market in review.assessment.markets:
        for figure in (*market.probabilities, *market.ceilings):
            probabilities = [percent(figure.value), percent(figure.low), percent(figure.high)]
            rows.append([market.label, figure.horizon, figure.measure, *probabilities, figure.range_over])
    for figure in review.assessment.real_world.probabilities:
        probabilities = [percent(figure.value), percent(figure.low), percent(figure.high)]
        rows.append(["Similar firms", figure.horizon, figure.measure, *probabilities, figure.range_over])
    book.table("Every figure", ["Market", "Years", "Measure", "Probability", "From", "To", "Range over"], rows)


def _write_inputs(book: Workbook, case: Case) -> None:
    """Write a sheet of the case's single values, and one for each table that has rows."""
    book.sheet("Inputs")
    book.table("", ["Field", "Value"], _field_rows(case))
    for name, table in TABLES.items():
        records = getattr(case, name)
        if records:
            book.sheet(table.title, _QUOTE_COLUMN_WIDTH)
            header = [field.replace("_", " ").capitalize() for field in table.record.model_fields]
            book.table("", header, (_record_row(record) for record in records))


def _write_past_quotes(book: Workbook, case: Case) -> None:
    if case.cds_history:
        rows = []
        for day in case.cds_history:
            terms = [_cell(day, name, getattr(day, name)) for name in ("recovery", "coupon")]
            for tenor, spread in zip(day.tenors, day.spreads, strict=True):
                rows.append([day.date, tenor, Number(spread, Unit.BP), *terms])
        book.sheet("Past CDS curves", _QUOTE_COLUMN_WIDTH)
        book.table("", ["Date", "Tenor", "Spread", "Recovery", "Coupon"], rows)
    if case.rate_history:
        book.sheet("Past rates", _QUOTE_COLUMN_WIDTH)
        book.table("", ["Date", "Tenor", "Rate"], (_record_row(day) for day in case.rate_history))


def _record_row(record: Record) -> Row:
    return [_cell(record, name, value) for name, value in record]


def _cell(record: Record, name: str, value: Any) -> Any:
    """Give a field's value its unit, if the record declares one."""
    quantity = record.quantities.get(name)
    return Number(value, quantity.unit) if quantity else value


def _field_rows(record: Record, prefix: str = "") -> Iterator[Row]:
    """Yield a row for each of a record's values, and for those of the records within it under dotted names.

    The tables and the comparison have sheets of their own. Of the dicts, only the assumptions are inputs.
    """
    for name, value in record:
        if isinstance(value, Record):
            if name != "comparison":
                yield from _field_rows(value, f"{prefix}{name}.")
        elif isinstance(value, dict):
            if name == "assumptions":
                yield from _assumption_rows(value, prefix)
        elif name in ("calls", "puts"):
            for number, row in enumerate(value, start=1):
                yield from _field_rows(row, f"{prefix}{name}.{number}.")
        elif name not in _ON_OTHER_SHEETS:
            cells = value if isinstance(value, tuple) else [_cell(record, name, value)]
            yield [prefix + name, *cells]


def _assumption_rows(assumptions_by_model: dict[str, dict[str, Any]], prefix: str) -> Iterator[Row]:
    for model_key, assumptions in assumptions_by_model.items():
        for name, value in assumptions.items():
            yield [f"{prefix}{model_key}.{name}", value]


def _write_parameters(book: Workbook, review: Review) -> None:
    """Write each fitted model's values. A term structure runs along its row."""
    book.sheet("Every model's parameters")
    models = [entry.model for entry in review.entries if entry.model]
    for model in models:
        rows = []
        for name, value in model.values().items():
            cells = value if isinstance(value, tuple) else [value]
            rows.append([name, *cells])
        book.table(model.label, (), rows)
