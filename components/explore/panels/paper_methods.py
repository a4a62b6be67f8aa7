"""Hurd and Yi's own numerical methods, beside the forward equation that prices."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.explore.panels.panel import Panel
from components.kit import blocks
from components.kit.charts.base import Axis, Figure, Plot
from components.kit.theme import EXPIRIES, MUTED, model_colour
from pricing.analysis.model_curves import Backdrop
from pricing.models import HurdYi
from pricing.models.core.option_prices import OptionPrices
from pricing.models.equity.hurd_yi_methods import BASES, Base, Estimate, gram_charlier, moments, monte_carlo
from pricing.quantities import TENOR, Array, Quantity, Unit

_MONEYNESS = np.linspace(0.7, 1.3, 25)
_AT_THE_MONEY = _MONEYNESS.size // 2
"""The index of the strike that equals the share price."""
_QUARTERS = np.arange(1, 41) / 4
"""The survival chart's times: every quarter for ten years."""
_TABLE_ORDERS = (2, 3, 4)
_FIRST_APPROXIMATION = ("moments", 2)
"""The base and the order of the paper's A1."""
_DRAWN_SURVIVAL = 3
"""A survival probability further than this from one half leaves a gap in its line."""
_DIVERGED = 10
"""A survival probability, or a call over the share price, of this size is not worth printing."""

_BASE_COLOURS = dict(zip(BASES, (EXPIRIES[0], EXPIRIES[3], EXPIRIES[4]), strict=True))
_EXPLANATION = (
    "The paper expands the share's density about a lognormal base, using exact moments. Its first approximation, "
    "A1, is the moments base to order 2, which is a bare lognormal. Higher orders diverge, so these methods never "
    "price or calibrate here. All use the flat rate."
)


@dataclass(frozen=True, kw_only=True)
class _Options:
    """A firm's options of one expiry, on which the methods are compared."""

    model: HurdYi
    strikes: Array
    expiry: float
    exact: OptionPrices
    """Their prices by the forward equation."""

    def expansion(self, base: Base, order: int) -> Estimate:
        """Price the calls by the Gram-Charlier expansion about this base."""
        return gram_charlier(self.model, self.strikes, self.expiry, base, order)

    def implied_vols(self, estimate: Estimate) -> Array:
        """Give the volatilities that an estimate's calls imply, with its puts from put-call parity."""
        puts = estimate.calls - self.exact.call + self.exact.put
        return self.exact._replace(call=estimate.calls, put=puts).implied_vol()


def _render(model: HurdYi, backdrop: Backdrop, expiry: float, order: float) -> list[Component]:
    model = replace(model, curve=None)  # the paper's methods know only a flat rate
    strikes = model.spot * _MONEYNESS
    options = _Options(model=model, strikes=strikes, expiry=expiry, exact=model.option_prices(strikes, expiry))
    simulated = monte_carlo(model, strikes, expiry)

    charts = blocks.grid(
        blocks.chart("Smile by each method", _smile_chart(options, simulated, round(order)), id="methods-smile"),
        blocks.chart("Survival by each method", _survival_chart(model, round(order)), id="methods-survival"),
    )
    tables = [blocks.card("Errors against the PDE", _error_table(options, simulated)), _moments_card(model, expiry)]
    return [charts, html.Div(tables, className="grid editor")]


def _smile_chart(options: _Options, simulated: Estimate, order: int) -> Figure:
    exact_vols = options.exact.implied_vol()
    plot = Plot(Axis("Strike (% of share price)", Unit.PERCENT), Axis("Implied volatility (%)", Unit.PERCENT))
    plot.line("Forward PDE", _MONEYNESS, exact_vols, model_colour(options.model.key))
    for base, colour in _BASE_COLOURS.items():
        expansion = options.expansion(base, order)
        plot.line(base.title(), _MONEYNESS, options.implied_vols(expansion), colour, "dash")
    plot.line("Monte Carlo", _MONEYNESS, options.implied_vols(simulated), MUTED, "dot")

    # The axis follows the exact smile, so that a diverging curve does not flatten the rest.
    exact_percents = 100 * exact_vols
    if np.isfinite(exact_percents).any():
        plot.layout["yaxis"]["range"] = [0.85 * np.nanmin(exact_percents), 1.1 * np.nanmax(exact_percents)]
    return plot.figure()


def _survival_chart(model: HurdYi, order: int) -> Figure:
    plot = Plot(Axis("Years", Unit.YEARS, from_zero=True), Axis("Risk-neutral survival (%)", Unit.PERCENT))
    plot.line("Forward PDE", _QUARTERS, 1 - model.default_probability(_QUARTERS), model_colour(model.key))
    one_strike = np.array([model.spot])
    for base, colour in _BASE_COLOURS.items():
        survival = np.array([gram_charlier(model, one_strike, time, base, order).survival for time in _QUARTERS])
        drawn = np.abs(survival - 0.5) < _DRAWN_SURVIVAL
        plot.line(base.title(), _QUARTERS, np.where(drawn, survival, np.nan), colour, "dash")
    plot.layout["yaxis"]["range"] = [0, 130]
    return plot.figure()


def _moments_card(model: HurdYi, expiry: float) -> Component:
    names = ("Mean", "Second", "Third", "Fourth")
    first_to_fourth = moments(model, expiry)[1:]
    rows = [[name, Unit.NUMBER.show(moment)] for name, moment in zip(names, first_to_fourth, strict=True)]
    return blocks.card(
        "Dual-Jacobi moments",
        blocks.table(["Of (S / S₀)ᵖ at expiry, under the share measure", "Exact"], rows),
        html.P(_EXPLANATION, className="dim"),
    )


def _error_table(options: _Options, simulated: Estimate) -> Component:
    """Tabulate each method's survival probability and at-the-money call, with their errors against the PDE."""
    pde = Estimate(1 - options.model.default_probability(options.expiry), options.exact.call)
    estimates = {
        "Forward PDE": pde,
        f"Monte Carlo (standard error {Unit.BP.show(simulated.survival_error)})": simulated,
    }
    for base in BASES:
        for order in _TABLE_ORDERS:
            estimates[_expansion_name(base, order)] = options.expansion(base, order)

    pde_vol = options.exact.implied_vol()[_AT_THE_MONEY]
    rows = [_error_row(method, estimate, options, pde, pde_vol) for method, estimate in estimates.items()]
    return blocks.table(["Method", "Survival", "Error", "At-the-money call", "Error"], rows)


def _expansion_name(base: Base, order: int) -> str:
    name = f"{base.title()} base, order {order}"
    return f"{name} (A1)" if (base, order) == _FIRST_APPROXIMATION else name


def _error_row(method: str, estimate: Estimate, options: _Options, pde: Estimate, pde_vol: float) -> list[Any]:
    survival = estimate.survival
    call = estimate.calls[_AT_THE_MONEY]
    printable = abs(survival) < _DIVERGED and abs(call) < _DIVERGED * options.model.spot
    if not printable:
        return [method, html.Span("Diverges", className="flag"), "", "", ""]

    is_probability = 0 <= survival <= 1
    survival_cell = html.Span(_with_minus_sign(f"{survival:.2%}"), className="" if is_probability else "flag")
    call_cell = _with_minus_sign(f"{call:,.4f}")
    if estimate is pde:
        return [method, survival_cell, "", call_cell, ""]

    survival_error = Unit.BP.show(survival - pde.survival, signed=True)
    vol_error = Unit.POINTS.show(options.implied_vols(estimate)[_AT_THE_MONEY] - pde_vol, signed=True)
    return [method, survival_cell, survival_error, call_cell, vol_error]


def _with_minus_sign(number: str) -> str:
    return number.replace("-", "−")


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
