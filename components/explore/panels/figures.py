"""The firm in numbers: its own figures, its default probabilities, and an option with its Greeks."""

from dataclasses import replace
from typing import Any, Literal

from dash import html
from dash.development.base_component import Component

from components.explore.panels.panel import Panel
from components.kit import blocks
from pricing.analysis.model_curves import Backdrop
from pricing.market.cds import SurvivalCurve
from pricing.models import Model, StructuralModel
from pricing.quantities import TENOR, Quantity, Unit

_HORIZONS = [1, 3, 5, 10]


def _render(model: Model, backdrop: Backdrop, moneyness: float, expiry: float, premium: float) -> Any:
    left = [
        blocks.card("The firm", blocks.metric_table(model.metrics())),
        blocks.card("Default", *_default(model, premium)),
    ]
    option = blocks.card("A European option on the share", _option_table(model, moneyness * model.equity(), expiry))
    return blocks.grid(html.Div(left, className="stack"), html.Div(option))


def _option_table(model: Model, strike: float, expiry: float) -> Component:
    kinds: tuple[Literal["call", "put"], ...] = ("call", "put")
    sides = [model.greeks(kind, strike, expiry) for kind in kinds]
    vol_unit = (declared := model.parameter(model.vol_parameter)).unit is Unit.PERCENT
    slopes = {
        "delta": ("Delta, in the share price", 1),
        "gamma": ("Gamma", 1),
        "vega": (f"Vega, per {'point' if vol_unit else 'unit'} of {declared.label.lower()}", 0.01 if vol_unit else 1),
        "theta": ("Theta, per day", 1 / 365),
        "rho": ("Rho, per point of the rate", 0.01),
    }
    vol = Unit.PERCENT.show(model.option_prices(strike, expiry).implied_vol())
    rows = [["Price", *(Unit.MONEY.show(side.price) for side in sides)], ["Implied volatility", vol, vol]]
    rows += [
        [label, *(Unit.NUMBER.show(getattr(side, name) * scale) for side in sides)]
        for name, (label, scale) in slopes.items()
    ]
    return blocks.table([f"Strike {Unit.MONEY.show(strike)}", "Call", "Put"], rows)


def _default(model: Model, premium: float) -> list[Component]:
    rows = [["Risk-neutral probability", *map(Unit.PERCENT.show, model.default_probability(_HORIZONS))]]
    if isinstance(model, StructuralModel):
        real = model.real_world_default_probability(_HORIZONS, min(model.rate + premium, 1))
        rows.append(["Real-world probability", *map(Unit.PERCENT.show, real)])
        note = f"The real-world row assumes that assets return {Unit.PERCENT.exact(premium)} a year above the rate."
    else:
        note = "This model has no assets to earn a risk premium, so it gives no real-world probability."
    rows.append(["Spread", *map(Unit.BP.show, model.cds_spread(_HORIZONS))])
    if isinstance(model, SurvivalCurve):
        rows.append(["Zero-coupon bond, per 100", *map(Unit.MONEY.show, 100 * model.zero_coupon_bond(_HORIZONS))])
    header = [
        "With the debt due in" if model.defaults_at_maturity() else "Horizon",
        *(f"{years}Y" for years in _HORIZONS),
    ]
    return [blocks.table(header, rows), html.Div(note, className="help")]


PANEL = Panel(
    key="figures",
    title="Figures and Greeks",
    render=_render,
    fields={
        Quantity(name="moneyness", label="Strike, of the share price", unit=Unit.PERCENT, above=0, at_most=100): 1.0,
        replace(TENOR, name="expiry", label="Expiry"): 0.5,
        Quantity(name="premium", label="Risk premium", unit=Unit.PERCENT, at_least=-0.5, at_most=0.5): 0.03,
    },
)
