"""A case's tabled reports: who signed each, what was decided, and the form that records a decision."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, forms
from components.library.cards import CHANGED, action
from components.shell import library_access
from firmlens.library import open_minutes
from firmlens.library.records import LONGEST_DECISION, Decision, Tabling, shown_time
from pricing import InputError

_CASE = "minutes-case"
_REVISION = "minutes-revision"
_DECISION = "minutes-decision"
_RECORD = "minutes-record"
_MESSAGE = "minutes-message"
_HELP = "A decision is never erased. To correct one, record another: the last one stands."


def card(case_id: str, tablings: list[Tabling]) -> Component:
    """List the tabled revisions, each with its PDF, above the form for a decision."""
    rows = []
    for tabling in tablings:
        label = {"aria-label": f"Download the PDF of revision {tabling.number}"}
        pdf = action("The tabled PDF", f"pdf {case_id} {tabling.number}", size="compact-xs", **label)
        rows.append([str(tabling.number), tabling.prepared_by, tabling.reviewed_by or "–", _decisions(tabling), pdf])
    table = blocks.table(["Revision", "Prepared by", "Reviewed by", "Decision", ""], rows, text_columns=(0, 1, 2, 3))
    revisions = {str(tabling.number): f"Revision {tabling.number}" for tabling in tablings}
    decision = dmc.TextInput(
        id=_DECISION,
        value="",
        placeholder="Such as: approved, with a limit of 25 m",
        inputProps={"maxLength": LONGEST_DECISION},
        flex=1,
        **{"aria-label": "Decision"},
    )
    form = [
        forms.select(_REVISION, "Tabled revision", revisions, next(iter(revisions)), w=130),
        decision,
        dmc.Button("Record the decision", id=_RECORD),
    ]
    parts = [table, dmc.Group(form, gap=6, mt=8), html.Div(id=_MESSAGE), html.Div(_HELP, className="help")]
    return blocks.card("Before the committee", *parts, dcc.Store(_CASE, data=case_id))


def _decisions(tabling: Tabling) -> Component:
    """Show the decision that stands, above any that it replaced."""
    if not tabling.decisions:
        return html.Span("None yet", className="dim")
    *replaced, standing = tabling.decisions
    lines = [html.Div([html.B(standing.text), html.Span(_who_and_when(standing), className="dim")])]
    for decision in reversed(replaced):
        lines.append(html.Div(f"Replaced: {decision.text}{_who_and_when(decision)}", className="dim"))
    return html.Div(lines)


def _who_and_when(decision: Decision) -> str:
    return f" · recorded by {decision.recorded_by}, {shown_time(decision.recorded_at)}"


@callback(
    Output(_MESSAGE, "children"),
    Input(_RECORD, "n_clicks"),
    State(_CASE, "data"),
    State(_REVISION, "value"),
    State(_DECISION, "value"),
    prevent_initial_call=True,
)
def record(clicks: int | None, case_id: str, number: str, text: str) -> Any:
    """Record the decision, or say why not and leave the words in their box."""
    if not clicks:
        raise PreventUpdate
    try:
        open_minutes().decide(case_id, int(number), text, author=library_access.author())
    except InputError as error:
        return blocks.notice(html.B("Not recorded. "), error.plain, tone="error")
    set_props(CHANGED, {"data": f"decided {case_id} {number} {text}"})
    return None
