"""What the page says of a watchlist's files: which are in use, which were refused, and how the list is read."""

from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from components.kit.file_view import FileView
from components.watchlist.source import FICTIONAL, Received, Source


def layout(form: str, source: Source, firms: Received, *, controls_open: bool) -> list[Component | None]:
    """Name the files and any refusals, above the controls that change how an uploaded list is read."""
    refusals = [f"“{file.name}” was not read. {file.refusal.plain}" for file in source.prices if file.refusal]
    controls = None
    if firms and source.firms.outcome:
        summary = html.Summary(f"Change how “{source.firms.name}” is read")
        view = FileView(form, 0, source.firms, offers_kinds=False).layout()
        controls = html.Details([summary, view], open=controls_open or not source.firms.quotes)
    return [_origin(source), blocks.problems(refusals), controls]


def _origin(source: Source) -> Component:
    if source.is_example:
        return blocks.notice(FICTIONAL, " Upload your own list to replace them.", tone="info")
    origin = f"From “{source.firms.name}”"
    if source.prices:
        price_files = ", ".join(f"“{file.name}”" for file in source.prices)
        origin += f", with prices from {price_files}"
    return html.Div(f"{origin}.", className="dim small")
