"""Each fitted model's verdict in each market, and the range over those that may speak for the quotes.

A model counts towards a range only if it matches the market that the headline rests on, has a believable recovery,
misses no other market widely, and gives no more default than the puts allow.
"""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.analysis.assessment import Assessment
from pricing.analysis.assessment.equity import entered_debt_per_share
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON
from pricing.analysis.calibration.fit import quote_tables
from pricing.analysis.calibration.fit_warnings import GOOD_MISS, POOR_MISS, root_mean_square
from pricing.analysis.calibration.targets import markets
from pricing.analysis.estimation.firm import estimable_models, estimate
from pricing.analysis.phrases import spoken_range, whole_percent
from pricing.analysis.review.comparison import is_current
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.ceilings import broken_ceiling, put_ceilings
from pricing.market.recoveries import believable_recoveries
from pricing.market.settings import FitSettings, SavedEntry
from pricing.models import MODELS, Model, StructuralModel

_MARKET_NAMES = {
    "cds": "the CDS",
    "bonds": "the bonds",
    "options": "the options",
    "equity": "the share or the debt",
}
_GROSS_VOL_MISS = 0.25
"""A typical miss of more than this share of the options' average volatility is a wide one."""

# A model's equity volatility or debt against the entered one, as the larger over the smaller.
_CLOSE_RATIO = 1.15
_ROUGH_RATIO = 1.4
_GROSS_VOL_RATIO = 2.0
_GROSS_DEBT_RATIO = 3.0


class Match(StrEnum):
    """How a model meets one market."""

    CLOSE = "Matches"
    ROUGH = "Roughly"
    MISS = "Misses"
    GROSS = "Misses widely"
    OVER_CEILING = "More default than the puts allow"
    """However small the miss in volatility."""

    @property
    def holds(self) -> bool:
        """Whether the market is matched at least roughly."""
        return self in (Match.CLOSE, Match.ROUGH)

    @property
    def rules_out(self) -> bool:
        """Whether the model cannot count, even if the headline rests on another market."""
        return self in (Match.GROSS, Match.OVER_CEILING)


class EquityMiss(NamedTuple):
    """A model's equity volatility or debt against the entered one."""

    name: str
    """Either "volatility" or "debt"."""
    multiple: float
    """The model's over the entered one."""
    match: Match

    @property
    def ratio(self) -> float:
        """The larger over the smaller."""
        return _ratio(self.multiple)


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One model in the comparison."""

    kind: type[Model]
    model: Model | None = None
    fitted_to: tuple[str, ...] = ()
    searched: int = 0
    """How many numbers were free, beyond the one that matches the share price."""
    errors: dict[str, float] = field(default_factory=dict)
    """By market, the root-mean-square miss of the spreads or the volatilities, fitted or predicted."""
    matches: dict[str, Match] = field(default_factory=dict)
    """By market: "cds", "options" and "equity", where the case has it and the model can price it."""
    equity_miss: EquityMiss | None = None
    """What decided the match with "equity", unless that is by construction."""
    score: float = np.inf
    """The root-mean-square miss in tolerances, with CDS and options weighed equally."""
    objection: str = ""
    """Why the model does not count towards a range over models. With no `model`, why it has no fit."""

    @property
    def counts(self) -> bool:
        """Whether the model may speak for the quotes."""
        return self.model is not None and not self.objection


def entries(case: Case, assessment: Assessment) -> list[Entry]:
    """List every model with its verdicts, those that count first. Empty until the case has been `compared`.

    With no CDS or options to fit, the models are those that can be estimated from the share's history.
    """

    def rank(entry: Entry) -> tuple[bool, bool, bool, float, int]:
        """Sort by having a fit, counting, matching the headline's market, the miss, and then the fewest parameters."""
        headline_match = entry.matches.get(assessment.basis or "", Match.MISS)
        return entry.model is None, not entry.counts, not headline_match.holds, round(entry.score, 2), entry.searched

    return sorted(_unranked_entries(case, assessment), key=rank)


def _unranked_entries(case: Case, assessment: Assessment) -> list[Entry]:
    if not markets(case):
        if not case.history:
            return []
        return [_estimated(model_type, case, assessment) for model_type in estimable_models().values()]
    if not (case.comparison and is_current(case)):
        return []
    saved = case.comparison.entries
    return [judge(model_type, saved[key], case, assessment) for key, model_type in MODELS.items()]


def judge(kind: type[Model], saved: SavedEntry, case: Case, assessment: Assessment) -> Entry:
    """Judge one saved fit against every market of the case, in the same tolerances as every other."""
    if saved.parameters is None:
        return Entry(kind=kind, objection=saved.failure)
    try:
        model = kind.in_case(case, saved.parameters)
        tables = quote_tables(model, case, FitSettings(targets=saved.settings.targets))
        matches: dict[str, Match] = {market: _quote_match(market, rows, model, case) for market, rows in tables.items()}
        equity_miss = _worse_equity_miss(model, case)
    except InputError as error:
        return Entry(kind=kind, objection=error.plain)
    if equity_miss:
        matches["equity"] = equity_miss.match

    misses = [root_mean_square(rows["miss"]) for rows in tables.values()]
    prices_every_market = tables.keys() >= set(markets(case))
    return Entry(
        kind=kind,
        model=model,
        fitted_to=saved.settings.targets,
        searched=saved.searched,
        errors={market: root_mean_square(rows["model"] - rows["market"]) for market, rows in tables.items()},
        matches=matches,
        equity_miss=equity_miss,
        score=float(np.sqrt(np.mean(np.square(misses)))) if prices_every_market else np.inf,
        objection=_objection(model, matches, case, assessment),
    )


def model_range(judged: list[Entry], horizon: float) -> tuple[float, float] | None:
    """Give the least and greatest risk-neutral default probability over the models that count, if any do."""
    models = [entry.model for entry in judged if entry.model and entry.counts]
    if not models:
        return None
    probabilities = [float(model.default_probability(horizon)) for model in models]
    return min(probabilities), max(probabilities)


def model_risk(judged: list[Entry]) -> str:
    """Say in a sentence how far the models that count agree."""
    counted = [entry for entry in judged if entry.counts]
    span = model_range(judged, HEADLINE_HORIZON)
    if span is None:
        return "No model matches these quotes well enough to give a range over models."
    if len(counted) == 1:
        return f"One model, {counted[0].kind.label}, is consistent with the quotes. It gives {spoken_range(*span)}."
    sentence = f"The {len(counted)} models that count give {spoken_range(*span)} over five years."
    if all(entry.kind.matches_cds() and entry.errors.keys() & {"cds", "bonds"} for entry in counted):
        sentence += " Each matches the spreads by construction, so their agreement is no check."
    return sentence


def model_debt_per_share(model: Model) -> float | None:
    """Give a structural firm's debt for each share: its face value, or its market value where it has no face."""
    if not isinstance(model, StructuralModel):
        return None
    values = model.values()
    return float(values["debt"] if "debt" in values else model.debt_value())


def _estimated(kind: type[Model], case: Case, assessment: Assessment) -> Entry:
    """Estimate a model from the share's history, which it then matches by construction."""
    try:
        model = estimate(case, kind.key).model
    except InputError as error:
        return Entry(kind=kind, objection=error.plain)
    matches = {"equity": Match.CLOSE}
    objection = _objection(model, matches, case, assessment)
    return Entry(kind=kind, model=model, fitted_to=("history",), searched=1, matches=matches, objection=objection)


def _quote_match(market: str, rows: pd.DataFrame, model: Model, case: Case) -> Match:
    """Judge the model against one market's quotes. Only options can rule it out."""
    miss = root_mean_square(rows["miss"])
    if market == "options":
        relative_error = root_mean_square(rows["model"] - rows["market"]) / rows["market"].mean()
        if miss > POOR_MISS and relative_error > _GROSS_VOL_MISS:
            return Match.GROSS
        if broken_ceiling(model, put_ceilings(case)):
            return Match.OVER_CEILING
    if miss <= GOOD_MISS:
        return Match.CLOSE
    if miss <= POOR_MISS:
        return Match.ROUGH
    return Match.MISS


def _worse_equity_miss(model: Model, case: Case) -> EquityMiss | None:
    """Judge the model against the entered volatility and debt, and give the worse. None if neither is entered."""
    misses = []
    if case.equity_vol:
        multiple = float(model.equity_vol()) / case.equity_vol
        misses.append(EquityMiss("volatility", multiple, _ratio_match(multiple, _GROSS_VOL_RATIO)))
    debt = model_debt_per_share(model)
    entered_debt = entered_debt_per_share(case)
    if debt is not None and entered_debt:
        multiple = debt / entered_debt
        misses.append(EquityMiss("debt", multiple, _ratio_match(multiple, _GROSS_DEBT_RATIO)))
    return max(misses, key=lambda miss: (miss.match.rules_out, miss.ratio), default=None)


def _ratio_match(multiple: float, gross_ratio: float) -> Match:
    ratio = _ratio(multiple)
    if ratio > gross_ratio:
        return Match.GROSS
    if ratio <= _CLOSE_RATIO:
        return Match.CLOSE
    if ratio <= _ROUGH_RATIO:
        return Match.ROUGH
    return Match.MISS


def _ratio(multiple: float) -> float:
    """Turn one figure over another into the larger over the smaller."""
    return max(multiple, 1 / max(multiple, 1e-300))


def _objection(model: Model, matches: dict[str, Match], case: Case, assessment: Assessment) -> str:
    """Say why the model does not count towards a range over models, or nothing if it does."""
    basis = assessment.basis
    if basis is None:
        return "No headline to explain"
    if basis not in matches or not matches[basis].holds:
        return _failure(basis, matches.get(basis, Match.MISS))
    lowest, highest = believable_recoveries(case)
    recovery = float(model.recovery_rate())
    if basis != "equity" and not lowest - 1e-9 <= recovery <= highest + 1e-9:
        return f"Needs a recovery of {whole_percent(recovery)}"
    for market, match in matches.items():
        if match.rules_out:
            return _failure(market, match)
    return ""


def _failure(market: str, match: Match) -> str:
    """Say how a model fails a market, in the words of its verdict there."""
    if match is Match.OVER_CEILING:
        return match.value
    missed = f"Misses {_MARKET_NAMES[market]}"
    return f"{missed} widely" if match is Match.GROSS else missed
