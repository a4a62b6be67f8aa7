"""What the page shows of a fit: its headline, its charts and its tables."""

from dash import dcc, html
from dash.development.base_component import Component

from components.calibrate import fit_charts, tradeoff
from components.kit import blocks, fit_tables, item_cards
from components.kit.charts import curves
from pricing import Case, Fit
from pricing.analysis.calibration.targets import markets
from pricing.analysis.model_curves import Backdrop
from pricing.analysis.phrases import percent_range, quality, quotes_used, whole_percent
from pricing.market.records import Market
from pricing.quantities import Unit

_CHART_SUBJECTS = {"cds": "CDS spreads", "options": "Option volatilities"}
_MISSES = (
    ("cds", "Typical CDS miss", Unit.BP),
    ("option", "Typical option miss", Unit.POINTS),
)
"""Each kind of quote, with the label and the unit of its miss."""


def layout(fit: Fit, case: Case) -> list[Component]:
    """Lay out a fit's results. A case with both markets also gets a space for the trade-off between them."""
    backdrop = Backdrop.of(case)
    cards = blocks.grid(
        blocks.chart(_chart_title(fit, case, "cds"), curves.term_structure(fit.model, "spread", backdrop)),
        blocks.chart(_chart_title(fit, case, "options"), curves.smile(fit.model, backdrop, quoted_only=True)),
        _warnings_card(fit, case),
        item_cards.card(fit_tables.parameters(fit)),
        blocks.chart("Misses", fit_charts.misses(fit)),
        blocks.chart("Default probability", fit_charts.probability(fit, backdrop)),
    )
    last_row = item_cards.card(fit_tables.quotes(fit))
    if len(markets(case)) > 1:
        last_row = blocks.grid(html.Div(id=tradeoff.SPACE, className="fill"), last_row)
    return [_headline(fit), cards, last_row]


def _headline(fit: Fit) -> Component:
    quote_counts = quotes_used(fit).replace(" spreads and", " and")  # short enough for one line
    return blocks.headline(
        [
            blocks.figure("5-year default probability", whole_percent(fit.probability), "risk-neutral"),
            blocks.figure("Its range", percent_range(*fit.probability_range), "among fits nearly as good"),
            *_miss_figures(fit),
            blocks.figure(f"{fit.model.label} fit", quality(fit), f"to {quote_counts}"),
        ]
    )


def _miss_figures(fit: Fit) -> list[Component]:
    """Give the typical miss in each market that has quotes, whether it was fitted or only predicted."""
    figures = []
    for kind, label, unit in _MISSES:
        miss = fit.error(kind)
        if miss is None:
            continue
        if kind == "cds" and fit.cds_by_construction:
            miss = 0.0
            note = "by construction"
        elif kind in fit.quotes["kind"].array:
            note = "root mean square"
        else:
            note = "predicted, not fitted"
        figures.append(blocks.figure(label, unit.show(miss), note))
    return figures


def _chart_title(fit: Fit, case: Case, market: Market) -> str:
    """Title a market's chart, saying whether it shows a fit, a prediction, or the model alone."""
    if market not in fit.settings.targets:
        has_quotes = bool(getattr(case, market))
        status = "predicted, not fitted" if has_quotes else "model only"
    elif market == "cds" and fit.cds_by_construction:
        status = "matched by construction"
    else:
        status = "fitted"
    return f"{_CHART_SUBJECTS[market]}: {status}"


def _warnings_card(fit: Fit, case: Case) -> Component:
    warnings = blocks.sentences(fit.warnings or ["The fit raised no warning."])
    links = [dcc.Link("Option filters", href="/data")] if case.options else []
    return blocks.card("What to know about this fit", warnings, tools=links)
