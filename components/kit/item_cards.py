"""Shows the items of a result as cards on a page."""

from collections.abc import Iterable

from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from components.kit.items import Chart, Headline, Item, Table, paired

_MOST_NARROW_COLUMNS = 6  # a table with more takes a whole row
_MOST_NARROW_LETTERS = 60
_MOST_COMPACT_TRACES = 9  # a chart with more needs room for its legend


def card(item: Item) -> Component:
    """Show one item."""
    if isinstance(item, Headline):
        return blocks.headline(blocks.figure(*figure) for figure in item.figures)
    if isinstance(item, Chart):
        has_hidden_traces = any(trace.get("visible") == "legendonly" for trace in item.figure["data"])
        size = "roomy" if has_hidden_traces or len(item.figure["data"]) > _MOST_COMPACT_TRACES else ""
        return blocks.chart(item.title, item.figure, size=size)
    if isinstance(item, Table):
        rows = [[str(cell) for cell in row] for row in item.rows]
        table = blocks.long_table(item.header, rows, text_columns=item.text_columns)
        return blocks.card(item.title, table, html.Div(item.note, className="help"))
    return blocks.card(item.title, blocks.sentences(item.lines))


def cards(items: Iterable[Item]) -> list[Component]:
    """Show items two to a row, except that a headline or a wide table takes a row of its own."""
    rows = []
    for row_items in paired(items, _is_wide):
        row_cards = [card(item) for item in row_items]
        rows.append(blocks.grid(*row_cards) if len(row_cards) > 1 else row_cards[0])
    return rows


def _is_wide(item: Item) -> bool:
    if not isinstance(item, Table):
        return isinstance(item, Headline)
    if len(item.header) != _MOST_NARROW_COLUMNS:
        return len(item.header) > _MOST_NARROW_COLUMNS
    row_lengths = (sum(len(str(cell)) for cell in row) for row in item.rows)
    return any(length > _MOST_NARROW_LETTERS for length in row_lengths)
