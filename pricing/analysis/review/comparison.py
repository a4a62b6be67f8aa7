"""Fitting every model to one case, and keeping the fits in it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from pricing.analysis.assessment import assess_without_fitting, with_chain_fit
from pricing.analysis.calibration import best_model, refitted
from pricing.analysis.calibration.fit import typical_misses
from pricing.analysis.calibration.search_space import Space
from pricing.analysis.calibration.targets import Targets, comparison_inputs, fitted_inputs, markets
from pricing.analysis.default_fit import (
    current_fit,
    default_settings,
    joint_model,
    lead_model,
    possible_leads,
    with_lead_fit,
)
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.settings import FitSettings, SavedComparison, SavedEntry
from pricing.models import MODELS, Model, StructuralModel
from pricing.numerics import parallel

LINK_PARAMETER = "power"
"""The joint model's parameter that says how fast the hazard rises as the share falls."""


def is_current(case: Case) -> bool:
    """Say whether the case holds the lead fit and a comparison, both of today's data and settings."""
    if not markets(case):
        return True
    saved = case.comparison
    if saved is None or saved.inputs != comparison_inputs(case):
        return False
    if saved.entries.keys() != MODELS.keys() or not saved.link_fits:
        return False
    for key, entry in saved.entries.items():
        if entry.settings != default_settings(MODELS[key], case):
            return False
    lead = lead_model(case).key
    lead_fit = case.fits.get(lead)
    has_lead_fit = lead_fit is not None and lead_fit.inputs == fitted_inputs(case, lead_fit.settings.targets)
    return has_lead_fit or bool(saved.entries[lead].failure)


def compared(
    case: Case,
    progress: Callable[[float, str], None] = lambda done, step: None,
    on_entry: Callable[[str, SavedEntry], None] = lambda key, entry: None,
) -> Case:
    """Give the case with all that a review reads: its chain fit, its lead fit and every model's fit.

    A model that fails leaves the others standing. `on_entry` is told of each as it ends.
    """
    if is_current(case):
        return case
    progress(0.0, "Fitting every model")
    leading = possible_leads(case) | {joint_model(case)}
    others = sorted((model for model in MODELS.values() if model not in leading), key=_quickness)
    tasks = [partial(_leading_entries, leading, case), *(partial(_entry, model, case) for model in others)]

    entries: dict[str, SavedEntry] = {}
    link_fits: tuple[SavedEntry, ...] = ()
    for _, fitted in parallel.as_finished(tasks):
        case = fitted.case or case
        link_fits = fitted.link_fits or link_fits
        for key, entry in fitted.entries.items():
            entries[key] = entry
            on_entry(key, entry)
        progress(len(entries) / (len(MODELS) + 1), f"Fitted {len(entries)} of {len(MODELS)} models")
    entries = {key: entries[key] for key in MODELS}
    comparison = SavedComparison(inputs=comparison_inputs(case), entries=entries, link_fits=link_fits)
    return case.replace(comparison=comparison)


def _quickness(model_type: type[Model]) -> tuple[bool, bool]:
    """Rank a simulation first and the models of the share next, so that no core is left with a slow fit at the end."""
    return not model_type.simulated, issubclass(model_type, StructuralModel)


class _Fitted(NamedTuple):
    """What one task of a comparison gives. Only the leading models' adds fits to the case, and makes the link fits."""

    entries: dict[str, SavedEntry]
    case: Case | None = None
    link_fits: tuple[SavedEntry, ...] = ()


def _entry(model_type: type[Model], case: Case) -> _Fitted:
    return _Fitted({model_type.key: _fitted(model_type, case, default_settings(model_type, case))})


def _leading_entries(leading: set[type[Model]], case: Case) -> _Fitted:
    """Make the chain fit and the lead fit, and then the entries and the link fits that may build on those."""
    case = with_lead_fit(with_chain_fit(case))
    entries = {model.key: _fitted(model, case, default_settings(model, case)) for model in leading}
    return _Fitted(entries, case, _link_fits(case, entries[joint_model(case).key]))


def _fitted(model_type: type[Model], case: Case, settings: FitSettings, start: Model | None = None) -> SavedEntry:
    """Give the model's best fit with these settings: the one that the case holds, or else a new one from `start`."""
    try:
        quotes = Targets(case, settings)
        space = Space(model_type, case, settings, quotes)
        fit = current_fit(model_type, case)
        if fit and fit.settings == settings:
            model = fit.model
        else:
            model = refitted(start, case, settings) if start else best_model(model_type, case, settings)
        misses = typical_misses(model, case, settings)
    except InputError as error:
        return SavedEntry(settings=settings, failure=error.plain)
    except (ValueError, ArithmeticError):
        return SavedEntry(settings=settings, failure="The fit broke down.")
    levels = quotes.tenors.size if space.levels else 0
    if space.expiry_levels:
        levels += len(getattr(model, space.expiry_levels.name))
    return SavedEntry(settings=settings, parameters=model.values(), searched=len(space.axes) + levels, misses=misses)


def _link_fits(case: Case, free: SavedEntry) -> tuple[SavedEntry, ...]:
    """Give the joint model as fitted, then refitted with its link held at each end of its range and at its default.

    The refits serve the range of a stress, so a case with no headline to stress goes without them.
    """
    model_type = joint_model(case)
    settings = FitSettings(targets=markets(case))
    if assess_without_fitting(case).basis is None:
        return (free,)
    link = model_type.parameter(LINK_PARAMETER)
    held_values = (link.span[0], link.default, link.span[1])
    held_settings = [settings.replace(fixed={LINK_PARAMETER: value}) for value in held_values]
    start = model_type.in_case(case, free.parameters) if free.parameters else None
    refits = [_fitted(model_type, case, held, start) for held in held_settings]
    return (free, *refits)
