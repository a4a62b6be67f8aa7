"""Carr's firm from the assets' side: their volatility, and the equity on them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from components.explore.panels.panel import Panel
from components.kit import blocks
from components.kit.charts.base import Axis, Plot
from components.kit.theme import MUTED, model_colour
from pricing.analysis.model_curves import Backdrop
from pricing.models.equity.net_assets import NetAssetModel
from pricing.quantities import Real, Unit


def _render(model: NetAssetModel, backdrop: Backdrop) -> Any:
    curves, today, root, colour = model.curves(), model.distance(), np.sqrt(model.maturity), model_colour(model.key)
    reach = 2.5 * curves.vols.max()
    z = np.linspace(min(today, 0) - reach, max(today, 0) + reach, 161)
    net = Axis("Assets less debt at maturity, per share", Unit.MONEY)
    chance = Axis("Risk-neutral default probability (%)", Unit.PERCENT, from_zero=True)
    charts: dict[str, tuple[Axis, Axis, Callable[[Real], tuple[Real, Real]]]] = {
        "Asset volatility against default probability": (
            chance,
            Axis("Asset volatility, in money", Unit.MONEY, True),
            lambda z: (curves.probability(z), curves.eta(z)),
        ),
        "Equity against assets": (
            net,
            Axis("Forward share price", Unit.MONEY, True),
            lambda z: (root * z, root * curves.equity(z)),
        ),
        "Equity delta": (net, Axis("Delta", Unit.NUMBER, True), lambda z: (root * z, curves.delta(z))),
        "Equity gamma": (net, Axis("Gamma", Unit.NUMBER, True), lambda z: (root * z, curves.gamma(z) / root)),
    }
    cards = []
    for number, (title, (x, y, points)) in enumerate(charts.items()):
        plot = Plot(x, y)
        plot.line(model.label, *points(z), colour=colour)
        if number == 0 and curves.knots.size > 1:
            plot.markers("Knots", *points(curves.knots), colour=MUTED, symbol="circle-open")
        plot.markers("Today", *points(today), colour=colour, symbol="diamond", size=11)
        cards.append(blocks.chart(title, plot.figure(), id=f"asset-risk-{number}"))
    return blocks.grid(*cards)


PANEL = Panel(key="assets", title="Assets and risk", render=_render, models=NetAssetModel)
