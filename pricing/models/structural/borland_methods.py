"""Borland, Evnine and Pochart's closed form and Figure 1. The closed form admits arbitrage, so it prices nothing."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel, gammaln, ndtr, stdtr

from pricing.models.structural.borland import Borland
from pricing.numerics import black
from pricing.numerics.student_paths import width
from pricing.quantities import Array, Real

FIGURE_1 = ((1.2, 1.0), (1.4, 1.0), (1.0, 0.0), (1.3, 0.3))
"""The paper's pairs of tail and elasticity."""

_TANH_SINH = np.arange(-400, 401) / 100


def noise_density(tail: float, time: float, noise: Real) -> Real:
    """The Student-t density of the driving noise."""
    if tail - 1 < 1e-8:
        return np.exp(-(noise**2) / (2 * time)) / np.sqrt(2 * np.pi * time)
    power, beta = 1 / (tail - 1), width(tail, time)
    height = np.exp(gammaln(power) - gammaln(power - 0.5)) * np.sqrt(beta / (power * np.pi))
    return height * np.exp(-power * np.log1p(beta * noise**2 / power))


class ClosedForm(NamedTuple):
    """`call_equity` and `call_spread` are the paper's; the rest come from the put side. NaN means undefined."""

    equity: float
    spread: float
    probability: float
    call_equity: float
    call_spread: float
    martingale_error: float
    """The mean of the discounted assets over today's, less 1. It is infinite where the call side diverges."""


def pade(firm: Borland) -> tuple[float, tuple[float, float, float, float]]:
    """The changed time, and the coefficients of the Pade function that stands in for the path integral."""
    q, eta = firm.tail, (1 - firm.elasticity) * firm.noise_scale
    time = firm.maturity * exprel(2 * (firm.elasticity - 1) * firm.rate * firm.maturity)
    gam = 1 / ((2 - q) * (3 - q) * width(q, time))
    g0, g1, g2, g3 = gam * (3 - q) / (2 * (9 - 5 * q)), gam * (3 - q) / 4, 1 / (9 - 5 * q), 1 / (2 * (2 - q))
    share = (q - 1) * g2 / ((q - 1) * g3 + eta**2 * g1) if q > 1 else 0.0
    a, d = (q - 1) * g0 + (3 - q) * gam / 2, share * eta
    return time, (a, a * d - eta * g1, (q - 1) * g3 * share, d)


def closed_form(firm: Borland) -> ClosedForm:
    (time, (a, b, c, d)), q, alpha, sigma = pade(firm), firm.tail, firm.elasticity, firm.noise_scale
    owed, h, skew = firm.debt * np.exp(-firm.rate * firm.maturity), alpha * sigma**2 / 2, 1 - alpha
    k, scale = owed / firm.assets, ((3 - q) * width(q, time)) ** -0.5

    def solvent(level: float) -> tuple[float, float]:
        """Between which values of the noise x(w) exceeds `level`."""
        m, n, r = h * c - sigma * d, sigma - h * b - level * d, level + h * a
        if n * n < 4 * m * r or (total := n + np.sqrt(n * n - 4 * m * r)) <= 0:
            return 0.0, 0.0
        upper = total / (2 * m) if m > 0 else np.inf
        return (2 * r / total, upper) if m <= 0 or 1 + d * upper > 0 else (0.0, 0.0)

    def mean_between(low: float, high: float) -> float:
        """The integral of Y over the noise. The tanh-sinh rule in its angle copes with the far tails."""
        first, last = np.arctan(np.array([low, high]) / scale)
        inner = np.pi / 2 * np.sinh(_TANH_SINH)
        angle = np.clip((first + last) / 2 + (last - first) / 2 * np.tanh(inner), -1.57079632679, 1.57079632679)
        w, weights = scale * np.tan(angle), (last - first) * np.pi / 400 * np.cosh(_TANH_SINH) / np.cosh(inner) ** 2
        with np.errstate(all="ignore"):
            x = sigma * w - h * (a + b * w + c * w * w) / (1 + d * w)
            log_value = np.log1p(np.maximum(skew * x, -1)) / skew if skew else x
            values = np.exp(log_value + np.log(noise_density(q, time, w))) * scale / np.cos(angle) ** 2
        return float(np.nan_to_num(values, posinf=0) @ weights)

    low, high = solvent(np.log(k) * exprel(skew * np.log(k)))
    least, most = solvent(-1 / skew) if skew else (-np.inf, np.inf)
    law = ndtr if q == 1 else lambda value: stdtr((3 - q) / (q - 1), value)
    chance = float(law(low / scale) + law(-high / scale))
    defaulted = (
        mean_between(least, low) + (mean_between(high, most) if high < most else 0)
        if low < high
        else mean_between(least, most)
    )
    diverges = q > 1 and (4 - 2 * q) / (3 - q) <= alpha <= (8 - 4 * q) / (7 - 3 * q)
    kept = np.inf if diverges else mean_between(low, high)
    loss, call = chance - defaulted / k, firm.assets * (kept - k * (1 - chance))
    return ClosedForm(
        equity=firm.assets - owed * (1 - loss),
        spread=-np.log1p(-min(loss, 1 - 1e-16)) / firm.maturity,
        probability=chance,
        call_equity=call,
        call_spread=-np.log((firm.assets - call) / owed) / firm.maturity if call < firm.assets else np.nan,
        martingale_error=kept + defaulted - 1,
    )


@lru_cache(maxsize=16)
def figure_1(tail: float, elasticity: float, debts: tuple[float, ...]) -> tuple[float, Array]:
    """The noise scale that matches Merton's put at 20% where debt equals assets, and Merton's implied volatility at
    each debt over assets. The debt is due in a year, and the rate is 4%."""
    firm, k = Borland(maturity=1, rate=0.04, tail=tail, elasticity=elasticity), np.array(debts) * np.exp(-0.04)
    target = black.black(1, np.exp(-0.04), 0.2, -1) * np.exp(0.04)
    scale = brentq(lambda trial: firm.loss(np.exp(-0.04), 1, trial)[0] - target, 0.1, 0.25, xtol=1e-6)
    put = k * replace(firm, noise_scale=scale).loss(k, 1)[0]
    return scale, black.implied_vol(put - np.maximum(k - 1, 0), 1, k, 1)
