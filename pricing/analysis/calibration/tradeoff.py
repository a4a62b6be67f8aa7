"""How a better fit to one market is paid for in the other."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from pricing.analysis.calibration.fit_warnings import root_mean_square
from pricing.analysis.calibration.search import Problem, best_fit, checked_descent
from pricing.analysis.calibration.search_space import Space
from pricing.analysis.calibration.targets import Targets
from pricing.market import Case
from pricing.market.settings import FitSettings
from pricing.models import Model

WEIGHTS = (0.0, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 0.999)
"""On CDS. The last stops short of 1, where nothing would decide the parameters that spreads ignore."""


def tradeoff(
    model: type[Model],
    case: Case,
    settings: FitSettings,
    progress: Callable[[float, str], None] = lambda done, step: None,
) -> pd.DataFrame:
    """The best fit's root-mean-square error in each market, at each weight: columns weight, cds and option.

    Bootstrapped levels would leave no trade-off, so here they are tied to one level.
    """
    space = Space(model, case, settings, None)
    aims = [Targets(case, settings.replace(targets=["cds", "options"], cds_weight=weight)) for weight in WEIGHTS]
    problems = [Problem(space, aim) for aim in aims]
    points = []
    for done, problem in enumerate((problems[0], problems[-1])):
        progress(done / 4, "Fitting each market alone")
        points.append(best_fit(problem, lambda done: None).point)
    for done, problem in enumerate(problems[1:-1]):
        progress(0.5 + done / len(WEIGHTS) / 2, "Tracing the trade-off")
        # The two ends can lie in different basins, so come from both.
        points += [checked_descent(problem, start, 1e-3, 20) for start in (points[-2], points[-1])]

    # A firm's quotes do not depend on the weight, so each is priced accurately once and then judged at every weight.
    tables = [aims[0].table(space.model(point)) for point in points]
    rows = []
    for weight, aim in zip(WEIGHTS, aims, strict=True):
        losses = [np.sum((aim.root_weights * table["miss"]) ** 2) for table in tables]
        table = tables[int(np.argmin(losses))]
        errors = (table["model"] - table["market"]).groupby(table["kind"]).agg(root_mean_square)
        rows.append({"weight": weight, **errors})
    return pd.DataFrame(rows)
