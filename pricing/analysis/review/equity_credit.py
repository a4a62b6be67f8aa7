"""The spreads that the equity market implies, against those quoted."""

from dataclasses import dataclass

import numpy as np

from pricing.analysis.assessment import Assessment
from pricing.analysis.assessment.equity import RANGE_OVER
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, Probability
from pricing.analysis.assessment.options import cap_condition, cap_curve, is_over_cap
from pricing.analysis.assessment.summary import ceiling_percent
from pricing.analysis.desk_firm import DeskFirm, desk_firm
from pricing.analysis.phrases import spoken_percent, spoken_range
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.cds import Credit, HazardCurve
from pricing.quantities import Array, Unit, tenor_name

_UNDERSTATEMENT = (
    "Models of the firm tend to understate a sound firm's spread, which also pays for liquidity and for a sudden "
    "default. CreditGrades's uncertain barrier makes up only part of that."
)
_FOR_CREDITGRADES = "the share's volatility, the total debt and the share count"


@dataclass(frozen=True)
class Gap:
    """The spreads that the share implies, or the most that its options allow, at the quoted tenors."""

    credit: Credit
    name: str
    """What `credit` is, for a chart's legend."""
    market: str
    """The market that it was read from: "equity" or "options"."""
    tenors: Array
    quoted: Array
    implied: Array
    sentences: list[str]


def gap(case: Case, assessment: Assessment) -> Gap:
    """Set CreditGrades against the CDS. A case that lacks its inputs gets the most that the options allow."""
    if assessment.basis != "cds" or assessment.probability is None:
        raise InputError("This needs a CDS curve to set the share against.")
    firm = desk_firm(case)
    if firm:
        sentences = _from_share(firm, assessment.probability)
        return _gap(case, firm.model, "CreditGrades", "equity", "From the share, CreditGrades gives", sentences)
    options = assessment.of("options")
    cap = options.at(HEADLINE_HORIZON)
    if cap is None:
        raise InputError(f"To set the share against the CDS, the case needs {_FOR_CREDITGRADES}.")
    cds_curve = assessment.of("cds").curve
    assert cds_curve
    sentences = [
        _against_cap(cap, cds_curve),
        options.explanation,
        f"For the spread that CreditGrades reads from the share itself, the case needs {_FOR_CREDITGRADES}.",
    ]
    curve = cap_curve(cap, case)
    return _gap(
        case,
        curve,
        "The most that options allow",
        "options",
        "At a flat rate of default, option prices allow at most",
        sentences,
    )


def _gap(case: Case, credit: Credit, name: str, market: str, opening: str, sentences: list[str]) -> Gap:
    """Price the quoted tenors, and open the sentences with the one nearest five years."""
    tenors = np.array([quote.tenor for quote in case.cds])
    quoted = np.array([quote.spread for quote in case.par_quotes()])
    implied = credit.cds_spread(tenors)
    benchmark = int(np.abs(tenors - HEADLINE_HORIZON).argmin())
    first_sentence = (
        f"{opening} a {tenor_name(tenors[benchmark])} spread of {Unit.BP.show(implied[benchmark])}, "
        f"against {Unit.BP.show(quoted[benchmark])} quoted."
    )
    return Gap(credit, name, market, tenors, quoted, implied, [first_sentence, *sentences])


def _from_share(firm: DeskFirm, from_cds: float) -> list[str]:
    """Say which market is the more worried. One is only if the CDS figure lies outside the share's whole range."""
    probabilities = [float(model.default_probability(HEADLINE_HORIZON)) for model in (firm.model, *firm.corners())]
    low = min(probabilities)
    high = max(probabilities)
    if low > from_cds:
        verdict = "The equity market is the more worried."
    elif high >= from_cds:
        verdict = "Neither market is clearly the more worried."
    else:
        verdict = "This does not show that the credit market is the more worried, as such a gap is usual."
    ranges = (
        f"With {RANGE_OVER}, the share gives a five-year default probability of {spoken_range(low, high)}, "
        f"and the CDS give {spoken_percent(from_cds)}."
    )
    return [f"{verdict} {ranges}", firm.described(), *(firm.model.cautions() or [_UNDERSTATEMENT])]


def _against_cap(cap: Probability, cds_curve: HazardCurve) -> str:
    """Say whether the CDS are the more worried. Options set no floor, so they never are."""
    from_cds = float(cds_curve.default_probability(HEADLINE_HORIZON))
    verdict = "Neither market is clearly the more worried."
    if from_cds > cap.high and is_over_cap(cds_curve, cap):
        verdict = "The credit market is the more worried."
    return (
        f"{verdict} The options allow a five-year default probability of at most {ceiling_percent(cap.high)}"
        f"{cap_condition(cap)}. The CDS give {spoken_percent(from_cds)}."
    )
