"""The form that chooses the report's sections and takes the analyst's notes."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from components.report.content import SECTIONS
from pricing.market.settings import ReviewSettings

SECTIONS_ID = "report-sections"
NOTES_ID = "report-notes"

_LONGEST_NOTES = 20_000  # letters
_SECTIONS_HELP = (
    "The first page always gives the finding. A section with nothing to say is left out. The workbook has all."
)


def layout(settings: ReviewSettings) -> list[Component]:
    """Build a tick box for each section, and the box for the notes."""
    tick_boxes = [dmc.Checkbox(label=section.title, value=key) for key, section in SECTIONS.items()]
    ticked = [key for key in SECTIONS if key not in settings.left_out]
    sections = dmc.CheckboxGroup(dmc.Stack(tick_boxes, gap=7), id=SECTIONS_ID, value=ticked, mb=8)
    notes = dmc.Textarea(
        id=NOTES_ID,
        value=settings.notes,
        autosize=True,
        minRows=8,
        maxRows=16,
        size="xs",
        inputProps={"maxLength": _LONGEST_NOTES},
        **{"aria-label": "Analyst's notes"},
    )
    return [
        blocks.section("Sections", sections, html.Div(_SECTIONS_HELP, className="help")),
        blocks.section("Analyst's notes", notes),
    ]


def read(settings: ReviewSettings, ticked: list[str], notes: str) -> ReviewSettings:
    """Return the settings with the form's sections and notes in them."""
    left_out = [key for key in SECTIONS if key not in ticked]
    return settings.replace(notes=notes[:_LONGEST_NOTES], left_out=left_out)
