"""What the case has, and what one more input would unlock."""

from typing import NamedTuple

from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from pricing import Case
from pricing.analysis.assessment.equity import known_debt, without_later_prices
from pricing.intake.cross_checks import cross_checks
from pricing.quantities import Unit, counted


class Item(NamedTuple):
    """One input. `has` describes it, and is empty if the case lacks it."""

    title: str
    has: str
    unlocks: str


def _count(rows: tuple[object, ...], noun: str) -> str:
    return counted(len(rows), noun) if rows else ""


def _share(case: Case) -> Item:
    title = "Share history or volatility"
    has = _count(without_later_prices(case).history, "prices")
    if not has and case.equity_vol:
        has = f"Volatility of {Unit.PERCENT.show(case.equity_vol)}"
    if case.history and not has:
        return Item(title, "", f"The prices start on {case.history[0].date}, after the case's date")
    with_debt = "" if known_debt(case) else ", with the debt,"
    return Item(title, has, f"Would give{with_debt} the equity market's view")


def _debt(case: Case) -> Item:
    debt = known_debt(case)
    has_size = case.share_count or any(day.market_cap for day in case.history)
    if debt and has_size:
        return Item("Debt and share count", f"Debt of {Unit.MONEY.brief(debt)}", "")
    missing = "Debt" if has_size else "Debt and share count"
    with_share = "" if case.history or case.equity_vol else ", with the share's history,"
    return Item("Share count" if debt else missing, "", f"Would give{with_share} the distance to default")


def _cds(case: Case) -> str:
    today = _count(case.cds, "spreads")
    return f"{today}, and {len(case.cds_history):,} days of curves" if today and case.cds_history else today


def items(case: Case) -> list[Item]:
    """Every input, the most telling first."""
    return [
        Item("CDS", _cds(case), "Would give default probabilities with no model"),
        Item("Options", _count(case.options, "quotes"), "Would give a ceiling on default, and smiles"),
        _share(case),
        _debt(case),
        Item("Rates", _count(case.rates, "tenors"), "Would replace the assumed flat rate"),
        Item("Bonds", _count(case.bonds, "bonds"), "Would give their prices under each model"),
    ]


def layout(case: Case) -> list[Component | None]:
    """The checklist, and beneath it any inputs that cannot all be true."""
    entries = []
    for item in items(case):
        mark = html.Span("✓" if item.has else "+", className="mark", **{"aria-hidden": "true"})
        words = html.Div([html.B(item.title), html.Div(item.has or item.unlocks, className="dim small")])
        entries.append(html.Li([mark, words], className="has" if item.has else "lacks"))
    checklist = blocks.card("What the case has", html.Ul(entries, className="checklist"))
    return [checklist, blocks.problems(cross_checks(case), "warning")]
