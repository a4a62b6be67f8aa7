"""How far the default probability can move among fits that are nearly as good as the best."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares, minimize
from scipy.special import logit

from pricing.analysis.calibration.search import Problem, allowance, scouts
from pricing.models import Model
from pricing.quantities import Array

HORIZON = 5.0
"""Years. The default probability whose range a fit reports."""

_ODDS_LIMIT = 7.6  # log odds past which a probability reads as 0.0% or 100.0%, so there is no need to go on
_LEAP = 1.5  # in log odds


class _Region:
    """The fits nearly as good as the best, as far as they have been found."""

    def __init__(self, problem: Problem, best: Model, loss: float) -> None:
        self.problem, self.loss, self.allowance = problem, loss, allowance(loss)
        self.found = [(float(best.default_probability(HORIZON)), problem.space.point(best))]

    def log_odds(self, point: Array) -> Array:
        """The log odds of default at a point, which is noted if it is good enough."""
        model = self.problem.evaluate(point)[0]
        probability = self.found[0][0] if model is None else float(model.default_probability(HORIZON))
        if model is not None and self.problem.loss(point) <= self.loss + self.allowance:
            self.found.append((probability, point.copy()))
        return np.array([logit(min(max(probability, 1e-300), 1 - 1e-15))])

    def end(self, direction: int) -> tuple[float, Array]:
        """The most extreme fit so far: its log odds, signed so that further is greater, and its point."""
        probability, point = max(self.found, key=lambda entry: direction * entry[0])
        return direction * float(logit(min(max(probability, 1e-300), 1 - 1e-15))), point

    def leap(self, start: Array, log_odds: float) -> None:
        """Look for a good fit with about these odds. Least squares follows a curved valley that `push` cannot."""
        weight = 2 * np.sqrt(self.allowance)

        def misses(point: Array) -> Array:
            return np.append(self.problem.misses(point), weight * (self.log_odds(point) - log_odds))

        least_squares(misses, start, lambda point: self.problem.slopes(misses, point), (0, 1), ftol=0.05, max_nfev=10)

    def push(self, direction: int) -> None:
        """Move the end to the edge of the region, in coordinates that make the region round there."""
        problem, start = self.problem, self.end(direction)[1]
        jacobian = problem.jacobian(start)
        sizes, turn = np.linalg.eigh(jacobian.T @ jacobian / self.allowance)
        stretch = turn / np.sqrt(np.maximum(sizes, 0) + 25)
        unit = direction * max(float(np.linalg.norm(self.problem.slopes(self.log_odds, start) @ stretch)), 1e-9)

        def at(move: Array) -> Array:
            return np.clip(start + stretch @ move, 0, 1)

        def room(move: Array) -> Array:
            point = start + stretch @ move
            return np.concatenate([[0.99 - (problem.loss(at(move)) - self.loss) / self.allowance], point, 1 - point])

        def room_slopes(move: Array) -> Array:
            gradient = 2 * problem.misses(at(move)) @ problem.jacobian(at(move)) / self.allowance
            return np.vstack([-gradient @ stretch, stretch, -stretch])

        minimize(
            lambda move: -self.log_odds(at(move))[0] / unit,
            np.zeros(start.size),
            jac=lambda move: -self.problem.slopes(self.log_odds, at(move))[0] @ stretch / unit,
            method="SLSQP",
            constraints={"type": "ineq", "fun": room, "jac": room_slopes},
            options={"maxiter": 15, "ftol": 2e-3},
        )

    def widen(self, direction: int) -> None:
        """Leap outwards while that gains ground, try once from afar for another basin, then push to the edge."""
        if self.problem.space.levels or self.problem.space.series:
            return self.push(direction)  # an exact CDS match, or a shape's penalty, leaves no distant basin
        far = sorted(scouts(len(self.problem.space.axes))[:8], key=self.problem.loss)[:4]
        other = [max(far, key=lambda point: direction * self.log_odds(point)[0])]
        for _ in range(6):
            reached, point = self.end(direction)
            if reached > _ODDS_LIMIT:
                return
            aim = direction * (max(reached, -_ODDS_LIMIT) + _LEAP)
            self.leap(point, aim)
            if self.end(direction)[0] < reached + _LEAP / 3 and other:
                self.leap(other.pop(), aim)
            if self.end(direction)[0] < reached + _LEAP / 3:
                break
        self.push(direction)


def probability_range(
    problem: Problem, best: Model, loss: float, progress: Callable[[float], None]
) -> tuple[float, float]:
    """The least and the greatest default probability among fits nearly as good as `best`.

    Each end belongs to a firm that was priced and found good enough, so the true range is at least this wide.
    """
    region = _Region(problem, best, loss)
    if problem.space.axes:
        for done, direction in enumerate((-1, 1)):
            progress(done / 2)
            region.widen(direction)
    probabilities = [probability for probability, _ in region.found]
    return min(probabilities), max(probabilities)
