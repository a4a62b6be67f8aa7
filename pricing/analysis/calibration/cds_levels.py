"""What to do when a model's bootstrapped levels cannot reach a CDS quote."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import scipy

from pricing.analysis.calibration.search import negligible
from pricing.analysis.calibration.search_space import Space
from pricing.analysis.calibration.targets import Targets
from pricing.market.settings import FitSettings
from pricing.models import Model
from pricing.quantities import Array, listed, tenor_name

_MATCHED = 1e-3  # of the spread
_AS_GOOD_AS_ZERO = 1e-7  # least squares stops just short of a bound
_LEAST_START = 1e-4  # a level that starts at zero could take no relative step


def unreachable(model: Model, space: Space, targets: Targets) -> dict[float, float]:
    """Find the tenors that the levels could not match, each with the model's spread over the market's."""
    if not space.levels:
        return {}
    ratios = model.cds_spread(targets.tenors) / targets.spreads
    missed = np.abs(ratios - 1) > _MATCHED
    return dict(zip(targets.tenors[missed], ratios[missed], strict=True))


def nearest(model: Model, space: Space, targets: Targets) -> Model:
    """Give the firm the levels of zero or more that come nearest the quotes as a whole.

    Solving in tenor order leaves the whole miss on the later tenors. Sharing it out comes closer.
    """
    assert space.levels
    name = space.levels.name
    floor = space.levels.at_least or 0.0
    highest = space.levels.at_most

    def with_levels(firm: Model, levels: Array) -> Model:
        change: dict[str, Any] = {name: np.where(levels < _AS_GOOD_AS_ZERO, floor, levels)}
        return replace(firm, **change)

    def loss(firm: Model) -> float:
        return float(np.sum(targets.misses(firm) ** 2))

    def best_levels(firm: Model) -> Array:
        def misses(levels: Array) -> Array:
            return targets.misses(with_levels(firm, levels))

        start = np.clip(getattr(firm, name), _LEAST_START, highest / 2)
        solution = scipy.optimize.least_squares(misses, start, bounds=(0, highest), diff_step=1e-5, max_nfev=40)
        return np.asarray(solution.x)

    rough = model.rough()
    levels = best_levels(rough)
    refitted = with_levels(model, levels)
    accurate_loss = loss(refitted)
    rough_loss = loss(with_levels(rough, levels))
    if abs(rough_loss - accurate_loss) > negligible(accurate_loss):
        better = min(model, refitted, key=loss)
        refitted = with_levels(model, best_levels(better))
    return min(model, refitted, key=loss)


def warnings(space: Space, missed: dict[float, float], settings: FitSettings) -> Iterator[str]:
    """Say which quotes the levels could not reach, or else that their match proves nothing."""
    if not space.levels:
        return
    is_fit_to_bonds = "bonds" in settings.targets
    market = "bond" if is_fit_to_bonds else "CDS"
    level = space.levels.label.lower()
    below_floor = "variance" if space.levels.name == space.base.vol_parameter else level
    too_low = [tenor_name(tenor) for tenor, ratio in missed.items() if ratio > 1]
    too_high = [tenor_name(tenor) for tenor, ratio in missed.items() if ratio <= 1]
    if too_low:
        need = f"a negative {below_floor} at {listed(too_low)}"
        yield f"The {market} curve would need {need}. This is the nearest fit without one."
    if too_high:
        yield f"No {level} is high enough to reach the spread at {listed(too_high)}. This is the nearest fit."
    if not missed:
        levels = f"one {level} for each {'tenor' if is_fit_to_bonds else 'quote'}"
        yield f"The {market} match is by construction, with {levels}. It is no evidence for the model."
