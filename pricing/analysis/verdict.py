"""A fit's finding, in words for someone who is not a quant."""

from typing import Literal, NamedTuple

from pricing.analysis.calibration import Fit
from pricing.analysis.calibration.findings import GOOD_MISS, POOR_MISS, root_mean_square
from pricing.analysis.history import Estimate
from pricing.market import Case

_TOO_WIDE = 0.5  # a range of probabilities this wide says nothing useful
_RISK_NEUTRAL = (
    "The probability is risk-neutral: it includes what investors charge for bearing the risk, so the real odds are "
    "usually lower."
)


class Verdict(NamedTuple):
    finding: str
    caveat: str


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


def _spoken(probability: float) -> str:
    return whole_percent(probability).replace("<", "under ").replace(">", "over ")


def spoken_range(low: float, high: float) -> str:
    return " to ".join(dict.fromkeys(map(_spoken, (low, high))))


def quotes_used(fit: Fit) -> str:
    """Such as "5 CDS spreads and 8 options"."""
    counts = fit.quotes["kind"].value_counts()
    nouns = {"cds": "CDS spread", "option": "option"}
    return " and ".join(
        f"{counts[kind]:,} {noun}{'s' * int(counts[kind] > 1)}" for kind, noun in nouns.items() if kind in counts
    )


def verdict(fit: Fit, case: Case) -> Verdict:
    low, high = fit.probability_range
    span, chance = spoken_range(low, high), _spoken(fit.probability)
    opening = f"On {case.date.day} {case.date:%B %Y}, market prices"
    if high - low > _TOO_WIDE:
        finding = (
            f"{opening} did not settle the chance that {case.issuer} defaults within five years. "
            f"Anything from {span} fits them nearly equally well."
        )
    else:
        finding = (
            f"{opening}, read through the {fit.model.label} model, put the chance that {case.issuer} defaults "
            f"within five years at {chance}."
        )
        if whole_percent(low) != whole_percent(high):
            finding += f" Anything from {span} fits them nearly as well."
    match = {
        "Close": "matches them closely",
        "Rough": "matches them only roughly",
        "Poor": "cannot match them well, so treat the figure with care",
    }[quality(fit)]
    basis = f"The {fit.model.label} model was fitted to {quotes_used(fit)} and {match}."
    if fit.cds_by_construction:
        basis += " Its match to the CDS is by construction" + (
            "; the options are the test." if "options" in fit.settings.targets else "."
        )
    return Verdict(
        finding,
        f"{basis} {_RISK_NEUTRAL}",
    )


def history_verdict(found: Estimate, case: Case) -> Verdict:
    years, day = found.long_horizon(), found.days["date"].iloc[-1]
    chance, low, high = map(_spoken, found.probability(years))
    within = {1.0: "a year", 5.0: "five years"}.get(years, f"{years:g} years")
    finding = (
        f"On {day.day} {day:%B %Y}, the share's history put the chance that {case.issuer} defaults within {within} "
        f"at {chance}."
    )
    return Verdict(
        finding + f" Noise in the prices alone allows {low} to {high}." * (low != high),
        f"The {found.model.label} model was estimated from {len(found.days):,} prices and the debt, with no credit "
        f"quote to check it. Other assumptions can move the figure much further. {_RISK_NEUTRAL}",
    )
