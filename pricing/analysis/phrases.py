"""Probabilities and fits, in words for someone who is not a quant."""

from typing import Literal

from pricing.analysis.calibration import Fit
from pricing.analysis.calibration.fit_warnings import GOOD_MISS, POOR_MISS, root_mean_square


def quality(fit: Fit) -> Literal["Close", "Rough", "Poor"]:
    """How well the worse of the fitted markets is matched."""
    worst = max(root_mean_square(rows["miss"]) for _, rows in fit.quotes.groupby("kind"))
    return "Close" if worst <= GOOD_MISS else "Rough" if worst <= POOR_MISS else "Poor"


def whole_percent(probability: float) -> str:
    """A probability with only the digits that a fit can support."""
    if probability < 0.0005:
        return "<0.1%"
    if probability > 0.995:
        return ">99%"
    return f"{probability:.1%}" if probability < 0.0995 else f"{probability:.0%}"


def percent_range(low: float, high: float) -> str:
    return " to ".join(dict.fromkeys(map(whole_percent, (low, high))))


def spoken_percent(probability: float) -> str:
    return whole_percent(probability).replace("<", "under ").replace(">", "over ")


def spoken_range(low: float, high: float) -> str:
    return " to ".join(dict.fromkeys(map(spoken_percent, (low, high))))


def quotes_used(fit: Fit) -> str:
    """Such as "5 CDS spreads and 8 options"."""
    counts = fit.quotes["kind"].value_counts()
    nouns = {"cds": "CDS spread", "option": "option"}
    return " and ".join(
        f"{counts[kind]:,} {noun}{'s' * int(counts[kind] > 1)}" for kind, noun in nouns.items() if kind in counts
    )
