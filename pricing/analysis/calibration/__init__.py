"""Fitting any model to a case's CDS spreads, option volatilities or both."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pricing.analysis.calibration import cds_levels, fit_warnings
from pricing.analysis.calibration.ambiguity import probability_range
from pricing.analysis.calibration.fit import Fit, predictions
from pricing.analysis.calibration.search import Best, Problem, best_fit, checked_descent, quick_fit
from pricing.analysis.calibration.search_space import Space, assumed_names
from pricing.analysis.calibration.surface_search import problem_for, profile_range, without_priors
from pricing.analysis.calibration.targets import Targets, markets
from pricing.market import Case
from pricing.market.bond_warnings import bond_warnings
from pricing.market.ceilings import ceiling_warnings
from pricing.market.options import option_chain
from pricing.market.settings import FitSettings
from pricing.models import Model, model_class
from pricing.models.core.surface_model import SurfaceModel
from pricing.quantities import Array

__all__ = ["Fit", "calibrate"]

_SEARCH_SHARE = 0.6
_RANGE_SHARE = 0.4
"""The shares of a calibration's progress that the search and the range take up."""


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

    The fit minimises the sum of squared misses, each divided by its tolerance. A spread's miss is ln(model / market),
    as in Barone (2011), and an option's is the difference in implied volatility. The tolerance is half the bid-ask
    where the quote has one.

    Args:
        model: A key of `pricing.models.MODELS`, such as "barone", or the class itself.
        case: The issuer and its quotes.
        targets: "cds" or "bonds", "options", or one of the first two with the third. The default is every market
            that the case has quotes in, with bonds only if it has no CDS. Bonds give their curve's par spreads.
        fixed: Parameters to hold, with their values. Rates and volatilities are decimals, and times are in years.
        free: Parameters to fit that are held by default.
        spread_tolerance: The tolerance of a spread with no bid and ask, as a share of the spread.
        vol_tolerance: The tolerance of an option with no bid and ask, as a volatility: 0.005 is half a point.
        cds_weight: In a fit to both markets, the CDS curve's share of the say, from 0 to 1.
        progress: Called with the share of the work done and the name of the current step.

    Returns:
        A `Fit`: the model, its miss on each quote, and warnings on what the quotes leave open.

    Raises:
        InputError: The case lacks the quotes, or no firm has the held parameters and the share price.

    Example:
        fit = calibrate("barone", Case.example("lehman-2008-06-12"), targets=["cds"], fixed={"payout": 0.0001})
        fit.model.asset_vol  # 0.170
    """
    model_type = model_class(model)
    held = {name: model_type.parameter(name).checked(value) for name, value in (fixed or {}).items()}
    settings = FitSettings.from_dict(
        {
            "targets": markets(case) if targets is None else _as_names(targets),
            "fixed": held,
            "free": _as_names(free),
            "spread_tolerance": spread_tolerance,
            "vol_tolerance": vol_tolerance,
            "cds_weight": cds_weight,
        }
    )
    quotes = Targets(case, settings)
    space = Space(model_type, case, settings, quotes)

    progress(0.0, "Trying starting points")
    problem = problem_for(space, quotes)
    best = best_fit(problem, lambda done: progress(_SEARCH_SHARE * done, "Searching from several starts"))
    if issubclass(model_type, SurfaceModel):
        best = without_priors(problem, best)
    fitted = space.model(best.point)
    unreachable = cds_levels.unreachable(fitted, space, quotes)
    if unreachable:
        fitted = cds_levels.nearest(fitted, space, quotes)
    default_range = _range_of_default(problem, best, fitted, case, settings, progress)

    quote_table = quotes.table(fitted)
    intervals = fit_warnings.intervals(space, best, fitted)
    on_bound = fit_warnings.on_bound(space, best)
    unpinned = fit_warnings.unpinned(space, intervals, fitted)
    predicted = predictions(fitted, case, settings)

    warnings = []
    if not best.converged:
        warnings.append("The search stopped before it settled, so a better fit may exist.")
    warnings.extend(cds_levels.warnings(space, unreachable, settings))
    warnings.extend(fit_warnings.miss_warnings(fitted, quote_table))
    warnings.extend(fit_warnings.recovery_warnings(fitted, settings, case))
    warnings.extend(ceiling_warnings(fitted, case))
    warnings.extend(fit_warnings.prediction_warnings(fitted, predicted))
    warnings.extend(fit_warnings.parameter_warnings(fitted, settings, on_bound, unpinned))
    warnings.extend(fit_warnings.assumption_warnings(fitted, settings, case))
    if "options" in settings.targets or fitted.cautions_concern_credit:
        warnings.extend(fitted.cautions())
    if "options" in settings.targets or targets is None:
        warnings.extend(option_chain(case).cautions())
    if "bonds" in settings.targets:
        warnings.extend(bond_warnings(case))
    warnings.extend(case.assumptions())
    return Fit(
        model=fitted,
        settings=settings,
        quotes=quote_table,
        predicted=predicted,
        converged=best.converged,
        warnings=warnings,
        on_bound=on_bound,
        unpinned=unpinned,
        intervals=intervals,
        probability_range=default_range,
    )


def best_model(model: type[Model], case: Case, settings: FitSettings) -> Model:
    """Find the firm that `calibrate` finds, without its range.

    A simulated model gets one descent, as several are slow.
    """
    quotes = Targets(case, settings)
    space = Space(model, case, settings, quotes)
    problem = problem_for(space, quotes)
    point = quick_fit(problem) if model.simulated else best_fit(problem, lambda done: None).point
    return _model_at(point, space, quotes)


def refitted(model: Model, case: Case, settings: FitSettings) -> Model:
    """Fit again with other settings, by one descent from a firm that has already been fitted."""
    quotes = Targets(case, settings)
    space = Space(type(model), case, settings, quotes)
    point = checked_descent(problem_for(space, quotes), space.point(model), tolerance=1e-4, limit=30)
    return _model_at(point, space, quotes)


def _model_at(point: Array, space: Space, quotes: Targets) -> Model:
    """Build the firm at a point. If its levels cannot reach every CDS quote, they come as near as they can."""
    fitted = space.model(point)
    if cds_levels.unreachable(fitted, space, quotes):
        return cds_levels.nearest(fitted, space, quotes)
    return fitted


def _as_names(names: Sequence[str]) -> Sequence[str]:
    """Read a lone string as one name, and not as its letters."""
    return [names] if isinstance(names, str) else names


def _range_of_default(
    problem: Problem,
    best: Best,
    fitted: Model,
    case: Case,
    settings: FitSettings,
    progress: Callable[[float, str], None],
) -> tuple[float, float]:
    """Measure the default probability's range over fits nearly as good, with the assumed parameters let go."""
    space = problem.space
    assumed = assumed_names(type(fitted), settings)
    if assumed or space.series:
        wider_space = Space(type(fitted), case, settings, problem.targets, release=assumed)
        problem = problem_for(wider_space, problem.targets)

    def report(done: float) -> None:
        progress(_SEARCH_SHARE + _RANGE_SHARE * done, "Measuring the range")

    if isinstance(fitted, SurfaceModel):
        return profile_range(problem, fitted, report)
    rivals = [space.model(point) for point in best.rivals]
    return probability_range(problem, fitted, rivals, best.loss, report)
