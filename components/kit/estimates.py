"""What several pages show of a firm that was estimated from its share's history."""

from dash import html
from dash.development.base_component import Component

from components.kit import blocks, forms
from pricing import Case
from pricing.analysis.estimation.firm import Interval
from pricing.models import MODELS
from pricing.quantities import Unit


def interval_text(interval: Interval | None, unit: Unit = Unit.MONEY) -> str:
    """Write an interval as text, such as "91.20 to 93.75". The text is empty if there is no interval."""
    if not interval:
        return ""
    return " to ".join(unit.show(end) for end in interval.ends)


def true_parameter_cards(case: Case) -> list[Component]:
    """Show the parameters of the firm that made a simulated case. Any other case gets no card."""
    cards = []
    for key, values in case.truth.items():
        parameters = MODELS[key].parameters() if key in MODELS else ()
        true_values = []
        for parameter in parameters:
            if parameter.name in values:
                value = html.B(parameter.show(values[parameter.name]))
                true_values.append(html.Span([*forms.name_and_symbol(parameter), " ", value]))
        source = html.P(case.provenance(), className="dim")
        cards.append(
            blocks.card("Simulated history: its true parameters", source, html.Div(true_values, className="keys"))
        )
    return cards
