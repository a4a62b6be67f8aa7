"""Fitting any model to a case's CDS spreads, option volatilities or both."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pricing.analysis.calibration import fit_warnings, hazard_levels
from pricing.analysis.calibration.ambiguity import probability_range
from pricing.analysis.calibration.fit import Fit, predictions
from pricing.analysis.calibration.search import Problem, best_fit, quick_fit
from pricing.analysis.calibration.search_space import Space, assumed_names
from pricing.analysis.calibration.targets import Targets, markets
from pricing.market import Case
from pricing.market.ceilings import ceiling_warnings
from pricing.market.options import option_chain
from pricing.market.settings import FitSettings
from pricing.models import Model, model_class

__all__ = ["Fit", "calibrate"]


def best_model(model: type[Model], case: Case, settings: FitSettings) -> Model:
    """The firm that `calibrate` finds, without its range. A simulated model gets one descent, as several are slow."""
    quotes = Targets(case, settings)
    space = Space(model, case, settings, quotes)
    problem = Problem(space, quotes)
    point = quick_fit(problem) if model.simulated else best_fit(problem, lambda done: None).point
    fitted = space.model(point)
    if hazard_levels.unreachable(fitted, space, quotes):
        return hazard_levels.nearest(fitted, space, quotes)
    return fitted


def calibrate(
    model: str | type[Model],
    case: Case,
    targets: Sequence[str] | None = None,
    fixed: Mapping[str, Any] | None = None,
    *,
    free: Sequence[str] = (),
    spread_tolerance: float = 0.05,
    vol_tolerance: float = 0.005,
    cds_weight: float = 0.5,
    progress: Callable[[float, str], None] = lambda done, step: None,
) -> Fit:
    """Fit a model to the case's quotes, with the share price matched exactly. The same inputs give the same fit.

    `targets` holds "cds", "options" or both, and defaults to all that the case has. `fixed` holds parameters at
    given values, and `free` releases those that are held by default. A miss is measured in half bid-asks or, for a
    quote with none, in `spread_tolerance` (a share of the spread) or `vol_tolerance`. In a fit to both markets
    `cds_weight` is the CDS curve's share of the say. `progress` is told the share of the work done and the step.
    """
    kind = model_class(model)
    settings = FitSettings.from_dict(
        {
            "targets": markets(case) if targets is None else [targets] if isinstance(targets, str) else targets,
            "fixed": {name: kind.parameter(name).checked(value) for name, value in (fixed or {}).items()},
            "free": [free] if isinstance(free, str) else free,
            "spread_tolerance": spread_tolerance,
            "vol_tolerance": vol_tolerance,
            "cds_weight": cds_weight,
        }
    )
    quotes = Targets(case, settings)
    space = Space(kind, case, settings, quotes)
    progress(0.0, "Trying starting points")
    problem = Problem(space, quotes)
    best = best_fit(problem, lambda done: progress(0.6 * done, "Searching from several starts"))
    fitted = space.model(best.point)
    unreachable = hazard_levels.unreachable(fitted, space, quotes)
    if unreachable:
        fitted = hazard_levels.nearest(fitted, space, quotes)

    assumed = assumed_names(kind, settings)
    if assumed or space.series:
        problem = Problem(Space(kind, case, settings, quotes, release=assumed), quotes)
    rivals = [space.model(point) for point in best.rivals]
    spread = probability_range(
        problem, fitted, rivals, best.loss, lambda done: progress(0.6 + 0.4 * done, "Measuring the range")
    )

    table, reach, bound = (
        quotes.table(fitted),
        fit_warnings.intervals(space, best, fitted),
        fit_warnings.on_bound(space, best),
    )
    loose, predicted = fit_warnings.unpinned(space, reach, fitted), predictions(fitted, case, settings)
    warnings = [
        *([] if best.converged else ["The search stopped before it settled, so a better fit may exist."]),
        *hazard_levels.warnings(space, unreachable),
        *fit_warnings.miss_warnings(fitted, table),
        *ceiling_warnings(fitted, case),
        *fit_warnings.prediction_warnings(fitted, predicted),
        *fit_warnings.parameter_warnings(fitted, settings, bound, loose),
        *(fitted.cautions() if "options" in settings.targets else []),
        *(option_chain(case).cautions() if "options" in settings.targets or targets is None else []),
        *case.assumptions(),
    ]
    return Fit(
        model=fitted,
        settings=settings,
        quotes=table,
        predicted=predicted,
        converged=best.converged,
        warnings=warnings,
        on_bound=bound,
        unpinned=loose,
        intervals=reach,
        probability_range=spread,
    )
