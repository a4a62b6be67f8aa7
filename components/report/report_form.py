"""The form for what the analyst adds to the report: the exposure, the advice, the names, the sections and notes."""

from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from components.kit import blocks, forms
from components.report.content import SECTIONS
from pricing import Case
from pricing.market.settings import LONGEST_RECOMMENDATION, LONGEST_SIGNATURE, ReviewSettings

FORM = "report"
SECTIONS_ID = "report-sections"
EARLIER_ID = "report-earlier"
CARRIED_OVER_ID = "report-carried-over"
TABLE_ID = "report-table"
TABLED_ID = "report-tabled"
EXPOSURE_ID = forms.part("box", FORM, "exposure")
EXPOSURE_ERROR_ID = forms.part("error", FORM, "exposure")

_EXPOSURE = ReviewSettings.quantities["exposure"]
_LONGEST_NOTES = 20_000  # letters
_LONGEST = {
    "recommendation": LONGEST_RECOMMENDATION,
    "prepared_by": LONGEST_SIGNATURE,
    "reviewed_by": LONGEST_SIGNATURE,
    "notes": _LONGEST_NOTES,
}
TEXT_IDS = [f"report-{name.replace('_', '-')}" for name in _LONGEST]
_EARLIER_HELP = "The first page says what has changed since this case from the library."
_TABLE_HELP = "This saves a revision that keeps this very PDF. The decision is then recorded in the library."
_SECTIONS_HELP = "The first page is always there. A section with nothing to say is left out. The workbook has all."


class Entries(NamedTuple):
    """What the form holds, in the order of `ENTRY_IDS`."""

    sections: list[str]
    exposure: str
    recommendation: str
    prepared_by: str
    reviewed_by: str
    notes: str


ENTRY_IDS: list[Any] = [SECTIONS_ID, EXPOSURE_ID, *TEXT_IDS]


def layout(settings: ReviewSettings) -> list[Component]:
    """Build the form, in the order of the work: the first page, the sign-off, and then the rest."""
    exposure = forms.field(FORM, _EXPOSURE, forms.on_screen(_EXPOSURE, settings.exposure))
    earlier = forms.select(EARLIER_ID, "Earlier review", {}, searchable=True, placeholder="Looking in the library")
    first_page = [
        exposure,
        _field("Earlier review", earlier, _EARLIER_HELP),
        html.Div(id=CARRIED_OVER_ID),
        _field("Recommendation", _text_area(settings, "recommendation", "Recommendation", rows=3)),
    ]
    sign_off = [
        _field("Prepared by", _text_line(settings, "prepared_by", "Prepared by")),
        _field("Reviewed by", _text_line(settings, "reviewed_by", "Reviewed by")),
        dmc.Button("Table this report", id=TABLE_ID, variant="default", fullWidth=True),
        html.Div(id=TABLED_ID),
        html.Div(_TABLE_HELP, className="help"),
    ]
    tick_boxes = [dmc.Checkbox(label=section.title, value=key) for key, section in SECTIONS.items()]
    ticked = [key for key in SECTIONS if key not in settings.left_out]
    sections = dmc.CheckboxGroup(dmc.Stack(tick_boxes, gap=7), id=SECTIONS_ID, value=ticked, mb=8)
    return [
        blocks.section("The first page", *first_page),
        blocks.section("Sign-off", *sign_off),
        blocks.section("Analyst's notes", _text_area(settings, "notes", "Analyst's notes", rows=4)),
        blocks.section("Sections", sections, html.Div(_SECTIONS_HELP, className="help")),
    ]


def _field(label: str, control: Component, help: str = "") -> Component:
    parts = [html.Div(label, className="name above"), control, html.Div(help, className="help")]
    return html.Div(parts, className="field")


def _text_props(settings: ReviewSettings, name: str, label: str) -> dict[str, Any]:
    return {
        "id": TEXT_IDS[list(_LONGEST).index(name)],
        "value": getattr(settings, name),
        "size": "xs",
        "inputProps": {"maxLength": _LONGEST[name]},
        "aria-label": label,
    }


def _text_line(settings: ReviewSettings, name: str, label: str) -> Component:
    return dmc.TextInput(**_text_props(settings, name, label))


def _text_area(settings: ReviewSettings, name: str, label: str, rows: int) -> Component:
    return dmc.Textarea(autosize=True, minRows=rows, maxRows=16, **_text_props(settings, name, label))


def exposure_error(entries: Entries) -> str:
    """Say what is wrong with the exposure's box, if anything is. It may be blank."""
    if not entries.exposure.strip():
        return ""
    _, errors = forms.read([_EXPOSURE], {_EXPOSURE.name: entries.exposure})
    return errors.get(_EXPOSURE.name, "")


def read(case: Case, entries: Entries) -> ReviewSettings:
    """Return the case's settings with the form's entries in them. An exposure that cannot be read leaves the last."""
    settings = case.review
    texts = {name: getattr(entries, name)[:longest] for name, longest in _LONGEST.items()}
    exposure = settings.exposure if exposure_error(entries) else forms.from_screen(_EXPOSURE, entries.exposure)
    left_out = [key for key in SECTIONS if key not in entries.sections]
    is_rewritten = any(text != getattr(settings, name) for name, text in texts.items() if name != "notes")
    written_for = case.date if is_rewritten else settings.written_for
    return settings.replace(exposure=exposure, left_out=left_out, written_for=written_for, **texts)


def carried_over(case: Case) -> Component | None:
    """Warn if the recommendation and the names are those of another date's review."""
    if case.review.as_signed_on(case.date) == case.review:
        return None
    return blocks.notice(
        f"The recommendation and the names were written for {case.review.written_for}, so this paper leaves them out. "
        "Check all three. Once you change any, they are printed."
    )
