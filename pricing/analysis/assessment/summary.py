"""An assessment in a committee's words."""

import datetime as dt
import math
from dataclasses import dataclass

from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, Evidence, Probability
from pricing.analysis.assessment.options import cap_condition, is_over_cap
from pricing.analysis.assessment.result import Assessment
from pricing.analysis.phrases import spoken_percent, spoken_range
from pricing.market import Case
from pricing.market.bond_warnings import FEWEST_RATES
from pricing.market.dating import is_stale
from pricing.quantities import spoken_date

_RISK_NEUTRAL = (
    "The figures are risk-neutral: they include what investors charge for bearing the risk, so the real odds are "
    "usually lower."
)
_LOOSER_CEILINGS = (
    "The puts alone allow more, even over less time, as they count a put's whole price as default. The five-year "
    "figure is tighter because it rests on a model."
)
_WITHIN_REACH = 1.02  # of a ceiling
_HAIR = 0.05  # of the last digit shown: a ceiling so little above a round figure is not rounded up


@dataclass(frozen=True)
class Summary:
    """The sentences that open the overview and the report."""

    finding: str
    """The headline, or what is known where there is none."""
    support: str
    """Its range and what was varied, or why there is no figure and what to add."""
    agreement: str
    """Where the other markets agree or disagree with the one that leads. Empty where none leads."""


def summarise(assessment: Assessment, case: Case) -> Summary:
    """Put an assessment into whole sentences."""
    lead = assessment.lead
    headline = assessment.headline
    if lead is None or headline is None or headline.value is None:
        return _without_headline(assessment, case)
    figure = spoken_percent(headline.value)
    if headline.is_cap:
        figure = f"no more than {ceiling_percent(headline.high)}{cap_condition(headline)}"
    quoted_on = _stale_day(lead, case)
    opening = f"On {spoken_date(case.date)}, {lead.subject}"
    if quoted_on:
        opening = f"{_capitalised(lead.subject)} from {spoken_date(quoted_on)}"
    finding = f"{opening} put the chance that {case.issuer} defaults within five years at {figure}."
    span = spoken_range(headline.low, shown_high(headline))
    support = f"With {headline.range_over}, {lead.subject} give {span}. {_RISK_NEUTRAL}"
    if headline.is_cap and any(ceiling.high > headline.high for ceiling in lead.ceilings):
        support += f" {_LOOSER_CEILINGS}"
    agreement = _agreement(assessment, lead, headline)
    checks = [evidence.market for evidence in assessment.markets if evidence.curve and evidence is not lead]
    if "bonds" in checks and len(case.rates) < FEWEST_RATES:
        agreement += " The bonds' figure is rough, as the case lacks a whole curve of riskless rates."
    if quoted_on:
        agreement = f"Those quotes are not of the case's date, {spoken_date(case.date)}. {agreement}".strip()
    return Summary(finding, support, agreement)


def _stale_day(lead: Evidence, case: Case) -> dt.date | None:
    """Give the day of the leading market's quotes, if it is too far from the case's date to stand for it."""
    day = case.days_that_matter().get(lead.market)
    return day if day and is_stale(lead.market, day, case.date) else None


def _capitalised(subject: str) -> str:
    return subject[0].upper() + subject[1:]


def _rounded_up(probability: float) -> float:
    if probability < 0.099:
        return max(math.ceil(1000 * probability - _HAIR), 1) / 1000
    return math.ceil(100 * probability - _HAIR) / 100


def ceiling_percent(probability: float) -> str:
    """A ceiling with few digits. It is rounded up, so that "at most" stays true."""
    ceiling = _rounded_up(probability)
    return f"{ceiling:.1%}" if probability < 0.099 else f"{ceiling:.0%}"


def shown_high(figure: Probability) -> float:
    """The top of a figure's range. A cap's is rounded up, to agree with its "at most"."""
    return _rounded_up(figure.high) if figure.is_cap else figure.high


def ceiling_date(ceiling: Probability) -> str:
    """When a ceiling ends: the day if that is soon, or else the month."""
    assert ceiling.expiry
    return spoken_date(ceiling.expiry) if ceiling.horizon < 0.25 else f"{ceiling.expiry:%B %Y}"


def _at_most(ceiling: Probability) -> str:
    return f"at most {ceiling_percent(ceiling.high)} by {ceiling_date(ceiling)}"


def _without_headline(assessment: Assessment, case: Case) -> Summary:
    opening = f"On {spoken_date(case.date)}"
    finding = f"{opening}, nothing in the case says how likely {case.issuer} is to default."
    sentences = [market.explanation for market in assessment.markets if market.explanation]
    for market in assessment.markets:
        ceiling = market.tightest_ceiling()
        if ceiling:
            finding = (
                f"{opening}, {market.subject} put a ceiling on the chance that {case.issuer} defaults: "
                f"{_at_most(ceiling)}. No market supports a five-year figure."
            )
            sentences.insert(0, "The ceiling is risk-neutral and needs no model. It says nothing of later years.")
    sentences.append(f"For a five-year figure, add {assessment.what_to_add}.")
    return Summary(finding, " ".join(sentences), "")


def _agreement(assessment: Assessment, lead: Evidence, headline: Probability) -> str:
    sentences = []
    for market in assessment.markets:
        if market is not lead:
            sentences += _against_figure(market, lead, headline)
            sentences += _against_ceilings(market, lead)
    if sentences:
        return " ".join(sentences)
    return "" if assessment.awaits_fit else "No other market in the case gives a figure to check this against."


def _against_figure(market: Evidence, lead: Evidence, headline: Probability) -> list[str]:
    """Two markets agree if their ranges overlap."""
    figure = market.at(HEADLINE_HORIZON)
    if figure is None or figure.value is None:
        return []
    subject = _capitalised(market.subject)
    said = f"{spoken_percent(figure.value)} ({spoken_range(figure.low, figure.high)})"
    if figure.is_cap:
        return [_against_cap(subject, figure, lead, headline)]
    if figure.low > headline.high:
        return [f"{subject} disagree: they give more, {said}."]
    if figure.high >= headline.low or headline.is_cap:
        return [f"{subject} give {said}, which is consistent with that."]
    if market.understates:
        return [f"{subject} give less, {said}, as they usually do, so that is no comfort."]
    return [f"{subject} disagree: they give less, {said}."]


def _against_cap(subject: str, cap: Probability, lead: Evidence, headline: Probability) -> str:
    """A cap disagrees only if the bottom of the leading range is above it both at five years and at the last expiry."""
    assert lead.curve and headline.value is not None
    allowed = f"at most {ceiling_percent(cap.high)}{cap_condition(cap)}"
    if cap.high >= headline.value:
        return f"{subject} allow {allowed}. That does not conflict with {lead.subject}."
    if cap.high >= headline.low:
        return f"{subject} allow {allowed}. That is lower, but within the range from {lead.subject}."
    if is_over_cap(lead.curve, cap, scale=headline.low / headline.value):
        return f"{subject} disagree: they allow {allowed}."
    return f"{subject} allow {allowed}. That is no conflict, as {lead.subject} put the extra risk later."


def _against_ceilings(market: Evidence, lead: Evidence) -> list[str]:
    """Name the ceiling that the leading market breaks by most. One that holds is told only where it is all there is."""
    curve = lead.curve
    assert curve

    def excess(ceiling: Probability) -> float:
        return float(curve.default_probability(ceiling.horizon)) - _WITHIN_REACH * ceiling.high

    tightest = market.tightest_ceiling()
    if tightest is None:
        return []
    worst = max(market.ceilings, key=excess)
    if excess(worst) > 0:
        implied = spoken_percent(float(curve.default_probability(worst.horizon)))
        return [f"The puts disagree: they allow {_at_most(worst)}, where {lead.subject} imply {implied}."]
    if market.probabilities:
        return []
    return [f"The options give only a ceiling, {_at_most(tightest)}, which does not conflict with that."]
