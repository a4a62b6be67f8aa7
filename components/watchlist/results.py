"""A watchlist's results as cards: the headline, the grid, the charts and the notes."""

from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from components.kit.forms import part
from components.watchlist import charts, firm_grid, tables
from components.watchlist.tables import assumptions
from pricing.analysis.book import Book
from pricing.analysis.default_rates import LETTERS
from pricing.analysis.screening import Screen
from pricing.quantities import Unit, tenor_name

CHART = "watchlist-chart"
_MOST_ROWS = 10_000
_INVESTMENT_GRADES = 4  # Aaa to Baa
_GRID_HELP = (
    "Riskiest first. Click a name, or press Enter on it, to open the firm as a case. Exports follow the filters."
)


def cards(book: Book, form: str) -> list[Any]:
    """Lay out the results, riskiest firm first. The export buttons get their ids from `form`."""
    result = book.screen
    shown = tables.results(book)
    risks = [name for name in ("default_probability", "one_year_probability") if name in shown.table]
    firms = shown.table.sort_values(risks, ascending=False, kind="stable")
    grid = firm_grid.layout(shown, firms.iloc[:_MOST_ROWS])
    exports = [_export_button(form, "CSV"), _export_button(form, "XLSX")]
    firms_card = blocks.card("Firms", grid, html.Div(_GRID_HELP, className="help"), tools=exports)
    notes_card = blocks.card("What to know", blocks.sentences([*assumptions(result), *_truncation_notes(len(firms))]))
    if not result.has_solutions and book.positions:
        only_a_book = "The list has no share data, so no firm is solved. Its losses are under Book."
        return [blocks.notice(only_a_book, tone="info"), firms_card]
    if not result.has_solutions:
        failure = blocks.notice("No firm could be solved. The grid gives the reasons.", tone="error")
        return [failure, firms_card, notes_card]
    return [
        blocks.problems([*result.notes, *book.reading_notes], "warning", most=3),
        _headline(result, riskiest=firms.iloc[0]),
        firms_card,
        blocks.grid(_spread_chart(result, firms), blocks.chart("Firms by rating", charts.by_rating(result))),
        notes_card,
    ]


def _export_button(form: str, file_type: str) -> Component:
    suffix = f".{file_type.lower()}"
    title = f"Download the firms that pass the filters as {file_type}"
    return html.Button(file_type, id=part("export", form, suffix), className="export", title=title)


def _truncation_notes(firm_count: int) -> list[str]:
    notes = []
    if firm_count > _MOST_ROWS:
        notes.append(f"The grid has the {_MOST_ROWS:,} riskiest firms. The exports have all.")
    if firm_count > charts.MOST_POINTS:
        notes.append(f"The chart has the {charts.MOST_POINTS:,} riskiest firms.")
    return notes


def _has_market_spreads(firms: pd.DataFrame) -> bool:
    return bool(firms["gap"].notna().any())


def _spread_chart(result: Screen, firms: pd.DataFrame) -> Component:
    if _has_market_spreads(firms):
        return blocks.chart("Model against market spread", charts.against_market(result, firms), id=CHART)
    return blocks.chart("Model spread against distance to default", charts.against_distance(result, firms), id=CHART)


def _headline(result: Screen, riskiest: "pd.Series[Any]") -> Component:
    table = result.table
    tenor = tenor_name(result.settings.horizon)
    highest = Unit.PERCENT.show(riskiest["default_probability"])
    figures = [
        blocks.figure("Firms solved", f"{table['assets'].count():,}", f"of {len(table):,}"),
        blocks.figure(f"Highest {tenor} default", highest, f"risk-neutral; {riskiest['name']!s:.26}"),
        _median_figure(result, tenor),
        _high_yield_figure(result),
    ]
    if _has_market_spreads(table):
        widest = table.loc[table["gap"].abs().idxmax()]
        gap = Unit.BP.show(widest["gap"], signed=True)
        figures.append(blocks.figure("Widest gap to the market", gap, f"{widest['name']!s:.36}"))
    return blocks.headline(figures)


def _median_figure(result: Screen, tenor: str) -> Component:
    def median(column: str) -> str:
        return Unit.PERCENT.show(result.table[column].median())

    note = "risk-neutral"
    if result.shocked:
        note += f"; {median('shocked_default_probability')} shocked"
    return blocks.figure(f"Median {tenor} default", median("default_probability"), note)


def _high_yield_figure(result: Screen) -> Component:
    high_yield_ratings = LETTERS[_INVESTMENT_GRADES:]

    def count(column: str) -> str:
        return f"{result.table[column].isin(high_yield_ratings).sum():,}"

    note = "implied by the share"
    if result.shocked:
        note += f"; {count('shocked_rating')} shocked"
    return blocks.figure("Rated Ba or worse", count("rating"), note)
