"""What an estimate from the share's history shows."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from components.kit import blocks, estimates
from components.kit.charts import history as charts
from pricing import Case
from pricing.analysis.bond_valuation import Pricer, listed_bond
from pricing.analysis.estimation import Estimate, rolling_probability
from pricing.analysis.phrases import percent_range, whole_percent
from pricing.models import MODELS
from pricing.quantities import Unit


def layout(estimate: Estimate, case: Case) -> list[Component]:
    """Lay out an estimate: its headline, its charts, and the cards that say how far to trust it."""
    return [
        _headline(estimate, case),
        blocks.grid(*_chart_cards(estimate, case)),
        blocks.grid(
            _cautions_card(estimate),
            _methods_card(estimate, case),
            _bonds_card(estimate, case),
            *estimates.true_parameter_cards(case),
        ),
    ]


def no_estimate(errors: dict[str, str]) -> Component:
    """Say why there is no estimate, with a link to the prices if the fault is in them."""
    parts = [html.B("No estimate. "), " ".join(errors.values())]
    if "history" in errors:
        parts += [" ", dcc.Link("Go to Data", href="/data?tables=history")]
    return blocks.notice(*parts, tone="error")


def _headline(estimate: Estimate, case: Case) -> Component:
    horizon = estimate.model.horizon()
    figures = [_probability_figure(estimate, horizon, "risk-neutral", risk_price=0)]
    if estimate.long_horizon() != horizon:
        figures.append(_probability_figure(estimate, estimate.long_horizon(), "risk-neutral", risk_price=0))

    asset_vol = estimate.asset_vol
    vol_interval = estimates.interval_text(asset_vol, Unit.PERCENT)
    last_day = estimate.days.iloc[-1]
    figures += [
        _probability_figure(estimate, horizon, "real-world", case.estimation.risk_price),
        blocks.figure("Asset volatility", Unit.PERCENT.show(asset_vol.value), f"95%: {vol_interval}"),
        blocks.figure("Distance to default", Unit.NUMBER.show(last_day["distance"]), "standard deviations"),
        blocks.figure("Market cap", Unit.MONEY.brief(last_day["equity"]), f"debt {Unit.MONEY.brief(last_day['debt'])}"),
    ]
    return blocks.headline(figures)


def _probability_figure(estimate: Estimate, years: float, measure: str, risk_price: float) -> Component:
    probability, low, high = estimate.probability(years, risk_price)
    label = f"{years:g}-year default, {measure}"
    return blocks.figure(label, whole_percent(probability), f"95%: {percent_range(low, high)}")


def _chart_cards(estimate: Estimate, case: Case) -> list[Component]:
    rolling = rolling_probability(case, estimate.model.key)
    return [
        blocks.chart("Implied assets against the barrier", charts.assets(estimate), id="history-assets"),
        blocks.chart(
            "Default probability, as known on each day", charts.rolling(estimate, rolling), id="history-rolling"
        ),
        blocks.chart("Distance to default", charts.distance(estimate), id="history-distance"),
        blocks.chart("The share's history", charts.equity(estimate), id="history-equity"),
    ]


def _cautions_card(estimate: Estimate) -> Component:
    warnings = estimate.warnings or ["No likely split, gap or stale price was found."]
    caution = (
        "The share alone cannot confirm the barrier or the other assumptions. Change them to see how far they matter."
    )
    return blocks.card("Before you rely on it", blocks.sentences([*warnings, caution]))


def _methods_card(estimate: Estimate, case: Case) -> Component:
    """Tabulate the firm by each method, and the true firm where a simulated case knows it."""
    years = estimate.model.horizon()
    rows = [_method_row("Maximum likelihood", estimate.model, years), _standard_error_row(estimate, years)]
    for method, firm in estimate.others.items():
        rows.append(_method_row(method, firm, years))

    model_key = estimate.model.key
    ends_on_case_date = estimate.days["date"].iloc[-1].date() == case.date
    if model_key in case.truth and ends_on_case_date:
        true_firm = MODELS[model_key].in_case(case, case.truth[model_key])
        rows.append(_method_row("The true firm", true_firm, years))

    header = ["Method", "Asset volatility", "Assets per share", f"{years:g}Y risk-neutral default"]
    note = html.Div(_methods_note(estimate, case), className="help")
    return blocks.card("Estimates by method", blocks.table(header, rows), note)


def _method_row(method: str, firm: Any, years: float) -> list[Any]:
    if firm is None:
        return [method, html.Span("No solution", className="flag"), "", ""]
    return [
        method,
        Unit.PERCENT.show(firm.asset_vol),
        Unit.MONEY.show(firm.assets),
        Unit.PERCENT.show(firm.default_probability(years)),
    ]


def _standard_error_row(estimate: Estimate, years: float) -> list[Component]:
    assets = estimate.interval(lambda firm: firm.assets)
    probability = estimate.interval(lambda firm: firm.default_probability(years))
    cells = [
        "Its standard error",
        Unit.PERCENT.show(estimate.asset_vol.error),
        Unit.MONEY.show(assets.error),
        Unit.PERCENT.show(probability.error),
    ]
    return [html.Span(cell, className="dim") for cell in cells]


def _methods_note(estimate: Estimate, case: Case) -> str:
    equity_vol = Unit.PERCENT.show(estimate.equity_vol)
    risk_price = Unit.NUMBER.show(estimate.risk_price.value)
    risk_price_error = Unit.NUMBER.show(estimate.risk_price.error)
    return (
        f"The share's own volatility is {equity_vol}. The prices put the price of risk at "
        f"{risk_price} ± {risk_price_error}, which is too loose to use, so real-world "
        f"figures take your {case.estimation.risk_price:g}. Intervals count only the noise in the asset volatility."
    )


def _bonds_card(estimate: Estimate, case: Case) -> Component:
    if estimate.model.defaults_at_maturity():
        body = html.P(f"{estimate.model.label} has no survival curve, so it prices no coupon bond.", className="dim")
    elif not case.bonds:
        body = html.P("The case has no bonds yet. Add them, or price any terms, on Securities.", className="dim")
    else:
        body = _bond_table(estimate, case)
    return blocks.card("Bonds", body, tools=[dcc.Link("Securities", href="/securities")])


def _bond_table(estimate: Estimate, case: Case) -> Component:
    pricer = Pricer(estimate.model, estimate)
    rows = []
    for number, quote in enumerate(case.bonds, 1):
        bond = listed_bond(quote, case, pricer)
        name = quote.id or f"Bond {number}"
        rows.append(
            [name, Unit.MONEY.show(quote.price), Unit.MONEY.show(bond.clean), estimates.interval_text(bond.interval)]
        )
    return blocks.long_table(["Bond, clean price", "Market", "Model", "95% interval"], rows)
