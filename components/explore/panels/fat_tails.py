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
from pricing.quantities import Array, Unit

_DEBT_RATIOS = tuple(np.linspace(0.5, 1.5, 21).tolist())
"""Debt over assets, along Figure 1."""
_CLOSED_FORM_MATURITIES = 20
"""At how many of the engine's maturities the closed form is worked out."""

_DEVIATIONS = 5
"""How far the density is drawn on each side, in standard deviations."""
_WORST_RETURN = -0.99
_BINS = 33
_SMOOTH_POINTS = 121
_LEAST_DENSITY = 1e-4
"""The foot of the density's logarithmic axis, per standard deviation."""
_GAUSSIAN_TAIL = 1
"""The paper's q at which the noise is Gaussian."""


def _render(model: Borland, backdrop: Backdrop) -> Component:
    return blocks.grid(
        blocks.chart("Return density", _density_chart(model), id="tails-density"),
        blocks.chart("The paper's Figure 1: one year, matched at 20%", _figure_1_chart(model), id="tails-figure"),
        blocks.chart("The closed form beside the engine", _spread_chart(model, backdrop), id="tails-spreads"),
        _error_card(model),
    )


def _density_chart(model: Borland) -> Figure:
    """Draw the density of the one-year return on assets, beside those of the noise alone and of a Gaussian."""
    scale = model.noise_scale
    vol = scale * model.vol_factor()
    least_density = _LEAST_DENSITY / vol

    edges = np.linspace(max(-_DEVIATIONS * vol, _WORST_RETURN), _DEVIATIONS * vol, _BINS + 1)
    midpoints = (edges[1:] + edges[:-1]) / 2
    _loss, probability_below = model.loss(1 + edges, 1.0)
    simulated = np.diff(probability_below) / np.diff(edges)
    simulated = np.where(simulated > least_density, simulated, np.nan)

    returns = np.linspace(edges[0], edges[-1], _SMOOTH_POINTS)
    noise = noise_density(model.tail, 1, returns / scale) / scale
    gaussian = noise_density(_GAUSSIAN_TAIL, 1, returns / vol) / vol

    colour = model_colour(model.key)
    plot = Plot(Axis("One-year return on assets, over the rate (%)", Unit.PERCENT), Axis("Density", Unit.NUMBER))
    plot.line("With skew", midpoints, simulated, colour)
    plot.line("The noise alone", returns, noise, colour, "dash")
    plot.line("Gaussian, same variance", returns, gaussian, MUTED, "dot")
    plot.layout["yaxis"] |= {
        "type": "log",
        "dtick": 1,
        "tickformat": "~r",
        "range": np.log10([least_density, 1 / vol]).tolist(),
    }
    return plot.figure()


def _figure_1_chart(model: Borland) -> Figure:
    """Draw the paper's Figure 1, with this firm's curve among the paper's own."""

    def implied_vols(tail: float, elasticity: float) -> Array:
        _noise_scale, vols = figure_1(tail, elasticity, _DEBT_RATIOS)
        return vols

    plot = Plot(Axis("Debt over assets (%)", Unit.PERCENT), Axis("Merton's implied volatility (%)", Unit.PERCENT))
    plot.line("This firm", _DEBT_RATIOS, implied_vols(model.tail, model.elasticity), model_colour(model.key))
    for (tail, elasticity), colour in zip(FIGURE_1, EXPIRIES, strict=False):
        plot.line(f"q {tail:g}, α {elasticity:g}", _DEBT_RATIOS, implied_vols(tail, elasticity), colour, "dot")
    return plot.figure()


def _spread_chart(model: Borland, backdrop: Backdrop) -> Figure:
    """Draw the engine's spreads against the debt's maturity, with both versions of the closed form."""
    engine = model_curves.term_structure(model, "spread", backdrop)
    maturities = engine.x[model_curves.evenly(engine.x.size, _CLOSED_FORM_MATURITIES)]
    closed_forms = [closed_form(replace(model, maturity=maturity)) for maturity in maturities.tolist()]

    plot = Plot(
        Axis("Years until the debt is due", Unit.YEARS, from_zero=True),
        Axis("Spread (bp)", Unit.BP, from_zero=True),
    )
    plot.line("Engine", *engine, model_colour(model.key))
    plot.line("As printed", maturities, [form.call_spread for form in closed_forms], EXPIRIES[4], "dash")
    plot.line("From the put side", maturities, [form.spread for form in closed_forms], EXPIRIES[1], "dash")
    return plot.figure()


def _error_card(model: Borland) -> Component:
    """Tabulate the closed form against the engine, at the debt's own maturity."""
    form = closed_form(model)
    engine_spread = model.spread()
    rows = [
        _row("Engine", model.equity(), engine_spread, None, model.default_probability(model.maturity)),
        _row("As printed", form.call_equity, form.call_spread, form.call_spread - engine_spread, None),
        _row("From the put side", form.equity, form.spread, form.spread - engine_spread, form.probability),
    ]
    table = blocks.table(["At the debt's maturity", "Equity", "Spread", "Error", "Default, risk-neutral"], rows)
    note = html.P(_drift_note(form.martingale_error), className="dim")
    return blocks.card("The closed form's error", table, note)


def _row(method: str, equity: float, spread: float, error: float | None, probability: float | None) -> list[Any]:
    spread_cell = Unit.BP.show(spread) if np.isfinite(spread) else html.Span("Undefined", className="flag")
    error_cell = "" if error is None else Unit.BP.show(error, signed=True)
    return [method, Unit.MONEY.show(equity), spread_cell, error_cell, Unit.PERCENT.show(probability)]


def _drift_note(martingale_error: float) -> str:
    if np.isinf(martingale_error):
        drift = "grow without bound"
    else:
        drift = f"drift by {Unit.PERCENT.show(martingale_error, signed=True)}"
    return (
        f"In the closed form, discounted assets {drift} where they should not drift at all. Its spread can be "
        "negative or undefined, so it is only shown, and the engine prices."
    )


PANEL = Panel(key="tails", title="Fat tails", render=_render, models=Borland)
