"""What every view of a review reads, gathered once."""

from dataclasses import dataclass
from typing import Self

from pricing import Case
from pricing.analysis.assessment import Assessment, assess_without_fitting
from pricing.analysis.review.ranking import Entry, entries


@dataclass(frozen=True)
class Review:
    """A case with its assessment, and with each model's verdict once the models have been compared."""

    case: Case
    assessment: Assessment
    entries: list[Entry]

    @classmethod
    def of(cls, case: Case) -> Self:
        """Read the review from the fits that the case holds. Nothing is fitted."""
        assessment = assess_without_fitting(case)
        return cls(case, assessment, entries(case, assessment))
