"""What do I hand to the committee?"""

from enum import StrEnum
from typing import Any, NamedTuple

import dash
import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks
from components.report import report_form, report_jobs
from components.review import job
from components.shell import session
from components.shell.session import Store
from pricing import Case


class Id(StrEnum):
    """The ids of the page's components."""

    FORM = "report-form"
    SECTIONS = report_form.SECTIONS_ID
    NOTES = report_form.NOTES_ID
    PAUSED = "report-paused"
    """Set when typing pauses. The box itself is never behind, so a file asked for at once has every word."""
    PDF = "report-pdf"
    XLSX = "report-xlsx"
    PREVIEW = "report-preview"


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
    """Show the open case's choice of sections, and its notes."""
    return report_form.layout(Case.from_dict(stored_case).review)


@callback(
    Output(Id.PREVIEW, "children"),
    Output(Id.PREVIEW, "className"),
    Output(Id.PDF, "disabled"),
    Output(Id.XLSX, "disabled"),
    Input(Id.SECTIONS, "value", allow_optional=True),
    Input(Id.PAUSED, "data"),
    Input(Store.CASE, "data"),
    Input(report_jobs.PAGES.result, "data"),
    State(Id.NOTES, "value", allow_optional=True),
    State(job.JOB.running, "data"),
)
def preview(
    sections: list[str] | None, _paused: Any, stored_case: dict[str, Any], last_pages: Any, notes: str, comparing: bool
) -> Preview:
    """Keep the form's edits in the case, and show the report's pages, starting whichever job they still need."""
    if sections is None:
        raise PreventUpdate
    case = Case.from_dict(stored_case)
    form_edited = ctx.triggered_id in (Id.SECTIONS, Id.PAUSED)
    if form_edited and len(ctx.triggered) == 1:
        case = session.update(case, review=report_form.read(case.review, sections, notes))

    placeholder = job.awaited(case, comparing)
    if placeholder:
        return Preview(placeholder, pdf_disabled=True, xlsx_disabled=True)
    pages = report_jobs.current_pages(last_pages, case)
    if not pages and form_edited:
        return Preview(no_update, "pages stale")
    if not pages:
        return Preview(html.Div("Setting the report.", className="card empty dim"))
    if "error" in pages:
        return Preview(blocks.needs_data(pages["error"]), pdf_disabled=True, xlsx_disabled=True)
    return Preview(report_jobs.page_images(pages["value"]), "pages")


clientside_callback(
    ClientsideFunction("firmlens", "afterPause"),
    Output(Id.PAUSED, "data"),
    Input(Id.NOTES, "value"),
    prevent_initial_call=True,
)


@callback(
    Input(Id.PDF, "n_clicks"),
    Input(Id.XLSX, "n_clicks"),
    State(Id.SECTIONS, "value"),
    State(Id.NOTES, "value"),
    State(Store.CASE, "data"),
    prevent_initial_call=True,
)
def ask_for_file(_pdf: Any, _xlsx: Any, sections: list[str], notes: str, stored_case: dict[str, Any]) -> None:
    """Start the job that makes the PDF or the workbook, from the form as it stands."""
    file_type = "pdf" if ctx.triggered_id == Id.PDF else "xlsx"
    settings = report_form.read(Case.from_dict(stored_case).review, sections, notes)
    report_jobs.FILE.start(make=file_type, review=settings.to_dict())


@callback(Input(report_jobs.FILE.result, "data"), prevent_initial_call=True)
def hand_over(result: dict[str, Any]) -> None:
    """Download the finished file, or say why there is none."""
    if "value" in result:
        dash.set_props(session.DOWNLOAD, {"data": result["value"]})
    else:
        session.announce(result["error"])


dash.register_page(
    __name__, path="/report", name="Report", title="Report · Firmlens", group="Review", order=10, layout=layout
)
