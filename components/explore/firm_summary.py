"""What the explorer shows of one firm, above and below its charts."""

from dash.development.base_component import Component

from components.kit import blocks
from pricing.analysis.model_curves import Backdrop
from pricing.models import Model, StructuralModel
from pricing.models.core.parameters import Role
from pricing.quantities import Metric, Unit

_HORIZON = 5
"""The years to which the headline's spread and default probability run."""
_OWN_METRICS = 2
"""How many of a model's own metrics join the headline."""

_SHARE_PRICE = "Share price"
_EQUITY_VOL = "Equity volatility"
_SPREAD = f"{_HORIZON}-year spread"
_DEFAULT = f"{_HORIZON}-year default, risk-neutral"


def headline(model: Model, backdrop: Backdrop, pinned: Model | None) -> Component:
    """Show the firm's main figures, each over the pinned firm's, or else the market's."""
    metrics = _headline_metrics(model)
    if pinned:
        notes = _comparisons(metrics, "pinned", _pinned_values(pinned))
    else:
        notes = _comparisons(metrics, "market", _market_values(backdrop))
    if model.defaults_at_maturity() and model.last_expiry() != _HORIZON:
        for label in (_SPREAD, _DEFAULT):
            notes[label] = f"if the debt were due in {_HORIZON} years"
    if model.share_note:
        for label in (_SHARE_PRICE, _EQUITY_VOL):
            notes[label] = "; ".join(filter(None, ["our extension", notes.get(label)]))
    if not backdrop.priced and not pinned:
        notes[_SHARE_PRICE] = "a stand-in: the case has none"
    return blocks.headline(
        blocks.figure(metric.label, metric.unit.show(metric.value), notes.get(metric.label, ""), metric.help)
        for metric in metrics
    )


def ownership(model: Model) -> Component | None:
    """Show how the assets divide among the claims on them. A model of the share alone has nothing to show."""
    if not isinstance(model, StructuralModel):
        return None
    assumed = [declared.name for declared in model.parameters() if declared.role is Role.ASSUMED]
    title = "Who owns the firm, at the assumed barrier" if "barrier" in assumed else "Who owns the firm"
    return blocks.card(title, blocks.shares(model.claims()), className="inline")


def _headline_metrics(model: Model) -> list[Metric]:
    return [
        Metric(_SHARE_PRICE, model.equity(), Unit.MONEY),
        Metric(_EQUITY_VOL, model.equity_vol(), Unit.PERCENT),
        Metric(_SPREAD, model.cds_spread(_HORIZON), Unit.BP),
        Metric(_DEFAULT, model.default_probability(_HORIZON), Unit.PERCENT),
        *model.metrics()[:_OWN_METRICS],
    ]


def _pinned_values(pinned: Model) -> dict[str, float]:
    """Return the pinned firm's headline figures, by label."""
    return {metric.label: metric.value for metric in _headline_metrics(pinned) if metric.value is not None}


def _market_values(backdrop: Backdrop) -> dict[str, float]:
    """Return the headline figures that the market quotes, by label."""
    spread_by_tenor = dict(backdrop.credit["spread"])
    quotes = {
        _SHARE_PRICE: backdrop.spot if backdrop.priced else None,
        _EQUITY_VOL: backdrop.equity_vol,
        _SPREAD: spread_by_tenor.get(_HORIZON),
    }
    return {label: value for label, value in quotes.items() if value}


def _comparisons(metrics: list[Metric], source: str, source_values: dict[str, float]) -> dict[str, str]:
    """Write a note such as "market 31.50" for each metric that the source has a value for, by label."""
    return {
        metric.label: f"{source} {metric.unit.show(source_values[metric.label])}"
        for metric in metrics
        if metric.label in source_values
    }
