"""A watchlist's firms in a grid that sorts, filters, and opens a firm on a click."""

from typing import Any

import dash_ag_grid as dag
import pandas as pd
from dash.development.base_component import Component

from components.kit import blocks
from components.watchlist.tables import Column, Results
from pricing.analysis.default_rates import LETTERS
from pricing.quantities import Unit

GRID = "watchlist-grid"
CHOSEN = "watchlist-chosen"
"""The id of the store in which the grid's script puts the row that the user opened."""

_ROWS_IN_VIEW = 12
_ROW_HEIGHT = 28  # pixels, as are the heights and widths below
_HEADER_HEIGHT = 42
_FRAME_HEIGHT = 20
_LEADING_COLUMNS = ("name", "sector", "breaches", "exposure", "expected_loss")
_TEXT_COLUMN_STYLES: dict[str, dict[str, Any]] = {
    "name": {"pinned": "left", "width": 170, "cellClass": "opens"},
    "sector": {"width": 165},
    "breaches": {"width": 200, "cellClass": "why"},
    "problem": {"width": 520, "cellClass": "why"},
}


def layout(result: Results, firms: pd.DataFrame) -> Component:
    """Build the grid of `firms`, which are rows of the result's table."""
    shown = shown_columns(result)
    open_firm = [f"chooseRow(params, '{CHOSEN}')"]
    list_identity = f"{len(result.table)} {result.table['name'].iloc[0]}"
    height = _HEADER_HEIGHT + _FRAME_HEIGHT + _ROW_HEIGHT * min(len(firms), _ROWS_IN_VIEW)
    return dag.AgGrid(
        id=GRID,
        rowData=_row_data(firms, shown),
        columnDefs=[_definition(column) for column in shown],
        defaultColDef={"filter": "agTextColumnFilter", "wrapHeaderText": True, "cellDataType": False},
        dashGridOptions=blocks.GRID_OPTIONS | {"headerHeight": _HEADER_HEIGHT},
        persistence=list_identity,  # another list starts unfiltered
        persistence_type="session",
        persisted_props=["filterModel"],
        eventListeners={"cellClicked": open_firm, "cellKeyDown": open_firm},
        style={"height": height},
    )


def shown_columns(result: Results) -> list[Column]:
    """Leave out the empty columns, and bring forward those that a reader looks for first."""
    table = result.table
    shown = [column for column in result.columns if column.name == "name" or _has_entries(table[column.name])]
    first: tuple[str, ...] = _LEADING_COLUMNS
    if table["assets"].isna().all() and "expected_loss" not in table:
        first = ("name", "problem")
    return sorted(shown, key=lambda column: first.index(column.name) if column.name in first else len(first))


def _has_entries(cells: "pd.Series[Any]") -> bool:
    return bool((cells.notna() & (cells != "")).any())


def _row_data(firms: pd.DataFrame, shown: list[Column]) -> list[dict[Any, Any]]:
    """Send numbers in screen units, so that a filter takes what the user sees."""
    cells = {}
    for column in shown:
        values = firms[column.name]
        cells[column.name] = values * column.unit.factor if column.unit else values
    return pd.DataFrame(cells).assign(row=firms.index).to_dict("records")


def _definition(column: Column) -> dict[str, Any]:
    definition = {"field": column.name, "headerName": column.header, "headerTooltip": column.help or None}
    if column.unit:
        return definition | _number_style(column, column.unit)
    if column.name.endswith("rating"):
        ratings = list(LETTERS)
        return definition | {"width": 98, "comparator": {"function": f"inOrder({ratings})"}}
    return definition | {"width": 104, "tooltipField": column.name} | _TEXT_COLUMN_STYLES.get(column.name, {})


def _number_style(column: Column, unit: Unit) -> dict[str, Any]:
    signed = "true" if column.signed else "false"
    formatter = f"inUnit(params.value, '{unit.tag}', {signed})"
    has_long_header = "," in column.header or unit is Unit.MONEY
    style: dict[str, Any] = {
        "type": "rightAligned",
        "filter": "agNumberColumnFilter",
        "valueFormatter": {"function": formatter},
        "width": 116 if has_long_header else 100,
    }
    if column.name == "default_probability":  # an unsolved firm's reason takes the place of its results
        style["valueFormatter"] = {"function": f"params.data.problem || {formatter}"}
        style["colSpan"] = {"function": "params.data.problem ? 7 : 1"}
        style["cellClassRules"] = {"why": "params.data.problem"}
    return style
