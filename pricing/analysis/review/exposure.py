"""What an exposure to one issuer stands to lose."""

from dataclasses import dataclass

from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, HORIZONS
from pricing.market.cds import HazardCurve


@dataclass(frozen=True)
class Losses:
    """An exposure's losses on one curve. They are risk-neutral, and not discounted."""

    in_default: float
    within_one_year: float
    within_five_years: float


def losses(exposure: float, curve: HazardCurve) -> Losses:
    """Give the loss in a default, and the expected loss: that loss times the probability of default."""
    in_default = exposure * (1 - curve.recovery_rate())
    one_year, five_years = curve.default_probability(HORIZONS)
    return Losses(in_default, in_default * float(one_year), in_default * float(five_years))


def fall_in_value(exposure: float, before: HazardCurve, after: HazardCurve) -> float:
    """Give what a five-year floating-rate loan loses, if it was worth par on the curve before.

    Such a loan pays today's spread. It loses the rise in the spread for as long as the issuer survives.
    """
    rise = after.cds_spread(HEADLINE_HORIZON) - before.cds_spread(HEADLINE_HORIZON)
    _, annuity = after.cds_legs(HEADLINE_HORIZON)
    return exposure * float(rise) * annuity
