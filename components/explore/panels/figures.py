"""The firm in numbers: its own figures, its default probabilities, and an option with its Greeks."""

from collections.abc import Iterable
from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from components.explore.panels.panel import Panel
from components.kit import blocks
from pricing.analysis.model_curves import Backdrop
from pricing.market.cds import SurvivalCurve
from pricing.models import Model, StructuralModel
from pricing.quantities import TENOR, Quantity, Unit

_HORIZONS = [1, 3, 5, 10]
_HIGHEST_ASSET_RETURN = 1
_FACE = 100
_ONE_POINT = 0.01
_ONE_DAY = 1 / 365

_MONEYNESS = Quantity(name="moneyness", label="Strike, of the share price", unit=Unit.PERCENT, above=0, at_most=100)
_EXPIRY = replace(TENOR, name="expiry", label="Expiry")
_PREMIUM = Quantity(name="premium", label="Risk premium", unit=Unit.PERCENT, at_least=-0.5, at_most=0.5)


def _render(model: Model, backdrop: Backdrop, moneyness: float, expiry: float, premium: float) -> Component:
    firm_card = blocks.card("The firm", blocks.metric_table(model.metrics()))
    default_card = _default_card(model, premium)
    strike = moneyness * model.equity()
    option_card = blocks.card("A European option on the share", _option_table(model, strike, expiry))
    return blocks.grid(html.Div([firm_card, default_card], className="stack"), html.Div(option_card))


def _row(label: str, unit: Unit, values: Iterable[float]) -> list[str]:
    return [label, *(unit.show(value) for value in values)]


def _default_card(model: Model, premium: float) -> Component:
    """Tabulate, at each horizon, as many measures of default as the model gives."""
    rows = [_row("Risk-neutral probability", Unit.PERCENT, model.default_probability(_HORIZONS))]
    if isinstance(model, StructuralModel):
        asset_return = min(model.rate + premium, _HIGHEST_ASSET_RETURN)
        real_world = model.real_world_default_probability(_HORIZONS, asset_return)
        rows.append(_row("Real-world probability", Unit.PERCENT, real_world))
        note = f"The real-world row assumes that assets return {Unit.PERCENT.exact(premium)} a year above the rate."
    else:
        note = "This model has no assets to earn a risk premium, so it gives no real-world probability."
    rows.append(_row("Spread", Unit.BP, model.cds_spread(_HORIZONS)))
    if isinstance(model, SurvivalCurve):
        rows.append(_row(f"Zero-coupon bond, per {_FACE}", Unit.MONEY, _FACE * model.zero_coupon_bond(_HORIZONS)))

    horizon_label = "With the debt due in" if model.defaults_at_maturity() else "Horizon"
    header = [horizon_label, *(f"{years}Y" for years in _HORIZONS)]
    return blocks.card("Default", blocks.table(header, rows), html.Div(note, className="help"))


def _option_table(model: Model, strike: float, expiry: float) -> Component:
    """Tabulate the price and the Greeks of a call and a put."""
    call = model.greeks("call", strike, expiry)
    put = model.greeks("put", strike, expiry)
    implied_vol = model.option_prices(strike, expiry).implied_vol()
    vega_label, vega_step = _vega_convention(model)
    rows = [
        _row("Price", Unit.MONEY, [call.price, put.price]),
        _row("Implied volatility", Unit.PERCENT, [implied_vol, implied_vol]),
        _row("Delta, in the share price", Unit.NUMBER, [call.delta, put.delta]),
        _row("Gamma", Unit.NUMBER, [call.gamma, put.gamma]),
        _row(vega_label, Unit.NUMBER, [call.vega * vega_step, put.vega * vega_step]),
        _row("Theta, per day", Unit.NUMBER, [call.theta * _ONE_DAY, put.theta * _ONE_DAY]),
        _row("Rho, per point of the rate", Unit.NUMBER, [call.rho * _ONE_POINT, put.rho * _ONE_POINT]),
    ]
    return blocks.table([f"Strike {Unit.MONEY.show(strike)}", "Call", "Put"], rows)


def _vega_convention(model: Model) -> tuple[str, float]:
    """Return vega's label, and the step in the model's volatility parameter that it is quoted for."""
    vol_parameter = model.parameter(model.vol_parameter)
    name = vol_parameter.label.lower()
    if vol_parameter.unit is Unit.PERCENT:
        return f"Vega, per point of {name}", _ONE_POINT
    return f"Vega, per unit of {name}", 1


PANEL = Panel(
    key="figures",
    title="Figures and Greeks",
    render=_render,
    fields={_MONEYNESS: 1.0, _EXPIRY: 0.5, _PREMIUM: 0.03},
)
