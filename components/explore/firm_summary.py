"""What the explorer shows of one firm, above and below its charts."""

from typing import Any

from dash.development.base_component import Component

from components.kit import blocks
from pricing.analysis.model_curves import Backdrop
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
    if model.defaults_at_maturity() and model.last_expiry() != 5:
        notes |= {metric.label: "if the debt were due in 5 years" for metric in metrics[2:4]}
    return blocks.headline(
        blocks.figure(m.label, m.unit.show(m.value), notes.get(m.label, ""), m.help) for m in metrics
    )


def ownership(model: Model) -> Any:
    if not isinstance(model, StructuralModel):
        return None
    return blocks.card("Who owns the firm", blocks.shares(model.claims()), className="inline")
