"""Items as cards."""

from collections.abc import Iterable

from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from components.kit.items import Chart, Headline, Item, Table, paired

_WIDE = 6  # columns


def card(item: Item) -> Component:
    if isinstance(item, Headline):
        return blocks.headline(blocks.figure(*figure) for figure in item.figures)
    if isinstance(item, Chart):
        return blocks.chart(item.title, item.figure, size="roomy" if len(item.figure["data"]) > 9 else "")
    if isinstance(item, Table):
        rows = [[str(cell) for cell in row] for row in item.rows]
        table = blocks.long_table(item.header, rows, text_columns=item.text_columns)
        return blocks.card(item.title, table, html.Div(item.note, className="help"))
    return blocks.card(item.title, blocks.sentences(item.lines))


def cards(items: Iterable[Item]) -> list[Component]:
    rows = paired(
        items, lambda item: isinstance(item, Headline) or (isinstance(item, Table) and len(item.header) > _WIDE)
    )
    return [blocks.grid(*map(card, row)) if len(row) > 1 else card(row[0]) for row in rows]
