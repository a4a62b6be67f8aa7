"""How far the default probability can move among fits that are nearly as good as the best.

A `direction` is -1 towards the least probability, and 1 towards the greatest.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy

from pricing.analysis.calibration.search import Problem, allowance, run_searches, scouts
from pricing.models import Model
from pricing.numerics.special import logit
from pricing.quantities import Array

HORIZON = 5.0
"""The years to the default probability whose range a fit reports."""

_ODDS_LIMIT = 7.6  # log odds past which a probability reads as 0.0% or 100.0%, so there is no need to go on
_LEAP = 1.5  # in log odds
_USEFUL_LEAP = _LEAP / 3
_MOST_LEAPS = 6
_FAR_SCOUTS = 8
_BEST_FAR_SCOUTS = 4
_FIRST_RETREAT = 0.002  # of the way from an end back to the start
_ADDED_CURVATURE = 25  # along a flat direction, a unit move is then a fifth of the cube
_USABLE_ALLOWANCE = 0.99  # the optimiser may overstep a constraint a little


class _Candidate(NamedTuple):
    """A fit that seems nearly as good as the best."""

    probability: float
    point: Array


def _log_odds(probability: float) -> float:
    """Give ln(p / (1 - p)), kept finite at 0 and at 1."""
    return float(logit(min(max(probability, 1e-300), 1 - 1e-15)))


class _Region:
    """The fits nearly as good as the best, as far as they have been found, explored in one direction."""

    def __init__(self, problem: Problem, start: Model, best_loss: float, direction: int) -> None:
        self.problem = problem
        self.direction = direction
        self.best_loss = best_loss
        self.allowance = allowance(best_loss)
        self.start_probability = float(start.default_probability(HORIZON))
        self.candidates = [_Candidate(self.start_probability, problem.space.point(start))]
        self._log_odds_by_point: dict[bytes, float] = {}

    def _is_good_enough(self, loss: float) -> bool:
        return loss <= self.best_loss + self.allowance

    def _outwards(self, candidate: _Candidate) -> float:
        """Sign a candidate's probability so that further is greater."""
        return self.direction * candidate.probability

    def furthest(self) -> _Candidate:
        """Give the most extreme fit so far."""
        return max(self.candidates, key=self._outwards)

    def _reach(self) -> float:
        """Give the log odds of the most extreme fit so far, signed so that further is greater."""
        return self.direction * _log_odds(self.furthest().probability)

    def checked_end(self) -> float:
        """Give the default probability of the furthest fit that is still good enough when priced accurately.

        Accurate pricing is slow, so each failure retreats twice as far as the last.
        """
        accurate = self.problem.accurate
        retreat = _FIRST_RETREAT
        limit = np.inf
        for probability, point in sorted(self.candidates, key=self._outwards, reverse=True):
            distance = self.direction * (probability - self.start_probability)
            if distance <= 0:
                break
            if distance > limit:
                continue
            model = accurate.evaluate(point).model
            if model is not None and self._is_good_enough(accurate.loss(point)):
                return float(model.default_probability(HORIZON))
            limit = distance * (1 - retreat)
            retreat *= 2
        return self.start_probability

    def log_odds(self, point: Array) -> Array:
        """Give the log odds of default at a point, as an array of one, and keep the point if it is good enough."""
        key = point.tobytes()
        if key not in self._log_odds_by_point:
            model = self.problem.evaluate(point).model
            probability = self.start_probability
            if model is not None:
                probability = float(model.default_probability(HORIZON))
                if self._is_good_enough(self.problem.loss(point)):
                    self.candidates.append(_Candidate(probability, point.copy()))
            self._log_odds_by_point[key] = _log_odds(probability)
        return np.array([self._log_odds_by_point[key]])

    def leap(self, start: Array, log_odds: float) -> None:
        """Look for a good fit with about these odds. Least squares follows a curved valley that `push` cannot.

        The optimiser's answer is not needed, as `log_odds` keeps every good fit on its way.
        """
        weight = 2 * np.sqrt(self.allowance)

        def misses(point: Array) -> Array:
            return np.append(self.problem.misses(point), weight * (self.log_odds(point) - log_odds))

        def jacobian(point: Array) -> Array:
            return self.problem.slopes(misses, point)

        scipy.optimize.least_squares(misses, start, jacobian, bounds=(0, 1), ftol=0.05, max_nfev=10)

    def push(self) -> None:
        """Move the furthest fit to the edge of the region, in coordinates that make the region round there."""
        problem = self.problem
        start = self.furthest().point
        jacobian = problem.jacobian(start)
        eigenvalues, eigenvectors = np.linalg.eigh(jacobian.T @ jacobian / self.allowance)
        stretch = eigenvectors / np.sqrt(np.maximum(eigenvalues, 0) + _ADDED_CURVATURE)
        steepness = float(np.linalg.norm(problem.slopes(self.log_odds, start) @ stretch))
        odds_unit = self.direction * max(steepness, 1e-9)

        def point_after(move: Array) -> Array:
            return np.clip(start + stretch @ move, 0, 1)

        def objective(move: Array) -> float:
            return -self.log_odds(point_after(move))[0] / odds_unit

        def objective_slopes(move: Array) -> Array:
            return -problem.slopes(self.log_odds, point_after(move))[0] @ stretch / odds_unit

        def room(move: Array) -> Array:
            """Give what is left of the allowance, and the distance to each face of the cube. None may be negative."""
            allowance_used = (problem.loss(point_after(move)) - self.best_loss) / self.allowance
            unclipped = start + stretch @ move
            return np.concatenate([[_USABLE_ALLOWANCE - allowance_used], unclipped, 1 - unclipped])

        def room_slopes(move: Array) -> Array:
            point = point_after(move)
            gradient = 2 * problem.misses(point) @ problem.jacobian(point) / self.allowance
            return np.vstack([-gradient @ stretch, stretch, -stretch])

        scipy.optimize.minimize(
            objective,
            np.zeros(start.size),
            jac=objective_slopes,
            method="SLSQP",
            constraints={"type": "ineq", "fun": room, "jac": room_slopes},
            options={"maxiter": 15, "ftol": 2e-3},
        )

    def _far_start(self) -> Array:
        """Pick a point that may lie in another basin: the most extreme of the scouts that fit best."""
        points = scouts(len(self.problem.space.axes))[:_FAR_SCOUTS]
        best_points = sorted(points, key=self.problem.loss)[:_BEST_FAR_SCOUTS]
        return max(best_points, key=lambda point: self.direction * self.log_odds(point)[0])

    def widen(self) -> None:
        """Leap outwards while that gains ground, try once from afar for another basin, then push to the edge."""
        if self.problem.space.levels or self.problem.space.series:
            # An exact CDS match, or a series' penalty, leaves no distant basin.
            self.push()
            return
        far_start = self._far_start()
        tried_from_afar = False
        for _ in range(_MOST_LEAPS):
            reached = self._reach()
            if reached > _ODDS_LIMIT:
                return
            aim = self.direction * (max(reached, -_ODDS_LIMIT) + _LEAP)
            self.leap(self.furthest().point, aim)
            if self._reach() < reached + _USEFUL_LEAP and not tried_from_afar:
                self.leap(far_start, aim)
                tried_from_afar = True
            if self._reach() < reached + _USEFUL_LEAP:
                break
        self.push()


def probability_range(
    problem: Problem, best: Model, rivals: Sequence[Model], loss: float, progress: Callable[[float], None]
) -> tuple[float, float]:
    """Find the least and the greatest default probability among fits nearly as good as `best`.

    Each end belongs to a firm that was priced accurately and found good enough, so the true range is at least this
    wide. `loss` is the best fit's, at full accuracy. `rivals` are fits already known to be nearly as good. They may
    lie in other basins, so each end is sought from the furthest of them.
    """
    firms = [best, *rivals]
    known = [float(firm.default_probability(HORIZON)) for firm in firms]
    ends = []
    if problem.space.axes:
        progress(0.0)
        downwards = partial(_ends_from, firms[int(np.argmin(known))], problem, loss, direction=-1)
        upwards = partial(_ends_from, firms[int(np.argmax(known))], problem, loss, direction=1)
        lows, highs = run_searches(problem, [downwards, upwards], progress)
        ends = lows + highs
    return min(known + ends), max(known + ends)


def _ends_from(start: Model, problem: Problem, best_loss: float, direction: int) -> list[float]:
    """Seek one end of the range, and seek it again at full accuracy if the rough copy misleads there.

    A simulated model goes without the second search, which would be too slow.
    """
    guide = _guide(problem, problem.space.point(start))
    region = _Region(guide, start, best_loss, direction)
    region.widen()
    ends = [region.checked_end()]
    if not problem.space.base.simulated and guide.misleads_at(region.furthest().point):
        region = _Region(problem.accurate, start, best_loss, direction)
        region.widen()
        ends.append(region.checked_end())
    return ends


def _guide(problem: Problem, point: Array) -> Problem:
    """Pick the fastest form of the problem that can be trusted near a point."""
    if problem.space.base.simulated:
        return problem.corrected_at(point)
    return problem.accurate if problem.misleads_at(point) else problem
