"""A case's quotes as they were read, with no model."""

import numpy as np

from components.kit.charts.base import DATES, YEARS, Axis, Figure, Plot, message
from components.kit.charts.curves import MEASURES
from components.kit.theme import EXPIRIES, INK, MUTED
from pricing import Case
from pricing.analysis.estimation.series import flags, prices
from pricing.market.options import option_chain
from pricing.quantities import Unit, tenor_name
from pricing.securities import Bond


def cds(case: Case) -> Figure:
    if not case.cds:
        return message("No CDS quotes yet")
    plot, tenors = Plot(YEARS, MEASURES["spread"]), [quote.tenor for quote in case.cds]
    plot.markers("Spread", tenors, np.array([quote.spread for quote in case.par_quotes()]))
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


def options(case: Case) -> Figure:
    chain = option_chain(case)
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


def history(case: Case) -> Figure:
    if not case.history:
        return message("No share prices yet")
    quoted = prices(case, adjusted=False)
    name = "Market cap" if quoted.are_caps else "Closing price"
    plot, jumped = (
        Plot(DATES, Axis(name, Unit.MONEY, from_zero=True)),
        np.isin(quoted.dates, np.array(list(flags(case).jumps), dtype=quoted.dates.dtype)),
    )
    plot.line(name, quoted.dates, quoted.values, INK, width=1.25)
    plot.markers("Possible split", quoted.dates[jumped], quoted.values[jumped], EXPIRIES[-1], "diamond", 10)
    return plot.figure()


def balance_sheets(case: Case) -> Figure:
    if not case.balance_sheets:
        return message("No balance sheets yet")
    plot = Plot(DATES, Axis("Total debt", Unit.MONEY, from_zero=True))
    plot.markers("Reported", [str(row.date) for row in case.balance_sheets], [row.debt for row in case.balance_sheets])
    return plot.figure()


def bonds(case: Case) -> Figure:
    priced = [(Bond.quoted(q, case.date, 0), q.price) for q in case.bonds if q.price and q.maturity_date > case.date]
    if not priced:
        return message("No bond prices yet")
    plot = Plot(YEARS, Axis("Continuous yield (%)", Unit.PERCENT, from_zero=True))
    yields = [bond.yield_at(price + bond.accrued()) for bond, price in priced]
    plot.markers("At the quoted price", [bond.maturity for bond, _ in priced], yields)
    return plot.figure()
