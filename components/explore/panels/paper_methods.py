"""Hurd and Yi's own numerical methods, beside the forward equation that prices."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.explore.panels.panel import Panel
from components.kit import blocks
from components.kit.charts.base import Axis, Figure, Plot
from components.kit.theme import EXPIRIES, model_colour
from pricing.analysis.model_curves import Backdrop
from pricing.models import HurdYi
from pricing.models.core.option_prices import OptionPrices
from pricing.models.equity.hurd_yi_methods import BASES, Estimate, gram_charlier, moments, monte_carlo
from pricing.quantities import TENOR, Quantity, Unit

_MONEYNESS = np.linspace(0.7, 1.3, 25)
_AT_THE_MONEY = 12
_BASE_COLOURS = dict(zip(BASES, (EXPIRIES[0], EXPIRIES[3], EXPIRIES[4]), strict=True))
_EXPLANATION = (
    "The paper expands the share's density about a lognormal base, using exact moments. Its first approximation, "
    "A1, is the moments base to order 2, which is a bare lognormal. Higher orders diverge, so these methods never "
    "price or calibrate here. All use the flat rate."
)


def _vols(exact: OptionPrices, estimate: Estimate) -> np.ndarray:
    put = estimate.calls - exact.call + exact.put
    return exact._replace(call=estimate.calls, put=put).implied_vol()


def _render(model: HurdYi, backdrop: Backdrop, expiry: float, order: float) -> Any:
    model, strikes = replace(model, curve=None), model.spot * _MONEYNESS
    exact, simulated = model.option_prices(strikes, expiry), monte_carlo(model, strikes, expiry)
    expansions = {(base, n): gram_charlier(model, strikes, expiry, base, n) for base in BASES for n in (2, 3, 4)}

    smile = Plot(Axis("Strike (% of share price)", Unit.PERCENT), Axis("Implied volatility (%)", Unit.PERCENT))
    smile.line("Forward PDE", _MONEYNESS, exact.implied_vol(), model_colour(model.key))
    for base, colour in _BASE_COLOURS.items():
        smile.line(
            base.title(),
            _MONEYNESS,
            _vols(exact, gram_charlier(model, strikes, expiry, base, round(order))),
            colour,
            "dash",
        )
    smile.line("Monte Carlo", _MONEYNESS, _vols(exact, simulated), "#868e96", "dot")

    if np.isfinite(vols := 100 * exact.implied_vol()).any():  # a diverging curve must not flatten the rest
        smile.layout["yaxis"]["range"] = [0.85 * np.nanmin(vols), 1.1 * np.nanmax(vols)]

    names = ("Mean", "Second", "Third", "Fourth")
    moment_rows = [
        [name, Unit.NUMBER.show(value)] for name, value in zip(names, moments(model, expiry)[1:], strict=True)
    ]
    about = blocks.card(
        "Dual-Jacobi moments",
        blocks.table(["Of (S / S₀)ᵖ at expiry, under the share measure", "Exact"], moment_rows),
        html.P(_EXPLANATION, className="dim"),
    )
    return [
        blocks.grid(
            blocks.chart("Smile by each method", smile.figure(), id="methods-smile"),
            blocks.chart("Survival by each method", _survival(model, round(order)), id="methods-survival"),
        ),
        html.Div(
            [blocks.card("Errors against the PDE", _errors(model, exact, simulated, expansions, expiry)), about],
            className="grid editor",
        ),
    ]


def _survival(model: HurdYi, order: int) -> Figure:
    plot = Plot(Axis("Years", Unit.YEARS, from_zero=True), Axis("Risk-neutral survival (%)", Unit.PERCENT))
    times = np.arange(1, 41) / 4
    plot.line("Forward PDE", times, 1 - model.default_probability(times), model_colour(model.key))
    for base, colour in _BASE_COLOURS.items():
        values = np.array([gram_charlier(model, np.array([model.spot]), time, base, order).survival for time in times])
        plot.line(base.title(), times, np.where(np.abs(values - 0.5) < 3, values, np.nan), colour, "dash")
    plot.layout["yaxis"]["range"] = [0, 130]
    return plot.figure()


def _errors(model: HurdYi, exact: OptionPrices, simulated: Estimate, expansions: dict, expiry: float) -> Component:
    truth = Estimate(1 - model.default_probability(expiry), exact.call)
    vol = exact.implied_vol()[_AT_THE_MONEY]

    def row(name: str, estimate: Estimate) -> list[Any]:
        survival, call = estimate.survival, estimate.calls[_AT_THE_MONEY]
        if not (abs(survival) < 10 and abs(call) < 10 * model.spot):
            return [name, html.Span("Diverges", className="flag"), "", "", ""]
        shown = html.Span(f"{survival:.2%}".replace("-", "−"), className="" if 0 <= survival <= 1 else "flag")
        misses = (
            Unit.BP.show(survival - truth.survival, signed=True),
            Unit.POINTS.show(_vols(exact, estimate)[_AT_THE_MONEY] - vol, signed=True),
        )
        first, second = ("", "") if estimate is truth else misses
        return [name, shown, first, f"{call:,.4f}".replace("-", "−"), second]

    rows = [
        row("Forward PDE", truth),
        row(f"Monte Carlo (standard error {Unit.BP.show(simulated.survival_error)})", simulated),
    ]
    rows += [
        row(f"{base.title()} base, order {n}" + " (A1)" * ((base, n) == ("moments", 2)), value)
        for (base, n), value in expansions.items()
    ]
    return blocks.table(["Method", "Survival", "Error", "At-the-money call", "Error"], rows)


PANEL = Panel(
    key="methods",
    title="The paper's methods",
    render=_render,
    models=HurdYi,
    fields={
        replace(TENOR, name="expiry", label="Expiry", at_most=30): 0.5,
        Quantity(name="order", label="Order in the charts", unit=Unit.NUMBER, at_least=0, at_most=4, whole=True): 2,
    },
)
