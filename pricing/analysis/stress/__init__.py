"""What a shock does to a case's spread, with the central value from evidence and a range over models."""

from functools import lru_cache

from pricing.analysis.assessment import assess_without_fitting
from pricing.analysis.review.comparison import compared
from pricing.analysis.review.ranking import entries
from pricing.analysis.stress.basis import stress_basis
from pricing.analysis.stress.outcome import Stress, apply_shock
from pricing.market import Case
from pricing.market.settings import Shock

__all__ = ["PRESETS", "Stress", "stress"]

PRESETS = {
    "Sell-off": Shock(share=-0.3, vol=0.25),
    "Crisis": Shock(share=-0.6, vol=0.75, rate=-0.01, recovery=-0.15),
    "Spreads up": Shock(spread=0.01),
    "Rates up": Shock(rate=0.02),
    "More debt": Shock(debt=0.5),
    "Rally": Shock(share=0.3, vol=-0.15),
}


def stress(
    case: Case,
    *,
    share: float = 0.0,
    vol: float = 0.0,
    rate: float = 0.0,
    debt: float = 0.0,
    recovery: float = 0.0,
    spread: float = 0.0,
) -> Stress:
    """Shock the curve that `assess` leads with, and give the five-year spread afterwards with its range.

    `share`, `vol` and `debt` are changes as a share of today's level, so -0.3 is a fall of 30%. `rate`, `recovery`
    and `spread` are added, so a `spread` of 0.01 is 100 bp more.

    Unless the quotes pin a model down, the central spread is today's times ((1 + share) / (1 + debt)) to the power
    `case.review.elasticity`. The range also covers every model that is consistent with the quotes. Those are fitted
    first, which takes some seconds unless the case already holds them.

    Returns a `Stress`. Raises ValueError if no market supports a spread.

        stress(Case.example("gm-2011-04-18"), share=-0.3, vol=0.25).spread
    """
    shock = Shock.from_dict(
        {"share": share, "vol": vol, "rate": rate, "debt": debt, "recovery": recovery, "spread": spread}
    )
    case = _with_fits(case.to_json())
    assessment = assess_without_fitting(case)
    basis = stress_basis(case, assessment, entries(case, assessment))
    return apply_shock(basis, shock)


@lru_cache(maxsize=2)
def _with_fits(saved_case: str) -> Case:
    """The case with every model fitted. It is remembered, as one case is usually shocked many times."""
    return compared(Case.from_json(saved_case))
