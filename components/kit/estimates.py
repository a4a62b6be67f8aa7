"""What several pages show of a firm that was estimated from its share's history."""

from dash import html
from dash.development.base_component import Component

from components.kit import blocks, forms
from pricing import Case
from pricing.analysis.estimation.firm import Interval
from pricing.models import MODELS
from pricing.quantities import Unit


def ends(interval: Interval | None, unit: Unit = Unit.MONEY) -> str:
    """An interval as text, such as "91.20 to 93.75". Empty if there is none."""
    return " to ".join(map(unit.show, interval.ends)) if interval else ""


def truth(case: Case) -> list[Component]:
    """For a simulated case, the firm that made it."""
    cards = []
    for key, values in case.truth.items():
        declared = [p for p in MODELS[key].parameters() if p.name in values] if key in MODELS else []
        pairs = [html.Span([*forms.name_and_symbol(p), " ", html.B(p.show(values[p.name]))]) for p in declared]
        body = html.P(case.provenance(), className="dim"), html.Div(pairs, className="keys")
        cards.append(blocks.card("Simulated history: its true parameters", *body))
    return cards
