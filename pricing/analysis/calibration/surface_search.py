"""Fitting a model that has a level for each option expiry, and measuring its range by profile."""

from collections.abc import Callable

import numpy as np
import scipy

from pricing.analysis.calibration.ambiguity import HORIZON
from pricing.analysis.calibration.search import Best, Problem, allowance
from pricing.analysis.calibration.search_space import Space
from pricing.analysis.calibration.targets import Targets
from pricing.errors import InputError
from pricing.models import Model
from pricing.models.core.surface_model import SurfaceMatch, SurfaceModel
from pricing.quantities import Array

_FIRST_STEP = 0.002  # of an axis: for a hazard, 0.4% a year
_BISECTIONS = 6  # the top is then within 2% of the edge
_REFIT_TOLERANCE = 1e-3
_REFIT_STEPS = 30
_SAME_PROBABILITY = 1e-6


class SurfaceProblem(Problem):
    """A problem whose misses and slopes reuse the work of solving for the expiries' levels."""

    def __init__(self, space: Space, targets: Targets) -> None:
        super().__init__(space, targets)
        self._last_match: tuple[bytes, SurfaceMatch] | None = None

    def _match(self, point: Array) -> SurfaceMatch:
        """Solve for the levels at a point. The last match is kept, as a descent asks for its slopes next."""
        key = point.tobytes()
        if self._last_match is None or self._last_match[0] != key:
            firm = self.space.model_before_expiry_levels(point)
            assert isinstance(firm, SurfaceModel)
            self._last_match = (key, firm.matching_options(self.targets.options()))
        return self._last_match[1]

    def _misses_given(self, firm: Model, vols: Array) -> Array:
        tenors = self.targets.tenors
        spreads = firm.cds_spread(tenors) if tenors.size else tenors
        return self.targets.misses_of(spreads, vols)

    def _firm_and_misses(self, point: Array) -> tuple[Model, Array]:
        match = self._match(point)
        return match.firm, self._misses_given(match.firm, match.vols)

    def jacobian(self, point: Array) -> Array:
        def misses_near(neighbour: Array) -> Array:
            firm = self.space.model_before_expiry_levels(neighbour)
            vols = self._match(point).vols_near(firm)
            return np.append(self._misses_given(firm, vols), self.penalties(neighbour))

        try:
            with np.errstate(all="ignore"):
                return self.slopes(misses_near, point)
        except InputError:  # the point, or one beside it, has no firm
            return super().jacobian(point)


def problem_for(space: Space, targets: Targets) -> Problem:
    """Set up the quickest form of the problem of fitting these firms to these quotes."""
    return SurfaceProblem(space, targets) if space.expiry_levels else Problem(space, targets)


def quote_loss(problem: Problem, point: Array) -> float:
    """Give the loss on the quotes alone, with no penalty."""
    misses = problem.misses(point)[: len(problem.targets)]
    return float(misses @ misses)


def without_priors(problem: Problem, best: Best) -> Best:
    """Restate a search's end by the quotes alone, so that a prior cannot make a parameter look pinned down."""
    return best._replace(loss=quote_loss(problem, best.point), jacobian=best.jacobian[: len(problem.targets)])


class _Profile:
    """The best fits with one axis held, and the default probabilities of those that are nearly as good.

    The priors guide each refit, but only its quotes are judged. Otherwise a prior would pass for evidence.
    """

    def __init__(self, problem: Problem, best_point: Array, axis: int) -> None:
        self._problem = problem
        self._axis = axis
        self._best_point = best_point
        self._last_good = best_point
        best_loss = quote_loss(problem, best_point)
        self._worst_allowed = best_loss + allowance(best_loss)
        self.probabilities: list[float] = []

    def _is_good(self, point: Array) -> bool:
        return self._problem.can_price(point) and quote_loss(self._problem, point) <= self._worst_allowed

    def _refitted(self, start: Array, position: float) -> Array:
        """Descend along the other axes, and stop as soon as the fit is good enough."""
        problem = self._problem

        def whole(others: Array) -> Array:
            return np.insert(others, self._axis, position)

        def stop_if_good(others: Array) -> None:
            if self._is_good(whole(others)):
                raise StopIteration

        others = np.delete(start, self._axis)
        if not others.size or self._is_good(whole(others)):
            return whole(others)
        solution = scipy.optimize.least_squares(
            lambda others: problem.misses(whole(others)),
            others,
            lambda others: np.delete(problem.jacobian(whole(others)), self._axis, axis=1),
            bounds=(0, 1),
            ftol=_REFIT_TOLERANCE,
            max_nfev=_REFIT_STEPS,
            callback=stop_if_good,
        )
        return whole(solution.x)

    def allows(self, position: float) -> bool:
        """Say whether a fit with the axis held here is nearly as good, and keep its probability if so."""
        space = self._problem.space
        for start in (self._last_good, space.point(space.base)):
            point = self._refitted(start, position)
            if self._is_good(point):
                self._last_good = point
                self.probabilities.append(_probability(self._problem, point))
                return True
        return False

    def explore(self) -> None:
        """Find the least and the greatest position that the quotes allow."""
        start = float(self._best_point[self._axis])
        if not self.allows(0.0):
            self._bisect(good=start, bad=0.0)

        self._last_good = self._best_point
        good = start
        while good < 1:
            further = min(max(2 * good, _FIRST_STEP), 1.0)
            if not self.allows(further):
                self._bisect(good, bad=further)
                return
            good = further

    def _bisect(self, good: float, bad: float) -> None:
        """Close in on the edge. A narrow range takes more steps to show any width at all."""
        start = good
        for step in range(2 * _BISECTIONS):
            if step >= _BISECTIONS and (good != start or start != self._best_point[self._axis]):
                return
            middle = (good + bad) / 2
            if self.allows(middle):
                good = middle
            else:
                bad = middle


def _probability(problem: Problem, point: Array) -> float:
    return float(problem.space.model_before_expiry_levels(point).default_probability(HORIZON))


def _moves_default(problem: Problem, point: Array, axis: int) -> bool:
    elsewhere = point.copy()
    elsewhere[axis] = (point[axis] + 0.5) % 1
    return abs(_probability(problem, elsewhere) - _probability(problem, point)) > _SAME_PROBABILITY


def profile_range(problem: Problem, best: SurfaceModel, progress: Callable[[float], None]) -> tuple[float, float]:
    """Find the least and the greatest default probability among fits whose quotes are nearly as good as the best's.

    Each end belongs to a firm that was found good enough, so the true range is at least this wide.
    """
    point = problem.space.point(best)
    drivers = [index for index, axis in enumerate(problem.space.axes) if axis.name in best.default_drivers]
    probabilities = [float(best.default_probability(HORIZON))]
    for done, axis in enumerate(drivers):
        progress(done / len(drivers))
        if _moves_default(problem, point, axis):
            profile = _Profile(problem, point, axis)
            profile.explore()
            probabilities += profile.probabilities
    return min(probabilities), max(probabilities)
