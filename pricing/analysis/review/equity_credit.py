"""The spreads that the equity market implies, against those quoted."""

from dataclasses import dataclass

import numpy as np

from pricing.analysis.assessment import Assessment
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, Evidence
from pricing.analysis.assessment.options import chain_fit
from pricing.analysis.phrases import spoken_percent, spoken_range
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.cds import Credit
from pricing.quantities import Array, Unit, tenor_name

_UNDERSTATEMENT = (
    "A firm's distance to default is known to understate its spread. Across 18 US financial firms from 2002 to 2019, "
    "the median spread in Merton's model was 2% of the quoted one."
)
_SKEW = "Part of the options' skew is fear of a fall rather than of default, so the gap is no trade on its own."


@dataclass(frozen=True)
class Gap:
    """The spreads that the options or the share imply at the quoted tenors, at the case's recovery."""

    credit: Credit
    source: Evidence
    """The market that `credit` was read from."""
    tenors: Array
    quoted: Array
    implied: Array
    sentences: list[str]


def gap(case: Case, assessment: Assessment) -> Gap:
    """Set the options against the CDS if a model matches them, or else the share's distance to default."""
    if assessment.basis != "cds":
        raise InputError("This needs a CDS curve to set the share against.")
    credit, source = _equity_side(case, assessment)
    tenors = np.array([quote.tenor for quote in case.cds])
    quoted = np.array([quote.spread for quote in case.par_quotes()])
    implied = credit.cds_spread(tenors)

    benchmark = int(np.abs(tenors - HEADLINE_HORIZON).argmin())
    subject = source.subject[0].upper() + source.subject[1:]
    sentences = [
        f"{subject} imply a {tenor_name(tenors[benchmark])} spread of {Unit.BP.show(implied[benchmark])}, "
        f"against {Unit.BP.show(quoted[benchmark])} quoted.",
        _who_is_more_worried(source, assessment),
        source.explanation,
        _UNDERSTATEMENT if source.understates else _SKEW,
    ]
    return Gap(credit, source, tenors, quoted, implied, sentences)


def _equity_side(case: Case, assessment: Assessment) -> tuple[Credit, Evidence]:
    """Choose what speaks for the equity market, with its evidence: the options' fit, or else the share's curve."""
    options = assessment.of("options")
    fit = chain_fit(case)
    if fit and options.probabilities:
        return fit.model, options
    equity = assessment.of("equity")
    if equity.curve:
        return equity.curve, equity
    reasons = [market.explanation for market in (options, equity) if market.explanation]
    raise InputError(" ".join([*reasons, f"To set the share against the CDS, add {assessment.what_to_add}."]))


def _who_is_more_worried(source: Evidence, assessment: Assessment) -> str:
    """Say which market is the more worried. One is only if the CDS figure lies outside the other's whole range."""
    figure = source.at(HEADLINE_HORIZON)
    cds = assessment.probability
    assert figure and cds is not None
    ranges = (
        f"The equity market allows a five-year default probability of {spoken_range(figure.low, figure.high)}, "
        f"and the CDS give {spoken_percent(cds)}."
    )
    if figure.low > cds:
        return f"The equity market is the more worried. {ranges}"
    if figure.high >= cds:
        return f"Neither market is clearly the more worried. {ranges}"
    if source.understates:
        return f"This does not show that the credit market is the more worried, as such a gap is usual. {ranges}"
    return f"The credit market is the more worried. {ranges}"
