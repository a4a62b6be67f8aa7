"""A model's curves against the market's quotes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from components.kit.charts.base import Axis, Figure, Plot
from components.kit.theme import EXPIRIES, INK, MUTED, model_colour
from pricing.analysis import model_curves
from pricing.analysis.model_curves import Backdrop, Measure
from pricing.models import JumpModel, Model, StructuralModel
from pricing.models.equity.net_assets import NetAssetModel
from pricing.quantities import Real, Unit, tenor_name

MEASURES: dict[Measure, Axis] = {
    "spread": Axis("CDS spread (bp)", Unit.BP, from_zero=True),
    "probability": Axis("Risk-neutral default probability (%)", Unit.PERCENT, from_zero=True),
    "intensity": Axis("Average risk-neutral intensity (% a year)", Unit.PERCENT, from_zero=True),
}
SHARE_PRICE = Axis("Share price", Unit.MONEY, from_zero=True)

_MOVED_SHARE_PRICE = Axis("Share price", Unit.MONEY)
_LOCAL_VOL = Axis("Local volatility (%)", Unit.PERCENT, from_zero=True)
_STRUCTURAL_DASHES = ("dash", "dashdot")
_LONG_RATE_TENOR = 10  # years
_SAME_PRICE = 1e-3  # a model's share price this near the market's, as a share of it, needs no marker of its own


def term_plot(model: Model, measure: Measure, backdrop: Backdrop, pinned: Model | None = None) -> Plot:
    """Plot a model's term structure of one measure against the market's, for a caller that will add to it."""
    title = "Years, for the same firm with all its debt due then" if model.defaults_at_maturity() else "Years"
    plot = Plot(Axis(title, Unit.YEARS, from_zero=True), MEASURES[measure])
    plot.line(model.label, *model_curves.term_structure(model, measure, backdrop), model_colour(model.key))
    if pinned:
        plot.line(f"Pinned {pinned.label}", *model_curves.term_structure(pinned, measure, backdrop), MUTED, "dot")
    tenors, market_values = np.reshape(backdrop.credit.get(measure, ()), (-1, 2)).T
    name = "Market" if measure == "spread" else f"CDS alone, {Unit.PERCENT.exact(backdrop.recovery)} recovery"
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
    plot = Plot(Axis(title, Unit.PERCENT), Axis("Implied volatility (%)", Unit.PERCENT))

    model_smiles = model_curves.smiles(model, backdrop, quoted_only=quoted_only)
    pinned_smiles = model_curves.smiles(pinned, backdrop, quoted_only=quoted_only) if pinned else {}
    market_smiles = dict(backdrop.smiles)
    expiries = sorted({*model_smiles, *market_smiles})
    for expiry, colour in zip(expiries, _expiry_colours(len(expiries)), strict=False):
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


def _expiry_colours(count: int) -> list[str]:
    """Pick up to `count` colours, spread evenly from the shortest expiry's to the longest's."""
    return [EXPIRIES[shade] for shade in model_curves.evenly(len(EXPIRIES), count)]


def state_charts(model: Model, backdrop: Backdrop, pinned: Model | None = None) -> dict[str, Figure]:
    """Return two charts, by their titles, of how the firm changes as its share moves."""
    if isinstance(model, StructuralModel):
        return _asset_charts(model, backdrop, pinned)
    if isinstance(model, NetAssetModel):
        return _net_asset_charts(model, backdrop, pinned)
    assert isinstance(model, JumpModel)
    return {
        "Hazard against share price": _hazard_chart(model, pinned),
        "Local volatility against share price": _jump_vol_chart(model, backdrop, pinned),
    }


def _mark_today(plot: Plot, model: Model, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
    plot.markers("Today", x, y, model_colour(model.key), symbol="diamond", size=11, **style)


def _mark_market_vol(plot: Plot, backdrop: Backdrop, size: int) -> None:
    if backdrop.priced and backdrop.equity_vol:
        plot.markers("Market", backdrop.spot, backdrop.equity_vol, size=size)


def _hazard_chart(model: JumpModel, pinned: Model | None) -> Figure:
    """Chart the hazard against the share price. A model with a term structure gets a line for a few of its tenors."""
    prices = model.spot * model_curves.SHARE_MOVES
    hazard_today = model.local_hazard(model.spot)
    plot = Plot(_MOVED_SHARE_PRICE, Axis("Risk-neutral hazard (% a year)", Unit.PERCENT, from_zero=True))
    tenors = model.hazard_tenors()
    if len(tenors) < 2:
        plot.line(model.label, prices, model.local_hazard(prices), model_colour(model.key))
    else:
        if hazard_today > 0:  # the levels can differ a hundredfold
            plot.layout["yaxis"] |= {"type": "log", "dtick": 1, "tickformat": ",~r"}
        shown_tenors = [tenors[index] for index in model_curves.evenly(len(tenors), len(EXPIRIES))]
        for tenor, colour in zip(shown_tenors, _expiry_colours(len(shown_tenors)), strict=True):
            plot.line(f"To {tenor_name(tenor)}", prices, model.local_hazard(prices, tenor), colour)
    if isinstance(pinned, JumpModel):
        plot.line(f"Pinned {pinned.label}", prices, pinned.local_hazard(prices), MUTED, "dot")
    _mark_today(plot, model, model.spot, hazard_today)
    return plot.figure()


def _jump_vol_chart(model: JumpModel, backdrop: Backdrop, pinned: Model | None) -> Figure:
    """Chart the local volatility against the share price, beside what two structural firms would have."""
    prices = model.spot * model_curves.SHARE_MOVES
    plot = Plot(_MOVED_SHARE_PRICE, _LOCAL_VOL)
    plot.line(model.label, prices, model.local_vol(prices), model_colour(model.key))

    debt = backdrop.debt_per_share or model.spot
    long_rate = float(model.zero_curve().rate(_LONG_RATE_TENOR))
    structural_vols = model_curves.structural_vols(model.spot, model.equity_vol(), debt, long_rate)
    for (name, vols), dash in zip(structural_vols.items(), _STRUCTURAL_DASHES, strict=False):
        plot.line(name, prices, vols, model_colour(name.lower()), dash)
    basis = f"debt of {Unit.MONEY.show(debt)} a share" if backdrop.debt_per_share else "an assumed debt equal to equity"
    plot.layout["xaxis"]["title"]["text"] += f" (Merton and Leland with {basis})"

    if isinstance(pinned, JumpModel):
        plot.line(f"Pinned {pinned.label}", prices, pinned.local_vol(prices), MUTED, "dot")
    _mark_today(plot, model, model.spot, model.equity_vol(), showlegend=False)
    _mark_market_vol(plot, backdrop, size=6)
    return plot.figure()


def _net_asset_charts(model: NetAssetModel, backdrop: Backdrop, pinned: Model | None) -> dict[str, Figure]:
    prices = model.spot * model_curves.SHARE_MOVES

    def against_share_price(axis: Axis, measure: Callable[[NetAssetModel, Real], Real]) -> Plot:
        plot = Plot(_MOVED_SHARE_PRICE, axis)
        plot.line(model.label, prices, measure(model, prices), model_colour(model.key))
        if isinstance(pinned, NetAssetModel):
            plot.line(f"Pinned {pinned.label}", prices, measure(pinned, prices), MUTED, "dot")
        _mark_today(plot, model, model.spot, measure(model, model.spot))
        return plot

    probability_axis = MEASURES["probability"]._replace(title=f"Risk-neutral, at {tenor_name(model.maturity)} (%)")
    probability_plot = against_share_price(probability_axis, NetAssetModel.probability_at)
    vol_plot = against_share_price(_LOCAL_VOL, NetAssetModel.local_vol)
    _mark_market_vol(vol_plot, backdrop, size=6)
    return {
        "Default probability against share price": probability_plot.figure(),
        "Local volatility against share price": vol_plot.figure(),
    }


def _asset_charts(model: StructuralModel, backdrop: Backdrop, pinned: Model | None) -> dict[str, Figure]:
    equity_plot = Plot(Axis("Assets per share", Unit.MONEY), SHARE_PRICE)
    vol_plot = Plot(SHARE_PRICE, Axis("Equity volatility (%)", Unit.PERCENT, from_zero=True))

    equity_curve, vol_curve = model_curves.equity_curves(model)
    equity_plot.line(model.label, *equity_curve, model_colour(model.key))
    vol_plot.line(model.label, *vol_curve, model_colour(model.key))
    if isinstance(pinned, StructuralModel):
        pinned_equity_curve, pinned_vol_curve = model_curves.equity_curves(pinned)
        equity_plot.line(f"Pinned {pinned.label}", *pinned_equity_curve, MUTED, "dot")
        vol_plot.line(f"Pinned {pinned.label}", *pinned_vol_curve, MUTED, "dot")
    _mark_barrier(equity_plot, model)

    equity = model.equity()
    _mark_today(equity_plot, model, model.assets, equity)
    _mark_today(vol_plot, model, equity, model.equity_vol())
    if backdrop.priced and abs(equity / backdrop.spot - 1) > _SAME_PRICE:
        implied_assets = np.interp(backdrop.spot, equity_curve.y, equity_curve.x, left=np.nan, right=np.nan)
        equity_plot.markers("At the market's share price", implied_assets, backdrop.spot, INK)
    _mark_market_vol(vol_plot, backdrop, size=8)
    return {"Equity against assets": equity_plot.figure(), "Equity volatility against equity": vol_plot.figure()}


def _mark_barrier(plot: Plot, model: StructuralModel) -> None:
    """Draw the default barrier, with a little room to its left."""
    barrier = model.default_barrier()
    plot.rule(f"{model.barrier_label} {Unit.MONEY.show(barrier)}", barrier)
    margin = 0.1 * abs(model.assets - barrier)
    plot.layout["xaxis"]["autorangeoptions"] = {"include": barrier - margin}
