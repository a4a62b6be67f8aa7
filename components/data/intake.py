"""Files into the open case: the drop zone, a line for each file, and what can be picked, corrected or undone."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import dash_mantine_components as dmc
from dash import (
    ALL,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
    no_update,
    set_props,
)
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.data import corrections, file_lines
from components.data.batch import Batch, Stored
from components.data.pickers import picker
from components.kit import blocks, file_reading, uploads
from components.kit.file_reading import File
from components.kit.forms import part
from components.kit.quote_tables import GROUPS, TABLES
from components.shell import session
from components.shell.session import ENTRY, Entry, Store
from pricing import Case, InputError
from pricing.intake.cross_checks import cross_checks
from pricing.intake.issuers import Tables
from pricing.intake.merge import Merged, merge_quotes
from pricing.intake.selection import Selection, combined, select
from pricing.quantities import counted, listed
from pricing.readers.notes import Doubt
from pricing.readers.schema import KINDS


class Id(StrEnum):
    """The ids of the intake's components."""

    FORM = "intake"
    REPORT = "intake-report"
    CORRECTIONS = "file-corrections"
    CHANGED = "intake-changed"
    """Set, with the view to show, whenever the case's forms must be rebuilt."""
    BUSY = "intake-busy"
    PASTE_OPEN = "data-paste-open"
    PASTE_DIALOG = "data-paste-dialog"
    PASTE_TEXT = "data-paste-text"
    PASTE_READ = "data-paste-read"


UPLOAD = uploads.KeptUpload("data-upload")


def layout() -> list[Component]:
    """The drop zone and the paste dialog, and beneath them the place for the report on an upload."""
    invitation = [
        html.B("Drop CSV, Excel or SEC files here"),
        dmc.Button("Choose files", variant="light", ml="sm"),
        html.Div(
            "As your vendor wrote them. Each kind of quote replaces that table of the case.", className="dim small"
        ),
    ]
    zone = UPLOAD.layout(html.Div(invitation), className="dropzone", className_active="dropzone active", multiple=True)
    paste = dmc.Button("Paste a table", id=Id.PASTE_OPEN, variant="default", h="auto")
    return [
        html.Div([zone, paste, _paste_dialog()], className="intake"),
        html.Div(id=Id.REPORT, className="stack"),
        blocks.busy(Id.BUSY, "Reading"),
        dcc.Store(Id.CHANGED),
        dcc.Store(Id.CORRECTIONS, storage_type="local"),
    ]


def _paste_dialog() -> Component:
    text = dmc.Textarea(
        id=Id.PASTE_TEXT,
        autosize=True,
        minRows=12,
        maxRows=12,
        placeholder="Paste cells with their headers",
        **{"aria-label": "Pasted table"},
    )
    return dmc.Modal(
        [text, dmc.Button("Read it", id=Id.PASTE_READ, mt="sm", fullWidth=True)],
        id=Id.PASTE_DIALOG,
        title="Paste from a spreadsheet",
        size="xl",
        closeButtonProps={"aria-label": "Close"},
    )


def _group_of(tables: Tables) -> str | None:
    """The first view of the case's tables that shows one of these."""
    return next((key for key, group in GROUPS.items() if tables.keys() & group.tables), None)


def _what_was_taken(selection: Selection, merged: Merged) -> list[Component | None]:
    """What the case now holds, the menus that change that, and the notes on what was chosen."""
    case = merged.case
    counts = [
        counted(len(getattr(case, kind)), KINDS[kind].label) if kind in TABLES else "the issuer's facts"
        for kind in selection.tables
    ]
    group = GROUPS[_group_of(selection.tables) or "quotes"]
    onward = dcc.Link(group.next_step, href=group.route)
    taken = html.Div([html.B(f"Read {listed(counts)} into the case. "), onward], className="taken")

    buttons = {"new": "Use in a new case", "undo": "Undo the upload"}
    actions = [dmc.Button(text, id=part("press", Id.FORM, key), variant="default") for key, text in buttons.items()]
    pickers = [picker(Id.FORM, key, choice) for key, choice in selection.choices.items()]
    controls = html.Div([html.Div(pickers, className="inputs"), dmc.Group(actions, gap=6)], className="views")

    in_checklist = cross_checks(case)
    notes = [note for note in merged.notes if note not in in_checklist]
    doubts: list[str] = [note for note in notes if isinstance(note, Doubt)]
    choices = [note for note in notes if not isinstance(note, Doubt)]
    folded = None
    if choices:
        summary = html.Summary(f"{counted(len(choices), 'notes')} on how they were put together")
        folded = html.Details([summary, blocks.sentences(choices)], className="small")
    return [taken, controls, blocks.problems(doubts, "warning"), folded]


def _file_lines(files: list[File], batch: Batch) -> Component:
    lines = [
        file_lines.line(Id.FORM, number, file, is_open=number == batch.opened, is_recalled=batch.recalled[number])
        for number, file in enumerate(files)
    ]
    return html.Div(lines, className="files")


def _show(case: Stored, draft: Stored, view: str | None = None) -> None:
    set_props(Store.CASE, {"data": case})
    set_props(Store.DRAFT, {"data": draft})
    set_props(Id.CHANGED, {"data": {"view": view}})


@dataclass(frozen=True)
class _Outcome:
    """What a batch's files come to."""

    files: list[File]
    tables: Tables
    case: Stored | None
    """The case with the files' quotes in it, or None if they gave none that it could take."""
    remarks: list[Component | None]


def _outcome(received: list[Stored], batch: Batch) -> _Outcome:
    """Read the files, and put their tables into the case as it stood without them. The open case is not touched."""
    files = [file_reading.read(file, overrides) for file, overrides in zip(received, batch.overrides, strict=True)]
    tables = combined(file.quotes.tables for file in files if file.quotes)
    if not tables:
        return _Outcome(files, tables, None, [])
    try:
        before = Case.from_dict(batch.before)
        selection = select(before, tables, batch.picks)
        merged = merge_quotes(before, tables, batch.picks)
        remarks = _what_was_taken(selection, merged)
    except InputError as error:
        refusal = blocks.notice(html.B("The case is unchanged. "), error.plain, tone="error")
        return _Outcome(files, tables, None, [refusal])
    after = merged.case.to_dict()
    after.pop("parameters", None)  # the explorer's values were for other quotes
    return _Outcome(files, tables, after, remarks)


def _report(outcome: _Outcome, batch: Batch) -> Component:
    return blocks.card("Uploaded files", _file_lines(outcome.files, batch), *outcome.remarks, className="upload")


def _keep(batch: Batch) -> None:
    set_props(Store.UPLOAD, {"data": batch.to_dict()})


def _apply(received: list[Stored], batch: Batch, entry: Entry) -> Component:
    """Read the files onto the case, keep the batch, and report."""
    outcome = _outcome(received, batch)
    if outcome.case:
        draft = {name: rows for name, rows in batch.draft.items() if name not in outcome.tables}
        _show(outcome.case, draft, _group_of(outcome.tables))
    elif batch.before != entry.case:
        _show(batch.before, batch.draft)

    to_correct = [number for number, file in enumerate(outcome.files) if file.refusal and file.can_be_corrected]
    if batch.opened is None and to_correct:
        batch = replace(batch, opened=to_correct[0])
    _keep(replace(batch, after=outcome.case or batch.before))
    return _report(outcome, batch)


def _on_arrival(received: list[Stored], batch: Batch, entry: Entry, visit: Stored) -> Component | None:
    """Report again on coming back to the page or to the files' case. A case that was opened for them takes them."""
    if batch.moving:
        moved = replace(batch, visit=visit, before=entry.case, draft=entry.draft, moving=False)
        return _apply(received, moved, entry)
    if not batch.is_in(entry.case, visit):
        return None
    if visit != batch.visit:
        _keep(replace(batch, visit=visit))
    return _report(_outcome(received, batch), batch)


def _toggle(received: list[Stored], batch: Batch, number: int) -> None:
    """Open one file's view and close any other. The case is not touched."""
    if batch.opened is not None:
        set_props(part("details", Id.FORM, batch.opened), {"children": None})
        set_props(part("press", Id.FORM, f"open {batch.opened}"), {"aria-expanded": "false"})
    opened = None if batch.opened == number else number
    if opened is not None:
        file = file_reading.read(received[number], batch.overrides[number])
        view = file_lines.details(Id.FORM, number, file, is_recalled=batch.recalled[number])
        set_props(part("details", Id.FORM, number), {"children": view})
        set_props(part("press", Id.FORM, f"open {number}"), {"aria-expanded": "true"})
    _keep(replace(batch, opened=opened))


def _corrected(batch: Batch, number: int, overrides: dict[str, str], memory: corrections.Memory) -> Batch:
    set_props(Id.CORRECTIONS, {"data": corrections.remembered(memory, batch.signatures[number], overrides)})
    return batch.corrected(number, overrides)


def _after_control(batch: Batch, control: str, value: Any, memory: corrections.Memory) -> Batch:
    """The batch after a file's control, a picker or a step of the date."""
    owner, _, rest = control.partition(" ")
    file_number = owner.partition(".")[0]
    if owner == "forget":
        return _corrected(batch, int(rest), {}, memory)
    if file_number.isdecimal():
        number = int(file_number)
        return _corrected(batch, number, file_reading.overridden(batch.overrides[number], rest, value), memory)
    return replace(batch, picks=batch.picks | {owner: rest or value})


def _is_users_action() -> bool:
    """Controls also report when they appear or go, several at once or with no click."""
    if not isinstance(ctx.triggered_id, dict):
        return True
    value = ctx.triggered[0]["value"]
    return len(ctx.triggered) == 1 and (bool(value) or value == "")


@callback(
    Output(Id.REPORT, "children"),
    Input(UPLOAD.kept, "data"),
    Input(Store.OPENED, "data"),
    Input(part("pick", Id.FORM, ALL), "value"),
    Input(part("press", Id.FORM, ALL), "n_clicks"),
    State(Store.UPLOAD, "data"),
    State(Id.CORRECTIONS, "data"),
    *ENTRY,
    running=[(Output(Id.BUSY, "hidden"), False, True)],
)
def take_in(
    received: list[Stored] | None,
    visit: Stored,
    _picks: list,
    _presses: list,
    stored_batch: Stored,
    memory: corrections.Memory | None,
    *stores: dict,
) -> Any:
    """Read new files into the case, show the last upload's report again, or act on one of its controls."""
    if not received or not _is_users_action():
        raise PreventUpdate
    entry = Entry(*stores)
    cause = ctx.triggered_id
    if cause == UPLOAD.kept:
        received = uploads.within_limit(received)
        return _apply(received, Batch.of(received, entry, visit, memory or {}), entry)
    if not stored_batch:
        return None
    batch = Batch(**stored_batch)
    if not batch.is_of(received):
        return None
    if cause in (None, Store.OPENED):
        return _on_arrival(received, batch, entry, visit)

    control = cause["name"]
    if control.startswith("open "):
        _toggle(received, batch, int(control.removeprefix("open ")))
        return no_update
    batch = batch.taken_back_from(entry.case)
    if control == "undo":
        _show(batch.before, batch.draft)
        UPLOAD.forget()
        set_props(Store.UPLOAD, {"data": {}})
        return None
    if control == "new":
        session.open_case(Case(), leaving=replace(entry, case=batch.before, draft=batch.draft))
        _keep(replace(batch, moving=True))
        return None
    return _apply(received, _after_control(batch, control, ctx.triggered[0]["value"], memory or {}), entry)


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
