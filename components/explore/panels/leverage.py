"""The tax shield against the cost of bankruptcy: what the firm would be worth with more debt or less."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.explore.panels.panel import Panel
from components.kit import blocks
from components.kit.charts.base import Axis, Figure, Plot
from components.kit.theme import EXPIRIES, INK, MUTED, model_colour
from pricing import InputError
from pricing.analysis.model_curves import Backdrop
from pricing.models import Leland
from pricing.quantities import Unit

_BARRIERS_OVER_ASSETS = np.linspace(0.01, 0.97, 49)
_LEVERAGE = Axis("Debt value over firm value (%)", Unit.PERCENT, from_zero=True)
_HEADER = ["", "Leverage", "Firm value", "Coupon", "Debt value", "Barrier", "Debt spread", "5Y default, risk-neutral"]


def _render(model: Leland, backdrop: Backdrop) -> list[Component]:
    optimum = model.optimal()
    firms = _refinancings(model)
    leverages = [_leverage(firm) for firm in firms]
    charts = blocks.grid(
        blocks.chart(
            "Firm value against leverage", _value_chart(model, optimum, firms, leverages), id="leverage-value"
        ),
        blocks.chart("What debt adds and takes", _parts_chart(firms, leverages), id="leverage-parts"),
    )
    return [charts, _comparison_card(model, optimum)]


def _leverage(firm: Leland) -> float:
    return firm.debt_value() / firm.firm_value()


def _refinancings(model: Leland) -> list[Leland]:
    """Give the same assets with more and more debt, until no bond can be issued at par or its coupon passes 100%."""
    firms = []
    for barrier_over_assets in _BARRIERS_OVER_ASSETS:
        try:
            firm = model.refinanced(barrier_over_assets * model.assets)
        except InputError:
            break
        if firm.coupon > firm.face():
            break
        firms.append(firm)
    return firms


def _value_chart(model: Leland, optimum: Leland | None, firms: list[Leland], leverages: list[float]) -> Figure:
    colour = model_colour(model.key)
    plot = Plot(_LEVERAGE, Axis("Firm value per share", Unit.MONEY))
    plot.line("Firm value", leverages, [firm.firm_value() for firm in firms], colour)
    plot.line("With no debt", [0, 1], [model.assets, model.assets], MUTED, "dot")
    plot.markers("Today", _leverage(model), model.firm_value(), colour, symbol="diamond", size=11)
    if optimum:
        plot.markers("Optimum", _leverage(optimum), optimum.firm_value(), INK, symbol="star", size=13)
    return plot.figure()


def _parts_chart(firms: list[Leland], leverages: list[float]) -> Figure:
    plot = Plot(_LEVERAGE, Axis("Value per share", Unit.MONEY, from_zero=True))
    plot.line("Tax shield", leverages, [firm.tax_shield() for firm in firms], EXPIRIES[2])
    plot.line("Cost of bankruptcy", leverages, [firm.bankruptcy_claim() for firm in firms], EXPIRIES[4])
    return plot.figure()


def _comparison_card(model: Leland, optimum: Leland | None) -> Component:
    rows = [_row("Today", model)]
    note = "The curve refinances today's assets, with any new bonds issued at par."
    if optimum:
        rows.append(_row("Optimum", optimum))
    else:
        note += " It has no peak: debt saves no tax here, or ever larger coupons save ever more."
    return blocks.card("Today against the optimum", blocks.table(_HEADER, rows), html.Div(note, className="help"))


def _row(name: str, firm: Leland) -> list[str]:
    return [
        name,
        Unit.PERCENT.show(_leverage(firm)),
        Unit.MONEY.show(firm.firm_value()),
        Unit.MONEY.show(firm.coupon),
        Unit.MONEY.show(firm.debt_value()),
        Unit.MONEY.show(firm.default_barrier()),
        Unit.BP.show(firm.spread()),
        Unit.PERCENT.show(firm.default_probability(5)),
    ]


PANEL = Panel(key="leverage", title="Best leverage", render=_render, models=Leland)
