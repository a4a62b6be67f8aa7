"""What quotes do I have, and were they read correctly?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components import blocks, chain_editor, forms, session, shell, uploads
from components.charts import market
from components.forms import part
from components.quote_tables import TABLES, QuoteTable, Row, numbered
from components.session import WORKSPACE, Store, Workspace
from pricing import Case, InputError, read_quotes
from pricing.market.case import MAX_ROWS
from pricing.market.cds import Convention
from pricing.market.merge import merge_quotes
from pricing.market.options import option_chain
from pricing.market.readers.schema import KINDS
from pricing.quantities import listed


class Id(StrEnum):
    NEW = "data-new"
    EXAMPLE = "data-example"
    FACTS = "data-facts"
    SOURCE = "data-source"
    REPORT = "data-report"
    UNDO = "data-undo"
    BEFORE = "data-before"
    TABLES = "data-tables"


UPLOAD = uploads.Upload("data-upload")
CONVENTIONS = {
    Convention.QUARTERLY.value: "Quarterly",
    Convention.STEPPED.value: "Quarterly, stepped",
    Convention.CONTINUOUS.value: "Continuous",
}
_MAX_LINES = 8


def layout(**_: str) -> Component:
    start = [
        dmc.Button("New case", id=Id.NEW, variant="default"),
        forms.select(
            Id.EXAMPLE,
            "Load an example",
            shell.example_titles(),
            placeholder="Load an example",
            comboboxProps={"width": 250, "position": "bottom-end"},
        ),
    ]
    drop = [
        html.B("Drop a CSV or Excel file here"),
        dmc.Button("Choose a file", variant="light", ml="sm"),
        html.Div(
            "CDS spreads, options or zero rates, with headers as in the templates. It replaces that table.",
            className="dim small",
        ),
    ]
    return blocks.page(
        [html.Div(start, className="buttons"), html.Div(id=Id.FACTS), html.P(id=Id.SOURCE, className="dim small")],
        [
            UPLOAD.layout(html.Div(drop), className="dropzone", className_active="dropzone active"),
            html.Div(id=Id.REPORT),
            dmc.Button("Undo the upload", id=Id.UNDO, variant="subtle", display="none"),
            html.Div(id=Id.TABLES, className="stack"),
            dcc.Store(Id.BEFORE),
        ],
    )


def _facts(case: dict[str, Any], draft: dict[str, Any]) -> list[Component]:
    shown = (
        {name: forms.on_screen(q, case.get(name)) for name, q in Case.quantities.items()}
        | {name: case[name] for name in ("issuer", "date", "convention")}
        | draft.get("facts", {})
    )
    numbers = {name: forms.field(Id.FACTS, quantity, shown[name]) for name, quantity in Case.quantities.items()}

    def text(name: str, label: str, **props: Any) -> Component:
        box = dmc.TextInput(
            id=part("box", Id.FACTS, name), value=shown[name], debounce=350, **{"aria-label": label}, **props
        )
        return forms.labelled(Id.FACTS, name, label, box)

    convention = forms.select(
        part("box", Id.FACTS, "convention"), "CDS premiums", CONVENTIONS, shown["convention"], className="box"
    )
    stepped = "Stepped discounts each premium at the next quoted zero rate, as Barone (2011) does."
    recovery = numbers.pop("recovery")
    return [
        blocks.section(
            "Issuer",
            text("issuer", "Name", className="box long"),
            text("date", "Date", className="box", placeholder="YYYY-MM-DD"),
            *numbers.values(),
        ),
        blocks.section(
            "CDS terms", recovery, forms.labelled(Id.FACTS, "convention", "Premiums", convention, help=stepped)
        ),
    ]


def _table(table: QuoteTable, rows: list[Row]) -> Component:
    tools = [
        dmc.Button("Remove ticked rows", id=part("remove", Id.TABLES, table.name), variant="subtle", size="compact-xs"),
        dmc.Button("Template", id=part("template", Id.TABLES, table.name), variant="subtle", size="compact-xs"),
    ]
    problems = _problems(table.read(rows)[1])
    editor = blocks.card(
        table.title,
        table.grid(part("grid", Id.TABLES, table.name), rows),
        html.Div(f"{table.help} Type in the last row to add one.", className="help"),
        html.Div(problems, id=part("problems", Id.TABLES, table.name)),
        html.Div(id=part("findings", Id.TABLES, table.name)),
        tools=tools,
    )
    return html.Div(
        [editor, blocks.chart(f"{table.title} as read", id=part("chart", Id.TABLES, table.name))],
        className="grid editor",
    )


def _problems(lines: list[str], tone: str = "error") -> Component | None:
    more = [f"…and {len(lines) - _MAX_LINES:,} more."] * (len(lines) > _MAX_LINES)
    return blocks.notice(blocks.sentences(lines[:_MAX_LINES] + more), tone=tone) if lines else None


def _editors(case: dict[str, Any], draft: dict[str, Any]) -> tuple[list[Component], list[Component]]:
    tables = [_table(table, draft.get(name) or table.rows(case[name])) for name, table in TABLES.items()]
    tables.insert(list(TABLES).index("options") + 1, chain_editor.layout(case, draft))
    return _facts(case, draft), tables


@callback(
    Output(Id.FACTS, "children"),
    Output(Id.TABLES, "children"),
    Output(Id.REPORT, "children"),
    Output(Id.UNDO, "display"),
    Input(Store.OPENED, "data"),
    State(Store.CASE, "data"),
    State(Store.DRAFT, "data"),
)
def build(_: Any, case: dict[str, Any], draft: dict[str, Any]) -> tuple[Any, ...]:
    return *_editors(case, draft), None, "none"


@callback(Input(Id.NEW, "n_clicks"), Input(Id.EXAMPLE, "value"), *WORKSPACE, prevent_initial_call=True)
def start(_: Any, example: str | None, *stores: dict) -> None:
    if ctx.triggered_id == Id.NEW:
        Workspace(*stores).open(Case())
    elif example:
        Workspace(*stores).restore(example)
        set_props(Id.EXAMPLE, {"value": None})


@callback(
    Output(part("error", Id.FACTS, ALL), "children"),
    Input(part("box", Id.FACTS, ALL), "value"),
    State(Store.CASE, "data"),
)
def edit_facts(_: list, case: dict[str, Any]) -> list[str]:
    """A good entry goes into the case. A bad one stays in its box, and in the draft, with its message."""
    shown, errors = forms.by_name(ctx.inputs_list[0]), {}
    changes: dict[str, Any] = {}
    if not shown:
        raise PreventUpdate
    for name, entry in shown.items():
        quantity = Case.quantities.get(name)
        if quantity and entry == forms.on_screen(quantity, case.get(name)):
            continue
        try:
            value = (
                Case.from_dict({name: forms.from_screen(quantity, entry) if quantity else entry}).to_dict().get(name)
            )
        except InputError as error:
            errors[name] = error.plain
        else:
            changes |= {name: value} if value != case.get(name) else {}
    session.patch(Store.CASE, changes)
    session.patch(Store.DRAFT, {"facts": {name: shown[name] for name in errors}})
    return forms.messages(ctx.outputs_list, errors)


@callback(
    Input(part("grid", Id.TABLES, ALL), "cellValueChanged"),
    Input(part("remove", Id.TABLES, ALL), "n_clicks"),
    State(part("grid", Id.TABLES, ALL), "rowData"),
    State(part("grid", Id.TABLES, ALL), "selectedRows"),
    prevent_initial_call=True,
)
def edit_table(_: list, __: list, all_rows: list[list[Row]], all_ticked: list) -> None:
    if not ctx.triggered_id or not ctx.triggered[0]["value"]:
        raise PreventUpdate
    name = ctx.triggered_id["name"]
    table, rows, ticked = TABLES[name], all_rows[list(TABLES).index(name)], all_ticked[list(TABLES).index(name)]
    grid = part("grid", Id.TABLES, name)
    if ctx.triggered_id["part"] == "remove":
        gone = {row["id"] for row in ticked or ()}
        rows = numbered([row for row in rows if row["id"] not in gone])
        set_props(grid, {"rowData": rows, "selectedRows": []})
    elif len(rows[-1]) > 1:
        set_props(grid, {"rowTransaction": {"add": [{"id": str(len(rows))}], "async": False}})
    good, problems = table.read(rows)
    if len(good) > MAX_ROWS[name]:
        problems.append(f"A case holds up to {MAX_ROWS[name]:,} such rows, so the rest are not used.")
    session.patch(Store.CASE, {name: good[: MAX_ROWS[name]]})
    session.patch(Store.DRAFT, {name: rows if problems else None})
    set_props(part("problems", Id.TABLES, name), {"children": _problems(problems)})


@callback(
    Output(part("chart", Id.TABLES, ALL), "figure"),
    Output(part("findings", Id.TABLES, ALL), "children"),
    Input(Store.CASE, "data"),
    Input(Id.TABLES, "children"),
)
def preview(data: dict[str, Any], tables: Any) -> tuple[list, list]:
    if not tables:
        raise PreventUpdate
    case = Case.from_dict(data)
    chain, findings = option_chain(case), {name: list[str]() for name in TABLES}
    try:
        if case.cds:
            case.hazard_curve()
    except InputError as error:
        findings["cds"] = [error.plain]
    set_props(Id.SOURCE, {"children": case.provenance()})
    figures = {"cds": market.cds(case), "options": market.options(chain), "rates": market.rates(case)}
    return [figures[name] for name in TABLES], [_problems(findings[name], "warning") for name in TABLES]


def _show(case: dict[str, Any], draft: dict[str, Any], report: Component | None, *, undo: bool) -> None:
    facts, tables = _editors(case, draft)
    for id, props in {
        Store.CASE: {"data": case},
        Store.DRAFT: {"data": draft},
        Id.FACTS: {"children": facts},
        Id.TABLES: {"children": tables},
        Id.REPORT: {"children": report},
        Id.UNDO: {"display": "block" if undo else "none"},
    }.items():
        set_props(id, props)


@callback(UPLOAD.received, State(Store.CASE, "data"), State(Store.DRAFT, "data"), prevent_initial_call=True)
def upload(file: dict[str, Any], data: dict[str, Any], draft: dict[str, Any]) -> None:
    try:
        quotes = read_quotes(uploads.content(file))
        case, choices = merge_quotes(Case.from_dict(data), quotes.tables)
    except InputError as error:
        refusal = blocks.notice(
            html.B(f"“{file['name']}” was not read. "), error.plain, " The case is unchanged.", tone="error"
        )
        set_props(Id.REPORT, {"children": refusal})
        return
    counts = listed(f"{len(getattr(case, name)):,} {KINDS[name].label}" for name in quotes.tables)
    read = blocks.notice(
        html.B(f"Read {counts} from “{file['name']}”. "), dcc.Link("Fit them", href="/calibrate"), tone="success"
    )
    report = html.Div([read, _problems(choices + quotes.notes, "warning")], className="stack")
    set_props(Id.BEFORE, {"data": [data, draft]})
    _show(case.to_dict(), {name: rows for name, rows in draft.items() if name not in quotes.tables}, report, undo=True)


@callback(Input(Id.UNDO, "n_clicks"), State(Id.BEFORE, "data"), prevent_initial_call=True)
def undo(_: int, before: list[dict[str, Any]]) -> None:
    _show(before[0], before[1], None, undo=False)


@callback(Input(part("template", Id.TABLES, ALL), "n_clicks"), prevent_initial_call=True)
def template(_: list) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        name = ctx.triggered_id["name"]
        shell.download(TABLES[name].template(), f"{name}-template.csv")


dash.register_page(__name__, path="/data", name="Data", title="Data · Firmlens", group="Case", order=1, layout=layout)
