"""The list of saved cases, one case's revisions, and the comparison of two of them."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from components.kit import blocks
from components.kit.forms import part
from components.shell import library_access
from firmlens.library.records import Revision, SavedList, shown_time
from pricing import Case
from pricing.analysis.assessment import MARKET_LABELS, Answer, headline_answer
from pricing.analysis.phrases import percent_range, whole_percent
from pricing.analysis.review.changes import Change, changes
from pricing.quantities import Unit

FORM = "library"
CHANGED = "library-changed"
"""The id of a store that is set after any change to the library, so that the page reads it again."""
MOST_LISTED = 200

_PROBABILITY = "5-year default, risk-neutral"
_SAME_FIGURE = 5e-5  # half of the last digit shown


def action(text: str, name: str, **props: Any) -> Component:
    """Build a button whose name says what to do, and to which case."""
    return dmc.Button(text, id=part("press", FORM, name), **({"variant": "default"} | props))


def _answer(answer: Answer | None) -> str:
    if answer is None:
        return "No figure"
    return f"{whole_percent(answer.probability)} ({percent_range(answer.low, answer.high)})"


def _basis(answer: Answer | None) -> str:
    return MARKET_LABELS.get(answer.basis, answer.basis) if answer else ""


def _open_button(revision: Revision) -> Component:
    label = {"aria-label": f"Open revision {revision.number} of {revision.title}"}
    return action("Open", f"open {revision.case_id} {revision.number}", size="compact-xs", **label)


def case_list(revisions: list[Revision], *, searched: bool, deleted: bool) -> Component:
    """List the cases that a search found, each at its latest revision."""
    if not revisions:
        return html.Div(_why_empty(searched=searched, deleted=deleted), className="card empty dim")
    rows = []
    for revision in revisions[:MOST_LISTED]:
        issuer = dcc.Link(revision.issuer, href=f"/library?case={revision.case_id}")
        answer = [_answer(revision.answer), _basis(revision.answer)]
        saved = [str(revision.number), revision.when, revision.author, revision.note]
        rows.append([issuer, revision.ticker, str(revision.date), *answer, *saved, _open_button(revision)])
    header = ["Issuer", "Ticker", "Date", _PROBABILITY, "From", "Revision", "Saved", "By", "Note", ""]
    table = blocks.table(header, rows, text_columns=(0, 1, 2, 4, 6, 7, 8))
    more = f"These are the {MOST_LISTED} with the latest dates. Search to find others."
    note = more if len(revisions) > MOST_LISTED else "An issuer's name leads to that case's revisions."
    return blocks.card("Deleted cases" if deleted else "Saved cases", table, html.Div(note, className="help"))


def _why_empty(*, searched: bool, deleted: bool) -> str:
    if searched:
        return "No case matches that search."
    if deleted:
        return "No case has been deleted."
    return "Nothing has been saved yet. Press Save, at the top, to keep the open case here for you and your colleagues."


def saved_lists(lists: list[SavedList], *, searched: bool) -> Component:
    """List the saved lists of firms."""
    if not lists:
        never_saved = "No list has been saved yet. Save one on the Watchlist, under Changes and limits."
        return html.Div("No list matches that search." if searched else never_saved, className="card empty dim")
    rows = []
    for saved in lists[:MOST_LISTED]:
        button = action("Open", f"list {saved.id}", size="compact-xs", **{"aria-label": f"Open {saved.label}"})
        rows.append(
            [saved.title, str(saved.date), f"{saved.names:,}", shown_time(saved.saved_at), saved.author, button]
        )
    table = blocks.table(["List", "Date", "Names", "Saved", "By", ""], rows, text_columns=(0, 1, 3, 4))
    note = "A list opens with its files and settings, in place of the one on your Watchlist."
    return blocks.card("Saved lists", table, html.Div(note, className="help"))


def revision_list(revisions: list[Revision], address: str, *, is_deleted: bool) -> Component:
    """List one case's revisions, each with its link. `address` is the server's, as the browser knows it."""
    latest = revisions[0]
    rows = []
    for revision in revisions:
        link = library_access.link(revision)
        copy = dcc.Clipboard(content=address + link, title=f"Copy the link to revision {revision.number}")
        tools = html.Div([html.A("Link", href=link), copy, _open_button(revision)], className="row-tools")
        saved = [str(revision.number), revision.when, revision.author, revision.note]
        rows.append([*saved, _answer(revision.answer), _basis(revision.answer), tools])
    header = ["Revision", "Saved", "By", "Note", _PROBABILITY, "From", ""]
    delete = (
        action("Undo the deletion", f"undelete {latest.case_id}")
        if is_deleted
        else action("Delete", f"delete {latest.case_id}")
    )
    note = html.Div("Each figure is the one that was worked out on the day of the save.", className="help")
    return blocks.card(latest.title, blocks.table(header, rows, text_columns=(0, 1, 2, 3, 5)), note, tools=[delete])


def comparison(earlier: tuple[Revision, Case], later: tuple[Revision, Case]) -> list[Component]:
    """Show which inputs differ between two revisions, and what each did to the answer."""
    revisions = (earlier[0], later[0])
    answers = [headline_answer(case) for _, case in (earlier, later)]
    figures = [
        blocks.figure(f"Revision {revision.number}", _probability(answer), _range_and_basis(answer))
        for revision, answer in zip(revisions, answers, strict=True)
    ]
    move = answers[1].probability - answers[0].probability if answers[0] and answers[1] else None
    figures.append(blocks.figure("Change", Unit.PERCENT_POINTS.show(move, signed=True), _PROBABILITY))
    differences = changes(earlier[1], later[1])
    if not differences:
        return [blocks.headline(figures), html.P("The two revisions have the same inputs.", className="dim")]

    rows = [row for change in differences for row in _change_rows(change)]
    header = ["Input", *(f"Revision {revision.number}" for revision in revisions), "Effect on the probability"]
    note = "The inputs are changed one at a time, from the top, so the effects add up to the change."
    return [
        blocks.headline(figures),
        blocks.table(header, rows, text_columns=(0, 1, 2)),
        html.Div(note, className="help"),
    ]


def _probability(answer: Answer | None) -> str:
    return Unit.PERCENT.show(answer.probability) if answer else "No figure"


def _range_and_basis(answer: Answer | None) -> str:
    return f"{_basis(answer)}; range {percent_range(answer.low, answer.high)}" if answer else ""


def _change_rows(change: Change) -> list[list[Any]]:
    has_no_effect = change.effect is not None and abs(change.effect) < _SAME_FIGURE
    effect = "None" if has_no_effect else Unit.PERCENT_POINTS.show(change.effect, signed=True)
    details = [[html.Span(row.label, className="detail"), row.before, row.after, ""] for row in change.details]
    return [[change.label, change.before, change.after, effect], *details]
