"""The search for the best fit.

A model's `rough` copy guides the search, as it prices faster. An optimiser will exploit that copy's errors if it can,
so every optimum is checked at full accuracy, and whatever a search reports is the accurate model's.

The loss is the sum of the squared misses, in tolerances.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple, TypeVar

import numpy as np
import scipy

from pricing.analysis.calibration.search_space import Space
from pricing.analysis.calibration.targets import Targets
from pricing.errors import InputError
from pricing.models import Model
from pricing.models.core.surface_model import SurfaceModel
from pricing.numerics import parallel
from pricing.quantities import Array

_Found = TypeVar("_Found")

_STARTS = 3
_SIMULATED_STARTS = 5  # sampling error leaves more basins, and ranks the scouted points less surely
_SCOUTS_PER_AXIS = 8
_NO_FIRM = 1e6  # the miss, in tolerances, of a point at which the model cannot price
_STEP = 1e-5  # of an axis, for forward differences
_SIMULATED_STEP = 1e-4  # clear of the rounding in a simulation's single precision
_ROUGH_SIMULATED_STEP = 0.01  # wide enough to stride over the bumps that few paths leave
_EXACT = 1e-9  # a loss this small is rounding
_MATTERS = 0.01  # of the allowance: a smaller change in the loss is neither a gain nor an error
_NEARLY_AS_GOOD = 1.1  # a root-mean-square miss over the best fit's
_LOSS_DECIMALS = 6  # losses that agree to this many decimals tie
_CORRECTIONS = 4
_RESTARTS = 3
_WORTH_A_RESTART = 0.2  # of a negligible gain: one step shows only part of what a descent would find
_ON_BOUND = 1e-4  # of an axis: this near to a bound, a point may be pressing on it
_TOUCHING_BOUND = 1e-6  # of an axis: this near to a bound, a point is moved onto it
_DAMPINGS = (1.0, 1e-3, 1e-6)  # of the curvature's trace, from a short cautious step to a nearly full one
_LEGS = 5
_STEPS_PER_LEG = 20
_CREEP = 0.01  # of the loss, so that a fit that can be exact goes on until it is


class Best(NamedTuple):
    """Where a search ended. The loss, the Jacobian and the verdict are the accurate model's."""

    point: Array
    loss: float
    jacobian: Array
    converged: bool
    rivals: tuple[Array, ...] = ()
    """The ends of the other descents that are nearly as good."""


class Evaluation(NamedTuple):
    """The firm at a point, and its misses followed by any penalties. Where there is no firm, they are all huge."""

    model: Model | None
    misses: Array


class Problem:
    """The misses as a function on the unit cube, priced by the model's rough copy unless `rough` is false.

    `correction` is added to the misses of the quotes.
    """

    def __init__(self, space: Space, targets: Targets, *, rough: bool = True, correction: Array | float = 0.0) -> None:
        self.space = space
        self.targets = targets
        self.rough = rough and space.has_rough_copy
        self.refusal: InputError | None = None
        """The first reason that a point had no firm."""
        self._correction = correction
        self._seen: dict[bytes, Evaluation] = {}

    @cached_property
    def accurate(self) -> "Problem":
        """The same problem, priced at full accuracy."""
        return Problem(self.space, self.targets, rough=False) if self.rough else self

    def evaluate(self, point: Array) -> Evaluation:
        """Price the quotes at a point, or recall them if it has been priced before."""
        key = point.tobytes()
        if key not in self._seen:
            self._seen[key] = self._price(point)
        return self._seen[key]

    def _price(self, point: Array) -> Evaluation:
        penalties = self.penalties(point)
        no_firm = Evaluation(None, np.full(len(self.targets) + penalties.size, _NO_FIRM))
        try:
            with np.errstate(all="ignore"):
                model, misses = self._firm_and_misses(point)
        except InputError as error:
            self.refusal = self.refusal or error
            return no_firm
        if not np.isfinite(misses).all():
            return no_firm
        return Evaluation(model, np.append(misses + self._correction, penalties))

    def _firm_and_misses(self, point: Array) -> tuple[Model, Array]:
        model = self.space.model(point, rough=self.rough)
        return model, self.targets.misses(model)

    def penalties(self, point: Array) -> Array:
        """Give what a point pays for straying from the start, as further misses."""
        return np.append(self.space.penalties(point) * self.targets.per_volatility, self.space.prior_misses(point))

    def can_price(self, point: Array) -> bool:
        """Say whether there is a firm at a point, and it prices every quote."""
        return self.evaluate(point).model is not None

    def misleads_at(self, point: Array) -> bool:
        """Say whether the loss at a point differs from the accurate model's by an amount that matters."""
        accurate_loss = self.accurate.loss(point)
        return abs(self.loss(point) - accurate_loss) > negligible(accurate_loss)

    def corrected_at(self, point: Array) -> "Problem":
        """Give the rough problem, with what it gets wrong at this point added to its misses everywhere."""
        if not (self.can_price(point) and self.accurate.can_price(point)):
            return self.accurate
        error = self.accurate.misses(point) - self.misses(point)
        quote_error = error[: len(self.targets)]
        corrected = Problem(self.space, self.targets, correction=self._correction + quote_error)
        corrected.accurate = self.accurate  # so that no point is priced accurately twice
        return corrected

    def misses(self, point: Array) -> Array:
        """Give the weighted misses at a point, in tolerances, followed by any penalties."""
        return self.evaluate(point).misses

    def loss(self, point: Array) -> float:
        """Give the sum of the squared misses at a point."""
        misses = self.misses(point)
        return float(misses @ misses)

    def jacobian(self, point: Array) -> Array:
        """Give the slope of each miss along each axis."""
        return self.slopes(self.misses, point)

    def slopes(self, function: Callable[[Array], Array], point: Array) -> Array:
        """Differentiate a function by forward differences that stay in the cube: a row an output, a column an axis."""
        size = self._step_size()
        here = function(point)
        steps = np.where(point + size > 1, -size, size)
        columns = []
        for move, step in zip(np.diag(steps), steps, strict=True):
            columns.append((function(point + move) - here) / step)
        return np.array(columns).reshape(point.size, here.size).T

    def _step_size(self) -> float:
        if not self.space.base.simulated:
            return _STEP
        return _ROUGH_SIMULATED_STEP if self.rough else _SIMULATED_STEP


def scouts(axes: int) -> Array:
    """Spread points evenly over the cube, the same every time: a row a point.

    They follow the additive recurrence on the generalised golden ratio, which solves x^(axes + 1) = x + 1.
    """
    ratio = 2.0
    for _ in range(30):
        ratio = (1 + ratio) ** (1 / (axes + 1))
    steps = np.outer(np.arange(_SCOUTS_PER_AXIS * axes), ratio ** -np.arange(1.0, axes + 1))
    return np.asarray((0.5 + steps) % 1, dtype=float)


def descend(problem: Problem, start: Array, tolerance: float, limit: int) -> Array:
    """Descend by least squares until a step gains less than `tolerance` of the loss, or `limit` steps are tried."""
    if not start.size or problem.loss(start) < _EXACT:
        return start
    solution = scipy.optimize.least_squares(
        problem.misses, start, problem.jacobian, bounds=(0, 1), ftol=tolerance, xtol=1e-7, max_nfev=limit
    )
    return solution.x


def checked_descent(problem: Problem, start: Array, tolerance: float, limit: int) -> Array:
    """Descend, check the end at full accuracy, and go on from there if the rough copy has misled."""
    point = descend(problem, start, tolerance, limit)
    if not problem.misleads_at(point):
        return point
    if problem.space.base.simulated:
        return _corrected_descent(problem, point, tolerance)
    restart = _lowest(problem.accurate, [point, start])
    return descend(problem.accurate, restart, tolerance, limit)


def _corrected_descent(problem: Problem, point: Array, tolerance: float) -> Array:
    """Descend on the rough copy, corrected anew at each stop, for as long as the accurate loss falls.

    This suits a simulation, whose rough copy is much the faster and errs by much the same at nearby points.
    """
    accurate = problem.accurate
    for _ in range(_CORRECTIONS):
        reached = descend(problem.corrected_at(point), point, tolerance, limit=15)
        gain = accurate.loss(point) - accurate.loss(reached)
        if gain > 0:
            point = reached
        if gain < negligible(accurate.loss(point)):
            break
    return point


def _lowest(problem: Problem, points: list[Array]) -> Array:
    """Pick the point with the least loss. The first wins a tie."""
    return min(points, key=lambda point: round(problem.loss(point), _LOSS_DECIMALS))


def _starts(problem: Problem) -> list[Array]:
    """Rank the base firm and the scouted points, best first. The base firm wins a tie."""
    space = problem.space
    starts = [space.point(space.base)]
    if isinstance(space.base, SurfaceModel):
        starts.extend(space.point(replace(space.base, **changes)) for changes in space.base.other_starts)
    elif not space.series:  # a series has its own start
        starts.extend(scouts(len(space.axes)))
    starts.sort(key=lambda point: round(problem.loss(point), _LOSS_DECIMALS))
    if not problem.can_price(starts[0]):
        raise problem.refusal or InputError("The model cannot price these quotes anywhere in its range.")
    return starts


def best_fit(problem: Problem, progress: Callable[[float], None]) -> Best:
    """Scout the cube, descend loosely from the best few points, and finish the best descent.

    If the rough copy misleads at any optimum, it may also hide a better one. The search then starts again at full
    accuracy, unless the model is simulated: that one's copy is corrected instead.
    """
    if not problem.space.axes:
        point = _starts(problem.accurate)[0]
        no_slopes = np.empty((len(problem.targets), 0))
        return Best(point, problem.accurate.loss(point), no_slopes, converged=True)

    simulated = problem.space.base.simulated
    optima = _optima(problem, lambda done: progress(0.5 * done))
    if not simulated and any(problem.misleads_at(point) for point in optima):
        problem = problem.accurate
        optima += _optima(problem, lambda done: progress(0.5 + 0.3 * done))

    progress(0.8)
    start = _lowest(problem.accurate, optima)
    point = _corrected_descent(problem, start, tolerance=1e-4) if simulated else _final_descent(problem, start)
    best = _settled(problem.accurate, point)
    worst_allowed = best.loss + allowance(best.loss)
    rivals = [optimum for optimum in optima if problem.accurate.loss(optimum) <= worst_allowed]
    return best._replace(rivals=tuple(rivals))


def quick_fit(problem: Problem) -> Array:
    """Make one checked descent, from the best scouted point."""
    return checked_descent(problem, _starts(problem)[0], tolerance=1e-4, limit=20)


def _final_descent(problem: Problem, point: Array) -> Array:
    """Descend to a tight tolerance in legs, and stop once a leg only creeps along a flat valley."""
    for _ in range(_LEGS):
        before = problem.accurate.loss(point)
        point = checked_descent(problem, point, tolerance=1e-7, limit=_STEPS_PER_LEG)
        after = problem.accurate.loss(point)
        if before - after <= min(negligible(after), _CREEP * after):
            break
    return point


def _optima(problem: Problem, progress: Callable[[float], None]) -> list[Array]:
    """Descend loosely from each of the best few scouted points, and give the ends."""
    count = _SIMULATED_STARTS if problem.space.base.simulated else _STARTS
    descents = [partial(descend, problem, start, tolerance=1e-3, limit=25) for start in _starts(problem)[:count]]
    return run_searches(problem, descents, progress)


def run_searches(
    problem: Problem, searches: Sequence[Callable[[], _Found]], progress: Callable[[float], None]
) -> list[_Found]:
    """Run independent searches. Only a simulated model's are slow enough to be worth other cores."""
    if problem.space.base.simulated:
        return parallel.in_order(searches, progress)
    found = []
    for search in searches:
        found.append(search())
        progress(len(found) / len(searches))
    return found


def _settled(problem: Problem, point: Array) -> Best:
    """Restart the descent while a step from its end still gains. The optimiser's own verdict is not asked."""
    step_limit = 10 if problem.space.base.simulated else 50
    point = _onto_bounds(problem, point)
    for _ in range(_RESTARTS):
        better = _better_neighbour(problem, point, _WORTH_A_RESTART * negligible(problem.loss(point)))
        if better is None:
            break
        point = descend(problem, better, tolerance=1e-4, limit=step_limit)
        point = _onto_bounds(problem, point)
    loss = problem.loss(point)
    converged = _better_neighbour(problem, point, negligible(loss)) is None
    return Best(point, loss, problem.jacobian(point), converged)


def _onto_bounds(problem: Problem, point: Array) -> Array:
    """Move a point onto the bounds that it all but touches, as least squares stops just short of them."""
    nearest_bounds = point.round()
    moved = np.where(np.abs(point - nearest_bounds) < _TOUCHING_BOUND, nearest_bounds, point)
    return moved if problem.can_price(moved) else point


def _better_neighbour(problem: Problem, point: Array, gain: float) -> Array | None:
    """Take a damped Gauss-Newton step that lowers the loss by more than `gain`, or give None if none does."""
    loss = problem.loss(point)
    jacobian = problem.jacobian(point)
    gradient = jacobian.T @ problem.misses(point)
    # An axis that presses on its bound cannot move, and a step that counted on it would miss.
    pressing_low = (point < _ON_BOUND) & (gradient > 0)
    pressing_high = (point > 1 - _ON_BOUND) & (gradient < 0)
    pressing = pressing_low | pressing_high
    jacobian = np.where(pressing, 0, jacobian)
    gradient = np.where(pressing, 0, gradient)
    curvature = jacobian.T @ jacobian
    size = max(np.trace(curvature), 1e-12)
    for damping in _DAMPINGS:
        step = np.linalg.solve(curvature + damping * size * np.eye(point.size), -gradient)
        neighbour = np.clip(point + step, 0, 1)
        if problem.loss(neighbour) < loss - gain:
            return neighbour
    return None


def negligible(loss: float) -> float:
    """Give the greatest change in a loss that does not matter: a hundredth of its allowance."""
    return _MATTERS * allowance(loss)


def allowance(loss: float) -> float:
    """Give how much more loss than this still counts as nearly as good.

    It is one squared tolerance, or a root-mean-square miss a tenth larger than the best, whichever is more.
    """
    return max(1.0, (_NEARLY_AS_GOOD**2 - 1) * loss)
