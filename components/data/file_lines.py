"""One line for each uploaded file: what it was read as, why, how many rows, and whether it needs attention."""

from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from components.kit.file_reading import File
from components.kit.file_view import FileView, capitalised
from components.kit.forms import part
from pricing.quantities import counted, listed
from pricing.readers.schema import KINDS

_RECALLED = "It was read with the correction that you made to an earlier file with these headers."
_MOST_NOTES = 4


def _doubts(file: File, is_recalled: bool) -> list[str]:
    doubts = file.quotes.doubts if file.quotes else []
    return [_RECALLED, *doubts] if is_recalled else doubts


def _read_as(file: File) -> str:
    if file.quotes is None:
        return "Not read"
    return capitalised(listed([counted(len(table), KINDS[kind].label) for kind, table in file.quotes.tables.items()]))


def _reason(file: File, doubts: list[str]) -> str:
    if file.refusal:
        return file.refusal.plain
    why = file.readings[0].why
    return " ".join([f"Because {why}." if why else "", *doubts[:1]]).strip()


def line(form: str, number: int, file: File, *, is_open: bool, is_recalled: bool) -> Component:
    """The file's line, which is a button that opens its view, and the place for that view."""
    doubts = _doubts(file, is_recalled)
    tone, status = "success", "Read"
    if file.refusal:
        tone, status = "error", "Refused"
    elif doubts:
        tone, status = "warning", f"{len(doubts):,} to check"
    summary = html.Button(
        [
            html.Span(status, className=f"status {tone}"),
            html.B(file.name, className="file-name"),
            html.Span(_read_as(file)),
            html.Span(_reason(file, doubts), className="dim reason"),
        ],
        id=part("press", form, f"open {number}"),
        className="file-line",
        disabled=not file.can_be_corrected,
        **{"aria-expanded": str(is_open).lower()},
    )
    view = details(form, number, file, is_recalled=is_recalled) if is_open else None
    return html.Div([summary, html.Div(view, id=part("details", form, number))], className="file")


def details(form: str, number: int, file: File, *, is_recalled: bool) -> Component:
    """What needs attention, the raw rows with our reading over them, and then every other note."""
    doubts = _doubts(file, is_recalled)
    notes = [note for note in file.quotes.notes if note not in doubts] if file.quotes else []
    parts = [blocks.problems(doubts, "warning", most=_MOST_NOTES), FileView(form, number, file).layout()]
    if notes:
        parts.append(html.Div(blocks.sentences(notes), className="dim small"))
    if file.overrides:
        parts.append(html.Button("Forget my corrections", id=part("press", form, f"forget {number}"), className="link"))
    return html.Div(parts, className="file-details")
