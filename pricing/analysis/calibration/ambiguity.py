"""How far the default probability can move among fits that are nearly as good as the best."""

from collections.abc import Callable, Sequence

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
_FIRST_RETREAT = 0.002  # of the way from an end back to the start


class _Region:
    """The fits nearly as good as the best, as far as they have been found."""

    def __init__(self, problem: Problem, start: Model, loss: float) -> None:
        self.problem = problem
        self.loss = loss
        self.allowance = allowance(loss)
        self.found = [(float(start.default_probability(HORIZON)), problem.space.point(start))]
        """Each fit's default probability and point. The first is `start`, which is known to hold."""
        self._log_odds: dict[bytes, float] = {}

    def holds(self, point: Array) -> bool:
        """Whether the fit at a point is nearly as good as the best when it is priced accurately."""
        return self.problem.accurate.loss(point) <= self.loss + self.allowance

    def checked_end(self, direction: int) -> float:
        """The accurate default probability of the furthest fit that holds, retreating by growing steps to find one."""
        centre = self.found[0][0]
        retreat = _FIRST_RETREAT
        limit = np.inf
        for probability, point in sorted(self.found, key=lambda entry: -direction * entry[0]):
            distance = direction * (probability - centre)
            if distance <= 0:
                break
            if distance > limit:
                continue
            model = self.problem.accurate.evaluate(point)[0]
            if model is not None and self.holds(point):
                return float(model.default_probability(HORIZON))
            limit = distance * (1 - retreat)
            retreat *= 2
        return centre

    def log_odds(self, point: Array) -> Array:
        """The log odds of default at a point, which is noted if it is good enough."""
        key = point.tobytes()
        if key not in self._log_odds:
            model = self.problem.evaluate(point)[0]
            probability = self.found[0][0] if model is None else float(model.default_probability(HORIZON))
            if model is not None and self.problem.loss(point) <= self.loss + self.allowance:
                self.found.append((probability, point.copy()))
            self._log_odds[key] = logit(min(max(probability, 1e-300), 1 - 1e-15))
        return np.array([self._log_odds[key]])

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
        problem = self.problem
        start = self.end(direction)[1]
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
            # An exact CDS match, or a shape's penalty, leaves no distant basin.
            return self.push(direction)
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
    problem: Problem, best: Model, rivals: Sequence[Model], loss: float, progress: Callable[[float], None]
) -> tuple[float, float]:
    """The least and the greatest default probability among fits nearly as good as `best`.

    Each end belongs to a firm that was priced accurately and found good enough, so the true range is at least this
    wide. `loss` is the best fit's, at full accuracy. `rivals` are fits already known to be nearly as good. They may
    lie in other basins, so each end is sought from the furthest of them. An end at which the rough copy misleads is
    sought again at full accuracy, except in a simulated model, where that is too slow.
    """
    firms = [best, *rivals]
    known = [float(firm.default_probability(HORIZON)) for firm in firms]
    ends = []
    for done, direction in enumerate((-1, 1) if problem.space.axes else ()):
        progress(done / 2)
        start = firms[int(np.argmax(direction * np.array(known)))]
        region = _Region(_guide(problem, problem.space.point(start)), start, loss)
        region.widen(direction)
        ends.append(region.checked_end(direction))
        if not problem.space.base.simulated and region.problem.misleads_at(region.end(direction)[1]):
            region = _Region(problem.accurate, start, loss)
            region.widen(direction)
            ends.append(region.checked_end(direction))
    return min(known + ends), max(known + ends)


def _guide(problem: Problem, point: Array) -> Problem:
    """The fastest form of the problem that can be trusted near a point."""
    if problem.space.base.simulated:
        return problem.corrected_at(point)
    return problem.accurate if problem.misleads_at(point) else problem
