"""When a firm with a barrier defaults, under both measures, and what that does to its debt and its equity."""

from dataclasses import replace
from typing import Any

import numpy as np

from components.explore.panels.panel import Panel
from components.kit import blocks
from components.kit.charts.base import YEARS, Axis, Plot
from components.kit.theme import EXPIRIES, MUTED, model_colour
from pricing.analysis.model_curves import Backdrop
from pricing.models.structural.barrier import BarrierModel
from pricing.quantities import RECOVERY, Unit

_TIMES = 30 * np.linspace(0.03, 1, 120) ** 2
_MOVES = {"Share halved": 0.5, "Share doubled": 2.0}


def _render(model: BarrierModel, backdrop: Backdrop, recovery: float) -> Any:
    colour, times, real = model_colour(model.key), _TIMES[model.last_expiry() > _TIMES], model.asset_return()
    real_name = f"Real-world, assets returning {Unit.PERCENT.show(real)}"
    chance = Plot(YEARS, Axis("Default probability (%)", Unit.PERCENT, from_zero=True))
    chance.line("Risk-neutral", _TIMES, model.default_probability(_TIMES), colour)
    chance.line(real_name, _TIMES, model.real_world_default_probability(_TIMES, real), colour, "dash")
    density = Plot(YEARS, Axis("Density (% a year)", Unit.PERCENT, from_zero=True))
    density.line("Risk-neutral", times, model.default_density(times), colour)
    density.line(real_name, times, model.default_density(times, real), colour, "dash")

    spreads = Plot(YEARS, Axis("Zero-coupon spread (bp)", Unit.BP, from_zero=True))
    spreads.line("Today", times, model.zero_coupon_spread(times, recovery), colour)
    for (name, move), shade in zip(_MOVES.items(), (EXPIRIES[-1], EXPIRIES[0]), strict=True):
        if (equity := move * model.equity()) > model.least_equity():
            spreads.line(name, times, model.at_equity(equity).zero_coupon_spread(times, recovery), shade, "dash")

    parts = model.equity_parts()
    stack = Plot(Axis("Part", Unit.NUMBER), Axis("Value per share", Unit.MONEY))
    stack.add(
        "Equity", np.arange(len(parts) + 1), [*parts.values(), model.equity()], type="waterfall",
        measure=["relative"] * len(parts) + ["total"], text=[*map(Unit.MONEY.show, [*parts.values(), model.equity()])],
        textposition="outside", cliponaxis=False, hovertemplate="<b>%{text}</b><extra></extra>", showlegend=False,
        increasing={"marker": {"color": EXPIRIES[2]}}, decreasing={"marker": {"color": EXPIRIES[4]}},
        totals={"marker": {"color": colour}}, connector={"line": {"color": MUTED, "width": 1}},
    )  # fmt: skip
    stack.name_places([*parts, "Equity"])
    return blocks.grid(
        blocks.chart("Default probability", chance.figure(), id="passage-chance"),
        blocks.chart("When assets touch the barrier", density.figure(), id="passage-density"),
        blocks.chart("Zero-coupon spreads, recovering on the issue price", spreads.figure(), id="passage-spreads"),
        blocks.chart("Parts of the equity's value", stack.figure(), id="passage-parts"),
    )


PANEL = Panel(
    key="passage",
    title="Default and equity",
    render=_render,
    models=BarrierModel,
    fields={replace(RECOVERY, label="Zero-coupon recovery"): 0.4},
)
