"""Carr's firm from the assets' side: their volatility, and the equity on them.

z is the paper's distance to default: the assets less the debt, over the root of the time left.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from dash.development.base_component import Component

from components.explore.panels.panel import Panel
from components.kit import blocks
from components.kit.charts.base import Axis, Figure, Plot
from components.kit.theme import MUTED, model_colour
from pricing.analysis.model_curves import Backdrop
from pricing.models.equity.net_assets import NetAssetModel
from pricing.quantities import Array, Real, Unit

_DEVIATIONS = 2.5
"""How far the charts run beyond default and beyond today, in multiples of the highest asset volatility."""
_POINTS = 161
_NET_ASSETS = Axis("Assets less debt at maturity, per share", Unit.MONEY)


@dataclass(frozen=True, kw_only=True)
class _Chart:
    """A curve that is traced out as z moves."""

    title: str
    x_axis: Axis
    y_axis: Axis
    point_at: Callable[[Real], tuple[Real, Real]]
    """Gives (x, y) at a z."""
    marks_knots: bool = False


def _render(model: NetAssetModel, backdrop: Backdrop) -> Component:
    charts = _charts(model)
    today = model.distance()
    reach = _DEVIATIONS * model.curves().vols.max()
    distances = np.linspace(min(today, 0) - reach, max(today, 0) + reach, _POINTS)
    cards = [
        blocks.chart(chart.title, _figure(chart, model, distances, today), id=f"asset-risk-{number}")
        for number, chart in enumerate(charts)
    ]
    return blocks.grid(*cards)


def _charts(model: NetAssetModel) -> list[_Chart]:
    curves = model.curves()
    root_time = np.sqrt(model.maturity)
    return [
        _Chart(
            title="Asset volatility against default probability",
            x_axis=Axis("Risk-neutral default probability (%)", Unit.PERCENT, from_zero=True),
            y_axis=Axis("Asset volatility, in money", Unit.MONEY, from_zero=True),
            point_at=lambda z: (curves.probability(z), curves.eta(z)),
            marks_knots=True,
        ),
        _Chart(
            title="Equity against assets",
            x_axis=_NET_ASSETS,
            y_axis=Axis("Forward share price", Unit.MONEY, from_zero=True),
            point_at=lambda z: (root_time * z, root_time * curves.equity(z)),
        ),
        _Chart(
            title="Equity delta",
            x_axis=_NET_ASSETS,
            y_axis=Axis("Delta", Unit.NUMBER, from_zero=True),
            point_at=lambda z: (root_time * z, curves.delta(z)),
        ),
        _Chart(
            title="Equity gamma",
            x_axis=_NET_ASSETS,
            y_axis=Axis("Gamma", Unit.NUMBER, from_zero=True),
            point_at=lambda z: (root_time * z, curves.gamma(z) / root_time),
        ),
    ]


def _figure(chart: _Chart, model: NetAssetModel, distances: Array, today: Real) -> Figure:
    colour = model_colour(model.key)
    knots = model.curves().knots
    plot = Plot(chart.x_axis, chart.y_axis)
    plot.line(model.label, *chart.point_at(distances), colour=colour)
    if chart.marks_knots and knots.size > 1:
        plot.markers("Knots", *chart.point_at(knots), colour=MUTED, symbol="circle-open")
    plot.markers("Today", *chart.point_at(today), colour=colour, symbol="diamond", size=11)
    return plot.figure()


PANEL = Panel(key="assets", title="Assets and risk", render=_render, models=NetAssetModel)
