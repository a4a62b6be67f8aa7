"""What do I hand to the committee?"""

import base64
from enum import StrEnum
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks
from components.report.content import SECTIONS, report
from components.report.workbook import workbook
from components.review import job
from components.shell import session
from components.shell.jobs import Job, Progress
from components.shell.session import Store
from pricing import Case
from pricing.analysis.review.comparison import compared
from pricing.market.settings import ReviewSettings


class Id(StrEnum):
    FORM = "report-form"
    SECTIONS = "report-sections"
    NOTES = "report-notes"
    PAUSED = "report-paused"
    """Set when typing pauses. The box itself is never behind, so a file asked for at once has every word."""
    PDF = "report-pdf"
    XLSX = "report-xlsx"
    PREVIEW = "report-preview"


def _build(case: Case, request: dict[str, Any], progress: Progress) -> Any:
    """The pages as pictures, or a file. Both are base64."""
    from components.report.pdf import Document  # matplotlib is slow to import, and only this job needs it

    case = compared(case.replace(review=request["review"]), progress)
    progress(0.5, "Setting the report")
    if request["make"] == "pages":
        return [base64.b64encode(page).decode() for page in Document(report(case)).pages()]
    content = Document(report(case)).pdf() if request["make"] == "pdf" else workbook(report(case, whole=True))
    return dcc.send_bytes(content, f"{session.file_stem(case)}.{request['make']}")


PAGES, FILE = Job("report-pages", _build), Job("report-file", _build)
_MOST_NOTES = 20_000


def layout(**_: str) -> Component:
    buttons = [dmc.Button("Download the PDF", id=Id.PDF), dmc.Button("Workbook", id=Id.XLSX, variant="default")]
    jobs = {"The comparison": job.JOB, "The preview": PAGES, "The file": FILE}
    return blocks.page(
        [html.Div(buttons, className="buttons"), html.Div(id=Id.FORM), dcc.Store(Id.PAUSED)],
        [
            *(each.unfinished(what, "Reload the page to try again.") for what, each in jobs.items()),
            html.Div(id=Id.PREVIEW),
        ],
    )


@callback(Output(Id.FORM, "children"), Input(Store.OPENED, "data"), State(Store.CASE, "data"))
def build_form(_: Any, data: dict[str, Any]) -> list[Component]:
    review = Case.from_dict(data).review
    boxes = dmc.Stack([dmc.Checkbox(label=title, value=key) for key, (title, _) in SECTIONS.items()], gap=7)
    notes = dmc.Textarea(
        id=Id.NOTES, value=review.notes, autosize=True, minRows=8, maxRows=16, size="xs",
        inputProps={"maxLength": _MOST_NOTES}, **{"aria-label": "Analyst's notes"},
    )  # fmt: skip
    about = "The first page always gives the finding. A section with nothing to say is left out. The workbook has all."
    return [
        blocks.section(
            "Sections",
            dmc.CheckboxGroup(
                boxes, id=Id.SECTIONS, value=[key for key in SECTIONS if key not in review.left_out], mb=8
            ),
            html.Div(about, className="help"),
        ),
        blocks.section("Analyst's notes", notes),
    ]


def _review(case: Case, sections: list[str], notes: str) -> ReviewSettings:
    return case.review.replace(notes=notes[:_MOST_NOTES], left_out=[key for key in SECTIONS if key not in sections])


@callback(
    Output(Id.PREVIEW, "children"),
    Output(Id.PREVIEW, "className"),
    Output(Id.PDF, "disabled"),
    Output(Id.XLSX, "disabled"),
    Input(Id.SECTIONS, "value", allow_optional=True),
    Input(Id.PAUSED, "data"),
    Input(Store.CASE, "data"),
    Input(PAGES.result, "data"),
    State(Id.NOTES, "value", allow_optional=True),
    State(job.JOB.running, "data"),
)
def preview(
    sections: list[str] | None, _: Any, data: dict[str, Any], result: Any, notes: str, running: bool
) -> tuple[Any, ...]:
    if sections is None:
        raise PreventUpdate
    case = Case.from_dict(data)
    if len(ctx.triggered) == 1 and ctx.triggered_id in (Id.SECTIONS, Id.PAUSED):
        case = session.update(case, review=_review(case, sections, notes))
    if waiting := job.awaited(case, running):
        return waiting, "", True, True
    fits = {key: fit.settings.to_dict() for key, fit in case.fits.items()}
    request = {"make": "pages", "review": case.review.to_dict(), "whole": case.fingerprint(whole=True), "fits": fits}
    if not (done := PAGES.result_for(result, case, **request)):
        first = html.Div("Setting the report.", className="card empty dim")
        return (
            (no_update, "pages stale", False, False)
            if ctx.triggered_id in (Id.SECTIONS, Id.PAUSED)
            else (first, "", False, False)
        )
    if "error" in done:
        return blocks.needs_data(done["error"]), "", True, True
    pictures = [
        html.Img(src=f"data:image/png;base64,{page}", alt=f"Page {number}")
        for number, page in enumerate(done["value"], 1)
    ]
    return pictures, "pages", False, False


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
def ask_for_file(_: Any, __: Any, sections: list[str], notes: str, data: dict[str, Any]) -> None:
    FILE.start(
        make="pdf" if ctx.triggered_id == Id.PDF else "xlsx",
        review=_review(Case.from_dict(data), sections, notes).to_dict(),
    )


@callback(Input(FILE.result, "data"), prevent_initial_call=True)
def hand_over(result: dict[str, Any]) -> None:
    if "value" in result:
        dash.set_props(session.DOWNLOAD, {"data": result["value"]})
    else:
        session.announce(result["error"])


dash.register_page(
    __name__, path="/report", name="Report", title="Report · Firmlens", group="Review", order=10, layout=layout
)
