"""What a stress starts from: today's curve, the link that gives the central value, and those that give the range."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pricing.analysis.assessment import Assessment
from pricing.analysis.assessment.evidence import curve_through
from pricing.analysis.calibration.fit_warnings import GOOD_MISS
from pricing.analysis.default_fit import current_fit, joint_model, misfits, starting_model
from pricing.analysis.phrases import quality
from pricing.analysis.review.comparison import LINK_PARAMETER, is_current
from pricing.analysis.review.ranking import Entry, judge
from pricing.analysis.stress.links import WITH_VOLATILITY, ElasticityLink, Link, ModelLink
from pricing.analysis.timeline.elasticity import elasticity as own_elasticity
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.cds import HazardCurve
from pricing.market.settings import MEASURED_ELASTICITY
from pricing.models import MODELS, Model
from pricing.quantities import Unit

_ELASTICITY_REACH = 0.2
"""Half the firms measured lie within about this much of the median."""
_NEARLY_AS_GOOD = 1.1
"""A refit's miss over the best fit's."""


@dataclass(frozen=True, kw_only=True)
class StressBasis:
    """The parts of a stress that do not depend on the shock."""

    curve: HazardCurve
    """Today's curve, from the market that leads the assessment."""
    central: Link
    others: tuple[Link, ...]
    """The links whose answers make up the range, with the central one."""
    explanation: str
    """Where the central value comes from."""
    range_over: str
    warnings: tuple[str, ...]

    @property
    def links(self) -> tuple[Link, ...]:
        """The central link, and then the others."""
        return (self.central, *self.others)


def stress_models() -> dict[str, type[Model]]:
    """The models that can be stressed: those that can default at any time, and say how that follows the share."""
    can_default_early = {key: kind for key, kind in MODELS.items() if not kind.defaults_at_maturity()}
    return {key: kind for key, kind in can_default_early.items() if kind.links_share_to_credit}


def stress_basis(case: Case, assessment: Assessment, judged: list[Entry]) -> StressBasis:
    """Choose the links for a case. With no models `judged` yet, the range is over the elasticities alone.

    The central link is the model that the analyst chose; or else the joint model, if the quotes pin it down; or
    else the case's elasticity.
    """
    chosen = _chosen_model(case, judged)
    pinned = _pinned_model(case, judged)
    elasticity = _elasticity(case)

    central: Link
    if chosen:
        central = ModelLink(chosen)
        explanation = f"The central value is the response of the {chosen.label} model, as you chose."
    elif pinned:
        central = ModelLink(pinned)
        explanation = f"The central value is the response of the {pinned.label} model, which the quotes pin down."
    else:
        central = ElasticityLink(elasticity.value)
        explanation = elasticity.explanation

    if isinstance(central, ModelLink) and central.model.share_note:
        explanation += f" Its share is {central.model.share_note}."

    models = _model_links(case, assessment, judged)
    elasticities = [ElasticityLink(value) for value in (elasticity.high, elasticity.value, elasticity.low)]
    candidates = [*elasticities, WITH_VOLATILITY, *models]
    range_over = f"elasticities from {_number(elasticity.high)} to {_number(elasticity.low)}"
    if models:
        range_over += ", and the models that are consistent with the quotes"
    return StressBasis(
        curve=_todays_curve(case, assessment, chosen),
        central=central,
        others=tuple(link for link in candidates if link != central),
        explanation=explanation,
        range_over=range_over,
        warnings=(*(misfits(chosen, case) if chosen else ()), *_curve_warnings(assessment, chosen)),
    )


def _number(value: float) -> str:
    return Unit.NUMBER.exact(round(value, 6))


class _Elasticity(NamedTuple):
    """The elasticity that a stress uses, with its range and the sentence on where it comes from."""

    value: float
    low: float
    high: float
    explanation: str


def _elasticity(case: Case) -> _Elasticity:
    """Take the elasticity that was entered; or else the issuer's own, if it is well measured; or else the usual one."""
    value = case.review.elasticity
    is_entered = value != MEASURED_ELASTICITY
    own = None if is_entered else own_elasticity(case)
    if own and own.is_well_measured:
        explanation = (
            f"The central value uses the issuer's own elasticity of {_number(round(own.value, 2))}, measured from "
            f"{own.months} monthly changes in its spread and its share price."
        )
        return _Elasticity(round(own.value, 2), round(own.low, 2), round(own.high, 2), explanation)

    source = "as entered" if is_entered else "measured on 18 US financial firms from 2002 to 2019"
    explanation = (
        "The quotes do not pin down how the spread follows the share, so the central value uses an elasticity of "
        f"{_number(value)}, {source}."
    )
    if own:
        explanation += f" The issuer's own, {_number(round(own.value, 2))}, is measured too loosely to use."
    return _Elasticity(value, value - _ELASTICITY_REACH, min(value + _ELASTICITY_REACH, 0.0), explanation)


def _todays_curve(case: Case, assessment: Assessment, chosen: Model | None) -> HazardCurve:
    if assessment.lead and assessment.lead.curve:
        return assessment.lead.curve
    if chosen is None:
        raise InputError(f"No market supports a spread to stress. Add {assessment.what_to_add}.")
    years = np.arange(1.0, 11.0)
    return curve_through(years, chosen.default_probability(years), case)


def _curve_warnings(assessment: Assessment, chosen: Model | None) -> list[str]:
    if assessment.lead is None and chosen:
        return [f"No market supports today's spread. It is the {chosen.label} model's own, and only an illustration."]
    if assessment.lead and assessment.headline and assessment.headline.is_cap:
        return [f"No CDS is quoted, so today's spread is the most that {assessment.lead.subject} allow."]
    if assessment.lead and assessment.basis != "cds":
        return [f"No CDS is quoted, so today's spread is the one that {assessment.lead.subject} imply."]
    return []


def _chosen_model(case: Case, judged: list[Entry]) -> Model | None:
    """The analyst's model as it was fitted: on its own, in the comparison, or else now."""
    kind = stress_models().get(case.review.stress_model or "")
    if kind is None:
        return None
    for entry in judged:
        if entry.kind is kind and entry.model:
            return entry.model
    return starting_model(kind, case)


def _pinned_model(case: Case, judged: list[Entry]) -> Model | None:
    """The joint model, if it matches the options closely with no parameter loose, held or on a bound."""
    kind = joint_model(case)
    fit = current_fit(kind, case)
    if fit is None or "options" not in fit.settings.targets or fit.settings.fixed:
        return None
    if fit.on_bound or fit.unpinned or not fit.converged or quality(fit) != "Close":
        return None
    counts = any(entry.kind is kind and entry.counts for entry in judged)
    return fit.model if counts else None


def _model_links(case: Case, assessment: Assessment, judged: list[Entry]) -> list[ModelLink]:
    """The models that count, and the joint model's refits that are nearly as good as its best."""
    links = []
    for entry in judged:
        if entry.model and entry.counts and entry.kind.key in stress_models():
            links.append(ModelLink(entry.model))
    if not (case.comparison and case.comparison.link_fits and is_current(case)):
        return links

    kind = joint_model(case)
    link = kind.parameter(LINK_PARAMETER)
    best, *refits = (judge(kind, saved, case, assessment) for saved in case.comparison.link_fits)
    worst_score = max(GOOD_MISS, _NEARLY_AS_GOOD * best.score)
    for refit in refits:
        if refit.model and refit.counts and refit.score <= worst_score:
            held = link.unit.exact(refit.model.values()[LINK_PARAMETER])
            links.append(ModelLink(refit.model, f"{link.label.lower()} held at {held}"))
    return links
