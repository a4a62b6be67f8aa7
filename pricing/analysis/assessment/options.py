"""The evidence of options: the ceilings that puts set, and a model's figure if one matches the chain."""

from dataclasses import replace

from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, Evidence, Probability, curve_through
from pricing.analysis.calibration import Fit, calibrate
from pricing.analysis.calibration.fit_warnings import GOOD_MISS, root_mean_square
from pricing.analysis.calibration.targets import has_spreads
from pricing.analysis.phrases import spoken_percent
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.cds import HazardCurve
from pricing.market.ceilings import Ceiling, broken_ceiling, put_ceilings
from pricing.market.options import Chain, option_chain
from pricing.market.settings import FitSettings
from pricing.models import Bates
from pricing.quantities import Unit, counted, spoken_date

CHAIN_MODEL = Bates
"""The model that reads default from the options alone."""

_NO_QUOTES = Evidence(
    market="options",
    label="Options",
    subject="option prices",
    to_add="options at several strikes with six months or more to run",
)
_FEWEST_QUOTES = 6  # the model can match fewer whatever they say
_FEWEST_STRIKES = 3
_SHORTEST_TO_FIT = 1 / 12
_SHORTEST_TO_LEAD = 0.49  # six months, however its days are counted
_HIGHEST_TO_LEAD = 0.6  # a cap above this says too little


def _why_not_fitted(chain: Chain) -> str:
    """Why no model can read default from this chain, or nothing if one might."""
    if chain.used.empty:
        return "None of the options is fit to use in a model."
    last_expiry = chain.used["maturity"].max()
    if last_expiry < _SHORTEST_TO_FIT:
        return f"The options expire within {counted(round(365 * last_expiry), 'days')}, too soon to say more."
    if chain.used.groupby("maturity")["strike"].nunique().max() < _FEWEST_STRIKES:
        return "The options cover too few strikes to tell default from ordinary volatility."
    if len(chain.used) < _FEWEST_QUOTES:
        return "There are too few options to test a model on."
    return ""


def chain_fit(case: Case) -> Fit | None:
    """The fit to the options alone that the case holds, unless its market data has changed since."""
    saved = case.chain_fits.get(CHAIN_MODEL.key)
    return Fit.restored(CHAIN_MODEL.key, saved, case) if saved else None


def with_chain_fit(case: Case) -> Case:
    """The case with a current fit to its options alone, if they call for one and the model can price them."""
    if _why_not_fitted(option_chain(case)) or chain_fit(case):
        return case
    saved = case.fits.get(CHAIN_MODEL.key)
    if saved and saved.inputs == case.fingerprint() and saved.settings == FitSettings(targets=("options",)):
        return case.replace(chain_fits={CHAIN_MODEL.key: saved})
    try:
        fit = calibrate(CHAIN_MODEL, case, ["options"])
    except InputError:
        return case
    return case.replace(chain_fits={CHAIN_MODEL.key: fit.saved(case)})


def option_evidence(case: Case) -> Evidence:
    """What the options say. The model's part comes from the case's saved fit: see `with_chain_fit`."""
    if not case.options:
        return _NO_QUOTES
    chain = option_chain(case)
    ceilings = put_ceilings(case)
    evidence = replace(
        _NO_QUOTES,
        ceilings=tuple(_as_probability(ceiling) for ceiling in ceilings),
        warnings=tuple(chain.cautions()),
        technical=tuple(chain.cautions()),
    )
    reason = _why_not_fitted(chain)
    if reason:
        return replace(evidence, explanation=reason)
    fit = chain_fit(case)
    if fit is None:
        return replace(evidence, explanation="No model has been fitted to the options.", awaits_fit=True)
    reason = _why_not_trusted(fit, ceilings)
    if reason:
        return replace(evidence, explanation=reason, to_add="")
    return _with_model_figure(evidence, fit, case)


def _as_probability(ceiling: Ceiling) -> Probability:
    return Probability(
        horizon=ceiling.horizon,
        value=None,
        low=0.0,
        high=ceiling.probability,
        range_over=f"a ceiling set by {ceiling.described()}",
        expiry=ceiling.expiry,
    )


def _why_not_trusted(fit: Fit, ceilings: list[Ceiling]) -> str:
    """Why this fit does not speak for the options, or nothing if it does."""
    opening = f"The {fit.model.label} model gives no figure for the options, because"
    if root_mean_square(fit.quotes["miss"]) > GOOD_MISS:
        return f"{opening} it misses their prices by {100 * (fit.error('option') or 0):.1f} points of volatility."
    broken = broken_ceiling(fit.model, ceilings)
    if broken:
        return (
            f"{opening} it puts default by {spoken_date(broken.expiry)} above the "
            f"{Unit.PERCENT.show(broken.probability)} that the puts allow."
        )
    return ""


def _with_model_figure(evidence: Evidence, fit: Fit, case: Case) -> Evidence:
    """Add the fit's five-year range. It may lead only if the options are long enough and its top says something."""
    low, high = fit.probability_range
    last_expiry = float(fit.quotes["maturity"].max())
    range_over = "any fit nearly as good as the best"
    explanation = (
        f"The options' figure comes from the {fit.model.label} model, which matches {len(fit.quotes):,} quotes. "
        "Options cap default and set no floor, because wild volatility can imitate it, so the figure is the most "
        f"that a good fit allows. The closest fit gives {spoken_percent(fit.probability)}."
    )
    flat_after = last_expiry if last_expiry < HEADLINE_HORIZON else None
    if flat_after:
        range_over += f", extrapolated from {_spoken_life(flat_after)} at a flat rate of default"
        explanation += (
            f" The last option expires in {_spoken_life(flat_after)}, so five years is an extrapolation, which holds "
            "the rate of default flat. A model whose rate rises later can match the same options and give more."
        )
    probability = Probability(
        horizon=HEADLINE_HORIZON,
        value=fit.probability,
        low=low,
        high=high,
        range_over=range_over,
        only_caps=True,
        flat_after=flat_after,
    )
    evidence = replace(evidence, probabilities=(probability,), explanation=explanation)
    if last_expiry < _SHORTEST_TO_LEAD or high > _HIGHEST_TO_LEAD:
        return evidence

    warnings = evidence.warnings
    if flat_after and not has_spreads(case):
        beyond = (
            f"The options say nothing of the time after {_spoken_life(flat_after)}. The five-year figure holds the "
            "rate of default flat, although a sound firm's usually rises with time."
        )
        warnings = (beyond, *warnings)
    return replace(evidence, curve=cap_curve(probability, case), warnings=warnings, to_add="")


def cap_curve(cap: Probability, case: Case) -> HazardCurve:
    """The flat hazard that gives the most default that the options allow."""
    return curve_through([cap.horizon], [cap.high], case)


def is_over_cap(curve: HazardCurve, cap: Probability, scale: float = 1.0) -> bool:
    """Whether a curve's probability, times `scale`, is above the cap while the options still run.

    A curve that passes the cap only after the last expiry differs from the extrapolation, and not from the options.
    """
    years = cap.flat_after or cap.horizon
    allowed = 1 - (1 - cap.high) ** (years / cap.horizon)
    return scale * float(curve.default_probability(years)) > allowed


def cap_condition(cap: Probability) -> str:
    """What a cap rests on past the last expiry, in words that can follow its figure. Empty if the options last."""
    if cap.flat_after is None:
        return ""
    return f" if the rate of default stays flat after the last expiry, in {_spoken_life(cap.flat_after)}"


def _spoken_life(years: float) -> str:
    """The time that options have to run, such as "19 months"."""
    return counted(round(12 * years), "months")
