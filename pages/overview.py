"""What do the quotes say about this firm, in one screen?"""

from enum import StrEnum
from typing import Any

import dash
from dash import Input, Output, State, callback, dcc, html
from dash.development.base_component import Component

from components.kit import blocks, estimates, item_cards
from components.kit.charts import market as market_charts
from components.overview import tour
from components.review import assessment as items
from components.review import evidence_charts, job
from components.shell.session import Store
from pricing import Case
from pricing.analysis.assessment import Assessment, assess_without_fitting
from pricing.analysis.assessment.summary import summarise
from pricing.analysis.review.ranking import entries
from pricing.market.options import option_chain


class Id(StrEnum):
    BODY = "overview-body"


def layout(**_: str) -> Component:
    unfinished = job.CHAIN_JOB.unfinished("The fit to the options", "Reload the page to run it again.")
    return html.Main([tour.layout(), unfinished, html.Div(id=Id.BODY, className="stack")], className="results wide")


@callback(Output(Id.BODY, "children"), Input(Store.CASE, "data"), State(job.CHAIN_JOB.result, "data"))
def show(data: dict[str, Any], last_fit: dict[str, Any] | None) -> Any:
    """What needs no fit shows at once. A fit to the options runs behind it, and joins the case when it ends."""
    case = Case.from_dict(data)
    if job.has_nothing_to_review(case):
        return job.nothing_to_review()
    assessment = assess_without_fitting(case)
    found_no_fit = last_fit is not None and last_fit["inputs"] == case.fingerprint() and not last_fit.get("value")
    fitting = assessment.awaits_fit and not found_no_fit
    if fitting:
        job.CHAIN_JOB.start()
    if fitting and assessment.basis != "cds":
        text = f"Fitting a model to the options on {case.issuer}, to see whether they support a figure."
        return html.Div(text, className="card empty dim")
    return [_opening(assessment, case), *_results(assessment, case), html.P(case.provenance(), className="dim small")]


def _opening(assessment: Assessment, case: Case) -> Component:
    summary = summarise(assessment, case)
    if assessment.basis is None:
        onward = dcc.Link("Add data", href="/data")
    else:
        onward = dcc.Link("See which models explain it", href="/compare")
    lines = [html.H1(summary.finding), html.P([f"{summary.support} ", onward, "."])]
    if summary.agreement:
        lines.insert(1, html.P(summary.agreement, className="agreement"))
    return html.Div(lines, className="verdict")


def _results(assessment: Assessment, case: Case) -> list[Component]:
    pictures = [item_cards.card(chart) for chart in items.side_by_side(assessment)]
    if assessment.lead or len(assessment.evidence) > 2:
        pictures.append(blocks.chart("Default by horizon", evidence_charts.by_horizon(assessment)))
    pictures += _quote_charts(assessment, case)
    pictures = pictures[:3]

    details = []
    if assessment.warnings:
        details.append(blocks.card("Before you rely on it", blocks.sentences(assessment.warnings)))
    if assessment.basis == "cds":
        details.append(item_cards.card(items.recovery_table(case)))
    if not assessment.evidence.empty:
        details.append(item_cards.card(items.evidence_table(assessment)))
    if assessment.lead:
        details.append(item_cards.card(items.methods(assessment)))
    details += estimates.truth(case)

    results = [item_cards.card(items.headline(assessment, case, entries(case, assessment)))]
    if pictures:
        results.append(blocks.grid(*pictures, columns=len(pictures)))
    for first in range(0, len(details), 2):
        pair = details[first : first + 2]
        results.append(blocks.grid(*pair, columns=len(pair)))
    return results


def _quote_charts(assessment: Assessment, case: Case) -> list[Component]:
    """The quotes behind the figures, those of the leading market first."""
    charts = {}
    curve = assessment.of("cds").curve
    if case.cds:
        figure = evidence_charts.cds_curve(case, curve) if curve else market_charts.cds(case)
        charts["cds"] = blocks.chart("CDS spreads", figure)
    if not option_chain(case).used.empty:
        charts["options"] = blocks.chart("Option volatilities", market_charts.options(case))
    if case.history:
        charts["equity"] = blocks.chart("The share's history", market_charts.history(case))
    return [charts[market] for market in sorted(charts, key=lambda market: market != assessment.basis)]


dash.register_page(__name__, path="/", name="Overview", title="Firmlens", group="Case", order=0, layout=layout)
