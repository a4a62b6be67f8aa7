"""The case's bonds around their curve, and against the CDS."""

from html import escape

import numpy as np

from components.kit.charts.base import YEARS, Axis, Figure, Plot
from components.kit.theme import MARKET_COLOURS, MUTED
from pricing import Case, InputError
from pricing.market.bonds import bond_curve, bond_measures, bond_name, priced_bonds
from pricing.quantities import TENOR, Array, Unit

_SMALLEST = 5  # pixels across
_LARGEST = 17
_USUAL = 8


def _sizes(case: Case) -> Array:
    """Give each marker an area that follows its bond's amount."""
    amounts = np.array([bond.quote.amount or 0.0 for bond in priced_bonds(case)])
    if not amounts.any():
        return np.full(amounts.size, _USUAL)
    return np.maximum(_LARGEST * np.sqrt(amounts / amounts.max()), _SMALLEST).round(1)


def spreads(case: Case) -> Figure:
    """Draw each bond's par spread, sized by amount, with the curves. The case must have a bond that can be used."""
    table = bond_measures(case)
    names = np.array([escape(bond_name(bond.quote, case), quote=False) for bond in priced_bonds(case)])
    sizes = _sizes(case)
    plot = Plot(YEARS, Axis("Par spread (bp)", Unit.BP, from_zero=True))
    for label, is_used, colour in (("Bonds", True, MARKET_COLOURS["bonds"]), ("Left out", False, MUTED)):
        rows = ((table["used"] == is_used) & table["par_spread"].notna()).to_numpy()
        plot.add(
            label,
            table["maturity"][rows],
            table["par_spread"][rows],
            mode="markers",
            marker={"color": colour, "size": sizes[rows].tolist(), "opacity": 0.55, "line": {"width": 0}},
            customdata=names[rows].tolist(),
            hovertemplate="%{customdata}: <b>%{y} bp</b><extra></extra>",
        )
    longest = min(max(table["maturity"][table["used"]].max(), 5), TENOR.at_most)
    tenors = np.arange(2, np.ceil(4 * longest) + 1) / 4  # each quarter from six months
    plot.line("Their curve", tenors, bond_curve(case).cds_spread(tenors), MARKET_COLOURS["bonds"])
    if case.cds:
        quoted_tenors = tenors[tenors <= max(case.cds[-1].tenor, 1)]
        try:
            plot.line("CDS", quoted_tenors, case.hazard_curve().cds_spread(quoted_tenors), MARKET_COLOURS["cds"])
        except InputError:
            quotes = case.par_quotes()
            plot.markers("CDS", [quote.tenor for quote in quotes], np.array([quote.spread for quote in quotes]))
    return plot.figure()
