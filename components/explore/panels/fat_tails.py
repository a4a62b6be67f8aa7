"""Borland's returns against Gaussian ones, the paper's Figure 1, and its closed form beside the engine."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.explore.panels.panel import Panel
from components.kit import blocks
from components.kit.charts.base import Axis, Figure, Plot
from components.kit.theme import EXPIRIES, MUTED, model_colour
from pricing.analysis import model_curves
from pricing.analysis.model_curves import Backdrop
from pricing.models import Borland
from pricing.models.structural.borland_methods import FIGURE_1, closed_form, figure_1, noise_density
from pricing.quantities import Unit

_DEBTS = tuple(np.linspace(0.5, 1.5, 21).tolist())


def _density(model: Borland) -> Figure:
    plot = Plot(Axis("One-year return on assets, over the rate (%)", Unit.PERCENT), Axis("Density", Unit.NUMBER))
    scale, vol, colour = model.noise_scale, model.noise_scale * model.vol_factor(), model_colour(model.key)
    edges = np.linspace(max(-5 * vol, -0.99), 5 * vol, 34)
    returns, fine = (edges[1:] + edges[:-1]) / 2, np.linspace(edges[0], edges[-1], 121)
    simulated = np.diff(model.loss(1 + edges, 1.0)[1]) / np.diff(edges)
    plot.line("With skew", returns, np.where(simulated > 1e-4 / vol, simulated, np.nan), colour)
    plot.line("The noise alone", fine, noise_density(model.tail, 1, fine / scale) / scale, colour, "dash")
    plot.line("Gaussian, same variance", fine, noise_density(1, 1, fine / vol) / vol, MUTED, "dot")
    plot.layout["yaxis"] |= {
        "type": "log",
        "dtick": 1,
        "tickformat": "~r",
        "range": np.log10([1e-4 / vol, 1 / vol]).tolist(),
    }
    return plot.figure()


def _figure_1(model: Borland) -> Figure:
    plot = Plot(Axis("Debt over assets (%)", Unit.PERCENT), Axis("Merton's implied volatility (%)", Unit.PERCENT))
    plot.line("This firm", _DEBTS, figure_1(model.tail, model.elasticity, _DEBTS)[1], model_colour(model.key))
    for (tail, elasticity), colour in zip(FIGURE_1, EXPIRIES, strict=False):
        plot.line(f"q {tail:g}, α {elasticity:g}", _DEBTS, figure_1(tail, elasticity, _DEBTS)[1], colour, "dot")
    return plot.figure()


def _spreads(model: Borland, backdrop: Backdrop) -> Figure:
    plot = Plot(Axis("Years until the debt is due", Unit.YEARS, True), Axis("Spread (bp)", Unit.BP, from_zero=True))
    engine = model_curves.term_structure(model, "spread", backdrop)
    years = engine.x[model_curves.evenly(engine.x.size, 20)]
    forms = [closed_form(replace(model, maturity=due)) for due in years.tolist()]
    plot.line("Engine", *engine, model_colour(model.key))
    plot.line("As printed", years, [form.call_spread for form in forms], EXPIRIES[4], "dash")
    plot.line("From the put side", years, [form.spread for form in forms], EXPIRIES[1], "dash")
    return plot.figure()


def _errors(model: Borland) -> Component:
    form, spread, money, percent = closed_form(model), model.spread(), Unit.MONEY.show, Unit.PERCENT.show

    def row(name: str, equity: float, own: float, chance: float | None) -> list[Any]:
        shown = Unit.BP.show(own) if np.isfinite(own) else html.Span("Undefined", className="flag")
        return [
            name,
            money(equity),
            shown,
            "" if name == "Engine" else Unit.BP.show(own - spread, signed=True),
            percent(chance),
        ]

    rows = [
        row("Engine", model.equity(), spread, model.default_probability(model.maturity)),
        row("As printed", form.call_equity, form.call_spread, None),
        row("From the put side", form.equity, form.spread, form.probability),
    ]
    drift = (
        "grow without bound"
        if np.isinf(form.martingale_error)
        else f"drift by {percent(form.martingale_error, signed=True)}"
    )
    note = (
        f"In the closed form, discounted assets {drift} where they should not drift at all. Its spread can be "
        "negative or undefined, so it is only shown, and the engine prices."
    )
    table = blocks.table(["At the debt's maturity", "Equity", "Spread", "Error", "Default, risk-neutral"], rows)
    return blocks.card("The closed form's error", table, html.P(note, className="dim"))


def _render(model: Borland, backdrop: Backdrop) -> Any:
    return blocks.grid(
        blocks.chart("Return density", _density(model), id="tails-density"),
        blocks.chart("The paper's Figure 1: one year, matched at 20%", _figure_1(model), id="tails-figure"),
        blocks.chart("The closed form beside the engine", _spreads(model, backdrop), id="tails-spreads"),
        _errors(model),
    )


PANEL = Panel(key="tails", title="Fat tails", render=_render, models=Borland)
