"""A model's curves against the market's quotes."""

import numpy as np

from components.kit.charts.base import Axis, Figure, Plot
from components.kit.theme import EXPIRIES, INK, MUTED, model_colour
from pricing.analysis import model_curves
from pricing.analysis.model_curves import Backdrop, Measure
from pricing.models import JumpModel, Model, StructuralModel
from pricing.models.equity.net_assets import NetAssetModel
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
    plot.line(model.label, *model_curves.term_structure(model, measure, backdrop), model_colour(model.key))
    if pinned:
        plot.line(f"Pinned {pinned.label}", *model_curves.term_structure(pinned, measure, backdrop), MUTED, "dot")
    quotes = np.reshape(backdrop.credit.get(measure, ()), (-1, 2)).T
    name = "Market" if measure == "spread" else f"CDS alone, {Unit.PERCENT.exact(backdrop.recovery)} recovery"
    plot.markers(name, quotes[0], quotes[1])
    return plot


def term_structure(model: Model, measure: Measure, backdrop: Backdrop, pinned: Model | None = None) -> Figure:
    return term_plot(model, measure, backdrop, pinned).figure()


def smile(model: Model, backdrop: Backdrop, pinned: Model | None = None, *, quoted_only: bool = False) -> Figure:
    title = "Strike (% of share price)" + f"<br>This is {model.smile_note}" * bool(model.smile_note)
    plot = Plot(Axis(title, Unit.PERCENT), Axis("Implied volatility (%)", Unit.PERCENT))
    curves, quotes = model_curves.smiles(model, backdrop, quoted_only=quoted_only), dict(backdrop.smiles)
    before = model_curves.smiles(pinned, backdrop, quoted_only=quoted_only) if pinned else {}
    expiries = sorted({*curves, *quotes})
    for expiry, shade in zip(expiries, model_curves.evenly(len(EXPIRIES), len(expiries)), strict=False):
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
    if before:
        plot.line("Pinned", [np.nan], [np.nan], MUTED, "dot")
    if quotes:
        plot.markers("Market", [np.nan], [np.nan], size=7)
    return plot.figure()


def state_charts(model: Model, backdrop: Backdrop, pinned: Model | None = None) -> dict[str, Figure]:
    """Two titled charts of how the firm changes as its share moves."""
    if isinstance(model, StructuralModel):
        return _asset_charts(model, backdrop, pinned)
    if isinstance(model, NetAssetModel):
        return _net_asset_charts(model, backdrop, pinned)
    assert isinstance(model, JumpModel)
    return _local_charts(model, backdrop, pinned)


def _local_charts(model: JumpModel, backdrop: Backdrop, pinned: Model | None) -> dict[str, Figure]:
    colour, prices, share = (
        model_colour(model.key),
        model.spot * model_curves.SHARE_MOVES,
        SHARE_PRICE._replace(from_zero=False),
    )
    hazard = Plot(share, Axis("Risk-neutral hazard (% a year)", Unit.PERCENT, from_zero=True))
    vol = Plot(share, Axis("Local volatility (%)", Unit.PERCENT, from_zero=True))
    ends = model.hazard_tenors()
    if len(ends) < 2:
        hazard.line(model.label, prices, model.local_hazard(prices), colour)
    else:
        if model.local_hazard(model.spot) > 0:  # the levels can differ a hundredfold
            hazard.layout["yaxis"] |= {"type": "log", "dtick": 1, "tickformat": ",~r"}
        shown = model_curves.evenly(len(ends), len(EXPIRIES))
        for at, shade in zip(shown, model_curves.evenly(len(EXPIRIES), len(shown)), strict=True):
            hazard.line(f"To {tenor_name(ends[at])}", prices, model.local_hazard(prices, ends[at]), EXPIRIES[shade])
    vol.line(model.label, prices, model.local_vol(prices), colour)
    debt = backdrop.debt_per_share or model.spot
    long_rate = float(model.zero_curve().rate(10))
    for (name, vols), dash in zip(
        model_curves.structural_vols(model.spot, model.equity_vol(), debt, long_rate).items(),
        ("dash", "dashdot"),
        strict=False,
    ):
        vol.line(name, prices, vols, model_colour(name.lower()), dash)
    if isinstance(pinned, JumpModel):
        hazard.line(f"Pinned {pinned.label}", prices, pinned.local_hazard(prices), MUTED, "dot")
        vol.line(f"Pinned {pinned.label}", prices, pinned.local_vol(prices), MUTED, "dot")
    hazard.markers("Today", model.spot, model.local_hazard(model.spot), colour, "diamond", 11)
    vol.markers("Today", model.spot, model.equity_vol(), colour, "diamond", 11, showlegend=False)
    if backdrop.priced and backdrop.equity_vol:
        vol.markers("Market", backdrop.spot, backdrop.equity_vol, size=6)
    basis = f"debt of {Unit.MONEY.show(debt)} a share" if backdrop.debt_per_share else "an assumed debt equal to equity"
    vol.layout["xaxis"]["title"]["text"] += f" (Merton and Leland with {basis})"
    return {"Hazard against share price": hazard.figure(), "Local volatility against share price": vol.figure()}


def _net_asset_charts(model: NetAssetModel, backdrop: Backdrop, pinned: Model | None) -> dict[str, Figure]:
    colour, prices, share = (
        model_colour(model.key),
        model.spot * model_curves.SHARE_MOVES,
        SHARE_PRICE._replace(from_zero=False),
    )
    chance = Plot(share, MEASURES["probability"]._replace(title=f"Risk-neutral, at {tenor_name(model.maturity)} (%)"))
    vol = Plot(share, Axis("Local volatility (%)", Unit.PERCENT, from_zero=True))
    for plot, figure in ((chance, NetAssetModel.probability_at), (vol, NetAssetModel.local_vol)):
        plot.line(model.label, prices, figure(model, prices), colour)
        if isinstance(pinned, NetAssetModel):
            plot.line(f"Pinned {pinned.label}", prices, figure(pinned, prices), MUTED, "dot")
        plot.markers("Today", model.spot, figure(model, model.spot), colour, "diamond", 11)
    if backdrop.priced and backdrop.equity_vol:
        vol.markers("Market", backdrop.spot, backdrop.equity_vol, size=6)
    return {
        "Default probability against share price": chance.figure(),
        "Local volatility against share price": vol.figure(),
    }


def _asset_charts(model: StructuralModel, backdrop: Backdrop, pinned: Model | None) -> dict[str, Figure]:
    colour, equity = model_colour(model.key), model.equity()
    value = Plot(Axis("Assets per share", Unit.MONEY), SHARE_PRICE)
    vol = Plot(SHARE_PRICE, Axis("Equity volatility (%)", Unit.PERCENT, from_zero=True))
    own = model_curves.equity_curves(model)
    for plot, curve in zip((value, vol), own, strict=True):
        plot.line(model.label, *curve, colour)
    if isinstance(pinned, StructuralModel):
        for plot, curve in zip((value, vol), model_curves.equity_curves(pinned), strict=True):
            plot.line(f"Pinned {pinned.label}", *curve, MUTED, "dot")
    value.rule(f"{model.barrier_label} {Unit.MONEY.show(model.default_barrier())}", model.default_barrier())
    value.layout["xaxis"]["autorangeoptions"] = {
        "include": model.default_barrier() - 0.1 * abs(model.assets - model.default_barrier())
    }
    value.markers("Today", model.assets, equity, colour, "diamond", 11)
    vol.markers("Today", equity, model.equity_vol(), colour, "diamond", 11)
    if backdrop.priced and abs(equity / backdrop.spot - 1) > 1e-3:
        assets = np.interp(backdrop.spot, own[0].y, own[0].x, left=np.nan, right=np.nan)
        value.markers("At the market's share price", assets, backdrop.spot, INK)
    if backdrop.priced and backdrop.equity_vol:
        vol.markers("Market", backdrop.spot, backdrop.equity_vol)
    return {"Equity against assets": value.figure(), "Equity volatility against equity": vol.figure()}
