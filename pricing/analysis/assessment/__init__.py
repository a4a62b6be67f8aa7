"""The one answer: each market's evidence on default, led by the most direct.

A new source of evidence is one module with a function from a case to its `Evidence`, and one line in `SOURCES`.
"""

from collections.abc import Callable
from dataclasses import replace

from pricing.analysis.assessment.bonds import bond_evidence
from pricing.analysis.assessment.cds import cds_evidence
from pricing.analysis.assessment.equity import equity_evidence
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, Evidence
from pricing.analysis.assessment.historical import above_the_market, real_world
from pricing.analysis.assessment.options import option_evidence, with_chain_fit
from pricing.analysis.assessment.result import Answer, Assessment, leading_market
from pricing.market import Case

__all__ = [
    "MARKET_LABELS",
    "Answer",
    "Assessment",
    "assess",
    "assess_without_fitting",
    "headline_answer",
    "with_chain_fit",
]

SOURCES: tuple[Callable[[Case], Evidence], ...] = (cds_evidence, bond_evidence, option_evidence, equity_evidence)
"""The most direct first."""

MARKET_LABELS = {"cds": "CDS", "bonds": "Bonds", "options": "Options", "equity": "Equity"}


def assess(case: Case) -> Assessment:
    """Gather what each market says about default, and lead with the most direct that supports a figure.

    CDS are bootstrapped with no model, and bonds are fitted with a hazard curve. Options give ceilings, and a range
    from Bates's model if it matches them. The share gives a distance to default. A case with an option chain is
    fitted first, which takes some seconds unless it already holds that fit.

    Returns an `Assessment`, whose `probability` is risk-neutral and over five years:

        assess(Case.example("gm-2011-04-18")).probability
    """
    return assess_without_fitting(with_chain_fit(case))


def assess_without_fitting(case: Case) -> Assessment:
    """The assessment from the quotes and from the fit that the case already holds. It returns at once."""
    markets = tuple(source(case) for source in SOURCES)
    lead = leading_market(markets)
    warnings = list(lead.warnings) if lead else []
    warnings += case.assumptions(per_share=case.share_price is not None)
    for market in markets:
        warnings += market.warnings
    historical = real_world(case, cds=markets[0], lead=lead)
    historical = replace(historical, warnings=(*historical.warnings, *above_the_market(historical, lead)))
    warnings += historical.warnings
    return Assessment(markets=markets, real_world=historical, warnings=list(dict.fromkeys(warnings)))


def headline_answer(case: Case) -> Answer | None:
    """The headline alone, or None if no market supports one. Markets behind the one that leads are not looked at."""
    for source in SOURCES:
        evidence = source(case)
        if evidence.awaits_fit:
            evidence = source(with_chain_fit(case))
        figure = evidence.at(HEADLINE_HORIZON)
        if evidence.curve is not None and figure and figure.value is not None:
            return Answer(evidence.market, figure.value, figure.low, figure.high)
    return None
