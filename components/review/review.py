"""What every view of a review reads, gathered once."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from pricing import Case
from pricing.analysis.assessment import Assessment, assess_without_fitting
from pricing.analysis.review.ranking import Entry, entries
from pricing.analysis.stress.basis import StressBasis, stress_basis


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

    @cached_property
    def stress_basis(self) -> StressBasis:
        """What any stress of the case starts from. Raises InputError if no market supports a spread to stress."""
        return stress_basis(self.case, self.assessment, self.entries)
