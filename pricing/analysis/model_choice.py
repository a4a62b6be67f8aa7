"""Which models fit a case, as far as is known without fitting, and the firm with assets that suits it best."""

from typing import NamedTuple

from pricing.analysis.calibration.fit import typical_misses
from pricing.analysis.calibration.fit_warnings import GOOD_MISS
from pricing.analysis.calibration.targets import comparison_inputs, has_spreads, markets
from pricing.analysis.default_fit import Origin, current_fit, explored_model
from pricing.analysis.desk_firm import desk_firm
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.records import Market
from pricing.models import AT1P, MODELS, Barone, Model, StructuralModel, model_class


def known_misses(case: Case) -> dict[str, dict[Market, float]]:
    """Give, by model and market, the typical miss in tolerances of every fit that the case holds for today's quotes."""
    if case.comparison and case.comparison.inputs == comparison_inputs(case):
        return {key: entry.misses for key, entry in case.comparison.entries.items()}
    misses = {}
    for key, model_type in MODELS.items():
        fit = current_fit(model_type, case)
        if fit:
            misses[key] = typical_misses(fit.model, case, fit.settings)
    return misses


def matched_markets(case: Case) -> dict[str, list[Market]]:
    """List, by model, the markets that it is known to match: from a fit, or because it matches CDS by construction."""
    matched: dict[str, list[Market]] = {}
    if _has_hazard_curve(case):
        matched = {key: ["cds"] for key, model_type in MODELS.items() if model_type.matches_cds()}
    for key, misses in known_misses(case).items():
        matched[key] = [market for market in markets(case) if market in misses and misses[market] <= GOOD_MISS]
    return matched


def _has_hazard_curve(case: Case) -> bool:
    try:
        case.hazard_curve()
    except InputError:
        return False
    return True


def closest(candidates: list[type[Model]], case: Case) -> type[Model]:
    """Pick the model that is known to come nearest the case's most direct market. The first wins if none is known."""
    misses = known_misses(case)
    most_direct = markets(case)[:1]

    def miss(model_type: type[Model]) -> float:
        """Every match counts alike, so that the order of the candidates decides among them."""
        by_market = misses.get(model_type.key, {})
        known = [by_market[market] for market in most_direct if market in by_market]
        return max(known[0], GOOD_MISS) if known else float("inf")

    return min(candidates, key=miss)


class BestFirm(NamedTuple):
    """A firm with assets, and where it comes from in words that can follow its name."""

    model: StructuralModel
    origin: str


_ORIGINS = {
    Origin.QUOTES: "fitted to the quotes",
    Origin.CDS: "fitted to the CDS",
    Origin.BONDS: "fitted to the bonds",
    Origin.OPTIONS: "fitted to the options",
    Origin.HISTORY: "from the history",
    Origin.DEFAULTS: "an illustration",
}


def best_firm(case: Case) -> BestFirm:
    """Find the firm with assets that suits the case best, for a model that has none to be shown beside."""
    unedited = case.replace(parameters={})
    if has_spreads(case):
        return _starting_firm(AT1P, unedited)
    from_share = desk_firm(case)
    if case.history and not markets(case):
        return _starting_firm(model_class(case.estimation.model), unedited)
    if from_share:
        return BestFirm(from_share.model, "from the share and the debt")
    quick = [model for model in MODELS.values() if issubclass(model, StructuralModel) and not model.simulated]
    first = Barone if case.zero_curve().rate(Barone.rate_tenor) > 0 else AT1P
    return _starting_firm(closest([first, *quick], case), unedited)


def _starting_firm(model_type: type[Model], case: Case) -> BestFirm:
    model, origin = explored_model(model_type, case)
    assert isinstance(model, StructuralModel)
    return BestFirm(model, _ORIGINS[origin])
