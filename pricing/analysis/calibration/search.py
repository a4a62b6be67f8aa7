"""The search for the best fit."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from pricing.analysis.calibration.space import Space
from pricing.analysis.calibration.targets import Targets
from pricing.errors import InputError
from pricing.models import Model
from pricing.quantities import Array

_STARTS = 3
_SCOUTS_PER_AXIS = 8
_NO_FIRM = 1e6  # the miss, in tolerances, of a point at which the model cannot price
_STEP, _WIDE_STEP = 1e-5, 0.01  # a simulation is slightly rough in its inputs
_EXACT = 1e-9  # a loss this small is rounding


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
        self._correction: Array | float = 0.0
        self._seen: dict[bytes, tuple[Model | None, Array]] = {}

    def evaluate(self, point: Array) -> tuple[Model | None, Array]:
        key = point.tobytes()
        if key not in self._seen:
            penalties = self.space.penalties(point) * self.targets.per_volatility
            self._seen[key] = None, np.full(len(self.targets) + penalties.size, _NO_FIRM)
            try:
                model = self.space.model(point, rough=True)
                with np.errstate(all="ignore"):
                    misses = self.targets.misses(model) + self._correction
                if np.isfinite(misses).all():
                    self._seen[key] = model, np.append(misses, penalties)
            except InputError as error:
                self.refusal = self.refusal or error
        return self._seen[key]

    def correct_at(self, point: Array) -> None:
        """Add to the rough copy's misses what it gets wrong at this point."""
        exact, rough = (self.targets.misses(self.space.model(point, rough=rough)) for rough in (False, True))
        self._correction, self._seen = exact - rough, {}

    def misses(self, point: Array) -> Array:
        return self.evaluate(point)[1]

    def loss(self, point: Array) -> float:
        misses = self.misses(point)
        return float(misses @ misses)

    def jacobian(self, point: Array) -> Array:
        return self.slopes(self.misses, point)

    def slopes(self, function: Callable[[Array], Array], point: Array) -> Array:
        """Forward differences that stay inside the cube: a row an output, a column an axis."""
        size = _WIDE_STEP if self.space.base.simulated else _STEP
        here, steps = function(point), np.where(point + size > 1, -size, size)
        columns = [(function(point + move) - here) / step for move, step in zip(np.diag(steps), steps, strict=True)]
        return np.array(columns).reshape(point.size, here.size).T


def scouts(axes: int) -> Array:
    """Evenly spread points, the same every time (the additive recurrence on the generalised golden ratio)."""
    ratio = 2.0
    for _ in range(30):
        ratio = (1 + ratio) ** (1 / (axes + 1))
    steps = np.outer(np.arange(_SCOUTS_PER_AXIS * axes), ratio ** -np.arange(1.0, axes + 1))
    return np.asarray((0.5 + steps) % 1, dtype=float)


def descend(problem: Problem, start: Array, tolerance: float, limit: int) -> Array:
    """The point that least squares reaches, stopping when a step gains less than `tolerance` of the loss."""
    if not start.size or problem.loss(start) < _EXACT:
        return start
    return least_squares(problem.misses, start, problem.jacobian, (0, 1), ftol=tolerance, xtol=1e-7, max_nfev=limit).x


def _starts(problem: Problem) -> list[Array]:
    """Scouted points, best first. The defaults win a tie."""
    scouted = () if problem.space.series else scouts(len(problem.space.axes))  # a shape has its own start
    starts = sorted(
        [problem.space.point(problem.space.base), *scouted],
        key=lambda x: round(problem.loss(x), 6),
    )
    if problem.evaluate(starts[0])[0] is None:
        raise problem.refusal or InputError("The model cannot price these quotes anywhere in its range.")
    return starts


def quick_fit(problem: Problem) -> Array:
    return descend(problem, _starts(problem)[0], 1e-5, 20)


def best_fit(problem: Problem, progress: Callable[[float], None]) -> Best:
    """Scout the cube, descend roughly from the best few points, and finish the best descent."""
    starts = _starts(problem)
    if not problem.space.axes:
        return Best(starts[0], problem.loss(starts[0]), np.empty((len(problem.targets), 0)), True)
    descents = []
    for number, start in enumerate(starts[:_STARTS], 1):
        progress(number / (_STARTS + 2))
        descents.append(descend(problem, start, 1e-3, 25))
    progress((_STARTS + 1) / (_STARTS + 2))
    point, simulated = min(descents, key=lambda x: round(problem.loss(x), 6)), problem.space.base.simulated
    for _ in range(3 if simulated else 0):
        problem.correct_at(point)
        point = descend(problem, point, 1e-3, 15)
    point = descend(problem, point, 1e-4 if simulated else 1e-7, 100)
    point = np.where(np.abs(point - point.round()) < 1e-6, point.round(), point)  # it stops just short of a bound
    loss, jacobian = problem.loss(point), problem.jacobian(point)
    return Best(point, loss, jacobian, _at_minimum(problem, point, jacobian))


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
