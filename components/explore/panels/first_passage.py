"""When a firm with a barrier defaults, under both measures, and what that does to its debt and its equity."""

from dataclasses import replace

import numpy as np
from dash.development.base_component import Component

from components.explore.panels.panel import Panel
from components.kit import blocks
from components.kit.charts.base import YEARS, Axis, Figure, Plot
from components.kit.theme import EXPIRIES, MUTED, model_colour
from pricing.analysis.model_curves import Backdrop
from pricing.models.structural.barrier import BarrierModel
from pricing.quantities import RECOVERY, Array, Unit

_TIMES = 30 * np.linspace(0.03, 1, 120) ** 2
"""Up to 30 years, and closest together at the short end, where the curves bend most."""
_SHARE_MOVES = (
    ("Share halved", 0.5, EXPIRIES[-1]),
    ("Share doubled", 2.0, EXPIRIES[0]),
)
"""The name, the multiple of today's share price and the colour of each further spread curve."""


def _render(model: BarrierModel, backdrop: Backdrop, recovery: float) -> Component:
    live_times = _TIMES[model.last_expiry() > _TIMES]
    return blocks.grid(
        blocks.chart("Default probability", _probability_chart(model), id="passage-chance"),
        blocks.chart("When assets touch the barrier", _density_chart(model, live_times), id="passage-density"),
        blocks.chart(
            "Zero-coupon spreads, recovering on the issue price",
            _spread_chart(model, live_times, recovery),
            id="passage-spreads",
        ),
        blocks.chart("Parts of the equity's value", _equity_waterfall(model), id="passage-parts"),
    )


def _real_world_name(asset_return: float) -> str:
    return f"Real-world, assets returning {Unit.PERCENT.show(asset_return)}"


def _probability_chart(model: BarrierModel) -> Figure:
    colour = model_colour(model.key)
    asset_return = model.asset_return()
    risk_neutral = model.default_probability(_TIMES)
    real_world = model.real_world_default_probability(_TIMES, asset_return)
    plot = Plot(YEARS, Axis("Default probability (%)", Unit.PERCENT, from_zero=True))
    plot.line("Risk-neutral", _TIMES, risk_neutral, colour)
    plot.line(_real_world_name(asset_return), _TIMES, real_world, colour, "dash")
    return plot.figure()


def _density_chart(model: BarrierModel, times: Array) -> Figure:
    colour = model_colour(model.key)
    asset_return = model.asset_return()
    plot = Plot(YEARS, Axis("Density (% a year)", Unit.PERCENT, from_zero=True))
    plot.line("Risk-neutral", times, model.default_density(times), colour)
    plot.line(_real_world_name(asset_return), times, model.default_density(times, asset_return), colour, "dash")
    return plot.figure()


def _spread_chart(model: BarrierModel, times: Array, recovery: float) -> Figure:
    """Draw today's zero-coupon spreads, and those after each move of the share that the firm would survive."""
    plot = Plot(YEARS, Axis("Zero-coupon spread (bp)", Unit.BP, from_zero=True))
    plot.line("Today", times, model.zero_coupon_spread(times, recovery), model_colour(model.key))
    for name, multiple, colour in _SHARE_MOVES:
        share_price = multiple * model.equity()
        if share_price > model.least_equity():
            moved = model.at_equity(share_price)
            plot.line(name, times, moved.zero_coupon_spread(times, recovery), colour, "dash")
    return plot.figure()


def _equity_waterfall(model: BarrierModel) -> Figure:
    """Draw a bar for each part of the equity's value, and a last one for their total."""
    parts = model.equity_parts()
    amounts = [*parts.values(), model.equity()]
    plot = Plot(Axis("Part", Unit.NUMBER), Axis("Value per share", Unit.MONEY))
    plot.add(
        "Equity",
        np.arange(len(amounts)),
        amounts,
        type="waterfall",
        measure=["relative"] * len(parts) + ["total"],
        text=[Unit.MONEY.show(amount) for amount in amounts],
        textposition="outside",
        cliponaxis=False,
        hovertemplate="<b>%{text}</b><extra></extra>",
        showlegend=False,
        increasing={"marker": {"color": EXPIRIES[2]}},
        decreasing={"marker": {"color": EXPIRIES[4]}},
        totals={"marker": {"color": model_colour(model.key)}},
        connector={"line": {"color": MUTED, "width": 1}},
    )
    plot.name_x_ticks([*parts, "Equity"])
    return plot.figure()


PANEL = Panel(
    key="passage",
    title="Default and equity",
    render=_render,
    models=BarrierModel,
    fields={replace(RECOVERY, label="Zero-coupon recovery"): 0.4},
)
