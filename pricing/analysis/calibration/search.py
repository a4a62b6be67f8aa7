"""The search for the best fit."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import OptimizeResult, least_squares

from pricing.analysis.calibration.space import Space
from pricing.analysis.calibration.targets import Targets
from pricing.errors import InputError
from pricing.models import Model
from pricing.quantities import Array

_STARTS = 3
_SCOUTS_PER_AXIS = 12
_NO_FIRM = 1e6  # the miss, in tolerances, of a point at which the model cannot price
_STEP = 1e-6


class Best(NamedTuple):
    point: Array
    loss: float
    jacobian: Array
    converged: bool


class Problem:
    """The misses as a function on the unit cube."""

    def __init__(self, space: Space, targets: Targets) -> None:
        self.space, self.targets = space, targets
        self.refusal: InputError | None = None
        self._seen: dict[bytes, tuple[Model | None, Array]] = {}

    def evaluate(self, point: Array) -> tuple[Model | None, Array]:
        key = point.tobytes()
        if key not in self._seen:
            self._seen[key] = None, np.full(len(self.targets), _NO_FIRM)
            try:
                model = self.space.model(point)
                with np.errstate(all="ignore"):
                    misses = self.targets.misses(model)
                if np.isfinite(misses).all():
                    self._seen[key] = model, misses
            except InputError as error:
                self.refusal = self.refusal or error
        return self._seen[key]

    def misses(self, point: Array) -> Array:
        return self.evaluate(point)[1]

    def loss(self, point: Array) -> float:
        misses = self.misses(point)
        return float(misses @ misses)

    def jacobian(self, point: Array) -> Array:
        return slopes(self.misses, point)


def slopes(function: Callable[[Array], Array], point: Array) -> Array:
    """Forward differences that stay inside the cube: a row an output, a column an axis."""
    here, steps = function(point), np.where(point + _STEP > 1, -_STEP, _STEP)
    columns = [(function(point + move) - here) / step for move, step in zip(np.diag(steps), steps, strict=True)]
    return np.array(columns).reshape(point.size, here.size).T


def scouts(axes: int) -> Array:
    """Evenly spread points, the same every time (the additive recurrence on the generalised golden ratio)."""
    ratio = 2.0
    for _ in range(30):
        ratio = (1 + ratio) ** (1 / (axes + 1))
    steps = np.outer(np.arange(_SCOUTS_PER_AXIS * axes), ratio ** -np.arange(1.0, axes + 1))
    return np.asarray((0.5 + steps) % 1, dtype=float)


def _descend(problem: Problem, start: Array, tolerance: float, limit: int) -> OptimizeResult:
    return least_squares(
        problem.misses, start, problem.jacobian, (0, 1), ftol=tolerance, xtol=tolerance, gtol=1e-10, max_nfev=limit
    )


def best_fit(problem: Problem, progress: Callable[[float], None]) -> Best:
    """Scout the cube, descend roughly from the best few points, and finish the best descent."""
    axes = len(problem.space.axes)
    starts = sorted([problem.space.point(problem.space.base), *scouts(axes)], key=problem.loss)
    if problem.evaluate(starts[0])[0] is None:
        raise problem.refusal or InputError("The model cannot price these quotes anywhere in its range.")
    if not axes:
        return Best(starts[0], problem.loss(starts[0]), np.empty((len(problem.targets), 0)), True)
    descents = []
    for number, start in enumerate(starts[:_STARTS], 1):
        progress(number / (_STARTS + 2))
        descents.append(_descend(problem, start, 1e-3, 25))
    progress((_STARTS + 1) / (_STARTS + 2))
    result = _descend(problem, min(descents, key=lambda descent: descent.cost).x, 1e-9, 200)
    loss, jacobian = problem.loss(result.x), problem.jacobian(result.x)
    return Best(result.x, loss, jacobian, _at_minimum(problem, result.x, jacobian))


def _at_minimum(problem: Problem, point: Array, jacobian: Array) -> bool:
    """Whether no damped Gauss-Newton step gains anything that matters. The optimiser's own verdict is not asked."""
    loss, gradient, curvature = problem.loss(point), jacobian.T @ problem.misses(point), jacobian.T @ jacobian
    size = max(np.trace(curvature), 1e-12)
    for damping in (1.0, 1e-3, 1e-6):
        step = np.linalg.solve(curvature + damping * size * np.eye(point.size), -gradient)
        if problem.loss(np.clip(point + step, 0, 1)) < loss - 0.01 * allowance(loss):
            return False
    return True


def allowance(loss: float) -> float:
    """How much more squared miss still counts as nearly as good.

    One squared tolerance, or a root-mean-square miss a tenth larger than the best, whichever is more.
    """
    return max(1.0, (1.1**2 - 1) * loss)
