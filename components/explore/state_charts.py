"""The explorer's lower two charts: equity against assets, and how the firm changes as its share moves."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from components.kit.charts.base import Axis, Figure, Plot
from components.kit.charts.curves import MEASURES, SHARE_PRICE, expiry_colours, named
from components.kit.theme import EXPIRIES, INK, MUTED, model_colour
from pricing.analysis import model_curves
from pricing.analysis.model_choice import BestFirm
from pricing.analysis.model_curves import Backdrop
from pricing.market.conventions import contract_name
from pricing.models import Bates, JumpModel, Model, StructuralModel
from pricing.models.equity.net_assets import NetAssetModel
from pricing.quantities import Array, Real, Unit, tenor_name

Response = Literal["default", "volatility"]
"""What a model of the share alone draws against the share price."""

_MOVED_SHARE_PRICE = Axis("Share price", Unit.MONEY)
_HAZARD = Axis("Risk-neutral hazard (% a year)", Unit.PERCENT, from_zero=True)
_LOCAL_VOL = Axis("Local volatility (%)", Unit.PERCENT, from_zero=True)
_EQUITY_VOL = Axis("Equity volatility (%)", Unit.PERCENT, from_zero=True)
_STRUCTURAL_DASHES = ("dash", "dashdot")
_LONG_RATE_TENOR = 10  # years
_SAME_PRICE = 1e-3  # a model's share price this near the market's, as a share of it, needs no marker of its own


class Titled(NamedTuple):
    """A chart whose title depends on the model."""

    title: str
    figure: Figure


def state_charts(
    model: Model, backdrop: Backdrop, pinned: Model | None, beside: BestFirm | None, response: Response
) -> tuple[Figure, Titled]:
    """Draw the two charts. A model with no assets has the firm `beside` it draw the first, at its own share price."""
    if isinstance(model, StructuralModel):
        return _asset_charts(model, backdrop, pinned)
    assert beside
    borrowed = _borrowed_equity_chart(beside, model.equity())
    if isinstance(model, NetAssetModel):
        return borrowed, _net_asset_chart(model, backdrop, pinned, response)
    if isinstance(model, JumpModel) and response == "default":
        return borrowed, Titled("Hazard against share price", _hazard_chart(model, pinned))
    if isinstance(model, JumpModel):
        return borrowed, Titled("Local volatility against share price", _jump_vol_chart(model, backdrop, pinned))
    assert isinstance(model, Bates)
    return borrowed, _expected_chart(model, backdrop, pinned, response)


def _mark_today(plot: Plot, model: Model, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
    plot.markers("Today", x, y, model_colour(model.key), symbol="diamond", size=11, **style)


def _mark_market_vol(plot: Plot, backdrop: Backdrop, size: int) -> None:
    if backdrop.priced and backdrop.equity_vol:
        plot.markers("Market", backdrop.spot, backdrop.equity_vol, size=size)


def _log_axis(values: Array) -> dict[str, Any]:
    """Lay out a logarithmic axis whose labels stay apart, which Plotly's own choice of ticks does not ensure."""
    axis: dict[str, Any] = {"type": "log", "tickformat": ",~r", "minorloglabels": "complete"}
    decades = np.log10(values.max() / values.min())
    if 1 < decades <= 2.5:
        axis["dtick"] = "D2"  # at 1, 2 and 5
    elif decades > 2.5:
        axis["dtick"] = int(np.ceil(decades / 6))
    return axis


def _hazard_chart(model: JumpModel, pinned: Model | None) -> Figure:
    """Chart the hazard against the share price. A model with a term structure gets a line for a few of its tenors."""
    prices = model.spot * model_curves.SHARE_MOVES
    hazard_today = model.local_hazard(model.spot)
    plot = Plot(_MOVED_SHARE_PRICE, _HAZARD)
    tenors = model.hazard_tenors()
    if len(tenors) < 2:
        plot.line(model.label, prices, model.local_hazard(prices), model_colour(model.key))
    else:
        shown_tenors = [tenors[index] for index in model_curves.evenly(len(tenors), len(EXPIRIES))]
        hazards = np.array([model.local_hazard(prices, tenor) for tenor in shown_tenors])
        for tenor, hazard, colour in zip(shown_tenors, hazards, expiry_colours(len(shown_tenors)), strict=True):
            plot.line(f"To {contract_name(tenor, model.convention)}", prices, hazard, colour)
        if hazard_today > 0:  # the levels can differ a hundredfold
            plot.layout["yaxis"] |= _log_axis(hazards[hazards > 0])
    if isinstance(pinned, JumpModel):
        plot.line("Pinned", prices, pinned.local_hazard(prices), MUTED, "dot")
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


def _against_share_price(model: Model, pinned: Model | None, axis: Axis, measure: Callable[[Any, Real], Real]) -> Plot:
    """Plot one measure of a model at other share prices. `pinned` must have that measure too."""
    prices = model.equity() * model_curves.SHARE_MOVES
    plot = Plot(_MOVED_SHARE_PRICE, axis)
    plot.line(model.label, prices, measure(model, prices), model_colour(model.key))
    if pinned:
        plot.line(f"Pinned {pinned.label}", prices, measure(pinned, prices), MUTED, "dot")
    _mark_today(plot, model, model.equity(), measure(model, model.equity()))
    return plot


def _net_asset_chart(model: NetAssetModel, backdrop: Backdrop, pinned: Model | None, response: Response) -> Titled:
    alike = pinned if isinstance(pinned, NetAssetModel) else None
    if response == "default":
        axis = MEASURES["probability"]._replace(title=f"Risk-neutral, at {tenor_name(model.maturity)} (%)")
        plot = _against_share_price(model, alike, axis, NetAssetModel.probability_at)
        return Titled("Default probability against share price", plot.figure())
    plot = _against_share_price(model, alike, _LOCAL_VOL, NetAssetModel.local_vol)
    _mark_market_vol(plot, backdrop, size=6)
    return Titled("Local volatility against share price", plot.figure())


def _expected_chart(model: Bates, backdrop: Backdrop, pinned: Model | None, response: Response) -> Titled:
    """Draw what to expect after a move, as random volatility makes neither a function of the share price."""
    alike = pinned if isinstance(pinned, Bates) else None
    if response == "default":
        plot = _against_share_price(model, alike, _HAZARD, Bates.expected_hazard)
        if not model.hazard_loading:
            plot.layout["xaxis"]["title"]["text"] += " (with no hazard loading, the hazard does not move)"
        return Titled("Hazard expected after a move", plot.figure())
    plot = _against_share_price(model, alike, _EQUITY_VOL, Bates.expected_vol)
    _mark_market_vol(plot, backdrop, size=6)
    return Titled("Volatility expected after a move", plot.figure())


def _equity_plot(model: StructuralModel, name: str, equity_curve: model_curves.Curve) -> Plot:
    plot = Plot(Axis("Assets per share", Unit.MONEY), SHARE_PRICE)
    if model.share_note:
        plot.layout["xaxis"]["title"]["text"] += f" (the share is {model.share_note})"
    plot.line(name, *equity_curve, model_colour(model.key))
    return plot


def _borrowed_equity_chart(beside: BestFirm, share_price: float) -> Figure:
    firm = beside.model
    equity_curve, _ = model_curves.equity_curves(firm)
    plot = _equity_plot(firm, f"{firm.label}, {beside.origin}", equity_curve)
    assets = np.interp(share_price, equity_curve.y, equity_curve.x, left=np.nan, right=np.nan)
    _mark_today(plot, firm, assets, share_price)
    _mark_barrier(plot, firm)
    return plot.figure()


def _asset_charts(model: StructuralModel, backdrop: Backdrop, pinned: Model | None) -> tuple[Figure, Titled]:
    equity_curve, vol_curve = model_curves.equity_curves(model)
    equity_plot = _equity_plot(model, model.label, equity_curve)
    vol_plot = Plot(SHARE_PRICE, _EQUITY_VOL)
    vol_plot.line(named(model), *vol_curve, model_colour(model.key))
    if isinstance(pinned, StructuralModel):
        pinned_equity_curve, pinned_vol_curve = model_curves.equity_curves(pinned)
        equity_plot.line(f"Pinned {pinned.label}", *pinned_equity_curve, MUTED, "dot")
        vol_plot.line(f"Pinned {pinned.label}", *pinned_vol_curve, MUTED, "dot")

    equity = model.equity()
    _mark_today(equity_plot, model, model.assets, equity)
    _mark_today(vol_plot, model, equity, model.equity_vol())
    if backdrop.priced and abs(equity / backdrop.spot - 1) > _SAME_PRICE:
        implied_assets = np.interp(backdrop.spot, equity_curve.y, equity_curve.x, left=np.nan, right=np.nan)
        equity_plot.markers("At the market's share price", implied_assets, backdrop.spot, INK)
    _mark_barrier(equity_plot, model)
    _mark_market_vol(vol_plot, backdrop, size=8)
    return equity_plot.figure(), Titled("Equity volatility against equity", vol_plot.figure())


def _mark_barrier(plot: Plot, model: StructuralModel) -> None:
    """Draw the default barrier, with a little room to its left. Call it once the curves are added."""
    barrier = model.default_barrier()
    plot.moving_rule(model.barrier_label, barrier)
    margin = 0.1 * abs(model.assets - barrier)
    plot.layout["xaxis"]["autorangeoptions"] = {"include": barrier - margin}
