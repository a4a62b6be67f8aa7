"""What quotes do I have, and were they read correctly?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.data import chain_editor, intake
from components.kit import blocks, forms
from components.kit.forms import part
from components.kit.quote_tables import GROUPS, TABLES
from components.shell import frame, session, table_editor
from components.shell.session import WORKSPACE, Store, Workspace
from pricing import Case, InputError
from pricing.analysis.estimation.series import flags
from pricing.market.cds import Convention
from pricing.market.dating import date_warnings


class Id(StrEnum):
    NEW = "data-new"
    EXAMPLE = "data-example"
    FACTS = "data-facts"
    SOURCE = "data-source"
    DATES = "data-dates"
    GROUP = "data-group"
    TABLES = "data-tables"


CONVENTIONS = {
    Convention.ISDA.value: "ISDA standard",
    Convention.QUARTERLY.value: "Quarterly",
    Convention.STEPPED.value: "Quarterly, stepped",
    Convention.CONTINUOUS.value: "Continuous",
}


def layout(tables: str = "", **_: str) -> Component:
    views = {key: group.title for key, group in GROUPS.items()}
    start = [
        dmc.Button("New case", id=Id.NEW, variant="default"),
        forms.select(
            Id.EXAMPLE,
            "Load an example",
            frame.example_titles(),
            placeholder="Load an example",
            comboboxProps={"width": 250, "position": "bottom-end"},
        ),
    ]
    return blocks.page(
        [
            html.Div(start, className="buttons"),
            html.Div(id=Id.FACTS),
            html.P(id=Id.DATES, className="small"),
            html.P(id=Id.SOURCE, className="dim small"),
        ],
        [
            *intake.layout(),
            html.Div(
                forms.segments(Id.GROUP, "Tables", views, tables if tables in views else "quotes"), className="views"
            ),
            html.Div(id=Id.TABLES, className="stack"),
        ],
    )


def _facts(case: dict[str, Any], draft: dict[str, Any]) -> list[Component]:
    shown = (
        {name: forms.on_screen(q, case.get(name)) for name, q in Case.quantities.items()}
        | {name: case[name] for name in ("issuer", "date", "convention")}
        | draft.get("facts", {})
    )
    numbers = {name: forms.field(Id.FACTS, quantity, shown[name]) for name, quantity in Case.quantities.items()}

    convention = forms.select(
        part("box", Id.FACTS, "convention"), "CDS convention", CONVENTIONS, shown["convention"], className="box"
    )
    stepped = "ISDA has the market's dates. The others use plain years; stepped is Barone's (2011)."
    recovery = numbers.pop("recovery")
    return [
        blocks.section(
            "Issuer",
            forms.text_field(Id.FACTS, "issuer", "Name", shown["issuer"], className="box long"),
            forms.text_field(Id.FACTS, "date", "Date", shown["date"], placeholder="YYYY-MM-DD"),
            *numbers.values(),
        ),
        blocks.section(
            "CDS terms", recovery, forms.labelled(Id.FACTS, "convention", "Convention", convention, help=stepped)
        ),
    ]


def _tables(group: str, case: dict[str, Any], draft: dict[str, Any]) -> list[Component]:
    cards = []
    for name in GROUPS[group].tables:
        editor = table_editor.layout(name, case, draft, html.Div(id=part("findings", Id.TABLES, name)))
        chart = blocks.chart(f"{TABLES[name].title} as read", id=part("chart", Id.TABLES, name))
        cards.append(html.Div([editor, chart], className="grid editor"))
        if name == "options":
            cards.append(chain_editor.layout(case, draft))
    return cards


@callback(
    Output(Id.FACTS, "children"),
    Output(Id.GROUP, "value"),
    Input(Store.OPENED, "data"),
    Input(intake.Id.CHANGED, "data"),
    State(Id.GROUP, "value"),
    State(Store.CASE, "data"),
    State(Store.DRAFT, "data"),
)
def build(_: Any, changed: Any, view: str, case: dict[str, Any], draft: dict[str, Any]) -> tuple[Any, ...]:
    return _facts(case, draft), (ctx.triggered_id == intake.Id.CHANGED and changed["view"]) or view


@callback(
    Output(Id.TABLES, "children"),
    Input(Id.GROUP, "value"),
    State(Store.CASE, "data"),
    State(Store.DRAFT, "data"),
)
def build_tables(group: str, case: dict[str, Any], draft: dict[str, Any]) -> list[Component]:
    return _tables(group, case, draft)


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
    session.patch(Store.CASE, changes | table_editor.as_own(case, changes))
    session.patch(Store.DRAFT, {"facts": {name: shown[name] for name in errors}})
    return forms.messages(ctx.outputs_list, errors)


def _findings(name: str, case: Case) -> list[str]:
    """What is odd about a table as a whole."""
    try:
        if name == "cds" and case.cds:
            case.hazard_curve()
    except InputError as error:
        return [error.plain]
    if name == "bonds":
        return [f"Row {at} has matured." for at, bond in enumerate(case.bonds, 1) if bond.maturity_date <= case.date]
    return flags(case).notes if name == "history" else []


@callback(
    Output(part("chart", Id.TABLES, ALL), "figure"),
    Output(part("findings", Id.TABLES, ALL), "children"),
    Input(Store.CASE, "data"),
    Input(part("findings", Id.TABLES, ALL), "id"),
)
def preview(data: dict[str, Any], shown: list[dict[str, str]]) -> tuple[list, list]:
    case, names = Case.from_dict(data), [id["name"] for id in shown]
    set_props(Id.SOURCE, {"children": case.provenance()})
    set_props(Id.DATES, {"children": " ".join(date_warnings(case.days_that_matter(), case.date))})
    return [TABLES[name].chart(case) for name in names], [
        blocks.problems(_findings(name, case), "warning") for name in names
    ]


dash.register_page(__name__, path="/data", name="Data", title="Data · Firmlens", group="Case", order=1, layout=layout)
