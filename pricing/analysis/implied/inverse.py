"""From the share's local volatility to the default probability and the assets (Carr 2013, eqs. 76 to 103).

s is the forward share price over the root of the time left, and v(s) its volatility times that root.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_simpson

from pricing.errors import InputError
from pricing.quantities import Array

RelativeVol = Callable[[Array], Array]

_SIDE = 4000
_FALL = 36  # how far the logarithm of the integrand must have fallen at each end
_SHOWN = np.log([0.02, 8])


class Inverse(NamedTuple):
    """Tables over s, within a wide range of today's, which is at index `today`."""

    s: Array
    today: int
    v: Array
    probability: Array
    loss: Array
    """s - z, the creditors' expected loss, over today's."""
    loss_slope: Array

    def firm(self, z0: float) -> tuple[Array, Array]:
        """z and eta at each s. Options do not determine today's z0: any value below today's s fits them alike."""
        if not (expected_loss := self.s[self.today] - z0) > 0:
            raise InputError("The creditors' expected loss must be above 0.", field="debt")
        return self.s - expected_loss * self.loss, self.s * self.v * (1 - expected_loss * self.loss_slope)


def invert(relative_vol: RelativeVol, s0: float) -> Inverse:
    """The paper's inner integral starts at 0, where it diverges. It starts at `s0` here, as the constant cancels."""
    width = 0.2 * min(float(relative_vol(np.asarray(s0, dtype=float))), 1)
    t = np.linspace(-1, 1, 2 * _SIDE + 1) * np.arcsinh(150 / width)
    y, step = width * np.sinh(t), width * np.cosh(t) * (t[1] - t[0])
    v = relative_vol(s0 * np.exp(y))

    def to_the_right(values: Array) -> Array:
        return np.maximum(cumulative_simpson((values * step)[::-1], initial=0)[::-1], 0)

    h = cumulative_simpson(step / np.maximum(v, 1e-6) ** 2, initial=0)
    log_weight = y - (h - h[_SIDE])
    for side, end, outcome in (("low", 0, "impossible"), ("high", -1, "certain")):
        if not log_weight[end] < log_weight.max() - _FALL:
            raise InputError(
                f"This smile admits no default probability: its tail at {side} share prices does not converge, "
                f"which would make default {outcome}."
            )
    log_weight -= log_weight.max()
    mass, near = to_the_right(np.exp(log_weight)), (y > _SHOWN[0]) & (y < _SHOWN[1])
    j = to_the_right(np.exp(log_weight - 2 * y))[near]
    ratio, today = np.exp(y[near]), _SIDE - int(near.argmax())
    scale = max(j[today], 1e-300)
    slope = (j - np.exp(log_weight - 2 * y)[near]) / (s0 * scale)
    return Inverse(s0 * ratio, today, v[near], mass[near] / mass[0], ratio * j / scale, slope)
