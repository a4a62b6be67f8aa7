"""Every model fitted to one case, and how far they disagree."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.analysis.calibration import best_model, calibrate
from pricing.analysis.calibration.findings import POOR_MISS, root_mean_square
from pricing.analysis.calibration.fit import predictions
from pricing.analysis.calibration.space import Space
from pricing.analysis.calibration.targets import Targets, markets
from pricing.analysis.history.firm import estimable_models, estimate
from pricing.analysis.standard import current_fit, lead_model, standard_settings, with_lead_fit
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.choices import FitSettings, SavedComparison, SavedEntry
from pricing.models import MODELS, HurdYi, Model

EQUITY_MODEL = HurdYi
"""The model that reads credit from the options alone."""


class Entry(NamedTuple):
    """One model in the comparison. Without a `model`, `failure` says why."""

    kind: type[Model]
    model: Model | None = None
    fitted_to: tuple[str, ...] = ()
    searched: int = 0
    errors: dict[str, float] = {}
    """The root-mean-square miss of the "cds" spreads and the "option" volatilities, fitted or predicted."""
    score: float = np.inf
    """The same in tolerances, with the markets weighed equally."""
    acceptable: bool = False
    """Whether it matches, at least roughly, every market that it was fitted to."""
    failure: str = ""


def _fitted(kind: type[Model], case: Case) -> SavedEntry:
    settings = standard_settings(kind, case)
    try:
        quotes = Targets(case, settings)
        space = Space(kind, case, settings, quotes)
        model = fit.model if (fit := current_fit(kind, case)) else best_model(kind, case, settings)
    except (ValueError, ArithmeticError) as error:
        return SavedEntry(
            settings=settings, failure=error.plain if isinstance(error, InputError) else "The fit broke down."
        )
    searched = len(space.axes) + bool(space.levels) * quotes.tenors.size
    return SavedEntry(settings=settings, parameters=model.values(), searched=searched)


def is_current(case: Case) -> bool:
    """Whether the case holds the lead fit and a comparison, both of today's data and settings."""
    if not markets(case):
        return True
    saved, inputs = case.comparison, case.fingerprint()
    if saved is None or saved.inputs != inputs or saved.entries.keys() != MODELS.keys():
        return False
    led = (lead := lead_model(case).key) in case.fits and case.fits[lead].inputs == inputs
    settled = all(entry.settings == standard_settings(MODELS[key], case) for key, entry in saved.entries.items())
    return settled and (led or bool(saved.entries[lead].failure))


def compared(case: Case, progress: Callable[[float, str], None] = lambda done, step: None) -> Case:
    """The case with its lead fit and its comparison up to date. A model that fails leaves the others standing."""
    if is_current(case):
        return case
    progress(0.0, f"Fitting {lead_model(case).label}")
    case, entries, equity_side = with_lead_fit(case), {}, None
    for done, (key, kind) in enumerate(MODELS.items(), 1):
        progress(done / (len(MODELS) + 2), f"Fitting {kind.label}")
        entries[key] = _fitted(kind, case)
    if len(markets(case)) > 1:
        progress(0.95, "Reading credit from the options")
        with suppress(InputError):
            equity_side = calibrate(EQUITY_MODEL, case, ["options"]).saved(case)
    return case.replace(comparison=SavedComparison(inputs=case.fingerprint(), entries=entries, equity_side=equity_side))


def _entry(kind: type[Model], saved: SavedEntry, case: Case) -> Entry:
    if saved.parameters is None:
        return Entry(kind, failure=saved.failure)
    model = kind.in_case(case, saved.parameters)
    usual = FitSettings(targets=saved.settings.targets)  # the same tolerances for all
    fitted = Targets(case, usual).table(model)
    tables = dict(list(pd.concat([fitted, *filter(len, [predictions(model, case, usual)])]).groupby("kind")))
    misses = {name: root_mean_square(rows["miss"]) for name, rows in tables.items()}
    return Entry(
        kind,
        model,
        saved.settings.targets,
        saved.searched,
        {name: root_mean_square(rows["model"] - rows["market"]) for name, rows in tables.items()},
        float(np.sqrt(np.mean(np.square([*misses.values()])))) if len(misses) == len(markets(case)) else np.inf,
        all(misses[name] <= POOR_MISS for name in fitted["kind"].unique()),
    )


def entries(case: Case) -> list[Entry]:
    """Best first, for a case that `is_current`. With no quotes, they are the estimates from its history."""
    found = []
    for key, kind in (MODELS if markets(case) else estimable_models()).items():
        try:
            if markets(case) and case.comparison:
                found.append(_entry(kind, case.comparison.entries[key], case))
            else:
                found.append(Entry(kind, estimate(case, key).model, ("history",), 1, acceptable=True))
        except InputError as error:
            found.append(Entry(kind, failure=error.plain))
    return sorted(found, key=lambda entry: (entry.model is None, round(entry.score, 2), entry.searched))


def model_range(found: list[Entry], horizon: float) -> tuple[float, float] | None:
    """The least and greatest risk-neutral default probability over the models that fit acceptably."""
    chances = [float(entry.model.default_probability(horizon)) for entry in found if entry.model and entry.acceptable]
    return (min(chances), max(chances)) if chances else None
