"""The frame around every page: the open case, the menu, and the stores."""

from enum import StrEnum
from functools import cache
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, dcc, html
from dash.development.base_component import Component

from components.kit import forms, uploads
from components.kit.theme import MANTINE
from components.shell import forgetting, links, saving, session, tour
from components.shell.jobs import Job
from components.shell.session import Store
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
    EXAMPLES = "case-examples"
    PRESENT = "present"


OPEN = uploads.Upload("case-open")


@cache
def example_titles() -> dict[str, str]:
    """Return each example's title by its name."""
    return {name: session.title(Case.example(name).to_dict()) for name in EXAMPLES}


def layout() -> Component:
    """Build the whole app's layout: the stores, the header, the current page, and what floats above it."""
    stores = session.stores()
    stores += [dcc.Store(upload.kept) for upload in uploads.KeptUpload.all]
    stores.append(dcc.Store(Id.EXAMPLES, data=example_titles()))
    return dmc.MantineProvider(
        [
            *stores,
            html.Header([_top_bar(), _menu()], className="header"),
            links.layout(),
            tour.card(),
            html.Div(dash.page_container, id="page", tabIndex=-1),
            html.Div([job.layout() for job in Job.all], className="toasts"),
            saving.dialog(),
            forgetting.dialog(),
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
        saving.button(),
        dcc.Link(dmc.Button("Library", variant="default", tabIndex=-1), href="/library"),
        forgetting.button(),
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
        page_links = [dmc.NavLink(label=page["name"], href=page["relative_path"], active="exact") for page in pages]
        if page_links:
            groups.append(html.Div(page_links))
    present = dmc.Button("Present", id=Id.PRESENT, variant="light", h=26)
    return html.Nav([*groups, html.Span([tour.button(), present], className="demo")], className="menu")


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


clientside_callback(
    ClientsideFunction("workInHand", "listCases"),
    Output(Id.SWITCH, "data"),
    Output(Id.SWITCH, "value"),
    Input(Store.SHELF, "data"),
    Input(Store.OPENED, "data"),
    State(Id.EXAMPLES, "data"),
)


clientside_callback(
    ClientsideFunction("links", "present"), Output(Id.PRESENT, "children"), Input(Id.PRESENT, "n_clicks")
)


@callback(Output(Id.FACTS, "children"), Input(Store.CASE, "data"))
def describe(case: dict[str, Any]) -> str:
    """Keep the header's line of facts in step with the open case."""
    return _facts(case)


@callback(Input(Id.SWITCH, "value"), State(Store.OPENED, "data"), prevent_initial_call=True)
def switch(case_id: str | None, opened: dict[str, Any]) -> None:
    """Open the case that was chosen in the header."""
    if case_id and case_id != opened["id"]:
        session.switch_to(case_id)


@callback(OPEN.received, prevent_initial_call=True)
def open_file(files: list[dict[str, Any]]) -> None:
    """Open an uploaded case, or say why it cannot be opened."""
    file = files[0]
    try:
        session.open_case(Case.from_json(uploads.content(file)))
    except InputError as error:
        message = f"“{file['name']}” was not opened. {error.plain}"
        if file["name"].lower().endswith(_QUOTE_FILE_SUFFIXES):
            message += " Quote files go on the Data page."
        session.announce(message)
