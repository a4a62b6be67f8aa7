"""What do I hand to the committee?"""

from enum import StrEnum
from typing import Any, NamedTuple

import dash
import dash_mantine_components as dmc
from dash import (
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

from components.kit import blocks, forms
from components.report import earlier_reviews, report_form, report_jobs, tabling
from components.report.report_form import Entries
from components.review import job
from components.shell import session
from components.shell.session import Entry, Store
from firmlens.library import letterhead_if_any
from firmlens.library.records import NewerRevision
from pricing import Case, InputError


class Id(StrEnum):
    """The ids of the page's components."""

    FORM = "report-form"
    SECTIONS = report_form.SECTIONS_ID
    EARLIER = report_form.EARLIER_ID
    TABLE = report_form.TABLE_ID
    TABLED = report_form.TABLED_ID
    LETTERHEAD = "report-letterhead"
    """The fingerprint of the organisation's name and logo, so that a preview under older ones is not shown."""
    PAUSED = "report-paused"
    """Set when typing pauses. The boxes themselves are never behind, so a file asked for at once has every word."""
    PDF = "report-pdf"
    XLSX = "report-xlsx"
    PREVIEW = "report-preview"


_ENTRIES = [State(entry_id, "value", allow_optional=True) for entry_id in report_form.ENTRY_IDS]


class Preview(NamedTuple):
    """The outputs of the `preview` callback, in order."""

    children: Any
    class_name: str = ""
    pdf_disabled: bool = False
    xlsx_disabled: bool = False


def layout(**_: str) -> Component:
    """Lay out the page."""
    buttons = [dmc.Button("Download the PDF", id=Id.PDF), dmc.Button("Workbook", id=Id.XLSX, variant="default")]
    advice = "Reload the page to try again."
    controls = [html.Div(buttons, className="buttons"), html.Div(id=Id.FORM), dcc.Store(Id.PAUSED)]
    results = [
        job.JOB.unfinished("The comparison", advice),
        report_jobs.PAGES.unfinished("The preview", advice),
        report_jobs.FILE.unfinished("The file", advice),
        html.Div(id=Id.PREVIEW),
    ]
    return blocks.page(controls, results)


@callback(Output(Id.FORM, "children"), Input(Store.OPENED, "data"), State(Store.CASE, "data"))
def build_form(_opened: Any, stored_case: dict[str, Any]) -> list[Component]:
    """Show what the analyst has chosen and written for the open case."""
    letterhead = dcc.Store(Id.LETTERHEAD, data=letterhead_if_any().fingerprint())
    return [*report_form.layout(Case.from_dict(stored_case).review), letterhead]


@callback(
    Output(Id.EARLIER, "data"),
    Output(Id.EARLIER, "value"),
    Input(Id.EARLIER, "value"),
    State(Store.CASE, "data"),
    *_ENTRIES,
)
def choose_earlier_review(choice: str | None, stored_case: dict[str, Any], *shown: Any) -> tuple[Any, Any]:
    """Offer the library's reviews, and keep the figures of the one that is chosen in the case."""
    case = Case.from_dict(stored_case)
    in_the_case = earlier_reviews.KEPT if case.review.earlier else earlier_reviews.NONE
    try:
        if choice is None:
            return forms.select_options(earlier_reviews.menu(case)), in_the_case
        settings = report_form.read(case, Entries(*shown))
        case = session.update(case, review=settings.replace(earlier=earlier_reviews.chosen(case, choice)))
        menu = earlier_reviews.menu(case)
    except InputError as error:
        session.announce(f"No earlier review can be chosen. {error.plain}", "yellow")
        return forms.select_options(earlier_reviews.own_choices(case)), in_the_case
    if choice != earlier_reviews.KEPT:
        menu.pop(earlier_reviews.KEPT, None)
    return forms.select_options(menu), no_update


@callback(
    Output(Id.PREVIEW, "children"),
    Output(Id.PREVIEW, "className"),
    Output(Id.PDF, "disabled"),
    Output(Id.XLSX, "disabled"),
    Input(Id.SECTIONS, "value", allow_optional=True),
    Input(Id.PAUSED, "data"),
    Input(Store.CASE, "data"),
    Input(report_jobs.PAGES.result, "data"),
    State(job.JOB.running, "data"),
    State(Id.PREVIEW, "className"),
    State(Id.LETTERHEAD, "data", allow_optional=True),
    *_ENTRIES,
)
def preview(
    sections: list[str] | None,
    _paused: Any,
    stored_case: dict[str, Any],
    last_pages: Any,
    comparing: bool,
    shown_as: str | None,
    letterhead: str,
    *shown: Any,
) -> Preview:
    """Keep the form's edits in the case, and show the report's pages, starting whichever job they still need."""
    if sections is None:
        raise PreventUpdate
    case = Case.from_dict(stored_case)
    entries = Entries(*shown)
    set_props(report_form.EXPOSURE_ERROR_ID, {"children": report_form.exposure_error(entries)})
    form_edited = ctx.triggered_id in (Id.SECTIONS, Id.PAUSED)
    if form_edited and len(ctx.triggered) == 1:
        case = session.update(case, review=report_form.read(case, entries))
    set_props(report_form.CARRIED_OVER_ID, {"children": report_form.carried_over(case)})

    placeholder = job.awaited(case, comparing)
    if placeholder:
        return Preview(placeholder, pdf_disabled=True, xlsx_disabled=True)
    pages = report_jobs.current_pages(last_pages, case, letterhead)
    if not pages and form_edited and "pages" in (shown_as or ""):
        return Preview(no_update, "pages stale")
    if not pages:
        return Preview(report_jobs.first_page_meanwhile(case), "stack")
    if "error" in pages:
        return Preview(blocks.needs_data(pages["error"]), pdf_disabled=True, xlsx_disabled=True)
    return Preview(report_jobs.page_images(pages["value"]), "pages")


clientside_callback(
    ClientsideFunction("firmlens", "afterPause"),
    Output(Id.PAUSED, "data"),
    [Input(entry_id, "value") for entry_id in (report_form.EXPOSURE_ID, *report_form.TEXT_IDS)],
    prevent_initial_call=True,
)


@callback(
    Input(Id.PDF, "n_clicks"),
    Input(Id.XLSX, "n_clicks"),
    State(Store.CASE, "data"),
    *_ENTRIES,
    prevent_initial_call=True,
)
def ask_for_file(_pdf: Any, _xlsx: Any, stored_case: dict[str, Any], *shown: Any) -> None:
    """Start the job that makes the PDF or the workbook, from the form as it stands."""
    entries = Entries(*shown)
    if report_form.exposure_error(entries):
        session.announce(report_form.exposure_error(entries))
        return
    file_type = "pdf" if ctx.triggered_id == Id.PDF else "xlsx"
    settings = report_form.read(Case.from_dict(stored_case), entries)
    report_jobs.FILE.start(make=file_type, review=settings.to_dict())


@callback(
    Output(Id.TABLED, "children"),
    Input(Id.TABLE, "n_clicks"),
    *session.ENTRY,
    *_ENTRIES,
    running=[(Output(Id.TABLE, "loading"), True, False)],
    prevent_initial_call=True,
)
def table(clicks: int | None, *states: Any) -> Component:
    """Save the case as a revision that keeps its PDF, and hand the user that file."""
    if not clicks:
        raise PreventUpdate
    entry = Entry(*states[: len(session.ENTRY)])
    entries = Entries(*states[len(session.ENTRY) :])
    try:
        revision = tabling.table(entry, entries)
    except NewerRevision as newer:
        return blocks.notice(html.B("Not tabled. "), newer.plain, " Press Save, at the top, to settle that first.")
    except InputError as error:
        return blocks.notice(html.B("Not tabled. "), error.plain, tone="error")
    link = dcc.Link("Record the decision", href=f"/library?case={revision.case_id}")
    return blocks.notice(f"Tabled as revision {revision.number}. ", link, tone="success")


dash.register_page(
    __name__, path="/report", name="Report", title="Report · Firmlens", group="Review", order=10, layout=layout
)
