"""The loss of independent names on a lattice, by its Fourier transform.

The transform is the product of 1 - p + p w^j over the names, where w is a root of unity and j a name's steps. With odds
o = p / (1 - p), a factor's logarithm is a constant plus the sum over k of -(-o)^k w^(kj) / k. All the names' terms go
into one array, so one FFT serves any number of them.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import scipy

from pricing.quantities import Array

_SAME_AMOUNT = 1e-9  # of the largest loss
_LOG_LAST_TERM = math.log(1e-9)
_EVEN_ODDS = 0.8  # above these the series is too slow
_LOG_NOTHING = -30.0
_NAMES_AT_A_TIME = 32
_QUICK_LENGTHS = sorted(3**threes * 5**fives for threes in range(11) for fives in range(7))
"""Each is odd, so that no factor of the transform is zero."""


def _common_unit(losses: Array, least: float) -> float | None:
    """Find the greatest amount that divides every loss, by Euclid's method, unless it is below `least`."""
    rounding = _SAME_AMOUNT * losses.max()
    unit = float(losses.max())
    for loss in np.unique(losses).tolist():
        rest = loss
        while rest > rounding:
            unit, rest = rest, abs(math.remainder(unit, rest))
        if unit < least:
            return None
    return unit


class Lattice:
    """Each name's loss as a whole number of `steps` of one `unit`."""

    def __init__(self, losses: Array, probability: Array, most_points: int) -> None:
        finest = losses.sum() / (most_points - 1)
        self.unit = _common_unit(losses, finest) or finest
        # Rounding the running total, in order of probability, makes the errors of like names cancel.
        order = np.argsort(probability, kind="stable")
        totals = np.rint(np.cumsum(losses[order]) / self.unit).astype(np.int64)
        self.steps = np.empty_like(totals)
        self.steps[order] = np.diff(totals, prepend=0)
        self.points = int(totals[-1]) + 1
        self.length = next(length for length in _QUICK_LENGTHS if length >= self.points)
        self.roots = np.exp(-2j * np.pi * np.arange(self.length) / self.length)


class IndependentLoss:
    """The loss in one state of the world. A name that is likely to default counts as lost, with a chance of return."""

    def __init__(self, lattice: Lattice, probability: Array) -> None:
        self._lattice = lattice
        self._probability = probability
        lesser = np.minimum(probability, 1 - probability)
        odds = lesser / (1 - lesser)
        self._is_even = odds > _EVEN_ODDS
        self._is_likely = (probability > 0.5) & ~self._is_even

        with np.errstate(divide="ignore"):
            log_odds = np.log(np.where(self._is_even, 0, odds))
        counts = (_LOG_LAST_TERM / log_odds).astype(np.int64)
        self._owners = np.repeat(np.arange(counts.size), counts)
        self._orders = np.arange(1, self._owners.size + 1) - np.repeat(np.cumsum(counts) - counts, counts)
        signs = 2 * (self._orders & 1) - 1
        self._terms = signs * np.exp(self._orders * log_odds[self._owners])
        signed_steps = np.where(self._is_likely, -lattice.steps, lattice.steps)
        self._places = self._orders * signed_steps[self._owners] % lattice.length

    @cached_property
    def _transform(self) -> tuple[np.ndarray, np.ndarray]:
        """The frequencies at which the transform is not negligible, and its values there."""
        lattice = self._lattice
        logarithm = scipy.fft.rfft(np.bincount(self._places, self._terms / self._orders, lattice.length))
        logarithm -= logarithm[0]
        log_bound = logarithm.real
        if self._is_even.any():
            even = self._probability[self._is_even]
            damping = scipy.fft.rfft(np.bincount(lattice.steps[self._is_even], even * (1 - even), lattice.length)).real
            log_bound = log_bound + damping - damping[0]

        frequencies = np.flatnonzero(log_bound > _LOG_NOTHING)
        booked = lattice.steps[self._is_likely].sum()
        values = np.exp(logarithm[frequencies]) * lattice.roots[frequencies * booked % lattice.length]
        for names, defaults in self._even_defaults(frequencies):
            values *= (1 - self._probability[names, None] + defaults).prod(axis=0)
        return frequencies, values

    def _even_defaults(self, frequencies: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield the names near even odds, a few at a time, with p w^j: a row a name and a column a frequency."""
        lattice = self._lattice
        even = np.flatnonzero(self._is_even)
        for first in range(0, even.size, _NAMES_AT_A_TIME):
            names = even[first : first + _NAMES_AT_A_TIME]
            shifts = lattice.roots[np.outer(lattice.steps[names], frequencies) % lattice.length]
            yield names, self._probability[names, None] * shifts

    def transform(self) -> np.ndarray:
        """Give the transform of the loss's distribution, as `rfft` would."""
        frequencies, values = self._transform
        whole = np.zeros(self._lattice.length // 2 + 1, dtype=complex)
        whole[frequencies] = values
        return whole

    def default_in_tail(self, tail_transform: np.ndarray) -> Array:
        """Give each name's chance of defaulting with the loss in a tail, from the transform of that tail's weights."""
        length = self._lattice.length
        in_tail_if_shifted = scipy.fft.irfft(self.transform().conj() * tail_transform, length)
        sums = np.bincount(self._owners, self._terms * in_tail_if_shifted[self._places], self._probability.size)
        chances = np.where(self._is_likely, in_tail_if_shifted[0] - sums, sums)

        frequencies, values = self._transform
        mirrored = np.where(frequencies == 0, 1, 2)  # each frequency above 0 stands for its negative too
        weighted = mirrored * values * tail_transform[frequencies].conj() / length
        for names, defaults in self._even_defaults(frequencies):
            chances[names] = (defaults / (1 - self._probability[names, None] + defaults) @ weighted).real
        return np.asarray(chances)
