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


class Id(StrEnum):
    SWITCH = "case-switch"
    FACTS = "case-facts"
    SAVE = "case-save"


OPEN = uploads.Upload("case-open")


@cache
def example_titles() -> dict[str, str]:
    return {name: session.title(Case.example(name).to_dict()) for name in EXAMPLES}


def layout() -> Component:
    top = [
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
    return dmc.MantineProvider(
        [
            *session.stores(),
            *(store for upload in uploads.KeptUpload.all for store in upload.stores()),
            html.Header([html.Div(top, className="top"), _menu()], className="header"),
            html.Div(dash.page_container, id="page", tabIndex=-1),
            html.Div([job.layout() for job in Job.all], className="toasts"),
            dcc.Download(id=session.DOWNLOAD),
            dmc.NotificationContainer(id=session.NOTIFICATIONS, position="bottom-right"),
        ],
        theme=MANTINE,
        defaultColorScheme="auto",
    )


def _menu() -> Component:
    groups = [[page for page in dash.page_registry.values() if page.get("group") == group] for group in GROUPS]
    links = [
        [dmc.NavLink(label=page["name"], href=page["relative_path"], active="exact") for page in pages]
        for pages in groups
    ]
    return html.Nav([html.Div(group) for group in links if group], className="menu")


@callback(
    Output(Id.SWITCH, "data"),
    Output(Id.FACTS, "children"),
    Input(Store.CASE, "data"),
    Input(Store.OPENED, "data"),
    State(Store.SHELF, "data"),
)
def describe(case: dict[str, Any], opened: dict[str, Any], shelf: dict[str, Any]) -> tuple[Any, ...]:
    titles = example_titles() | {id: session.title(entry["case"]) for id, entry in shelf.items()}
    titles[opened["id"]] = session.title(case)
    own = {
        id: text + " (yours)" * (text in example_titles().values()) for id, text in titles.items() if id not in EXAMPLES
    }
    groups = {"Your cases in this tab": own, "Examples": {id: titles[id] for id in EXAMPLES}}
    options = [
        {"group": group, "items": [{"value": id, "label": text} for id, text in entries.items()]}
        for group, entries in groups.items()
        if entries
    ]
    facts = [f"Share {Unit.MONEY.show(case['share_price'])}"] if "share_price" in case else []
    nouns = {"cds": "CDS spread", "options": "option", "history": "past price", "bonds": "bond"}
    facts += [f"{count:,} {noun}{'s' * (count > 1)}" for table, noun in nouns.items() if (count := len(case[table]))]
    if ctx.triggered_prop_ids.keys() != {f"{Store.CASE}.data"}:  # a fit that lands must not undo a choice just made
        dash.set_props(Id.SWITCH, {"data": options, "value": opened["id"]})
    return options, "  ·  ".join(facts) or "No quotes yet"


@callback(Input(Id.SWITCH, "value"), *WORKSPACE, prevent_initial_call=True)
def switch(id: str | None, *stores: dict) -> None:
    workspace = Workspace(*stores)
    if id and id != workspace.id:
        workspace.switch(id)


@callback(Input(Id.SAVE, "n_clicks"), *WORKSPACE, prevent_initial_call=True)
def save(_: int, *stores: dict) -> None:
    workspace = Workspace(*stores)
    case = workspace.case()
    session.download(case.to_json(), f"{session.file_stem(case)}.json")
    if any(workspace.entry["draft"].values()):
        session.announce("Some entries on the Data page are not valid, so the saved file does not hold them.", "yellow")


@callback(OPEN.received, *WORKSPACE, prevent_initial_call=True)
def open_file(files: list[dict[str, Any]], *stores: dict) -> None:
    file = files[0]
    try:
        Workspace(*stores).open(Case.from_json(uploads.content(file)))
    except InputError as error:
        hint = " Quote files go on the Data page." * file["name"].lower().endswith((".csv", ".xlsx", ".xls", ".txt"))
        session.announce(f"“{file['name']}” was not opened. {error.plain}{hint}")
