"""Probabilities and fits, in words for someone who is not a quant."""

from typing import Literal

from pricing.analysis.calibration import Fit
from pricing.analysis.calibration.fit_warnings import GOOD_MISS, POOR_MISS, root_mean_square
from pricing.quantities import counted

_QUOTE_NOUNS = {"cds": "CDS spreads", "bond": "spreads from bonds", "option": "options"}


def quality(fit: Fit) -> Literal["Close", "Rough", "Poor"]:
    """Say how well the worse of the fitted markets is matched."""
    worst = max(root_mean_square(rows["miss"]) for _, rows in fit.quotes.groupby("kind"))
    return quality_of_miss(worst)


def quality_of_miss(worst: float) -> Literal["Close", "Rough", "Poor"]:
    """Name a root-mean-square miss, which is in tolerances."""
    if worst <= GOOD_MISS:
        return "Close"
    if worst <= POOR_MISS:
        return "Rough"
    return "Poor"


def whole_percent(probability: float) -> str:
    """Write a probability with only the digits that a fit can support."""
    if probability < 0.0005:
        return "<0.1%"
    if probability > 0.995:
        return ">99%"
    return f"{probability:.1%}" if probability < 0.0995 else f"{probability:.0%}"


def percent_range(low: float, high: float) -> str:
    """Write a range of probabilities, such as "<0.1% to 12%"."""
    return _range(whole_percent(low), whole_percent(high))


def spoken_percent(probability: float) -> str:
    """Write a probability for use in a sentence, such as "under 0.1%"."""
    return whole_percent(probability).replace("<", "under ").replace(">", "over ")


def spoken_range(low: float, high: float) -> str:
    """Write a range of probabilities for use in a sentence, such as "under 0.1% to 12%"."""
    return _range(spoken_percent(low), spoken_percent(high))


def _range(low: str, high: str) -> str:
    """Join two ends, or give just one if they read the same."""
    return low if low == high else f"{low} to {high}"


def quotes_used(fit: Fit) -> str:
    """Count the fitted quotes in words, such as "5 CDS spreads and 8 options"."""
    counts = fit.quotes["kind"].value_counts()
    parts = [counted(int(counts[kind]), noun) for kind, noun in _QUOTE_NOUNS.items() if kind in counts]
    return " and ".join(parts)
