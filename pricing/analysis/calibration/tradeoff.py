"""How a better fit to one market is paid for in the other."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from pricing.analysis.calibration.fit_warnings import root_mean_square
from pricing.analysis.calibration.search import Problem, best_fit, checked_descent
from pricing.analysis.calibration.search_space import Space
from pricing.analysis.calibration.targets import Targets, spread_market
from pricing.market import Case
from pricing.market.settings import FitSettings
from pricing.models import Model
from pricing.quantities import Array

WEIGHTS = (0.0, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 0.999)
"""The weights on CDS. The last stops short of 1, where nothing would decide the parameters that spreads ignore."""


def tradeoff(
    model: type[Model],
    case: Case,
    settings: FitSettings,
    progress: Callable[[float, str], None] = lambda done, step: None,
) -> pd.DataFrame:
    """Find the best fit's root-mean-square error in each market, at each weight: columns weight, cds and option.

    Bootstrapped levels would leave no trade-off, so here they are tied to one level.
    """
    space = Space(model, case, settings, None)
    both_markets = settings.replace(targets=[spread_market(case, settings.targets), "options"])
    weighted_targets = [Targets(case, both_markets.replace(cds_weight=weight)) for weight in WEIGHTS]
    points = _candidates([Problem(space, targets) for targets in weighted_targets], progress)

    # A firm's quotes do not depend on the weight, so each is priced accurately once and then judged at every weight.
    tables = [weighted_targets[0].table(space.model(point)) for point in points]
    rows = []
    for weight, targets in zip(WEIGHTS, weighted_targets, strict=True):
        losses = [np.sum((targets.root_weights * table["miss"]) ** 2) for table in tables]
        best = tables[int(np.argmin(losses))]
        errors = (best["model"] - best["market"]).groupby(best["kind"].replace("bond", "cds")).agg(root_mean_square)
        rows.append({"weight": weight, **errors})
    return pd.DataFrame(rows)


def _candidates(problems: list[Problem], progress: Callable[[float, str], None]) -> list[Array]:
    """Fit each market alone, then follow both fits through the weights between, as they can lie in different basins."""
    options_alone, *between, cds_alone = problems
    progress(0.0, "Fitting each market alone")
    from_options = best_fit(options_alone, lambda done: None).point
    progress(0.25, "Fitting each market alone")
    from_cds = best_fit(cds_alone, lambda done: None).point

    points = [from_options, from_cds]
    for done, problem in enumerate(between):
        progress(0.5 + done / len(problems) / 2, "Tracing the trade-off")
        from_options = checked_descent(problem, from_options, tolerance=1e-3, limit=20)
        from_cds = checked_descent(problem, from_cds, tolerance=1e-3, limit=20)
        points += [from_options, from_cds]
    return points


def tradeoff_settings(case: Case, settings: FitSettings) -> FitSettings:
    """Give the settings that name a fit's trade-off. Fits that differ only in their markets or weight share one."""
    return settings.replace(targets=[spread_market(case, settings.targets), "options"], cds_weight=0.5)
