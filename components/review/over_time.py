"""One issuer over several dates: what the markets said, and how a model explains it."""

from collections.abc import Iterable

import numpy as np

from components.kit.charts.base import DATES, Axis, Plot
from components.kit.items import Chart, Item, Number, Table, bp, money, percent
from components.kit.theme import EXPIRIES, model_colour
from pricing import Case
from pricing.analysis.assessment import assess_without_fitting
from pricing.analysis.review.dates import over_time
from pricing.models import Barone
from pricing.quantities import Unit

_NOTE = (
    "Spreads and probabilities are the markets' own, and are risk-neutral. Leverage and asset volatility are those of "
    "Barone's model, fitted on each date, and quotes pin them down only loosely."
)


def dates(case: Case, others: Iterable[Case] = ()) -> list[Item]:
    """The issuer on each date that the case, `others` or the examples have. Empty with fewer than two."""
    firms = over_time(case, others)
    if not firms:
        return []
    days = [str(dated.date) for dated, _ in firms]
    leverages = [firm.leverage() for _, firm in firms]
    spreads, one_year, five_years = np.transpose([_market_figures(dated) for dated, _ in firms])

    risk = Plot(DATES, Axis("Risk-neutral default probability (%)", Unit.PERCENT, from_zero=True))
    _dotted_line(risk, "Within 5 years", days, five_years, EXPIRIES[-1])
    _dotted_line(risk, "Within 1 year", days, one_year, EXPIRIES[1])
    leverage = Plot(DATES, Axis("Assets over equity", Unit.MULTIPLE, from_zero=True))
    _dotted_line(leverage, "Leverage", days, leverages, model_colour(Barone.key))

    rows: list[list[Number | str]] = []
    for at, (dated, firm) in enumerate(firms):
        market = [money(dated.share_price), bp(spreads[at]), percent(one_year[at]), percent(five_years[at])]
        rows.append([days[at], *market, Number(leverages[at], Unit.MULTIPLE), percent(firm.asset_vol)])
    header = ["Date", "Share price", "5Y spread", "1Y default", "5Y default", "Leverage", "Asset volatility"]
    return [
        Chart("Default, as the markets priced it", risk.figure()),
        Chart("Leverage", leverage.figure()),
        Table(f"{case.issuer} over time", header, rows, _NOTE),
    ]


def _market_figures(case: Case) -> tuple[float, float, float]:
    """The five-year spread, and default within one year and five. NaN where no market supports them."""
    lead = assess_without_fitting(case).lead
    if lead is None or lead.curve is None:
        return np.nan, np.nan, np.nan
    one_year, five_years = lead.curve.default_probability([1, 5])
    return float(lead.curve.cds_spread(5)), float(one_year), float(five_years)


def _dotted_line(plot: Plot, name: str, days: list[str], values: Iterable[float], colour: str) -> None:
    plot.line(name, days, list(values), colour)
    plot.traces[-1] |= {"mode": "lines+markers", "marker": {"color": colour, "size": 7}}
