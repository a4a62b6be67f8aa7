"""What to do when a model's bootstrapped levels cannot reach a CDS quote."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from pricing.analysis.calibration.search import negligible
from pricing.analysis.calibration.search_space import Space
from pricing.analysis.calibration.targets import Targets
from pricing.models import Model
from pricing.quantities import Array, listed, tenor_name

_MATCHED = 1e-3  # of the spread


def unreachable(model: Model, space: Space, targets: Targets) -> dict[float, float]:
    """The tenors that the levels could not match, each with the model's spread over the market's."""
    if not space.levels:
        return {}
    ratios = model.cds_spread(targets.tenors) / targets.spreads
    return {tenor: ratio for tenor, ratio in zip(targets.tenors, ratios, strict=True) if abs(ratio - 1) > _MATCHED}


def nearest(model: Model, space: Space, targets: Targets) -> Model:
    """The levels of zero or more that come nearest the quotes as a whole.

    Solving in tenor order leaves the whole miss on the later tenors. Sharing it out comes closer.
    """
    assert space.levels
    name, most = space.levels.name, space.levels.at_most

    def at(firm: Model, levels: Array) -> Model:
        change: dict[str, Any] = {name: np.where(levels < 1e-7, 0, levels)}
        return replace(firm, **change)

    def loss(firm: Model) -> float:
        return float(np.sum(targets.misses(firm) ** 2))

    def solved(firm: Model) -> Array:
        start = np.clip(getattr(firm, name), 1e-4, most / 2)
        solution = least_squares(
            lambda levels: targets.misses(at(firm, levels)), start, bounds=(0, most), diff_step=1e-5, max_nfev=40
        )
        return np.asarray(solution.x)

    rough = model.rough()
    levels = solved(rough)
    shared = at(model, levels)
    accurate_loss = loss(shared)
    if abs(loss(at(rough, levels)) - accurate_loss) > negligible(accurate_loss):
        shared = at(model, solved(min(model, shared, key=loss)))
    return min(model, shared, key=loss)


def warnings(space: Space, missed: dict[float, float]) -> Iterator[str]:
    too_low, too_high = (
        [tenor_name(t) for t, ratio in missed.items() if (ratio > 1) == side] for side in (True, False)
    )
    if too_low:
        yield f"The CDS curve would need a negative hazard at {listed(too_low)}. This is the nearest fit without one."
    if too_high:
        yield f"No hazard is high enough to reach the spread at {listed(too_high)}. This is the nearest fit."
    if space.levels and not missed:
        yield "The CDS match is by construction, with a hazard level for each quote. It is no evidence for the model."
