"""A watchlist's headline, grid and charts."""

from html import escape
from typing import Any

import dash_ag_grid as dag
import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from components.kit.charts.base import Axis, Figure, Plot
from components.kit.theme import MUTED, model_colour
from components.watchlist.tables import Column, assumptions, columns
from pricing.analysis.review.ratings import default_rates
from pricing.analysis.screening import Screen
from pricing.quantities import Unit, tenor_name

CHART, CHOSEN = "watchlist-chart", "watchlist-chosen"
_MOST_ROWS, _MOST_POINTS = 10_000, 1_500
_LEAST_SPREAD = 1e-4  # where the log axes begin
_INVESTMENT_GRADES = 4
_SHOCKED = "#cc6fa4"


def _definition(column: Column) -> dict[str, Any]:
    shared = {"field": column.name, "headerName": column.header, "headerTooltip": column.help or None}
    if column.unit:
        shown = f"inUnit(params.value, '{column.unit.tag}', {str(column.name == 'gap').lower()})"
        width = 116 if "," in column.header else 100
        numeric = {"type": "rightAligned", "filter": "agNumberColumnFilter", "valueFormatter": {"function": shown}}
        if column.name == "default_probability":  # an unsolved firm's reason takes the place of its results
            numeric |= {
                "valueFormatter": {"function": f"params.data.problem || {shown}"},
                "colSpan": {"function": "params.data.problem ? 7 : 1"},
                "cellClassRules": {"why": "params.data.problem"},
            }
        return shared | numeric | {"width": width}
    if column.name.endswith("rating"):
        return shared | {"width": 98, "comparator": {"function": f"inOrder({list(default_rates().index)})"}}
    looks: dict[str, dict[str, Any]] = {
        "name": {"pinned": "left", "width": 170, "cellClass": "opens"},
        "sector": {"width": 130},
        "problem": {"width": 520, "cellClass": "why"},
    }
    return shared | {"width": 104, "tooltipField": column.name} | looks.get(column.name, {})


def _grid(result: Screen, rows: pd.DataFrame) -> Component:
    """Numbers travel in screen units, so that a filter takes what the user sees."""
    shown = [c for c in columns(result) if c.name == "name" or (rows[c.name].notna() & (rows[c.name] != "")).any()]
    if rows["assets"].isna().all():
        shown.insert(1, shown.pop())
    cells = pd.DataFrame({c.name: rows[c.name] * c.unit.factor if c.unit else rows[c.name] for c in shown})
    opening = [f"chooseRow(params, '{CHOSEN}')"]
    return dag.AgGrid(
        id="watchlist-grid",
        rowData=cells.assign(row=rows.index).to_dict("records"),
        columnDefs=[_definition(column) for column in shown],
        defaultColDef={"filter": "agTextColumnFilter", "wrapHeaderText": True, "cellDataType": False},
        dashGridOptions=blocks.GRID_OPTIONS | {"headerHeight": 42},
        persistence=f"{len(result.table)} {result.table['name'].iloc[0]}",  # another list starts unfiltered
        persistence_type="session",
        persisted_props=["filterModel"],
        eventListeners={"cellClicked": opening, "cellKeyDown": opening},
        style={"height": 62 + 28 * min(len(rows), 12)},
    )


def _against_market(result: Screen, rows: pd.DataFrame) -> Figure:
    """Without market spreads, the model's stand against the distance to default."""
    quoted = rows["gap"].notna().any()
    across, y = "market_spread" if quoted else "distance_to_default", Axis("Model spread (bp, log scale)", Unit.BP)
    x = y._replace(title="Market spread (bp, log scale)") if quoted else Axis("Distance to default", Unit.NUMBER)
    plot, rows = Plot(x, y), rows.dropna(subset=["spread", across]).iloc[:_MOST_POINTS]
    for axis in ("xaxis", "yaxis")[not quoted :]:
        plot.layout[axis] |= {"type": "log", "dtick": 1, "tickformat": ",~r"}
    if quoted:
        ends = [rows[across].min() / 1.3, rows[across].max() * 1.3]
        plot.line("Model equals market", ends, ends, MUTED, "dash", hoverinfo="skip")
    series = [("Shocked", "shocked_spread", _SHOCKED, "circle-open")] * result.shocked
    series.append(("Firms", "spread", model_colour(result.settings.model), "circle"))
    floored = " (under 1 bp drawn at 1)"
    for name, column, colour, symbol in series:
        plot.markers(
            name + floored * bool(column == "spread" and (rows[column] < _LEAST_SPREAD).any()),
            rows[across],
            np.maximum(rows[column], _LEAST_SPREAD),
            colour,
            symbol,
            8 if len(rows) < 200 else 4,
            customdata=rows.index.tolist(),
            hovertext=[escape(name, quote=False) for name in rows["name"].fillna("")],
            hovertemplate=f"<b>%{{hovertext}}</b><br>%{{y}} bp against %{{x}}{x.unit.suffix}<extra></extra>",
        )
    return plot.figure()


def _by_rating(result: Screen) -> Figure:
    plot, names = (
        Plot(Axis("Nearest rating", Unit.NUMBER), Axis("Firms", Unit.COUNT, from_zero=True)),
        default_rates().index,
    )
    series = [("Today", "rating", model_colour(result.settings.model))]
    for name, column, colour in series + [("Shocked", "shocked_rating", _SHOCKED)] * result.shocked:
        counts = result.table[column].value_counts().reindex(names, fill_value=0)
        hover = "%{customdata}: <b>%{y:,}</b><extra>%{fullData.name}</extra>"
        plot.add(name, range(len(names)), counts, type="bar", marker={"color": colour}, hovertemplate=hover)
    plot.name_places(names)
    if result.table["rating"].count() < 8:
        plot.layout["yaxis"]["dtick"] = 1
    return plot.figure()


def _headline(result: Screen, rows: pd.DataFrame) -> Component:
    table, tenor = result.table, tenor_name(result.settings.horizon)
    solved, worst, junk = table["assets"].count(), rows.iloc[0], default_rates().index[_INVESTMENT_GRADES:]

    def shocked(text: str) -> str:
        return f"; {text} shocked" if result.shocked else ""

    after = table.get("shocked_default_probability", table["default_probability"])
    figures = [
        blocks.figure("Firms solved", f"{solved:,}", f"of {len(table):,}"),
        blocks.figure(
            f"Highest {tenor} default",
            Unit.PERCENT.show(worst["default_probability"]),
            f"risk-neutral; {worst['name']!s:.26}",
        ),
        blocks.figure(
            f"Median {tenor} default",
            Unit.PERCENT.show(table["default_probability"].median()),
            "risk-neutral" + shocked(Unit.PERCENT.show(after.median())),
        ),
        blocks.figure(
            "Nearest to Ba or worse",
            f"{table['rating'].isin(junk).sum():,}",
            "real-world" + shocked(f"{table.get('shocked_rating', table['rating']).isin(junk).sum():,}"),
        ),
    ]
    if table["gap"].notna().any():
        widest = table.loc[table["gap"].abs().idxmax()]
        figures.append(
            blocks.figure(
                "Widest gap to the market", Unit.BP.show(widest["gap"], signed=True), f"{widest['name']!s:.36}"
            )
        )
    return blocks.headline(figures)


def cards(result: Screen, tools: list[Component]) -> list[Any]:
    rows = result.table.sort_values("default_probability", ascending=False, kind="stable")
    cut = [f"The grid has the {_MOST_ROWS:,} riskiest firms. The exports have all."] * (len(rows) > _MOST_ROWS)
    cut += [f"The chart has the {_MOST_POINTS:,} riskiest firms."] * (len(rows) > _MOST_POINTS)
    hint = html.Div(
        "Riskiest first. Click a name, or press Enter on it, to open the firm as a case. Exports ignore the filters.",
        className="help",
    )
    table = blocks.card("Firms", _grid(result, rows.iloc[:_MOST_ROWS]), hint, tools=tools)
    notes = blocks.card("What to know", blocks.sentences([*assumptions(result), *cut]))
    if rows["assets"].isna().all():
        return [blocks.notice("No firm could be solved. The grid gives the reasons.", tone="error"), table, notes]
    title = "Model against market spread" if rows["gap"].notna().any() else "Model spread against distance to default"
    charts = (
        blocks.chart(title, _against_market(result, rows), id=CHART),
        blocks.chart("Firms by rating", _by_rating(result)),
    )
    return [
        blocks.problems(result.notes, "warning", most=3),
        _headline(result, rows),
        table,
        blocks.grid(*charts),
        notes,
    ]
