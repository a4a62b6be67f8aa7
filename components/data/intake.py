"""Files into the open case: the drop zone, the preview, and what can be picked, overridden or undone there."""

from enum import StrEnum
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, file_reading, forms, uploads
from components.kit.file_reading import File
from components.kit.forms import part
from components.kit.quote_tables import GROUPS, TABLES
from components.shell import session, table_editor
from components.shell.session import WORKSPACE, Store, Workspace
from pricing import Case, InputError
from pricing.intake.merge import merge_quotes
from pricing.intake.selection import Choice, Selection, combined, select
from pricing.market.market_data import ORIGIN_FIELDS
from pricing.quantities import counted, listed
from pricing.readers.schema import KINDS


class Id(StrEnum):
    FORM = "intake"
    REPORT = "intake-report"
    STATE = "intake-state"
    """The batch in hand: the case before and after it, the picks, and each file's overrides."""
    CHANGED = "intake-changed"
    """Set, with the view to show, whenever the case's forms must be rebuilt."""
    BUSY = "intake-busy"
    PASTE_OPEN = "data-paste-open"
    PASTE_DIALOG = "data-paste-dialog"
    PASTE_TEXT = "data-paste-text"
    PASTE_READ = "data-paste-read"


UPLOAD = uploads.Upload("data-upload")
_MOST_OPTIONS = 20_000


def layout() -> list[Component]:
    drop = [
        html.B("Drop CSV or Excel files here"),
        dmc.Button("Choose files", variant="light", ml="sm"),
        html.Div(
            "As your vendor wrote them. Each kind of quote replaces that table of the case.", className="dim small"
        ),
    ]
    text = dmc.Textarea(
        id=Id.PASTE_TEXT,
        autosize=True,
        minRows=12,
        maxRows=12,
        placeholder="Paste cells with their headers",
        **{"aria-label": "Pasted table"},
    )
    dialog = dmc.Modal(
        [text, dmc.Button("Read it", id=Id.PASTE_READ, mt="sm", fullWidth=True)],
        id=Id.PASTE_DIALOG,
        title="Paste from a spreadsheet",
        size="xl",
        closeButtonProps={"aria-label": "Close"},
    )
    zone = UPLOAD.layout(html.Div(drop), className="dropzone", className_active="dropzone active", multiple=True)
    paste = dmc.Button("Paste a table", id=Id.PASTE_OPEN, variant="default", h="auto")
    return [
        html.Div([zone, paste, dialog], className="intake"),
        html.Div(id=Id.REPORT, className="stack"),
        blocks.busy(Id.BUSY, "Reading"),
        *map(dcc.Store, (Id.STATE, Id.CHANGED)),
    ]


def _picker(key: str, choice: Choice) -> Component:
    options = dict(list(choice.options.items())[-_MOST_OPTIONS:]) | {choice.chosen: choice.options[choice.chosen]}
    box = forms.select(
        part("pick", Id.FORM, key),
        choice.label,
        options,
        choice.chosen,
        searchable=True,
        limit=100,
        w=260 if key == "issuer" else 125,
    )
    steps = []
    if key == "date":
        days = list(choice.options)
        for move, sign, word in ((-1, "‹", "Earlier date"), (1, "›", "Later date")):
            there = 0 <= (at := days.index(choice.chosen) + move) < len(days)
            id = part("press", Id.FORM, f"date {days[at] if there else word}")
            steps.append(dmc.Button(sign, id=id, variant="default", px=9, disabled=not there, **{"aria-label": word}))
    return html.Div([html.Span(choice.label, className="name"), *steps[:1], box, *steps[1:]], className="pair")


def _report(
    files: list[File], found: Selection | None, case: Case | None, notes: list[str], changed: int | None
) -> list[Any]:
    parts: list[Any] = [
        blocks.notice(html.B(f"“{file.name}” was not read. "), file.refusal.plain, tone="error")
        for file in files
        if file.refusal
    ]
    if found and case:
        counts = [
            counted(len(getattr(case, kind)), KINDS[kind].label) if kind in TABLES else "the issuer's facts"
            for kind in found.tables
        ]
        names = listed(f"“{file.name}”" for file in files if file.quotes)
        group = next((group for group in GROUPS.values() if found.tables.keys() & group.tables), GROUPS["quotes"])
        parts.append(
            blocks.notice(
                html.B(f"Read {listed(counts)} from {names}. "),
                dcc.Link(group.next_step, href=group.route),
                tone="success",
            )
        )
    if found:
        buttons = {"new": "Use in a new case", "undo": "Undo the upload"}
        actions = [dmc.Button(text, id=part("press", Id.FORM, key), variant="default") for key, text in buttons.items()]
        pickers = [_picker(key, choice) for key, choice in found.choices.items()]
        parts.append(html.Div([html.Div(pickers, className="inputs"), dmc.Group(actions, gap=6)], className="views"))
    several = len(files) > 1
    notes = notes + [f"{file.name}: " * several + note for file in files if file.quotes for note in file.quotes.notes]
    parts.append(blocks.problems(notes, "warning"))
    parts += [file_reading.controls(Id.FORM, at, file, opened=at == changed) for at, file in enumerate(files)]
    for kind, table in found.tables.items() if found and case else ():
        cards = [blocks.card(f"Preview of the {KINDS[kind].label}", file_reading.clean_table(kind, table))]
        if kind in TABLES and case:
            cards.append(blocks.chart("At a glance", TABLES[kind].chart(case), id=f"intake-{kind}"))
        parts.append(html.Div(cards, className="grid editor preview"))
    return parts


def _without_batch(case: dict[str, Any], state: dict[str, Any]) -> dict[str, Any]:
    """The case with what the batch changed put back, and what the user has changed since left as it is."""
    before, after = state["before"], state["after"]
    undone = {name: before.get(name) if case.get(name) == after.get(name) else case.get(name) for name in case | before}
    undone |= {name: before.get(name) for name in ORIGIN_FIELDS}
    undone = {name: value for name, value in undone.items() if value is not None}
    edited = [name for name in case | after if case.get(name) != after.get(name)]
    undone |= table_editor.as_own(undone, edited)
    return {name: value for name, value in undone.items() if value is not None}


def _show(case: dict[str, Any], draft: dict[str, Any], view: str | None = None) -> None:
    set_props(Store.CASE, {"data": case})
    set_props(Store.DRAFT, {"data": draft})
    set_props(Id.CHANGED, {"data": {"view": view}})


def _apply(
    received: list[dict[str, Any]], state: dict[str, Any], workspace: Workspace, changed: int | None = None
) -> list[Any]:
    """Reads the files onto the case as it stands without them."""
    received = uploads.within_limit(received)
    files = [file_reading.read(file, overrides) for file, overrides in zip(received, state["overrides"], strict=True)]
    before, tables = state["before"], combined(file.quotes.tables for file in files if file.quotes)
    found, case, notes, refusal = None, None, list[str](), None
    try:
        if tables:
            found = select(Case.from_dict(before), tables, state["picks"])
            merged, notes = merge_quotes(Case.from_dict(before), tables, state["picks"])
            set_props(Store.SHELF, {"data": session.make_room(merged.to_dict(), workspace.shelf)})
            case = merged
    except InputError as error:
        refusal = blocks.notice(html.B("The case is unchanged. "), error.plain, tone="error")
    after = {name: value for name, value in case.to_dict().items() if name != "parameters"} if case else before
    if after != workspace.entry["case"] or case:
        draft = {name: rows for name, rows in state["draft"].items() if not (case and name in tables)}
        _show(after, draft, next((key for key, group in GROUPS.items() if case and tables.keys() & group.tables), None))
    set_props(Id.STATE, {"data": state | {"after": after}})
    return [refusal, *_report(files, found, case, notes, changed)]


def _fresh(received: list[dict[str, Any]], workspace: Workspace) -> dict[str, Any]:
    entry = workspace.entry
    return {"before": entry["case"], "draft": entry["draft"], "picks": {}, "overrides": [{} for _ in received]}


@callback(
    Output(Id.REPORT, "children"),
    UPLOAD.received,
    Input(Store.OPENED, "data"),
    Input(part("pick", Id.FORM, ALL), "value"),
    Input(part("press", Id.FORM, ALL), "n_clicks"),
    State(Id.STATE, "data"),
    *WORKSPACE,
    running=[(Output(Id.BUSY, "hidden"), False, True)],
    prevent_initial_call=True,
)
def take_in(received: list[dict[str, Any]] | None, _: Any, __: list, ___: list, state: Any, *stores: dict) -> Any:
    workspace, cause = Workspace(*stores), ctx.triggered_id
    if not received or (isinstance(cause, dict) and (len(ctx.triggered) > 1 or not ctx.triggered[0]["value"])):
        raise PreventUpdate
    if cause == Store.OPENED:
        moved = state and state.pop("moving", False)
        return (
            _apply(
                received, _fresh(received, workspace) | {key: state[key] for key in ("picks", "overrides")}, workspace
            )
            if moved
            else None
        )
    if not isinstance(cause, dict):
        return _apply(received, _fresh(received, workspace), workspace)
    first, _, rest = cause["name"].partition(" ")
    state["before"], changed = _without_batch(workspace.entry["case"], state), None
    if first == "undo":
        _show(state["before"], state["draft"])
        return None
    if first == "new":
        workspace.entry |= {"case": state["before"], "draft": state["draft"]}
        workspace.open(Case())
        set_props(Id.STATE, {"data": state | {"moving": True}})
        return None
    if first.isdecimal():
        changed = int(first)
        state["overrides"][changed] = file_reading.overridden(
            state["overrides"][changed], rest, ctx.triggered[0]["value"]
        )
    else:
        state["picks"][first] = rest or ctx.triggered[0]["value"]
    return _apply(received, state, workspace, changed)


clientside_callback(
    ClientsideFunction("firmlens", "yes"),
    Output(Id.PASTE_DIALOG, "opened"),
    Input(Id.PASTE_OPEN, "n_clicks"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("firmlens", "receivePaste"),
    Input(Id.PASTE_READ, "n_clicks"),
    State(Id.PASTE_TEXT, "value"),
    prevent_initial_call=True,
)
