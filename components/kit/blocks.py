"""The pieces that give every page the same shape."""

from collections.abc import Iterable, Sequence
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from components.kit.charts.base import Figure, frame
from components.kit.theme import MUTED, SERIES
from pricing.quantities import Metric, Unit

GRID_OPTIONS = {
    "rowHeight": 28,
    "headerHeight": 30,
    "suppressMovableColumns": True,
    "animateRows": False,
    "tabToNextCell": {"function": "whileEditing(params)"},
    "tabToNextHeader": {"function": "whileEditing(params)"},
}
_GRAPH = {"showSendToCloud": False, "displaylogo": False, "displayModeBar": False, "responsive": True}
_BLANK = frame([], {"xaxis": {"visible": False}, "yaxis": {"visible": False}})


def page(controls: Sequence[Any], results: Sequence[Any]) -> Component:
    """Controls in a panel on the left, and results beside them."""
    return html.Div(
        [html.Aside(list(controls), className="panel"), html.Main(list(results), className="results")], className="page"
    )


def section(title: str, *children: Any) -> Component:
    """A titled group of controls."""
    return html.Section([html.H2(title), *children], className="section")


def card(title: Any, *children: Any, tools: Sequence[Any] = (), className: str = "") -> Component:
    head = html.Header([html.H2(title), html.Div(list(tools), className="tools")])
    named = {"aria-label": title} if isinstance(title, str) else {}
    return html.Section([head, *children], className=f"card {className}", **named)


def chart(
    title: Any, figure: Figure | None = None, *, id: Any = None, tools: Sequence[Any] = (), size: str = ""
) -> Component:
    """A card with a graph, whose `size` may be "roomy" or "tall". A script in the assets serves its export buttons."""
    exports = [
        html.Button(
            kind.upper(), className="export", title=f"Download this chart as {kind.upper()}", **{"data-export": kind}
        )
        for kind in ("png", "csv")
    ]
    graph = dcc.Graph(
        figure=figure or _BLANK, config=_GRAPH, className="graph", responsive=True, **({"id": id} if id else {})
    )
    return card(title, graph, tools=[*tools, *exports], className=f"chart {size}")


def grid(*cards: Any, columns: int = 2, **props: Any) -> Component:
    return html.Div(list(cards), className=f"grid columns-{columns}", **props)


def figure(label: str, value: str, note: str = "", help: str = "") -> Component:
    """One headline figure."""
    parts = [html.Div(label, className="label"), html.Div(value, className="value"), html.Div(note, className="note")]
    return html.Div(parts, className="figure", title=help)


def headline(figures: Iterable[Component]) -> Component:
    return html.Div(list(figures), className="headline")


def notice(*children: Any, tone: str = "warning") -> Component:
    """`tone` is "error", "warning", "info" or "success"."""
    return html.Div(list(children), className=f"notice {tone}", role="alert" if tone == "error" else "status")


def sentences(lines: Iterable[str]) -> Component:
    return html.Ul([html.Li(line) for line in lines], className="sentences")


def problems(lines: list[str], tone: str = "error", most: int = 8) -> Component | None:
    """A notice that lists the first few lines, or nothing if there are none."""
    more = [html.Details([html.Summary(f"{len(lines) - most:,} more"), sentences(lines[most:500])])] * (
        len(lines) > most
    )
    return notice(sentences(lines[:most]), *more, tone=tone) if lines else None


def busy(id: str, text: str) -> Component:
    """A sign that shows, after a moment, while a callback's `running` unhides it."""
    return html.Div([dmc.Loader(size="xs"), text], id=id, hidden=True, className="busy late")


def needs_data(text: str, tables: str = "", *others: Component) -> Component:
    """What a page shows in place of results when the case lacks something. `tables` is the data page's view."""
    link = dcc.Link(
        dmc.Button("Go to Data", size="sm", tabIndex=-1), href=f"/data?tables={tables}" if tables else "/data"
    )
    return html.Div([html.P(text), dmc.Group([link, *others])], className="card empty")


_BRIEF_CELL = 20
"""A cell with no more letters than this stays on one line."""


def table(header: Sequence[str], rows: Iterable[Sequence[Any]], *, text_columns: Sequence[int] = (0,)) -> Component:
    """A small read-only table, with numbers aligned on the right."""

    def style(column: int, cell: Any) -> str:
        if column not in text_columns:
            return "number"
        return "brief" if isinstance(cell, str) and len(cell) <= _BRIEF_CELL else ""

    def cells(tag: Any, row: Sequence[Any]) -> Component:
        return html.Tr([tag(cell, className=style(column, cell)) for column, cell in enumerate(row)])

    head = [html.Thead(cells(html.Th, header))] if any(header) else []
    return html.Div(html.Table([*head, html.Tbody([cells(html.Td, row) for row in rows])]), className="table")


def long_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], *, most: int = 16, text_columns: Sequence[int] = (0,)
) -> Component:
    """A table of text that becomes a scrolling grid past `most` rows."""
    if len(rows) <= most:
        return table(header, rows, text_columns=text_columns)
    columns = [
        {
            "field": str(at),
            "headerName": name,
            "flex": max(len(name), *(len(row[at]) for row in rows)) + 3,
            "minWidth": 20 + 7 * max(len(name), *(len(row[at]) for row in rows)),
            "type": None if at in text_columns else "rightAligned",
        }
        for at, name in enumerate(header)
    ]
    return dag.AgGrid(
        rowData=[{str(at): cell for at, cell in enumerate(row)} for row in rows],
        columnDefs=columns,
        defaultColDef={"sortable": False, "resizable": False},
        dashGridOptions=GRID_OPTIONS,
        style={"height": 34 + 28 * min(most, 9)},
    )


def metric_table(metrics: Iterable[Metric]) -> Component:
    rows = ([m.label, m.unit.show(m.value), html.Span(m.help, className="dim")] for m in metrics)
    return table((), rows, text_columns=(0, 2))


def shares(parts: dict[str, float]) -> Component:
    """A whole, split into labelled parts."""
    total, bars, keys = sum(parts.values()), [], []
    for (name, value), colour in zip(parts.items(), (SERIES[2], SERIES[3], MUTED, SERIES[4], SERIES[5]), strict=False):
        bars.append(html.Div(style={"flexGrow": max(value, 0) / total, "background": colour}))
        amount = html.Span(f" ({Unit.MONEY.show(value)})", className="dim")
        keys.append(
            html.Span(
                [html.I(style={"background": colour}), f"{name} ", html.B(Unit.PERCENT.show(value / total)), amount]
            )
        )
    return html.Div([html.Div(bars, className="bar"), html.Div(keys, className="keys")], className="shares")
