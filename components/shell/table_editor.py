"""A case's table in a card that edits it, on whichever page it appears."""

from collections.abc import Collection
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, Input, Output, State, callback, ctx, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks
from components.kit.forms import part
from components.kit.quote_tables import TABLES, Row, numbered
from components.shell import session
from components.shell.session import Store
from pricing.market.case import Case
from pricing.market.market_data import MAX_ROWS, ORIGIN_FIELDS

FORM = "tables"


def as_own(case: dict[str, Any], edited: Collection[str]) -> dict[str, Any]:
    """Return the changes to a stored case that make edited inputs the user's own, and so of the case's date."""
    origins = Case.from_dict({name: case[name] for name in ORIGIN_FIELDS if name in case})
    before = origins.to_dict()
    after = origins.with_own(edited).to_dict()
    return {name: after.get(name) for name in ORIGIN_FIELDS if after.get(name) != before.get(name)}


def layout(name: str, case: dict[str, Any], draft: dict[str, Any], *below: Any) -> Component:
    """Build the card that edits one table. It shows the draft, with its problems, if there is one."""
    table = TABLES[name]
    draft_rows = draft.get(name) or []
    _, problems = table.read(draft_rows)
    rows = draft_rows or table.rows(case[name])
    tools = [
        dmc.Button("Remove ticked rows", id=part("remove", FORM, name), variant="subtle", size="compact-xs"),
        dmc.Button("Template", id=part("template", FORM, name), variant="subtle", size="compact-xs"),
    ]
    return blocks.card(
        table.title,
        table.grid(part("grid", FORM, name), rows),
        html.Div(f"{table.help} Type in the last row to add one.", className="help"),
        html.Div(blocks.problems(problems), id=part("problems", FORM, name)),
        *below,
        tools=tools,
    )


@callback(
    Output(part("problems", FORM, MATCH), "children"),
    Input(part("grid", FORM, MATCH), "cellValueChanged"),
    Input(part("remove", FORM, MATCH), "n_clicks"),
    State(part("grid", FORM, MATCH), "rowData"),
    State(part("grid", FORM, MATCH), "selectedRows"),
    State(Store.CASE, "data"),
    prevent_initial_call=True,
)
def edit(_: Any, __: Any, rows: list[Row], ticked: list[Row] | None, case: dict[str, Any]) -> Component | None:
    """Put a table's good rows into the case. While any row is at fault, the whole table is also kept as a draft."""
    if not _user_acted():
        raise PreventUpdate
    name = ctx.triggered_id["name"]
    if ctx.triggered_id["part"] == "remove":
        ticked_ids = {row["row"] for row in ticked or ()}
        rows = numbered([row for row in rows if row["row"] not in ticked_ids])
        set_props(part("grid", FORM, name), {"rowData": rows, "selectedRows": []})
    problems = _store_rows(name, rows, case)
    return blocks.problems(problems)


def _user_acted() -> bool:
    """Tell a click or an edit from the call that Dash makes when a control first appears."""
    return bool(ctx.triggered_id and ctx.triggered[0]["value"])


def _store_rows(name: str, rows: list[Row], case: dict[str, Any]) -> list[str]:
    """Write a grid's rows to the case and to the draft, and return a message for each problem."""
    good_rows, problems = TABLES[name].read(rows)
    most_rows = MAX_ROWS[name]
    if len(good_rows) > most_rows:
        problems.append(f"A case holds up to {most_rows:,} such rows, so the rest are not used.")
    session.patch(Store.CASE, {name: good_rows[:most_rows]} | as_own(case, [name]))
    session.patch(Store.DRAFT, {name: rows if problems else None})
    return problems


@callback(Input(part("template", FORM, ALL), "n_clicks"), prevent_initial_call=True)
def template(_: list) -> None:
    """Hand the user a table's template to fill in."""
    if _user_acted():
        name = ctx.triggered_id["name"]
        session.download(TABLES[name].template(), f"{name}-template.csv")
