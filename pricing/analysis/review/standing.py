"""The few figures by which one review is compared with another."""

from pricing.analysis.assessment import Assessment
from pricing.analysis.assessment.result import credit_spread
from pricing.market import Case
from pricing.market.standing import Standing


def standing(case: Case, assessment: Assessment) -> Standing:
    """Gather the figures of a case and its assessment."""
    headline = assessment.headline
    probability = None
    if headline:
        probability = headline.high if headline.is_cap else headline.value
    return Standing(
        date=case.date,
        basis=assessment.basis,
        probability=probability,
        spread=credit_spread(assessment),
        real_world=assessment.real_world_default_probability,
        rating=assessment.rating,
        share_price=case.share_price,
        exposure=case.review.exposure,
    )
