"""One shock's outcome: the curve afterwards, and its range over the links."""

from dataclasses import dataclass

from pricing.analysis.assessment.evidence import HEADLINE_HORIZON
from pricing.analysis.stress.basis import StressBasis
from pricing.analysis.stress.curves import five_year_spread, shocked_curve
from pricing.errors import InputError
from pricing.market.cds import HazardCurve
from pricing.market.settings import Shock


@dataclass(frozen=True, kw_only=True, eq=False)
class Stress:
    """A case's credit after a shock. Spreads are at five years, as decimals."""

    shock: Shock
    before: HazardCurve
    after: HazardCurve
    """The central curve."""
    answers: dict[str, HazardCurve]
    """The curve afterwards by each link's label, the central one first."""
    range_over: str
    """What the ranges vary."""
    warnings: list[str]

    @property
    def spread_before(self) -> float:
        """Today's five-year spread."""
        return five_year_spread(self.before)

    @property
    def spread(self) -> float:
        """The five-year spread after the shock."""
        return five_year_spread(self.after)

    @property
    def spread_range(self) -> tuple[float, float]:
        """The least and greatest five-year spread after the shock."""
        spreads = [five_year_spread(curve) for curve in self.answers.values()]
        return min(spreads), max(spreads)

    @property
    def probability(self) -> float:
        """The risk-neutral probability of default within five years, after the shock."""
        return float(self.after.default_probability(HEADLINE_HORIZON))

    def __repr__(self) -> str:
        return (
            f"Stress(spread_before={self.spread_before!r}, spread={self.spread!r}, spread_range={self.spread_range!r})"
        )


def apply_shock(basis: StressBasis, shock: Shock) -> Stress:
    """Shock today's curve through every link. One that cannot take the shock is left out of the range, and named."""
    after = shocked_curve(basis.curve, basis.central.factor(shock), shock)
    answers = {basis.central.label(): after}
    warnings = [basis.explanation, *basis.warnings]
    for link in basis.others:
        try:
            answers[link.label()] = shocked_curve(basis.curve, link.factor(shock), shock)
        except InputError as error:
            warnings.append(f"“{link.label()}” is left out of the range. {error.plain}")
    return Stress(
        shock=shock, before=basis.curve, after=after, answers=answers, range_over=basis.range_over, warnings=warnings
    )
