"""What the user chose for a case, and what was computed from it."""

from typing import Annotated

from pydantic import Field

from pricing.market.convertible_terms import ConvertibleTerms
from pricing.market.records import Name, Record, Values
from pricing.market.settings import CdsPosition, ChainRules, Estimation, ReviewSettings, SavedComparison, SavedFit

RESULTS = {"parameters", "fits", "chain_fits", "comparison"}
"""The fields that hold results. The others are choices."""


class Workings(Record):
    """The user's choices and the saved results. Each result holds the fingerprint of the data that it came from."""

    position: CdsPosition = CdsPosition()
    convertible: ConvertibleTerms | None = None
    estimation: Estimation = Estimation()
    truth: Annotated[dict[Name, Values], Field(max_length=60)] = {}
    """For a simulated case, the model and parameters that made it."""
    chain: ChainRules = ChainRules()
    parameters: Annotated[dict[Name, Values], Field(max_length=60)] = {}
    """By model, the values as the user left them in the explorer."""
    review: ReviewSettings = ReviewSettings()
    comparison: SavedComparison | None = None
    fits: Annotated[dict[Name, SavedFit], Field(max_length=60)] = {}
    """By model, its last calibration."""
    chain_fits: Annotated[dict[Name, SavedFit], Field(max_length=60)] = {}
    """By model, the fit to the options alone that the assessment reads. No choice of the user's enters it."""
