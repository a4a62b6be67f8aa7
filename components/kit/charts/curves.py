"""A model's curves against the market's quotes."""

import numpy as np

from components.kit.charts.base import Axis, Figure, Plot
from components.kit.theme import EXPIRIES, MUTED, model_colour
from pricing.analysis import model_curves
from pricing.analysis.model_curves import Backdrop, Measure
from pricing.models import Model
from pricing.quantities import Unit, tenor_name

MEASURES: dict[Measure, Axis] = {
    "spread": Axis("CDS spread (bp)", Unit.BP, from_zero=True),
    "probability": Axis("Risk-neutral default probability (%)", Unit.PERCENT, from_zero=True),
    "intensity": Axis("Average risk-neutral intensity (% a year)", Unit.PERCENT, from_zero=True),
}
SHARE_PRICE = Axis("Share price", Unit.MONEY, from_zero=True)

EXPIRY = Axis("Years to expiry", Unit.YEARS, from_zero=True)
AT_THE_MONEY_VOL = Axis("At-the-money volatility (%)", Unit.PERCENT)


def term_plot(model: Model, measure: Measure, backdrop: Backdrop, pinned: Model | None = None) -> Plot:
    """Plot a model's term structure of one measure against the market's, for a caller that will add to it."""
    title = "Years, for the same firm with all its debt due then" if model.defaults_at_maturity() else "Years"
    plot = Plot(Axis(title, Unit.YEARS, from_zero=True), MEASURES[measure])
    plot.line(model.label, *model_curves.term_structure(model, measure, backdrop), model_colour(model.key))
    if pinned:
        plot.line(f"Pinned {pinned.label}", *model_curves.term_structure(pinned, measure, backdrop), MUTED, "dot")
    tenors, market_values = np.reshape(backdrop.credit.get(measure, ()), (-1, 2)).T
    name = "Market" if measure == "spread" else f"No model, {Unit.PERCENT.exact(backdrop.recovery)} recovery"
    plot.markers(name, tenors, market_values)
    return plot


def term_structure(model: Model, measure: Measure, backdrop: Backdrop, pinned: Model | None = None) -> Figure:
    """Chart a model's term structure of one measure against the market's."""
    return term_plot(model, measure, backdrop, pinned).figure()


def smile(model: Model, backdrop: Backdrop, pinned: Model | None = None, *, quoted_only: bool = False) -> Figure:
    """Chart a model's implied volatilities against the market's, in one colour for each expiry."""
    title = "Strike (% of share price)"
    if model.smile_note:
        title += f"<br>This is {model.smile_note}"
    elif model.share_note:
        title += f"<br>The share is {model.share_note}"
    plot = Plot(Axis(title, Unit.PERCENT), Axis("Implied volatility (%)", Unit.PERCENT))

    model_smiles = model_curves.smiles(model, backdrop, quoted_only=quoted_only)
    pinned_smiles = model_curves.smiles(pinned, backdrop, quoted_only=quoted_only) if pinned else {}
    market_smiles = dict(backdrop.smiles)
    expiries = sorted({*model_smiles, *market_smiles})
    for expiry, colour in zip(expiries, expiry_colours(len(expiries)), strict=False):
        name = tenor_name(expiry)
        if expiry in model_smiles:
            plot.line(name, *model_smiles[expiry], colour, legendgroup=name)
        if expiry in pinned_smiles:
            plot.line(f"Pinned {name}", *pinned_smiles[expiry], colour, "dot", legendgroup=name, showlegend=False)
        if expiry in market_smiles:
            strikes, vols = np.transpose(market_smiles[expiry])
            needs_legend = expiry not in model_smiles
            plot.markers(f"Market {name}", strikes, vols, colour, size=7, legendgroup=name, showlegend=needs_legend)

    # These draw nothing. They give the legend one entry for each style, whatever the expiry.
    if pinned_smiles:
        plot.line("Pinned", [np.nan], [np.nan], MUTED, "dot")
    if market_smiles:
        plot.markers("Market", [np.nan], [np.nan], size=7)
    return plot.figure()


def expiry_colours(count: int) -> list[str]:
    """Pick up to `count` colours, spread evenly from the shortest expiry's to the longest's."""
    return [EXPIRIES[shade] for shade in model_curves.evenly(len(EXPIRIES), count)]


def vol_term_plot(backdrop: Backdrop) -> Plot:
    """Plot the market's at-the-money volatilities by expiry, for a caller that will add models."""
    plot = Plot(EXPIRY, AT_THE_MONEY_VOL)
    expiries, _, vols = np.reshape(backdrop.at_the_money, (-1, 3)).T
    plot.markers("Market", expiries, vols, size=7, zorder=1)
    return plot


def vol_term_structure(model: Model, backdrop: Backdrop, pinned: Model | None = None) -> Figure:
    """Chart a model's at-the-money volatility by expiry against the market's."""
    plot = vol_term_plot(backdrop)
    plot.line(named(model), *model_curves.vol_term_structure(model, backdrop), model_colour(model.key))
    if pinned:
        plot.line(f"Pinned {pinned.label}", *model_curves.vol_term_structure(pinned, backdrop), MUTED, "dot")
    return plot.figure()


def quoted_volatilities(model: Model, backdrop: Backdrop) -> Figure:
    """Chart a model against the options as they are quoted: by strike, or by expiry if all are at the money."""
    if backdrop.all_at_the_money:
        return vol_term_structure(model, backdrop)
    return smile(model, backdrop, quoted_only=True)


def named(model: Model) -> str:
    """Name a model for a line that rests on its share."""
    return f"{model.label} (its share is our extension)" if model.share_note else model.label
