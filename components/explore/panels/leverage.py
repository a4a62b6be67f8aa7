"""The tax shield against the cost of bankruptcy: what the firm would be worth with more debt or less."""

from contextlib import suppress
from typing import Any

import numpy as np
from dash import html

from components.explore.panels.panel import Panel
from components.kit import blocks
from components.kit.charts.base import Axis, Plot
from components.kit.theme import EXPIRIES, INK, MUTED, model_colour
from pricing import InputError
from pricing.analysis.model_curves import Backdrop
from pricing.models import Leland
from pricing.quantities import Unit

_LEVERAGE = Axis("Debt value over firm value (%)", Unit.PERCENT, from_zero=True)


def _leverage(firm: Leland) -> float:
    return firm.debt_value() / firm.firm_value()


def _render(model: Leland, backdrop: Backdrop) -> Any:
    firms, best, colour = [], model.optimal(), model_colour(model.key)
    with suppress(InputError):  # the curve ends where no bond can be issued at par
        for share in np.linspace(0.01, 0.97, 49):
            if (firm := model.refinanced(share * model.assets)).coupon > firm.face():
                break
            firms.append(firm)
    ratios = [_leverage(firm) for firm in firms]
    value = Plot(_LEVERAGE, Axis("Firm value per share", Unit.MONEY))
    value.line("Firm value", ratios, [firm.firm_value() for firm in firms], colour)
    value.line("With no debt", [0, 1], [model.assets] * 2, MUTED, "dot")
    value.markers("Today", _leverage(model), model.firm_value(), colour, "diamond", 11)
    if best:
        value.markers("Optimum", _leverage(best), best.firm_value(), INK, "star", 13)
    parts = Plot(_LEVERAGE, Axis("Value per share", Unit.MONEY, from_zero=True))
    parts.line("Tax shield", ratios, [firm.tax_shield() for firm in firms], EXPIRIES[2])
    parts.line("Cost of bankruptcy", ratios, [firm.bankruptcy_claim() for firm in firms], EXPIRIES[4])

    money, percent = Unit.MONEY.show, Unit.PERCENT.show
    rows = [
        [name, percent(_leverage(f)), *map(money, (f.firm_value(), f.coupon, f.debt_value(), f.default_barrier())),
         Unit.BP.show(f.spread()), percent(f.default_probability(5))]
        for name, f in (("Today", model), ("Optimum", best)) if f
    ]  # fmt: skip
    header = [
        "",
        "Leverage",
        "Firm value",
        "Coupon",
        "Debt value",
        "Barrier",
        "Debt spread",
        "5Y default, risk-neutral",
    ]
    note = "The curve refinances today's assets, with any new bonds issued at par."
    note += " It has no peak: debt saves no tax here, or ever larger coupons save ever more." * (best is None)
    return [
        blocks.grid(
            blocks.chart("Firm value against leverage", value.figure(), id="leverage-value"),
            blocks.chart("What debt adds and takes", parts.figure(), id="leverage-parts"),
        ),
        blocks.card("Today against the optimum", blocks.table(header, rows), html.Div(note, className="help")),
    ]


PANEL = Panel(key="leverage", title="Best leverage", render=_render, models=Leland)
