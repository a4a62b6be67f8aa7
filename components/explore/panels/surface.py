"""The implied-volatility surface, with the quotes on it."""

from dash.development.base_component import Component

from components.explore.panels.panel import Panel
from components.explore.panels.surface_chart import vol_surface
from components.kit import blocks
from pricing.analysis.model_curves import Backdrop
from pricing.models import Model


def _render(model: Model, backdrop: Backdrop) -> Component:
    figure = vol_surface(model, backdrop)
    return blocks.chart("Implied-volatility surface (drag to turn it)", figure, id="explore-surface", size="tall")


PANEL = Panel(key="surface", title="Volatility surface", render=_render)
