"""The implied-volatility surface, with the quotes on it."""

from typing import Any

from components.explore.panels.panel import Panel
from components.explore.panels.surface_chart import vol_surface
from components.kit import blocks
from pricing.analysis.model_curves import Backdrop
from pricing.models import Model


def _render(model: Model, backdrop: Backdrop) -> Any:
    return blocks.chart(
        "Implied-volatility surface (drag to turn it)", vol_surface(model, backdrop), id="explore-surface", size="tall"
    )


PANEL = Panel(key="surface", title="Volatility surface", render=_render)
