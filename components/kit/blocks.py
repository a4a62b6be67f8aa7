"""The pieces that give every page the same shape."""

from collections.abc import Iterable, Sequence
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from components.kit.charts.base import Figure, frame
from components.kit.in_view_first import InViewFirst
from components.kit.theme import MUTED, SERIES
from pricing.quantities import Metric, Unit

_ROW_HEIGHT = 28  # pixels, as are the next three
_HEADER_AND_BORDER_HEIGHT = 34
_LETTER_WIDTH = 7
_CELL_PADDING = 20
_ROWS_IN_VIEW = 9
_MOST_PROBLEMS = 500
_BRIEF_CELL = 20
"""A cell with no more letters than this stays on one line."""
_SHARE_COLOURS = (SERIES[2], SERIES[3], MUTED, SERIES[4], SERIES[5])

GRID_OPTIONS = {
    "rowHeight": _ROW_HEIGHT,
    "headerHeight": 30,
    "suppressMovableColumns": True,
    "animateRows": False,
    "rowBuffer": 4,  # rows drawn beyond those in view
    "suppressContentVisibilityAuto": True,  # or a grid that starts out of view would wait to size its columns
    "tabToNextCell": {"function": "whileEditing(params)"},
    "tabToNextHeader": {"function": "whileEditing(params)"},
}
_GRAPH_CONFIG = {"showSendToCloud": False, "displaylogo": False, "displayModeBar": False, "responsive": True}
_BLANK_FIGURE = frame([], {"xaxis": {"visible": False}, "yaxis": {"visible": False}})


def page(controls: Sequence[Any], results: Sequence[Any]) -> Component:
    """Lay out a page, with its controls in a panel on the left and its results beside them."""
    panel = html.Aside(list(controls), className="panel")
    main = html.Main(list(results), className="results")
    return html.Div([panel, main], className="page")


def section(title: str, *children: Any) -> Component:
    """Group some controls under a title."""
    return html.Section([html.H2(title), *children], className="section")


def card(title: Any, *children: Any, tools: Sequence[Any] = (), className: str = "") -> Component:
    """Put content in a titled card, with any `tools` beside the title."""
    header = html.Header([html.H2(title), html.Div(list(tools), className="tools")])
    aria_props = {"aria-label": title} if isinstance(title, str) else {}
    return html.Section([header, *children], className=f"card {className}", **aria_props)


def chart(
    title: Any,
    figure: Figure | None = None,
    *,
    id: Any = None,
    tools: Sequence[Any] = (),
    size: str = "",
    at_once: bool = False,
) -> Component:
    """Put a graph in a card with export buttons. Its `size` may be "roomy" or "tall".

    One that is out of view waits for the rest of the page, unless a callback may change it, which `at_once` says.
    """
    id_props = {"id": id} if id else {}
    graph = dcc.Graph(
        figure=figure or _BLANK_FIGURE, config=_GRAPH_CONFIG, className="graph", responsive=True, **id_props
    )
    all_tools = [*tools, _export_button("png"), _export_button("csv")]
    body = InViewFirst(graph) if figure and not at_once else graph
    return card(title, body, tools=all_tools, className=f"chart {size}")


def _export_button(file_type: str) -> Component:
    """Build a button that a script in the assets serves."""
    label = file_type.upper()
    return html.Button(label, className="export", title=f"Download this chart as {label}", **{"data-export": file_type})


def grid(*cards: Any, columns: int = 2, **props: Any) -> Component:
    """Arrange cards in columns."""
    return html.Div(list(cards), className=f"grid columns-{columns}", **props)


def figure(label: str, value: str, note: str = "", help: str = "") -> Component:
    """Show one headline figure, with a note beneath it and `help` as its tooltip."""
    parts = [html.Div(label, className="label"), html.Div(value, className="value"), html.Div(note, className="note")]
    return html.Div(parts, className="figure", title=help)


def headline(figures: Iterable[Component]) -> Component:
    """Arrange headline figures in a row."""
    return html.Div(list(figures), className="headline")


def notice(*children: Any, tone: str = "warning") -> Component:
    """Show a message in a coloured box. `tone` is "error", "warning", "info" or "success"."""
    return html.Div(list(children), className=f"notice {tone}", role="alert" if tone == "error" else "status")


def sentences(lines: Iterable[str]) -> Component:
    """Show sentences as a list."""
    return html.Ul([html.Li(line) for line in lines], className="sentences")


def problems(lines: list[str], tone: str = "error", most: int = 8) -> Component | None:
    """List the first `most` lines in a notice, and fold the rest away. With no lines there is no notice."""
    if not lines:
        return None
    children = [sentences(lines[:most])]
    if len(lines) > most:
        summary = html.Summary(f"{len(lines) - most:,} more")
        children.append(html.Details([summary, sentences(lines[most:_MOST_PROBLEMS])]))
    return notice(*children, tone=tone)


def busy(id: str, text: str) -> Component:
    """Build a sign that shows, after a moment, while a callback's `running` unhides it."""
    return html.Div([dmc.Loader(size="xs"), text], id=id, hidden=True, className="busy late")


def needs_data(text: str, tables: str = "", *others: Component) -> Component:
    """Say what the case lacks, in place of results, and link to the data page. `tables` is that page's view."""
    href = f"/data?tables={tables}" if tables else "/data"
    link = dcc.Link(dmc.Button("Go to Data", size="sm", tabIndex=-1), href=href)
    return html.Div([html.P(text), dmc.Group([link, *others])], className="card empty")


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], *, text_columns: Sequence[int] = (0,)) -> Component:
    """Build a small read-only table, with numbers aligned on the right."""

    def cell_class(column: int, cell: Any) -> str:
        if column not in text_columns:
            return "number"
        return "brief" if isinstance(cell, str) and len(cell) <= _BRIEF_CELL else ""

    def table_row(tag: Any, row: Sequence[Any]) -> Component:
        return html.Tr([tag(cell, className=cell_class(column, cell)) for column, cell in enumerate(row)])

    sections = []
    if any(header):
        sections.append(html.Thead(table_row(html.Th, header)))
    sections.append(html.Tbody([table_row(html.Td, row) for row in rows]))
    return html.Div(html.Table(sections), className="table", tabIndex=0)  # so that the keys can scroll a wide one


def long_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], *, most: int = 16, text_columns: Sequence[int] = (0,)
) -> Component:
    """Build a table of text that becomes a scrolling grid past `most` rows."""
    if len(rows) <= most:
        return table(header, rows, text_columns=text_columns)
    column_defs = []
    for column, name in enumerate(header):
        longest_cell = max(len(row[column]) for row in rows)
        letters = max(len(name), longest_cell)
        column_defs.append(
            {
                "field": str(column),
                "headerName": name,
                "flex": letters + 3,
                "minWidth": _CELL_PADDING + _LETTER_WIDTH * letters,
                "type": None if column in text_columns else "rightAligned",
            }
        )
    scrolling_grid = dag.AgGrid(
        rowData=[{str(column): cell for column, cell in enumerate(row)} for row in rows],
        columnDefs=column_defs,
        defaultColDef={"sortable": False, "resizable": False},
        dashGridOptions=GRID_OPTIONS,
        style={"height": _HEADER_AND_BORDER_HEIGHT + _ROW_HEIGHT * min(most, _ROWS_IN_VIEW)},
    )
    return InViewFirst(scrolling_grid)


def metric_table(metrics: Iterable[Metric]) -> Component:
    """Tabulate metrics, each with its label, its value and its line of help."""
    rows = [
        [metric.label, metric.unit.show(metric.value), html.Span(metric.help, className="dim")] for metric in metrics
    ]
    return table((), rows, text_columns=(0, 2))


def shares(parts: dict[str, float]) -> Component:
    """Draw a sum of money as a bar, split into labelled parts."""
    total = sum(parts.values())
    bars = []
    keys = []
    for (name, value), colour in zip(parts.items(), _SHARE_COLOURS, strict=False):
        bars.append(html.Div(style={"flexGrow": max(value, 0) / total, "background": colour}))
        swatch = html.I(style={"background": colour})
        percentage = html.B(Unit.PERCENT.show(value / total))
        amount = html.Span(f" ({Unit.MONEY.show(value)})", className="dim")
        keys.append(html.Span([swatch, f"{name} ", percentage, amount]))
    return html.Div([html.Div(bars, className="bar"), html.Div(keys, className="keys")], className="shares")
