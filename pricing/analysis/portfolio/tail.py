"""A book's loss distribution over all states, its tail, and each name's part in that."""

from typing import NamedTuple

import numpy as np
import scipy

from pricing.analysis.portfolio.factor import Factor
from pricing.analysis.portfolio.lattice import IndependentLoss, Lattice
from pricing.quantities import Array

_ROUNDING = 1e-9  # in a probability
_LOG_NO_CHANCE = -20.0


def distribution(lattice: Lattice, factor: Factor) -> Array:
    """Give the probability of each point of the lattice."""
    transform = np.zeros(lattice.length // 2 + 1, dtype=complex)
    for weight, probability in factor.states():
        transform += weight * IndependentLoss(lattice, probability).transform()
    probabilities = np.maximum(scipy.fft.irfft(transform, lattice.length)[: lattice.points], 0)
    return np.asarray(probabilities / probabilities.sum())


class Tail(NamedTuple):
    """The worst outcomes, whose chances add up to one less the confidence."""

    edge: int
    """The point of the value at risk."""
    weights: Array
    """How much of each point is in the tail: none below the edge, a part of it, and all above."""


def tail_of(probabilities: Array, confidence: float) -> Tail:
    """Find the tail of a distribution on the lattice."""
    above = np.append(np.cumsum(probabilities[::-1])[::-1][1:], 0)
    edge = int(np.argmax(above <= 1 - confidence + _ROUNDING))
    weights = (np.arange(probabilities.size) > edge).astype(float)
    weights[edge] = max(1 - confidence - above[edge], 0) / probabilities[edge]
    return Tail(edge, weights)


def default_in_tail(lattice: Lattice, factor: Factor, tail: Tail) -> Array:
    """Give each name's chance of defaulting while the loss is in the tail."""
    tail_transform = scipy.fft.rfft(tail.weights, lattice.length)
    steps = lattice.steps.astype(float)
    largest = steps.max()
    chances = np.zeros(steps.size)
    for weight, probability in factor.states():
        # Bernstein's inequality shows most states to lie wholly on one side, whatever any one name does.
        past_edge = steps @ probability - tail.edge
        distance = max(abs(past_edge) - largest, 0.0)
        variance = steps**2 @ (probability * (1 - probability))
        is_clear = distance**2 > -2 * _LOG_NO_CHANCE * (variance + largest * distance / 3)
        if not is_clear:
            chances += weight * IndependentLoss(lattice, probability).default_in_tail(tail_transform)
        elif past_edge > 0:
            chances += weight * probability
    return np.maximum(chances, 0)
