"""The watchlist's views of a book: its losses, its scenario, and its changes and limits."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.kit import blocks, item_cards
from components.kit.items import Item
from components.watchlist import change_items, loss_items, scenario_items
from components.watchlist.book_charts import Tail
from components.watchlist.book_report import why_no_losses
from components.watchlist.listing import Scenario
from pricing.analysis.book import Book

VIEWS = {"names": "Names", "book": "Book", "scenario": "Scenario", "changes": "Changes and limits"}

_NO_SHOCK_SET = "No shock is set, so this is the usual sell-off. Move a slider, or fill in a sector, to set your own."
_NO_LIMIT_SET = "Set a limit to flag the names that pass it."


def _verdict(finding: str, support: Sequence[str]) -> Component:
    return html.Div([html.H1(finding), html.P(" ".join(support))], className="verdict")


def losses(book: Book, students_t: Tail | None) -> list[Any]:
    """Show what the book can lose, and on which names."""
    if book.positions is None:
        return [html.Div(why_no_losses(book), className="card empty dim")]
    items: list[Item] = [
        loss_items.headline(book),
        loss_items.distribution(book, students_t),
        loss_items.shares_chart(book),
        loss_items.contributors(book),
        loss_items.tail_check(book, students_t),
        loss_items.concentration(book),
        loss_items.method(book),
        loss_items.limits_of_the_method(),
        *loss_items.sectors(book),
    ]
    verdict = _verdict(loss_items.finding(book), loss_items.support(book, students_t))
    return [verdict, blocks.problems(book.caveats, "warning", most=3), *item_cards.cards(items)]


def scenario(shocked: Scenario) -> list[Any]:
    """Show what the scenario does."""
    verdict = _verdict(scenario_items.finding(shocked), [_NO_SHOCK_SET] if shocked.is_usual else [])
    return [verdict, *item_cards.cards(scenario_items.items(shocked))]


def changes(book: Book) -> list[Any]:
    """Show the limits and their breaches, and what has changed."""
    finding, *support = change_items.findings(book) or [_NO_LIMIT_SET]
    notes = [*(book.comparison.notes if book.comparison else ()), *book.breaches.notes]
    items = [change_items.limits(book), *change_items.breaches(book), *change_items.changes(book)]
    return [_verdict(finding, support), blocks.problems(notes, "warning"), *item_cards.cards(items)]
