"""A stress on the screen, where the models may still be being fitted."""

from typing import Any

from dash import html

from components.kit import blocks, item_cards
from components.review import stress
from components.review.review import Review
from pricing.analysis.default_fit import misfits
from pricing.analysis.review.comparison import is_current

_MODELS_TO_COME = "The models are being fitted. Their answers will join the range."


def cards(review: Review) -> Any:
    """Show the stress of the case's own shock, or else what it is waiting for."""
    case = review.case
    assessment = review.assessment
    chosen_model = case.review.stress_model
    fitting = not is_current(case)
    curve_awaits_fit = assessment.awaits_fit and not assessment.rests_on_credit
    if fitting and (chosen_model or curve_awaits_fit):
        return html.Div(f"Fitting the models to {case.issuer}.", className="card empty dim")
    if assessment.basis is None and not chosen_model:
        return blocks.needs_data(
            f"No market supports a spread to stress. Add {assessment.what_to_add}. "
            "For an illustration, choose a model on the left."
        )

    notices = []
    for entry in review.entries:
        if entry.model and entry.kind.key == chosen_model:
            notices.append(blocks.problems(misfits(entry.model, case), "warning"))
    headline, *details = item_cards.cards(stress.results(review))
    if fitting:
        details.insert(0, blocks.notice(_MODELS_TO_COME, tone="info"))
    return [*notices, headline, *details]
