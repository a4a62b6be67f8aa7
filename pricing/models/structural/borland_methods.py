"""Borland, Evnine and Pochart's closed form and Figure 1. The closed form admits arbitrage, so it prices nothing."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy

from pricing.models.structural.borland import Borland
from pricing.numerics import black
from pricing.numerics.special import exprel, gammaln, ndtr, stdtr
from pricing.numerics.student_paths import width
from pricing.quantities import Array, Real

FIGURE_1 = ((1.2, 1.0), (1.4, 1.0), (1.0, 0.0), (1.3, 0.3))
"""The paper's pairs of tail and elasticity."""

_FIGURE_1_RATE = 0.04
_FIGURE_1_MERTON_VOL = 0.2
_FIGURE_1_SCALE_BRACKET = (0.1, 0.25)

_NEARLY_GAUSSIAN = 1e-8  # of the tail above 1
_MOST_LOSS = 1 - 1e-16  # keeps the spread finite
_NODES_PER_UNIT = 100
_TANH_SINH_NODES = np.arange(-4 * _NODES_PER_UNIT, 4 * _NODES_PER_UNIT + 1) / _NODES_PER_UNIT
_NEARLY_RIGHT_ANGLE = 1.57079632679  # its tangent is still finite
_EMPTY_RANGE = (0.0, 0.0)


def noise_density(tail: float, time: float, noise: Real) -> Real:
    """Return the density of the driving noise after `time` years.

    It is Student-t, in proportion to (1 + (q - 1) beta noise²)^(-1 / (q - 1)) for a tail q, and Gaussian at q = 1.
    """
    if tail - 1 < _NEARLY_GAUSSIAN:
        return np.exp(-(noise**2) / (2 * time)) / np.sqrt(2 * np.pi * time)
    power = 1 / (tail - 1)
    beta = width(tail, time)
    height = np.exp(gammaln(power) - gammaln(power - 0.5)) * np.sqrt(beta / (power * np.pi))
    return height * np.exp(-power * np.log1p(beta * noise**2 / power))


class ClosedForm(NamedTuple):
    """What the closed form gives for one firm. NaN means that a figure is undefined.

    `call_equity` and `call_spread` are the paper's own, and the rest come from the creditors' put.
    """

    equity: float
    spread: float
    probability: float
    call_equity: float
    call_spread: float
    martingale_error: float
    """The mean of the discounted assets over today's, less 1. It is infinite where the call side diverges."""


def pade(firm: Borland) -> tuple[float, tuple[float, float, float, float]]:
    """Return the changed time, and the coefficients a, b, c and d of the paper's Pade function.

    That function, (a + b w + c w²) / (1 + d w), stands in for an integral along the path of a noise that ends at w.
    """
    q = firm.tail
    eta = (1 - firm.elasticity) * firm.noise_scale
    time = firm.maturity * exprel(2 * (firm.elasticity - 1) * firm.rate * firm.maturity)

    gamma = 1 / ((2 - q) * (3 - q) * width(q, time))
    g0 = gamma * (3 - q) / (2 * (9 - 5 * q))
    g1 = gamma * (3 - q) / 4
    g2 = 1 / (9 - 5 * q)
    g3 = 1 / (2 * (2 - q))
    tail_weight = (q - 1) * g2 / ((q - 1) * g3 + eta**2 * g1) if q > 1 else 0.0

    a = (q - 1) * g0 + (3 - q) * gamma / 2
    d = tail_weight * eta
    b = a * d - eta * g1
    c = (q - 1) * g3 * tail_weight
    return time, (a, b, c, d)


@dataclass(frozen=True, kw_only=True)
class _FinalAssets:
    """The paper's approximation of Y, the discounted assets at maturity over today's, from the final noise w alone.

    With h = elasticity sigma² / 2 and skew = 1 - elasticity:

        x(w) = sigma w - h (a + b w + c w²) / (1 + d w)
        Y(w) = (1 + skew x)^(1 / skew), which is exp(x) without skew
    """

    tail: float
    sigma: float
    h: float
    skew: float
    time: float
    coefficients: tuple[float, float, float, float]
    student_scale: float
    """The scale of the noise's Student-t law at `time`."""

    def noise_range_above(self, level: float) -> tuple[float, float]:
        """Return the values of w between which x(w) exceeds `level`: the roots of m w² - n w + r = 0."""
        a, b, c, d = self.coefficients
        m = self.h * c - self.sigma * d
        n = self.sigma - self.h * b - level * d
        r = level + self.h * a
        if n * n < 4 * m * r:
            return _EMPTY_RANGE
        numerator = n + np.sqrt(n * n - 4 * m * r)
        if numerator <= 0:
            return _EMPTY_RANGE

        lower = 2 * r / numerator
        if m <= 0:
            return lower, np.inf
        upper = numerator / (2 * m)
        right_of_pole = 1 + d * upper > 0
        return (lower, upper) if right_of_pole else _EMPTY_RANGE

    def noise_range_alive(self) -> tuple[float, float]:
        """Return the values of w between which the assets are above 0."""
        if self.skew:
            return self.noise_range_above(-1 / self.skew)
        return -np.inf, np.inf

    def probability_outside(self, low: float, high: float) -> float:
        """Return the probability that w ends below `low` or above `high`."""
        below = low / self.student_scale
        above = -high / self.student_scale  # the law is symmetric
        if self.tail == 1:
            return float(ndtr(below) + ndtr(above))
        degrees_of_freedom = (3 - self.tail) / (self.tail - 1)
        return float(stdtr(degrees_of_freedom, below) + stdtr(degrees_of_freedom, above))

    def mean_between(self, low: float, high: float) -> float:
        """Integrate Y times the density of w from `low` to `high`.

        The rule is tanh-sinh in the angle arctan(w / scale), which copes with the far tails.
        """
        first, last = np.arctan(np.array([low, high]) / self.student_scale)
        stretched = np.pi / 2 * np.sinh(_TANH_SINH_NODES)
        angles = (first + last) / 2 + (last - first) / 2 * np.tanh(stretched)
        angles = np.clip(angles, -_NEARLY_RIGHT_ANGLE, _NEARLY_RIGHT_ANGLE)
        weights = (last - first) * np.pi / (4 * _NODES_PER_UNIT) * np.cosh(_TANH_SINH_NODES) / np.cosh(stretched) ** 2
        noise = self.student_scale * np.tan(angles)
        with np.errstate(all="ignore"):
            log_density = np.log(noise_density(self.tail, self.time, noise))
            integrand = np.exp(self._log_value(noise) + log_density) * self.student_scale / np.cos(angles) ** 2
        return float(np.nan_to_num(integrand, posinf=0) @ weights)

    def _log_value(self, w: Array) -> Array:
        a, b, c, d = self.coefficients
        x = self.sigma * w - self.h * (a + b * w + c * w * w) / (1 + d * w)
        if not self.skew:
            return x
        return np.log1p(np.maximum(self.skew * x, -1)) / self.skew

    def mean_outside(self, low: float, high: float) -> float:
        """Integrate Y times the density of w wherever the assets are above 0, but for the range `low` to `high`."""
        least, most = self.noise_range_alive()
        if not low < high:
            return self.mean_between(least, most)
        mean = self.mean_between(least, low)
        if high < most:
            mean += self.mean_between(high, most)
        return mean


def _final_assets(firm: Borland) -> _FinalAssets:
    time, coefficients = pade(firm)
    return _FinalAssets(
        tail=firm.tail,
        sigma=firm.noise_scale,
        h=firm.elasticity * firm.noise_scale**2 / 2,
        skew=1 - firm.elasticity,
        time=time,
        coefficients=coefficients,
        student_scale=((3 - firm.tail) * width(firm.tail, time)) ** -0.5,
    )


def _call_side_diverges(firm: Borland) -> bool:
    """Say whether the mean of Y is infinite, which quadrature would hide behind a finite number."""
    q = firm.tail
    return q > 1 and (4 - 2 * q) / (3 - q) <= firm.elasticity <= (8 - 4 * q) / (7 - 3 * q)


def closed_form(firm: Borland) -> ClosedForm:
    """Price a firm by the paper's closed form (its eq. 16), both as a call on the assets and from the creditors' put.

    The two sides disagree, because the approximate assets are no martingale.
    """
    final_assets = _final_assets(firm)
    riskless_debt = firm.debt * np.exp(-firm.rate * firm.maturity)
    k = riskless_debt / firm.assets
    default_level = np.log(k) * exprel(final_assets.skew * np.log(k))  # the x at which Y is k
    low, high = final_assets.noise_range_above(default_level)

    probability = final_assets.probability_outside(low, high)
    mean_in_default = final_assets.mean_outside(low, high)
    mean_if_solvent = np.inf if _call_side_diverges(firm) else final_assets.mean_between(low, high)

    loss = probability - mean_in_default / k
    call_equity = firm.assets * (mean_if_solvent - k * (1 - probability))
    if call_equity < firm.assets:
        call_spread = -np.log((firm.assets - call_equity) / riskless_debt) / firm.maturity
    else:
        call_spread = np.nan
    return ClosedForm(
        equity=firm.assets - riskless_debt * (1 - loss),
        spread=-np.log1p(-min(loss, _MOST_LOSS)) / firm.maturity,
        probability=probability,
        call_equity=call_equity,
        call_spread=call_spread,
        martingale_error=mean_if_solvent + mean_in_default - 1,
    )


@lru_cache(maxsize=16)
def figure_1(tail: float, elasticity: float, debts: tuple[float, ...]) -> tuple[float, Array]:
    """Compute one curve of the paper's Figure 1, where the debt is due in a year and the rate is 4%.

    Returns the noise scale that matches Merton's put at 20% volatility where the debt equals the assets, and Merton's
    implied volatility at each of `debts`, which are face values over the assets.
    """
    firm = Borland(maturity=1, rate=_FIGURE_1_RATE, tail=tail, elasticity=elasticity)
    discount = np.exp(-_FIGURE_1_RATE)
    merton_loss = black.black(1, discount, _FIGURE_1_MERTON_VOL, -1) * np.exp(_FIGURE_1_RATE)

    def loss_miss(noise_scale: float) -> float:
        loss, _ = firm.loss(discount, 1, noise_scale)
        return loss - merton_loss

    noise_scale = scipy.optimize.brentq(loss_miss, *_FIGURE_1_SCALE_BRACKET, xtol=1e-6)

    k = np.array(debts) * discount
    losses, _ = replace(firm, noise_scale=noise_scale).loss(k, 1)
    time_values = k * losses - np.maximum(k - 1, 0)
    return noise_scale, black.implied_vol(time_values, 1, k, 1)
