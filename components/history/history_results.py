"""What an estimate from the share's history shows."""

from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from components.kit.charts import history as charts
from components.kit.estimates import ends
from pricing import Case
from pricing.analysis.bond_valuation import Pricer, listed_bond
from pricing.analysis.estimation import Estimate, rolling_probability
from pricing.analysis.phrases import percent_range, whole_percent
from pricing.models import MODELS
from pricing.quantities import Unit


def headline(found: Estimate, case: Case) -> Component:
    def chance(years: float, measure: str, risk_price: float) -> Component:
        value, *interval = found.probability(years, risk_price)
        note = f"95%: {percent_range(*interval)}"
        return blocks.figure(f"{years:g}-year default, {measure}", whole_percent(value), note)

    model, last = found.model, found.days.iloc[-1]
    horizons = dict.fromkeys([model.horizon(), found.long_horizon()])
    vol = found.asset_vol
    return blocks.headline(
        [
            *(chance(years, "risk-neutral", 0) for years in horizons),
            chance(model.horizon(), "real-world", case.estimation.risk_price),
            blocks.figure("Asset volatility", Unit.PERCENT.show(vol.value), f"95%: {ends(vol, Unit.PERCENT)}"),
            blocks.figure("Distance to default", Unit.NUMBER.show(last["distance"]), "standard deviations"),
            blocks.figure("Market cap", Unit.MONEY.brief(last["equity"]), f"debt {Unit.MONEY.brief(last['debt'])}"),
        ]
    )


def chart_cards(found: Estimate, case: Case) -> list[Component]:
    return [
        blocks.chart("Implied assets against the barrier", charts.assets(found), id="history-assets"),
        blocks.chart(
            "Default probability, as known on each day",
            charts.rolling(found, rolling_probability(case, found.model.key)),
            id="history-rolling",
        ),
        blocks.chart("Distance to default", charts.distance(found), id="history-distance"),
        blocks.chart("The share's history", charts.equity(found), id="history-equity"),
    ]


def methods(found: Estimate, case: Case) -> Component:
    years, percent = found.model.horizon(), Unit.PERCENT
    firms = {"Maximum likelihood": found.model, **found.others}
    if (key := found.model.key) in case.truth and found.days["date"].iloc[-1].date() == case.date:
        firms["The true firm"] = MODELS[key].in_case(case, case.truth[key])  # type: ignore[assignment]
    rows = [
        [
            name,
            percent.show(firm.asset_vol),
            Unit.MONEY.show(firm.assets),
            percent.show(firm.default_probability(years)),
        ]
        if firm
        else [name, html.Span("No solution", className="flag"), "", ""]
        for name, firm in firms.items()
    ]
    errors = [found.asset_vol, found.interval(lambda firm: firm.assets)]
    errors.append(found.interval(lambda firm: firm.default_probability(years)))
    shown = [unit.show(each.error) for unit, each in zip((percent, Unit.MONEY, percent), errors, strict=True)]
    rows.insert(1, [html.Span(text, className="dim") for text in ("Its standard error", *shown)])
    price = found.risk_price
    note = (
        f"The share's own volatility is {percent.show(found.equity_vol)}. The prices put the price of risk at "
        f"{Unit.NUMBER.show(price.value)} ± {Unit.NUMBER.show(price.error)}, which is too loose to use, so real-world "
        f"figures take your {case.estimation.risk_price:g}. Intervals count only the noise in the asset volatility."
    )
    header = ["Method", "Asset volatility", "Assets per share", f"{years:g}Y risk-neutral default"]
    return blocks.card("Estimates by method", blocks.table(header, rows), html.Div(note, className="help"))


def cautions(found: Estimate, *tools: Component) -> Component:
    lines = [
        *(found.warnings or ["No likely split, gap or stale price was found."]),
        "The share alone cannot confirm the barrier or the other assumptions. Change them to see how far they matter.",
    ]
    return blocks.card("Before you rely on it", blocks.sentences(lines), tools=tools)


def bonds(found: Estimate, case: Case, link: Component) -> Component:
    if found.model.defaults_at_maturity():
        body = html.P(f"{found.model.label} has no survival curve, so it prices no coupon bond.", className="dim")
    elif not case.bonds:
        body = html.P("The case has no bonds yet. Add them, or price any terms, on Securities.", className="dim")
    else:
        pricer, rows = Pricer(found.model, found), []
        for number, quote in enumerate(case.bonds, 1):
            bond = listed_bond(quote, case, pricer)
            name = quote.id or f"Bond {number}"
            rows.append([name, Unit.MONEY.show(quote.price), Unit.MONEY.show(bond.clean), ends(bond.interval)])
        body = blocks.long_table(["Bond, clean price", "Market", "Model", "95% interval"], rows)
    return blocks.card("Bonds", body, tools=[link])
