"""What the page shows of a fit: its headline, its charts and its tables."""

from dash import dcc, html
from dash.development.base_component import Component

from components.calibrate import chain_charts, fit_charts, tradeoff
from components.kit import blocks, fit_tables, item_cards
from components.kit.charts import curves
from pricing import Case, Fit
from pricing.analysis.assessment.summary import ceiling_percent
from pricing.analysis.calibration.targets import MARKET_OF_KIND, markets, seen_by, spread_market
from pricing.analysis.model_curves import Backdrop
from pricing.analysis.phrases import percent_range, quality, quotes_used, whole_percent
from pricing.market.options import option_chain
from pricing.market.records import Market
from pricing.quantities import Unit, tenor_name

_CHART_SUBJECTS = {"cds": "CDS spreads", "bonds": "Spreads from bonds", "options": "Option volatilities"}
_MISSES = (
    ("cds", "Typical CDS miss", Unit.BP),
    ("bond", "Typical miss on bonds", Unit.BP),
    ("option", "Typical option miss", Unit.POINTS),
)
"""Each kind of quote, with the label and the unit of its miss."""


def layout(fit: Fit, case: Case) -> list[Component]:
    """Lay out a fit's results. A case with both markets also gets a space for the trade-off between them."""
    backdrop = Backdrop.of(seen_by(case, fit.settings.targets))
    is_whole_chain = option_chain(case).is_listed() and "options" in fit.settings.targets
    cards = _chain_cards(fit, case, backdrop) if is_whole_chain else _quote_cards(fit, case, backdrop)
    cards.append(blocks.chart("Default probability", fit_charts.probability(fit, backdrop)))
    if "options" in fit.settings.targets and not backdrop.all_at_the_money:
        cards.append(_distribution_card(fit))
    if len(markets(case)) > 1:
        cards.append(html.Div(id=tradeoff.SPACE, className="fill"))
    cards.append(item_cards.card(fit_tables.quotes(fit)))

    first_row = [_panels_card(fit, case)] if is_whole_chain else []
    last_row = [cards.pop()] if len(cards) % 2 else []
    return [_headline(fit), *first_row, blocks.grid(*cards), *last_row]


def _quote_cards(fit: Fit, case: Case, backdrop: Backdrop) -> list[Component]:
    return [
        _spreads_card(fit, case, backdrop),
        blocks.chart(_chart_title(fit, case, "options"), curves.quoted_volatilities(fit.model, backdrop)),
        _warnings_card(fit, case),
        item_cards.card(fit_tables.parameters(fit)),
        blocks.chart("Misses", fit_charts.misses(fit)),
    ]


def _chain_cards(fit: Fit, case: Case, backdrop: Backdrop) -> list[Component]:
    cards = [
        blocks.chart("At-the-money volatility", curves.vol_term_structure(fit.model, backdrop)),
        blocks.chart("Misses by strike and expiry", chain_charts.miss_map(fit.quotes, case.spot)),
        _warnings_card(fit, case),
        item_cards.card(fit_tables.parameters(fit)),
    ]
    return [*cards, _spreads_card(fit, case, backdrop)] if len(markets(case)) > 1 else cards


def _spreads_card(fit: Fit, case: Case, backdrop: Backdrop) -> Component:
    title = _chart_title(fit, case, spread_market(case, fit.settings.targets))
    return blocks.chart(title, curves.term_structure(fit.model, "spread", backdrop))


def _panels_card(fit: Fit, case: Case) -> Component:
    card = blocks.chart(_chart_title(fit, case, "options"), chain_charts.panels(fit.model, case), size="panels")
    return html.Div(card, style={"--panels-height": f"{chain_charts.panels_height(case)}px"})


def _distribution_card(fit: Fit) -> Component:
    last_expiry = float(fit.quotes.loc[fit.quotes["kind"] == "option", "maturity"].max())
    title = f"Where the share may end in {tenor_name(last_expiry)}"
    return blocks.chart(title, chain_charts.distribution(fit.model, last_expiry))


def _headline(fit: Fit) -> Component:
    quote_counts = quotes_used(fit).replace(" spreads and", " and")  # short enough for one line
    default_figures = [
        blocks.figure("5-year default probability", whole_percent(fit.probability), "risk-neutral"),
        blocks.figure("Its range", percent_range(*fit.probability_range), "among fits nearly as good"),
    ]
    if fit.only_caps_default:
        cap = f"At most {ceiling_percent(fit.probability_range[1])}"
        default_figures = [
            blocks.figure("5-year default probability", cap, "risk-neutral, among good fits"),
            blocks.figure("The closest fit", whole_percent(fit.probability), "options set no floor"),
        ]
    return blocks.headline(
        [
            *default_figures,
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
        if kind != "option" and MARKET_OF_KIND[kind] in fit.settings.targets and fit.cds_by_construction:
            miss = 0.0
            note = "by construction"
        elif kind in fit.quotes["kind"].array:
            within = (fit.quotes.loc[fit.quotes["kind"] == kind, "miss"].abs() <= 1).mean()
            note = f"RMSE; {within:.0%} within tolerance"
        else:
            note = "predicted, not fitted"
        figures.append(blocks.figure(label, unit.show(miss), note))
    return figures


def _chart_title(fit: Fit, case: Case, market: Market) -> str:
    """Title a market's chart, saying whether it shows a fit, a prediction, or the model alone."""
    if market not in fit.settings.targets:
        has_quotes = bool(getattr(case, market))
        status = "predicted, not fitted" if has_quotes else "model only"
    elif market != "options" and fit.cds_by_construction:
        status = "matched by construction"
    else:
        status = "fitted"
    return f"{_CHART_SUBJECTS[market]}: {status}"


def _warnings_card(fit: Fit, case: Case) -> Component:
    warnings = blocks.sentences(fit.warnings or ["The fit raised no warning."])
    links = [dcc.Link("Option filters", href="/data")] if case.options else []
    return blocks.card("What to know about this fit", warnings, tools=links)
