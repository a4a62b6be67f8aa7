"""What quotes do I have, and were they read correctly?"""

from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.data import checklist, facts_form, intake, table_cards
from components.kit import blocks, forms
from components.kit.forms import part
from components.kit.quote_tables import GROUPS, TABLES
from components.shell import examples, frame, session, table_editor
from components.shell.session import Store
from pricing import Case
from pricing.market.dating import date_warnings


class Id(StrEnum):
    """The ids of the page's components."""

    NEW = "data-new"
    EXAMPLE = "data-example"
    SAMPLES = "data-samples"
    FACTS = "data-facts"
    SOURCE = "data-source"
    DATES = "data-dates"
    CHECKLIST = "data-checklist"
    GROUP = "data-group"
    TABLES = "data-tables"


def layout(tables: str = "", **_: str) -> Component:
    """Lay out the page. A link may name the group of `tables` to start on."""
    new_case = dmc.Button("New case", id=Id.NEW, variant="default")
    example_menu = forms.select(
        Id.EXAMPLE,
        "Load an example",
        frame.example_titles(),
        placeholder="Load an example",
        comboboxProps={"width": 250, "position": "bottom-end"},
    )
    group_titles = {key: group.title for key, group in GROUPS.items()}
    first_group = tables if tables in GROUPS else "quotes"
    groups = forms.segments(Id.GROUP, "Tables", group_titles, first_group)
    controls = [
        html.Div([new_case, example_menu], className="buttons"),
        html.Div(dmc.Button("Download sample files to try", id=Id.SAMPLES, variant="default"), className="buttons"),
        html.Div(id=Id.FACTS),
        html.P(id=Id.DATES, className="small"),
        html.P(id=Id.SOURCE, className="dim small"),
    ]
    results = [
        *intake.layout(),
        html.Div(id=Id.CHECKLIST, className="stack"),
        html.Div(groups, className="views"),
        html.Div(id=Id.TABLES, className="stack"),
    ]
    return blocks.page(controls, results)


@callback(
    Output(Id.FACTS, "children"),
    Input(Store.OPENED, "data"),
    Input(intake.Id.CHANGED, "data"),
    State(Id.GROUP, "value"),
    State(Store.CASE, "data"),
    State(Store.DRAFT, "data"),
)
def build_facts(
    _opened: Any, upload: Any, group: str, stored_case: dict[str, Any], draft: dict[str, Any]
) -> list[Component]:
    """Rebuild the form for a case that was just opened or uploaded to, and turn to the tables that an upload filled.

    The group is no output, or the tables would wait for the form.
    """
    if ctx.triggered_id == intake.Id.CHANGED and upload["view"] not in (None, group):
        set_props(Id.GROUP, {"value": upload["view"]})
    return facts_form.layout(Id.FACTS, stored_case, draft)


@callback(
    Output(Id.TABLES, "children"),
    Input(Id.GROUP, "value"),
    Input(Store.OPENED, "data"),
    Input(intake.Id.CHANGED, "data"),
    State(Store.CASE, "data"),
    State(Store.DRAFT, "data"),
)
def build_tables(
    group: str, _opened: Any, _upload: Any, stored_case: dict[str, Any], draft: dict[str, Any]
) -> list[Component]:
    """Show the chosen group of tables."""
    return table_cards.layout(Id.TABLES, group, stored_case, draft)


@callback(Input(Id.NEW, "n_clicks"), Input(Id.EXAMPLE, "value"), prevent_initial_call=True)
def open_case(_clicks: Any, example: str | None) -> None:
    """Open an empty case, or an example as published."""
    if ctx.triggered_id == Id.NEW:
        session.open_case(Case())
    elif example:
        session.restore_example(example)
        set_props(Id.EXAMPLE, {"value": None})


@callback(Input(Id.SAMPLES, "n_clicks"), prevent_initial_call=True)
def download_samples(_clicks: int) -> None:
    """Hand the user the quote files of the complete example."""
    session.download(examples.sample_files(), "firmlens-simulated-samples.zip")
    session.announce("Unzip the six files, press New case, and drop them all on this page.", "green")


@callback(
    Output(part("error", Id.FACTS, ALL), "children"),
    Input(part("box", Id.FACTS, ALL), "value"),
    State(Store.CASE, "data"),
)
def edit_facts(_boxes: list, stored_case: dict[str, Any]) -> list[str]:
    """Put each good entry into the case. A bad one stays in its box, and in the draft, with its message."""
    shown = forms.by_name(ctx.inputs_list[0])
    if not shown:
        raise PreventUpdate
    changes, errors = facts_form.read(shown, stored_case)
    session.patch(Store.CASE, changes | table_editor.as_own(stored_case, changes))
    session.patch(Store.DRAFT, {"facts": {name: shown[name] for name in errors}})
    return forms.messages(ctx.outputs_list, errors)


@callback(
    Output(part("chart", Id.TABLES, ALL), "figure"),
    Output(part("findings", Id.TABLES, ALL), "children"),
    Input(Store.CASE, "data"),
    Input(part("findings", Id.TABLES, ALL), "id"),
)
def preview(stored_case: dict[str, Any], table_ids: list[dict[str, str]]) -> tuple[list, list]:
    """Chart each table on screen as it was read, with its warnings, and say what the case has and where from."""
    case = Case.from_dict(stored_case)
    set_props(Id.SOURCE, {"children": case.provenance()})
    set_props(Id.DATES, {"children": " ".join(date_warnings(case.days_that_matter(), case.date))})
    set_props(Id.CHECKLIST, {"children": checklist.layout(case)})
    names = [table_id["name"] for table_id in table_ids]
    figures = [TABLES[name].chart(case) for name in names]
    warnings = [blocks.problems(table_cards.warnings(name, case), "warning") for name in names]
    return figures, warnings


dash.register_page(__name__, path="/data", name="Data", title="Data · Firmlens", group="Case", order=1, layout=layout)
