"""A case's quotes as they were read, with no model."""

import numpy as np

from components.kit.charts.base import DATES, YEARS, Axis, Figure, Plot, message
from components.kit.charts.curves import MEASURES, vol_term_plot
from components.kit.theme import EXPIRIES, INK, MUTED
from pricing import Case
from pricing.analysis.estimation.series import flags, prices
from pricing.analysis.model_curves import Backdrop
from pricing.market.bonds import priced_bonds
from pricing.market.options import option_chain
from pricing.quantities import Unit, tenor_name

_MOST_NAMED_EXPIRIES = 6  # past this, the legend names only the first, the middle and the last
_CROWDED_QUOTES = 200


def cds(case: Case) -> Figure:
    """Chart the par spreads by tenor, with any bids and asks."""
    if not case.cds:
        return message("No CDS quotes yet")
    plot = Plot(YEARS, MEASURES["spread"])
    tenors = [quote.tenor for quote in case.cds]
    plot.markers("Spread", tenors, np.array([quote.spread for quote in case.par_quotes()]))
    for side, symbol in (("bid", "triangle-up"), ("ask", "triangle-down")):
        spreads = [getattr(quote, side) for quote in case.cds]
        if any(spreads):
            plot.markers(side.title(), tenors, np.array(spreads, dtype=float), MUTED, symbol, size=6)
    return plot.figure()


def rates(case: Case) -> Figure:
    """Chart the quoted zero rates and the curve through them, out to ten years at least."""
    plot = Plot(YEARS, Axis("Zero rate (%)", Unit.PERCENT, from_zero=True))
    curve = case.zero_curve()
    last_year = max(curve.tenors[-1], 10)
    times = np.union1d(np.linspace(0, last_year, 81), curve.tenors)
    plot.line("As interpolated" if case.rates else "Assumed", times, curve.rate(times), MUTED, "dot")
    plot.markers("Quoted", [point.tenor for point in case.rates], [point.rate for point in case.rates])
    return plot.figure()


def options(case: Case) -> Figure:
    """Chart the implied volatilities of the usable options by strike, or by expiry if all are at the money."""
    chain = option_chain(case)
    if chain.used.empty:
        return message("No option quotes yet" if chain.set_aside.empty else "No option quote can be used")
    if chain.is_all_at_the_money():
        return vol_term_plot(Backdrop.of(case)).figure()
    plot = Plot(Axis("Strike", Unit.MONEY), Axis("Implied volatility (%)", Unit.PERCENT))
    by_expiry = list(chain.used.groupby("maturity"))
    count = len(by_expiry)
    size = 6 if len(chain.used) < _CROWDED_QUOTES else 4
    for index, (expiry, rows) in enumerate(by_expiry):
        shade = round(index * (len(EXPIRIES) - 1) / max(count - 1, 1))
        in_legend = count <= _MOST_NAMED_EXPIRIES or index in (0, count // 2, count - 1)
        plot.markers(tenor_name(expiry), rows["strike"], rows["vol"], EXPIRIES[shade], size=size, showlegend=in_legend)
    return plot.figure()


def history(case: Case) -> Figure:
    """Chart the share's history as it was quoted, and mark the jumps that may be splits."""
    if not case.history:
        return message("No share prices yet")
    quoted = prices(case, adjusted=False)
    name = "Market cap" if quoted.are_caps else "Closing price"
    plot = Plot(DATES, Axis(name, Unit.MONEY, from_zero=True))
    plot.line(name, quoted.dates, quoted.values, INK, width=1.25)

    jump_dates = np.array(list(flags(case).jumps), dtype=quoted.dates.dtype)
    jumped = np.isin(quoted.dates, jump_dates)
    plot.markers("Possible split", quoted.dates[jumped], quoted.values[jumped], EXPIRIES[-1], "diamond", size=10)
    return plot.figure()


def balance_sheets(case: Case) -> Figure:
    """Chart the total debt on each balance sheet."""
    if not case.balance_sheets:
        return message("No balance sheets yet")
    plot = Plot(DATES, Axis("Total debt", Unit.MONEY, from_zero=True))
    plot.markers("Reported", [str(row.date) for row in case.balance_sheets], [row.debt for row in case.balance_sheets])
    return plot.figure()


def bonds(case: Case) -> Figure:
    """Chart the yield to worst of each bond that has a price and has not matured."""
    priced = priced_bonds(case)
    if not priced:
        return message("No bond prices yet")
    maturities = [bond.maturity for bond in priced]
    yields = [bond.yield_to_worst for bond in priced]
    plot = Plot(YEARS, Axis("Yield to worst (%)", Unit.PERCENT, from_zero=True))
    plot.markers("At the quoted price", maturities, yields)
    return plot.figure()
