"""Option values from a share's moments, by the integral of Lewis (2001) and the trapezoid rule.

With F the forward, the moments are psi(z) = E[(S / F)^z], in which a share that has fallen to zero counts for nothing.
Strikes are given as k = ln(K / F). Each expiry is a row, with nodes of its own.
"""

from typing import NamedTuple

import numpy as np

from pricing.errors import InputError
from pricing.quantities import Array

_TAIL_POWERS = 2.0 ** np.arange(-1, 8)
TAIL_ORDERS = np.concatenate([-_TAIL_POWERS, 1 + _TAIL_POWERS])
"""The real z whose moments bound the two tails: first those of the left, then those of the right."""

FREQUENCIES = 2.0 ** np.arange(1, 22, 0.5)
"""The u at which |psi(1/2 + iu)| is tried, to find where the integral may stop."""

_MOST_NODES = 32_768
_BLOCK = 16  # nodes


class Strikes:
    """Log strikes, grouped by expiry. `rows` gives each strike's expiry, numbered from 0 with none left out."""

    def __init__(self, log_strikes: Array, rows: np.ndarray) -> None:
        self.log_strikes = log_strikes
        self.rows = rows
        order = np.argsort(rows, kind="stable")
        ends = np.cumsum(np.bincount(rows))
        starts = np.append(0, ends[:-1])
        self.positions = [order[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
        self.lowest = np.minimum.reduceat(log_strikes[order], starts)
        self.highest = np.maximum.reduceat(log_strikes[order], starts)


def periods(strikes: Strikes, log_moments: Array, error: float) -> Array:
    """Choose each expiry's period P, so that the trapezoid rule with steps of 2 pi / P errs by less than `error`.

    The rule adds images of the payoff at every multiple of P, and a moment bounds what they are worth. `log_moments`
    has a row an expiry and a column for each of `TAIL_ORDERS`. It is infinite where the moment does not exist.
    """
    is_left = TAIL_ORDERS < 0
    worst_strikes = np.where(is_left, strikes.highest[:, None], strikes.lowest[:, None])
    needed = (log_moments + (1 - TAIL_ORDERS) * worst_strikes - np.log(error)) / np.abs(TAIL_ORDERS - 0.5)
    for_left_tail = needed[:, is_left].min(axis=1)
    for_right_tail = needed[:, ~is_left].min(axis=1)
    for_any_tails = 2 * (np.maximum(strikes.highest, 0) - np.log(error))
    return np.minimum(np.maximum(for_left_tail, for_right_tail), for_any_tails)


def last_frequencies(strikes: Strikes, log_sizes: Array, error: float) -> Array:
    """Choose for each expiry the u beyond which the integral adds less than `error`, or infinity if there is none.

    `log_sizes` bounds ln |psi(1/2 + iu)|, with a row an expiry and a column for each of `FREQUENCIES`.
    """
    log_remainders = log_sizes + strikes.highest[:, None] / 2 - np.log(np.pi * FREQUENCIES)
    excess = log_remainders - np.log(error)
    is_enough = excess < 0
    after = np.maximum(is_enough.argmax(axis=1), 1)

    # The bound falls smoothly, so the place where it crosses the error is interpolated.
    rows = np.arange(after.size)
    excess_before = np.maximum(excess[rows, after - 1], 0)
    share_of_step = excess_before / (excess_before - excess[rows, after])
    crossing = FREQUENCIES[after - 1] + share_of_step * (FREQUENCIES[after] - FREQUENCIES[after - 1])
    return np.where(is_enough.any(axis=1), crossing, np.inf)


class _Phases(NamedTuple):
    """One expiry's exp(-i u k), as two small tables whose products give it at every node. A row is a strike."""

    within_block: np.ndarray
    of_block: np.ndarray


class Quadrature:
    """The nodes of every expiry, end to end, and the sum over them for every strike.

    Attributes:
        frequencies: Each node's u. The moments are needed at z = 1/2 + iu.
        rows: Each node's expiry.
    """

    def __init__(self, strikes: Strikes, period: Array, last_frequency: Array) -> None:
        steps = 2 * np.pi / period
        needed = last_frequency / steps + 1
        if not (needed <= _MOST_NODES).all():
            raise InputError(
                "The share's ordinary volatility is too low beside its tails for options to be priced accurately. "
                "Raise the volatility, or lower its own volatility or the jumps."
            )
        blocks = np.ceil(needed / _BLOCK).astype(int)
        counts = _BLOCK * blocks
        ends = np.cumsum(counts)
        starts = ends - counts

        self._strikes = strikes
        self._spans = [slice(start, end) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
        self.rows = np.repeat(np.arange(counts.size), counts)
        self.frequencies = steps[self.rows] * (np.arange(ends[-1]) - starts[self.rows])
        self._weights = 2 / period[self.rows] / (self.frequencies**2 + 0.25)
        self._weights[starts] /= 2
        self._pole_weights = 1 / np.expm1(period / 2)[strikes.rows]
        self._root_strikes = np.exp(strikes.log_strikes / 2)

        one_step = np.exp(-1j * steps[strikes.rows] * strikes.log_strikes)
        within_block = _powers(one_step, _BLOCK)
        one_block = within_block[:, -1] * one_step
        self._phases = [
            _Phases(within_block[positions], _powers(one_block[positions], count))
            for positions, count in zip(strikes.positions, blocks.tolist(), strict=True)
        ]

    def integral(self, moments: np.ndarray) -> Array:
        """Sum exp(k/2) Re[exp(-iuk) psi] / (pi (u^2 + 1/4)) over the nodes, for each strike.

        It is linear in the moments, so their change gives the change in `capped_share`, if survival stays the same.
        """
        terms = moments * self._weights
        sums = np.empty(self._root_strikes.size)
        for positions, span, phases in zip(self._strikes.positions, self._spans, self._phases, strict=True):
            by_block = phases.within_block @ terms[span].reshape(-1, _BLOCK).T
            sums[positions] = (by_block * phases.of_block).real.sum(axis=1)
        return self._root_strikes * sums

    def capped_share(self, moments: np.ndarray, survival: Array) -> Array:
        """Give M = E[min(S, K)] / F for each strike. A call is worth D F (1 - M), and a put D (K - F M).

        `moments` is psi at each node, and `survival` is psi(0) for each expiry. The rule's error from the poles at
        z = 0 and z = 1 is known, and is taken off.
        """
        strike_on_survival = survival[self._strikes.rows] * self._root_strikes**2
        value = self.integral(moments) - (1 + strike_on_survival) * self._pole_weights
        return np.clip(value, 0, np.minimum(strike_on_survival, 1))


def _powers(bases: np.ndarray, count: int) -> np.ndarray:
    """Tabulate each base to the powers from 0 to `count` - 1, a row a base."""
    factors = np.empty((bases.size, count), dtype=complex)
    factors[:, 0] = 1
    factors[:, 1:] = bases[:, None]
    return factors.cumprod(axis=1)
