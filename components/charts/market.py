"""A case's quotes as they were read, with no model."""

import numpy as np

from components.charts.base import Axis, Figure, Plot, message
from components.charts.curves import MEASURES
from components.theme import EXPIRIES, MUTED
from pricing import Case
from pricing.market.options import Chain
from pricing.quantities import Unit, tenor_name

YEARS = Axis("Years", Unit.YEARS, from_zero=True)


def cds(case: Case) -> Figure:
    if not case.cds:
        return message("No CDS quotes yet")
    plot, tenors = Plot(YEARS, MEASURES["spread"]), [quote.tenor for quote in case.cds]
    plot.markers("Spread", tenors, [quote.spread for quote in case.cds])
    for side, symbol in (("bid", "triangle-up"), ("ask", "triangle-down")):
        if any(sides := [getattr(quote, side) for quote in case.cds]):
            plot.markers(side.title(), tenors, np.array(sides, dtype=float), MUTED, symbol, 6)
    return plot.figure()


def rates(case: Case) -> Figure:
    plot, curve = Plot(YEARS, Axis("Zero rate (%)", Unit.PERCENT, from_zero=True)), case.zero_curve()
    times = np.union1d(np.linspace(0, max(curve.tenors[-1], 10), 81), curve.tenors)
    plot.line("As interpolated" if case.rates else "Assumed", times, curve.rate(times), MUTED, "dot")
    plot.markers("Quoted", [point.tenor for point in case.rates], [point.rate for point in case.rates])
    return plot.figure()


def options(chain: Chain) -> Figure:
    if chain.used.empty:
        return message("No option quotes yet" if chain.set_aside.empty else "No option quote can be used")
    plot = Plot(Axis("Strike", Unit.MONEY), Axis("Implied volatility (%)", Unit.PERCENT))
    groups = list(chain.used.groupby("maturity"))
    for place, (expiry, rows) in enumerate(groups):
        colour = EXPIRIES[round(place * (len(EXPIRIES) - 1) / max(len(groups) - 1, 1))]
        named = len(groups) <= 6 or place in (0, len(groups) // 2, len(groups) - 1)
        plot.markers(
            tenor_name(expiry),
            rows["strike"],
            rows["vol"],
            colour,
            size=6 if len(chain.used) < 200 else 4,
            showlegend=named,
        )
    return plot.figure()
