"""The caveats that a committee should hear, the weightiest first."""

from pricing.analysis.assessment import Assessment
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, Evidence, spoken_recovery
from pricing.analysis.phrases import spoken_range
from pricing.analysis.review.ranking import Entry, model_range
from pricing.market import Case
from pricing.market.dating import date_warnings
from pricing.market.market_data import NO_RATES_NOTE
from pricing.quantities import counted

_OF_THE_MARKET = {
    "cds": "CDS spreads also pay for liquidity, and can move far in days. The figure is a price, not a forecast.",
    "bonds": "Bond spreads also pay for liquidity, so they overstate a sound issuer's chance of default.",
    "options": "Options can only cap the chance of default. They cannot tell a default from any other deep fall.",
    "equity": "Figures from the share are usually far below what credit markets charge for a sound issuer.",
}
_PRICES_ONLY = "The figures rest on prices. They add no view of the issuer's business, its covenants or its plans."
_NO_FIVE_YEARS = "No market supports a five-year figure, so there is no expected loss and no stress."


def caveats(case: Case, assessment: Assessment, entries: list[Entry]) -> list[str]:
    """List them in words that name no model and no parameter.

    Faults in the market that leads come first, then stale inputs, then what was assumed.
    """
    lead = assessment.lead
    found = _of_the_lead(lead) if lead else [_NO_FIVE_YEARS]
    found += date_warnings(case.days_that_matter(), case.date)
    found += assessment.real_world.warnings
    if lead:
        found += [_recovery(case, assessment), *_models(assessment, entries)]
    found += case.assumptions(per_share=case.share_price is not None)
    if lead:
        found.append(_OF_THE_MARKET[lead.market])
    found.append(_PRICES_ONLY)
    if assessment.basis == "bonds":  # their own warning tells of missing rates, and of what that costs
        found = [sentence for sentence in found if sentence != NO_RATES_NOTE]
    return list(dict.fromkeys(found))


def _of_the_lead(lead: Evidence) -> list[str]:
    plain = [warning for warning in lead.warnings if warning not in lead.technical]
    if lead.technical:
        cautions = counted(len(lead.technical), "technical cautions")
        plain.append(f"The figure from {lead.subject} carries {cautions}, which the evidence lists.")
    return plain


def _recovery(case: Case, assessment: Assessment) -> str:
    assumed = f"Creditors are assumed to recover {spoken_recovery(case.recovery)}, which no price confirms."
    if assessment.rests_on_credit:
        return f"{assumed} A lower recovery means fewer defaults for the same spread, but a larger loss in each."
    return f"{assumed} Our loss in a default rests on it."


def _models(assessment: Assessment, entries: list[Entry]) -> list[str]:
    """Tell of the models only if none matches, or if they reach beyond the range that the committee was given."""
    span = model_range(entries, HEADLINE_HORIZON)
    if span is None:
        return ["None of our models matches these prices well, so none checks the figure."] if entries else []
    low, high = assessment.probability_range or span
    if low <= span[0] and span[1] <= high:
        return []
    return [f"Models that match the same prices give {spoken_range(*span)} over five years, which is beyond the range."]
