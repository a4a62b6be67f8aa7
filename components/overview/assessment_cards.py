"""The assessment of a case on one screen: the finding, the headline, a few charts and the details."""

from dash import dcc, html
from dash.development.base_component import Component

from components.kit import blocks, estimates, item_cards
from components.kit.charts import bonds as bond_charts
from components.kit.charts import market as market_charts
from components.review import assessment as assessment_items
from components.review import evidence_charts
from pricing import Case
from pricing.analysis.assessment import Assessment
from pricing.analysis.assessment.summary import summarise
from pricing.analysis.review.ranking import entries
from pricing.market.options import option_chain

_MOST_CHARTS = 3
_DETAILS_PER_ROW = 2
_FIGURES_WORTH_A_CHART = 3  # by horizon, where no market leads


def cards(assessment: Assessment, case: Case) -> list[Component]:
    """Lay out the assessment from top to bottom, ending with where the data came from."""
    headline = assessment_items.headline(assessment, case, entries(case, assessment))
    rows = [_finding(assessment, case), item_cards.card(headline)]
    charts = _charts(assessment, case)[:_MOST_CHARTS]
    if charts:
        rows.append(blocks.grid(*charts, columns=len(charts)))
    details = _details(assessment, case)
    for start in range(0, len(details), _DETAILS_PER_ROW):
        row = details[start : start + _DETAILS_PER_ROW]
        rows.append(blocks.grid(*row, columns=len(row)))
    rows.append(html.P(case.provenance(), className="dim small"))
    return rows


def _finding(assessment: Assessment, case: Case) -> Component:
    """State the finding in sentences, with a link to the next step."""
    summary = summarise(assessment, case)
    if assessment.basis is None:
        next_step = dcc.Link("Add data", href="/data")
    else:
        next_step = dcc.Link("See which models explain it", href="/compare")
    lines = [html.H1(summary.finding)]
    if summary.agreement:
        lines.append(html.P(summary.agreement, className="agreement"))
    lines.append(html.P([f"{summary.support} ", next_step, "."]))
    return html.Div(lines, className="verdict")


def _charts(assessment: Assessment, case: Case) -> list[Component]:
    """Draw every chart that has something to show, the most telling first."""
    charts = [item_cards.card(chart) for chart in assessment_items.side_by_side(assessment)]
    if assessment.lead or len(assessment.evidence) >= _FIGURES_WORTH_A_CHART:
        charts.append(blocks.chart("Default by horizon", evidence_charts.by_horizon(assessment)))
    return charts + _quote_charts(assessment, case)


def _quote_charts(assessment: Assessment, case: Case) -> list[Component]:
    """Draw the quotes behind the figures, those of the leading market first."""
    charts = {}
    if case.cds:
        curve = assessment.of("cds").curve
        figure = evidence_charts.cds_curve(case, curve) if curve else market_charts.cds(case)
        charts["cds"] = blocks.chart("CDS spreads", figure)
    if assessment.of("bonds").curve:
        charts["bonds"] = blocks.chart("Bond spreads", bond_charts.spreads(case))
    if not option_chain(case).used.empty:
        charts["options"] = blocks.chart("Option volatilities", market_charts.options(case))
    if case.history:
        charts["equity"] = blocks.chart("The share's history", market_charts.history(case))
    lead_first = sorted(charts, key=lambda market: market != assessment.basis)
    return [charts[market] for market in lead_first]


def _details(assessment: Assessment, case: Case) -> list[Component]:
    details = []
    if assessment.warnings:
        details.append(blocks.card("Before you rely on it", blocks.sentences(assessment.warnings)))
    if assessment.basis == "cds":
        details.append(item_cards.card(assessment_items.recovery_table(case)))
    details += map(item_cards.card, assessment_items.real_world_table(assessment))
    if evidence_charts.rows(assessment):
        details.append(item_cards.card(assessment_items.evidence_table(assessment)))
    if assessment.lead:
        details.append(item_cards.card(assessment_items.methods(assessment)))
    details += estimates.true_parameter_cards(case)
    return details
