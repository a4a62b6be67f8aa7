"""Carr's (2013) forward problem: from the asset volatility eta(z) to equity and the default probability.

z is net assets over the root of the time left, s(z) the equity in the same units, and f(z) the default probability. All
follow from E = exp(-integral of z / eta^2). Each is summed from its own thin tail, where 1 - x would lose every digit.
"""

from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.special import exprel

from pricing.errors import InputError
from pricing.quantities import Array, Real

_STEP = 0.04  # in local standard deviations
_SUMMED, _KEPT = 130, 100  # how far -ln E is followed, and how far the result is used
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)


def _rise(z: Real, eta: Real, slope: Real, w: Real) -> Real:
    """The gain in -ln E over w local standard deviations from z, where eta is linear."""
    y = -slope * w
    bend = np.where(np.abs(y) < 1e-3, 1 / 2 + y / 6 + y * y / 24, (exprel(y) - 1) / np.where(y == 0, 1, y))
    return z / eta * w * exprel(y) + w * w * bend


def _outwards(knots: Array, vols: Array) -> Array:
    """Nodes from 0 upwards, with one on each knot."""
    nodes, z, gained = [], 0.0, 0.0
    for end in [*knots[knots > 0].tolist(), np.inf]:
        eta = float(np.interp(z, knots, vols))
        change = float(np.log(np.interp(min(end, knots[-1]), knots, vols) / eta)) if end < np.inf else 0.0
        span = min((end - z) / (eta * exprel(change)), 1e9)
        slope, w = change / span, 0.0
        while w < span and gained + _rise(z, eta, slope, w) < _SUMMED:
            here = z / eta * np.exp(-slope * w) + w * exprel(-slope * w)
            block = min(w + 64 * min(_STEP, 0.1 / max(abs(slope), 1e-9), 1 / max(here, 1)), span)
            count = 64 if block < span else max(int(np.ceil((block - w) * max(1 / _STEP, 10 * abs(slope), here))), 1)
            steps = w + (block - w) * np.arange(count) / count
            nodes.append(z + eta * steps * exprel(slope * steps))
            w = block
        if w < span:
            return np.concatenate([*nodes, [z + eta * w * exprel(slope * w)]])
        z, gained = end, gained + float(_rise(z, eta, slope, span))
    raise AssertionError("the last stretch has no end")


class Curves:
    """eta is linear between its knots and flat outside them. Beyond the table the firm is riskless, or worthless."""

    def __init__(self, knots: Array, vols: Array) -> None:
        self.knots, self.vols = knots, vols
        z = np.concatenate([-_outwards(-knots[::-1], vols[::-1])[:0:-1], _outwards(knots, vols)])
        z = z[np.diff(z, prepend=-np.inf) > 1e-9 * vols.min()]
        eta = self.eta(z)
        change = np.diff(np.log(eta))
        span = np.diff(z) / (eta[:-1] * exprel(change))
        start = (z[:-1, None], eta[:-1, None], (change / span)[:, None])
        log_e = -np.append(0, np.cumsum(_rise(*start, span[:, None])))
        log_e -= log_e.max()
        w = span[:, None] * (_NODES + 1) / 2
        e, inside = np.exp(log_e[:-1, None] - _rise(*start, w)) * span[:, None] / 2, start[1] * np.exp(start[2] * w)
        above = np.append(np.cumsum(((e * inside) @ _WEIGHTS)[::-1])[::-1], 0)
        below = np.append(0, np.cumsum((e / inside) @ _WEIGHTS))
        kept, e = log_e > -_KEPT, np.exp(log_e)
        f, f_slope = (above / above[0])[kept], (-e / above[0])[kept]
        delta, bend, s = (below / below[-1])[kept], (e / eta**2 / below[-1])[kept], ((e + z * below) / below[-1])[kept]
        z = z[kept]
        if not (s[0] > 0 and f[-1] > 0 and (np.diff(np.log(s)) > 0).all()):
            raise InputError(
                "The asset volatility changes too sharply between its knots to compute with.", field="knot_vols"
            )
        self._ends, self._least, self._scale = (z[0], z[-1]), s[0], below[-1]
        logs = np.column_stack([np.log(s), np.log(delta), np.log(f), log_e[kept]])
        self._logs = CubicHermiteSpline(
            z, logs, np.column_stack([delta / s, bend / delta, f_slope / f, -z / eta[kept] ** 2])
        )
        self._inverse = CubicHermiteSpline(logs[:, 0], z, s / delta)

    def eta(self, z: Real) -> Real:
        return np.interp(z, self.knots, self.vols)

    def _read(self, z: Real, column: int) -> Real:
        return np.exp(self._logs(np.clip(z, *self._ends))[..., column])[()]

    def equity(self, z: Real) -> Real:
        return np.maximum(self._read(z, 0), z)

    def delta(self, z: Real) -> Real:
        return np.minimum(self._read(z, 1), 1)

    def probability(self, z: Real) -> Real:
        return np.minimum(self._read(z, 2), 1) * (z < self._ends[1])

    def gamma(self, z: Real) -> Real:
        return self._read(z, 3) / (self._scale * self.eta(z) ** 2)

    def distance(self, s: Real) -> Real:
        """z, from s."""
        inside = self._inverse(np.log(np.clip(s, self._least, self._ends[1])))
        return np.where(s < self._ends[1], inside, s)[()]

    def relative_vol(self, s: Real) -> Real:
        """a(s) / s: the equity's volatility times the root of the time left."""
        z = self.distance(s)
        return self.delta(z) * self.eta(z) / np.maximum(s, self._least)


@lru_cache(maxsize=32)
def solved(knots: tuple[float, ...], vols: tuple[float, ...]) -> Curves:
    return Curves(np.array(knots), np.array(vols))
