"""Fitting any model to a case's CDS spreads, option volatilities or both."""

from collections.abc import Callable, Mapping, Sequence

from pricing.analysis.calibration import findings
from pricing.analysis.calibration.ambiguity import probability_range
from pricing.analysis.calibration.fit import Fit
from pricing.analysis.calibration.search import Problem, best_fit
from pricing.analysis.calibration.space import Space, assumed_names
from pricing.analysis.calibration.targets import Targets, markets
from pricing.market import Case
from pricing.market.records import FitSettings
from pricing.models import Model, model_class

__all__ = ["Fit", "calibrate"]


def best_model(model: type[Model], case: Case, settings: FitSettings) -> Model:
    """The best fit's model alone, without the work of measuring how firm it is."""
    space = Space(model, case, settings)
    return space.model(best_fit(Problem(space, Targets(case, settings)), lambda done: None).point)


def calibrate(
    model: str | type[Model],
    case: Case,
    targets: Sequence[str] | None = None,
    fixed: Mapping[str, float] | None = None,
    *,
    free: Sequence[str] = (),
    spread_tolerance: float = 0.05,
    vol_tolerance: float = 0.005,
    progress: Callable[[float, str], None] = lambda done, step: None,
) -> Fit:
    """Fit a model to the case's quotes, with the share price matched exactly. The same inputs give the same fit.

    `targets` holds "cds", "options" or both, and defaults to all that the case has. `fixed` holds parameters at
    given values, and `free` releases those that are held by default. A miss is measured in half bid-asks or, for a
    quote with none, in `spread_tolerance` (a share of the spread) or `vol_tolerance`. `progress` is told the share
    of the work done and the current step.
    """
    kind = model_class(model)
    settings = FitSettings.from_dict(
        {
            "targets": markets(case) if targets is None else [targets] if isinstance(targets, str) else targets,
            "fixed": {name: kind.parameter(name).check(value) for name, value in (fixed or {}).items()},
            "free": [free] if isinstance(free, str) else free,
            "spread_tolerance": spread_tolerance,
            "vol_tolerance": vol_tolerance,
        }
    )
    quotes, space = Targets(case, settings), Space(kind, case, settings)
    progress(0.0, "Trying starting points")
    problem = Problem(space, quotes)
    best = best_fit(problem, lambda done: progress(0.6 * done, "Searching from several starts"))
    fitted = space.model(best.point)

    if assumed := assumed_names(kind, settings):
        problem = Problem(Space(kind, case, settings, release=assumed), quotes)
    spread = probability_range(
        problem, fitted, best.loss, lambda done: progress(0.6 + 0.4 * done, "Measuring the range")
    )

    table, reach, bound = quotes.table(fitted), findings.intervals(space, best), findings.on_bound(space, best)
    loose = findings.unpinned(space, reach)
    warnings = [
        *([] if best.converged else ["The search stopped before it settled, so a better fit may exist."]),
        *findings.miss_warnings(fitted, table),
        *findings.parameter_warnings(fitted, settings, bound, {name: reach[name] for name in loose}),
        *(fitted.cautions() if "options" in settings.targets else []),
        *([f"{quotes.set_aside} of the option quotes could not be used."] if quotes.set_aside else []),
        *case.assumptions(),
    ]
    return Fit(
        model=fitted,
        settings=settings,
        quotes=table,
        converged=best.converged,
        warnings=warnings,
        on_bound=bound,
        unpinned=loose,
        intervals=reach,
        probability_range=spread,
    )
