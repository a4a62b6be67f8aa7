"""What the explorer shows of one firm, beside its charts."""

from typing import Any, Literal

from dash.development.base_component import Component

from components import blocks
from pricing.analysis.profile import Backdrop
from pricing.models import Model, StructuralModel
from pricing.quantities import Metric, Unit


def _headline_metrics(model: Model) -> list[Metric]:
    return [
        Metric("Share price", model.equity(), Unit.MONEY),
        Metric("Equity volatility", model.equity_vol(), Unit.PERCENT),
        Metric("5-year spread", model.cds_spread(5), Unit.BP),
        Metric("5-year default, risk-neutral", model.default_probability(5), Unit.PERCENT),
        *model.metrics()[:2],
    ]


def headline(model: Model, backdrop: Backdrop, pinned: Model | None) -> Component:
    """Each figure over the pinned firm's, or else the market's."""
    market = (backdrop.spot if backdrop.priced else None, backdrop.equity_vol, dict(backdrop.credit["spread"]).get(5.0))
    metrics = _headline_metrics(model)
    others = {metric.label: ("market", value) for metric, value in zip(metrics, market, strict=False) if value}
    if pinned:
        others = {
            metric.label: ("pinned", metric.value) for metric in _headline_metrics(pinned) if metric.value is not None
        }
    notes = {m.label: f"{others[m.label][0]} {m.unit.show(others[m.label][1])}" for m in metrics if m.label in others}
    return blocks.headline(
        blocks.figure(m.label, m.unit.show(m.value), notes.get(m.label, ""), m.help) for m in metrics
    )


def ownership(model: Model) -> Any:
    if not isinstance(model, StructuralModel):
        return None
    return blocks.card("Who owns the firm", blocks.shares(model.claims()), className="inline")


def option_table(model: Model, strike: float, expiry: float) -> Component:
    kinds: tuple[Literal["call", "put"], ...] = ("call", "put")
    call, put = (model.greeks(kind, strike, expiry) for kind in kinds)
    vol_name = model.parameter(model.vol_parameter).label.lower()
    lines = {
        "price": ("Price", 1),
        "delta": ("Delta, in the share price", 1),
        "gamma": ("Gamma", 1),
        "vega": (f"Vega, per point of {vol_name}", 0.01),
        "theta": ("Theta, per day", 1 / 365),
        "rho": ("Rho, per point of the rate", 0.01),
    }
    rows = [
        [
            label,
            *(
                (Unit.MONEY if name == "price" else Unit.NUMBER).show(getattr(side, name) * scale)
                for side in (call, put)
            ),
        ]
        for name, (label, scale) in lines.items()
    ]
    vol = Unit.PERCENT.show(model.option_prices(strike, expiry).implied_vol())
    return blocks.table(
        [f"Strike {Unit.MONEY.show(strike)}", "Call", "Put"], [rows[0], ["Implied volatility", vol, vol], *rows[1:]]
    )


def default_table(model: Model, premium: float) -> Component:
    horizons = [1, 3, 5, 10]
    rows = {"Risk-neutral": model.default_probability(horizons)}
    if isinstance(model, StructuralModel):
        rows["Real-world"] = model.real_world_default_probability(horizons, min(model.rate + premium, 1))
    header = [
        "With the debt due in" if model.defaults_at_maturity() else "Default within",
        *(f"{years}Y" for years in horizons),
    ]
    return blocks.table(header, ([name, *map(Unit.PERCENT.show, values)] for name, values in rows.items()))
