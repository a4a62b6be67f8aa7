"""From the share's local volatility to the default probability and the assets (Carr 2013, eqs. 76 to 103).

The letters are the paper's. s is the forward share price over the root of the time left, and v(s) its volatility
times that root. z is the net assets over the same root, and eta(z) their volatility in money. A 0 marks today's value.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from pricing.errors import InputError
from pricing.quantities import Array

RelativeVol = Callable[[Array], Array]
"""The function v(s)."""

_POINTS_A_SIDE = 4000
_TODAY = _POINTS_A_SIDE  # the index of today's s in the grid
_GRID_REACH = 150  # in ln(s / s0), either way
_LEAST_VOL = 1e-6
_FALL = 36  # how far the logarithm of the integrand must have fallen at each end
_LOWEST_SHOWN = np.log(0.02)
_HIGHEST_SHOWN = np.log(8)


class Inverse(NamedTuple):
    """Tables over s, within a wide range of today's, which is at index `today`."""

    s: Array
    today: int
    v: Array
    probability: Array
    """The risk-neutral probability of default when the debt is due."""
    loss: Array
    """s - z, the creditors' expected loss, over today's."""
    loss_slope: Array
    """The slope of `loss` in s."""

    def firm(self, z0: float) -> tuple[Array, Array]:
        """Give z (eq. 90) and eta (eq. 103) at each s.

        Options do not determine today's z0: any value below today's s fits them alike.
        """
        expected_loss = self.s[self.today] - z0
        if not expected_loss > 0:
            raise InputError("The creditors' expected loss must be above 0.", field="debt")
        z = self.s - expected_loss * self.loss
        z_slope = 1 - expected_loss * self.loss_slope
        return z, self.s * self.v * z_slope


def invert(relative_vol: RelativeVol, s0: float) -> Inverse:
    """Tabulate the default probability (eq. 76) and the creditors' loss (eq. 90) that a local volatility implies.

        H(s) = integral from s0 to s of dx / (x v(x)^2)
        probability(s) = integral of exp(-H) from s up / the same from 0 up
        J(s) = integral of exp(-H(x)) / x^2 from s up
        loss(s) = s J(s) / (s0 J(s0))

    The paper starts H at 0, where it diverges. It starts at `s0` here, as the constant cancels.
    """
    y, dy = _log_grid(float(relative_vol(np.asarray(s0, dtype=float))))
    v = relative_vol(s0 * np.exp(y))

    def integral_upwards(values: Array) -> Array:
        from_the_top = scipy.integrate.cumulative_simpson((values * dy)[::-1], initial=0)
        return np.maximum(from_the_top[::-1], 0)

    h = scipy.integrate.cumulative_simpson(dy / np.maximum(v, _LEAST_VOL) ** 2, initial=0)
    log_weight = y - (h - h[_TODAY])  # ln(s exp(-H) / s0), as ds = s dy
    _check_tails_converge(log_weight)
    log_weight -= log_weight.max()
    mass = integral_upwards(np.exp(log_weight))
    j_integrand = np.exp(log_weight - 2 * y)
    j = integral_upwards(j_integrand)
    j_today = max(j[_TODAY], 1e-300)

    shown = (y > _LOWEST_SHOWN) & (y < _HIGHEST_SHOWN)
    s_over_s0 = np.exp(y[shown])
    return Inverse(
        s=s0 * s_over_s0,
        today=_TODAY - int(shown.argmax()),
        v=v[shown],
        probability=mass[shown] / mass[0],
        loss=s_over_s0 * j[shown] / j_today,
        loss_slope=(j[shown] - j_integrand[shown]) / (s0 * j_today),
    )


def _log_grid(v0: float) -> tuple[Array, Array]:
    """Lay out points y = ln(s / s0) that crowd near today's, and give the spacing at each."""
    width = 0.2 * min(v0, 1)
    even = np.linspace(-1, 1, 2 * _POINTS_A_SIDE + 1) * np.arcsinh(_GRID_REACH / width)
    return width * np.sinh(even), width * np.cosh(even) * (even[1] - even[0])


def _check_tails_converge(log_weight: Array) -> None:
    """Refuse a local volatility whose integrand has not died away at both ends of the grid."""
    negligible = log_weight.max() - _FALL
    for side, at_end, outcome in (("low", log_weight[0], "impossible"), ("high", log_weight[-1], "certain")):
        if not at_end < negligible:
            raise InputError(
                f"This smile admits no default probability: its tail at {side} share prices does not converge, "
                f"which would make default {outcome}."
            )
