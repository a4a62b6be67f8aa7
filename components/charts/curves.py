"""A model's curves against the market's quotes."""

import numpy as np

from components.charts.base import Axis, Figure, Plot
from components.theme import EXPIRIES, INK, MUTED, model_colour
from pricing.analysis import profile
from pricing.analysis.profile import Backdrop, Measure
from pricing.models import Model, StructuralModel
from pricing.quantities import Unit, tenor_name

MEASURES: dict[Measure, Axis] = {
    "spread": Axis("CDS spread (bp)", Unit.BP, from_zero=True),
    "probability": Axis("Risk-neutral default probability (%)", Unit.PERCENT, from_zero=True),
    "intensity": Axis("Average risk-neutral intensity (% a year)", Unit.PERCENT, from_zero=True),
}
SHARE_PRICE = Axis("Share price", Unit.MONEY, from_zero=True)


def term_plot(model: Model, measure: Measure, backdrop: Backdrop, pinned: Model | None = None) -> Plot:
    due = model.defaults_at_maturity()
    plot = Plot(
        Axis("Years, for the same firm with all its debt due then" if due else "Years", Unit.YEARS, True),
        MEASURES[measure],
    )
    plot.line(model.label, *profile.term_structure(model, measure, backdrop), model_colour(model.key))
    if pinned:
        plot.line(f"Pinned {pinned.label}", *profile.term_structure(pinned, measure, backdrop), MUTED, "dot")
    quotes = np.reshape(backdrop.credit.get(measure, ()), (-1, 2)).T
    name = "Market" if measure == "spread" else f"CDS alone, {Unit.PERCENT.exact(backdrop.recovery)} recovery"
    plot.markers(name, quotes[0], quotes[1])
    return plot


def term_structure(model: Model, measure: Measure, backdrop: Backdrop, pinned: Model | None = None) -> Figure:
    return term_plot(model, measure, backdrop, pinned).figure()


def smile(model: Model, backdrop: Backdrop, pinned: Model | None = None, *, quoted_only: bool = False) -> Figure:
    plot = Plot(Axis("Strike (% of share price)", Unit.PERCENT), Axis("Implied volatility (%)", Unit.PERCENT))
    curves, quotes = profile.smiles(model, backdrop, quoted_only=quoted_only), dict(backdrop.smiles)
    before = profile.smiles(pinned, backdrop, quoted_only=quoted_only) if pinned else {}
    expiries = sorted({*curves, *quotes})
    for expiry, shade in zip(expiries, profile.evenly(len(EXPIRIES), len(expiries)), strict=False):
        name, colour = tenor_name(expiry), EXPIRIES[shade]
        if expiry in curves:
            plot.line(name, *curves[expiry], colour, legendgroup=name)
        if expiry in before:
            plot.line(f"Pinned {name}", *before[expiry], colour, "dot", legendgroup=name, showlegend=False)
        if expiry in quotes:
            strikes, vols = np.transpose(quotes[expiry])
            plot.markers(
                f"Market {name}", strikes, vols, colour, size=7, legendgroup=name, showlegend=expiry not in curves
            )
    if quotes:
        plot.markers("Market", [np.nan], [np.nan], size=7)
    return plot.figure()


def state_charts(model: Model, backdrop: Backdrop, pinned: Model | None = None) -> tuple[Figure, Figure]:
    """Equity against assets, and equity volatility against equity."""
    assert isinstance(model, StructuralModel)
    colour, equity = model_colour(model.key), model.equity()
    value = Plot(Axis("Assets per share", Unit.MONEY), SHARE_PRICE)
    vol = Plot(SHARE_PRICE, Axis("Equity volatility (%)", Unit.PERCENT, from_zero=True))
    for plot, curve in zip((value, vol), profile.equity_curves(model), strict=True):
        plot.line(model.label, *curve, colour)
    if isinstance(pinned, StructuralModel):
        for plot, curve in zip((value, vol), profile.equity_curves(pinned), strict=True):
            plot.line(f"Pinned {pinned.label}", *curve, MUTED, "dot")
    value.rule(f"{model.barrier_label} {Unit.MONEY.show(model.default_barrier())}", model.default_barrier())
    value.layout["xaxis"]["autorangeoptions"] = {
        "include": model.default_barrier() - 0.1 * abs(model.assets - model.default_barrier())
    }
    value.markers("Today", model.assets, equity, colour, "diamond", 11)
    vol.markers("Today", equity, model.equity_vol(), colour, "diamond", 11)
    if backdrop.priced and abs(equity / backdrop.spot - 1) > 1e-3:
        value.markers("At the market's share price", model.at_equity(backdrop.spot).assets, backdrop.spot, INK)
    if backdrop.priced and backdrop.equity_vol:
        vol.markers("Market", backdrop.spot, backdrop.equity_vol)
    return value.figure(), vol.figure()
