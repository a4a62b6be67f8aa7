"""What do the quotes say about this firm, in one screen?"""

from enum import StrEnum
from typing import Any

import dash
from dash import Input, Output, State, callback, html
from dash.development.base_component import Component

from components.overview import assessment_cards
from components.review import job
from components.shell.session import Store
from pricing import Case
from pricing.analysis.assessment import assess_without_fitting


class Id(StrEnum):
    """The ids of the page's components."""

    BODY = "overview-body"


def layout(**_: str) -> Component:
    """Lay out the page."""
    unfinished = job.CHAIN_JOB.unfinished("The fit to the options", "Reload the page to run it again.")
    return html.Main([unfinished, html.Div(id=Id.BODY, className="stack")], className="results wide")


@callback(Output(Id.BODY, "children"), Input(Store.CASE, "data"), State(job.CHAIN_JOB.result, "data"))
def show(stored_case: dict[str, Any], last_fit: dict[str, Any] | None) -> Any:
    """Show at once whatever needs no fit. A fit to the options runs behind it, and joins the case when it ends."""
    case = Case.from_dict(stored_case)
    if job.has_nothing_to_review(case):
        return job.nothing_to_review()
    assessment = assess_without_fitting(case)
    if assessment.awaits_fit and not job.came_up_empty(last_fit, case):
        job.CHAIN_JOB.start()
        if not assessment.rests_on_credit:
            text = f"Fitting a model to the options on {case.issuer}, to see whether they support a figure."
            return html.Div(text, className="card empty dim")
    return assessment_cards.cards(assessment, case)


dash.register_page(__name__, path="/", name="Overview", title="Firmlens", group="Case", order=0, layout=layout)
