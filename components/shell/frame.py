"""The frame around every page: the open case, the menu, and the tab's stores."""

from enum import StrEnum
from functools import cache
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, dcc, html
from dash.development.base_component import Component

from components.kit import forms, uploads
from components.kit.theme import MANTINE
from components.shell import session
from components.shell.jobs import Job
from components.shell.session import WORKSPACE, Store, Workspace
from pricing import Case, InputError
from pricing.market.case import EXAMPLES
from pricing.quantities import Unit

GROUPS = ("Case", "Models", "Review")

_ROW_NOUNS = {"cds": "CDS spread", "options": "option", "history": "past price", "bonds": "bond"}
_QUOTE_FILE_SUFFIXES = (".csv", ".xlsx", ".xls", ".txt")


class Id(StrEnum):
    """The ids of the header's controls."""

    SWITCH = "case-switch"
    FACTS = "case-facts"
    SAVE = "case-save"


OPEN = uploads.Upload("case-open")


@cache
def example_titles() -> dict[str, str]:
    """Return each example's title by its name."""
    return {name: session.title(Case.example(name).to_dict()) for name in EXAMPLES}


def layout() -> Component:
    """Build the whole app's layout: the stores, the header, the current page, and what floats above it."""
    stores = session.stores()
    for upload in uploads.KeptUpload.all:
        stores += upload.stores()
    return dmc.MantineProvider(
        [
            *stores,
            html.Header([_top_bar(), _menu()], className="header"),
            html.Div(dash.page_container, id="page", tabIndex=-1),
            html.Div([job.layout() for job in Job.all], className="toasts"),
            dcc.Download(id=session.DOWNLOAD),
            dmc.NotificationContainer(id=session.NOTIFICATIONS, position="bottom-right"),
        ],
        theme=MANTINE,
        defaultColorScheme="auto",
    )


def _top_bar() -> Component:
    controls = [
        html.A("Skip to the page", href="#page", className="skip"),
        dcc.Link([html.I(className="logo"), "Firmlens"], href="/", className="brand"),
        forms.select(Id.SWITCH, "Open case", example_titles(), className="switch"),
        html.Div(id=Id.FACTS, className="facts"),
        OPEN.layout(dmc.Button("Open", variant="default")),
        dmc.Button("Save", id=Id.SAVE, variant="default"),
        dmc.ColorSchemeToggle(
            lightIcon=html.I(className="contrast"),
            darkIcon=html.I(className="contrast"),
            variant="default",
            size=30,
            **{"aria-label": "Switch between light and dark"},
        ),
    ]
    return html.Div(controls, className="top")


def _menu() -> Component:
    groups = []
    for group in GROUPS:
        pages = [page for page in dash.page_registry.values() if page.get("group") == group]
        links = [dmc.NavLink(label=page["name"], href=page["relative_path"], active="exact") for page in pages]
        if links:
            groups.append(html.Div(links))
    return html.Nav(groups, className="menu")


def _case_options(titles: dict[str, str]) -> list[dict[str, Any]]:
    """Group the cases for the header's list, given their titles by id. The user's own come before the examples."""
    own_titles = {}
    for case_id, title in titles.items():
        if case_id not in EXAMPLES:
            looks_like_an_example = title in example_titles().values()
            own_titles[case_id] = f"{title} (yours)" if looks_like_an_example else title

    options = []
    if own_titles:
        options.append({"group": "Your cases in this tab", "items": forms.select_options(own_titles)})
    examples = {name: titles[name] for name in EXAMPLES}
    options.append({"group": "Examples", "items": forms.select_options(examples)})
    return options


def _facts(case: dict[str, Any]) -> str:
    """Sum up a stored case in one line: its share price, and how many quotes of each kind it has."""
    facts = []
    if "share_price" in case:
        facts.append(f"Share {Unit.MONEY.show(case['share_price'])}")
    for table, noun in _ROW_NOUNS.items():
        count = len(case[table])
        if count == 1:
            facts.append(f"1 {noun}")
        elif count > 1:
            facts.append(f"{count:,} {noun}s")
    return "  ·  ".join(facts) or "No quotes yet"


@callback(
    Output(Id.SWITCH, "data"),
    Output(Id.FACTS, "children"),
    Input(Store.CASE, "data"),
    Input(Store.OPENED, "data"),
    State(Store.SHELF, "data"),
)
def describe(case: dict[str, Any], opened: dict[str, Any], shelf: dict[str, Any]) -> tuple[Any, ...]:
    """Keep the header's list of cases, and its line of facts, in step with the open case."""
    shelved_titles = {case_id: session.title(entry["case"]) for case_id, entry in shelf.items()}
    titles = example_titles() | shelved_titles | {opened["id"]: session.title(case)}
    options = _case_options(titles)
    facts = _facts(case)
    only_the_case_changed = ctx.triggered_prop_ids.keys() == {f"{Store.CASE}.data"}
    if not only_the_case_changed:  # a fit that lands must not undo a choice just made
        dash.set_props(Id.SWITCH, {"data": options, "value": opened["id"]})
    return options, facts


@callback(Input(Id.SWITCH, "value"), *WORKSPACE, prevent_initial_call=True)
def switch(case_id: str | None, *stores: dict) -> None:
    """Open the case that was chosen in the header."""
    workspace = Workspace(*stores)
    if case_id and case_id != workspace.id:
        workspace.switch(case_id)


@callback(Input(Id.SAVE, "n_clicks"), *WORKSPACE, prevent_initial_call=True)
def save(_: int, *stores: dict) -> None:
    """Hand the user the open case as a file."""
    workspace = Workspace(*stores)
    case = workspace.case()
    session.download(case.to_json(), f"{session.file_stem(case)}.json")
    if any(workspace.entry["draft"].values()):
        session.announce("Some entries on the Data page are not valid, so the saved file does not hold them.", "yellow")


@callback(OPEN.received, *WORKSPACE, prevent_initial_call=True)
def open_file(files: list[dict[str, Any]], *stores: dict) -> None:
    """Open an uploaded case, or say why it cannot be opened."""
    file = files[0]
    try:
        Workspace(*stores).open(Case.from_json(uploads.content(file)))
    except InputError as error:
        message = f"“{file['name']}” was not opened. {error.plain}"
        if file["name"].lower().endswith(_QUOTE_FILE_SUFFIXES):
            message += " Quote files go on the Data page."
        session.announce(message)
