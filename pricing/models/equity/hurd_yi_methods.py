"""Hurd and Yi's own methods: exact moments, the Gram-Charlier expansion, and Monte Carlo.

They illustrate the paper and never price or calibrate, as the expansion diverges. All use the model's flat rate.
"""

from math import factorial
from typing import Literal, NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy.linalg import expm
from scipy.special import ndtr

from pricing.models.equity.hurd_yi import HurdYi
from pricing.quantities import Array

Base = Literal["asymptotic", "moments", "local"]
BASES: tuple[Base, ...] = ("moments", "local", "asymptotic")


class Estimate(NamedTuple):
    """The survival probability and calls at one expiry, with standard errors where they are simulated."""

    survival: float
    calls: Array
    survival_error: float = 0.0
    call_errors: Array | float = 0.0


def moments(model: HurdYi, expiry: float) -> Array:
    """E[Y^n] for n = 0 to 4 under the share measure, where Y = (S / spot)^p is a Dual-Jacobi process.

    They obey a triangular linear system, solved by matrix exponential: the paper's sums divide by gaps between rates.
    """
    p, floor, moving = model.power, model.vol_floor() ** 2, model.vol**2 * model.vol_share
    n = np.arange(5)
    curvature = p * (n * p + 1) / 2
    growth = n * (p * (model.rate - model.dividend_yield) + floor * curvature)
    feed = n * (p * model.hazard + moving * curvature)
    return expm(expiry * (np.diag(growth) + np.diag(feed[1:], -1))).sum(axis=1)


def _cumulants(m: Array) -> Array:
    _, m1, m2, m3, m4 = m
    return np.array(
        [m1, m2 - m1**2, m3 - 3 * m2 * m1 + 2 * m1**3, m4 - 4 * m3 * m1 - 3 * m2**2 + 12 * m2 * m1**2 - 6 * m1**4]
    )


def gram_charlier(model: HurdYi, strikes: Array, expiry: float, base: Base = "moments", order: int = 2) -> Estimate:
    """Y's density as a lognormal with corrections up to `order` (0 to 4), with the signs of eq. 41 corrected.

    The defaults are the paper's first approximation, A1. Results may be far outside their bounds, or NaN.
    """
    p, carry = model.power, model.rate - model.dividend_yield
    with np.errstate(all="ignore"):
        m = moments(model, expiry)
        mu, v = {
            "asymptotic": (p * (carry + model.vol_floor() ** 2 / 2) * expiry, (p * model.vol_floor()) ** 2 * expiry),
            "moments": (2 * np.log(m[1]) - np.log(m[2]) / 2, np.log(m[2] / m[1] ** 2)),
            "local": (p * (carry + model.hazard + model.vol**2 / 2) * expiry, (p * model.vol) ** 2 * expiry),
        }[base]
        powers = np.arange(5)
        e1, e2, e3, e4 = _cumulants(m) - _cumulants(np.exp(powers * mu + powers**2 * v / 2))
        eta = (1, e1, e2 + e1**2, e3 + 3 * e2 * e1 + e1**3, e4 + 4 * e3 * e1 + 3 * e2**2 + 6 * e2 * e1**2 + e1**4)

        log_k = p * np.log(strikes / model.spot)
        d = (mu - log_k) / np.sqrt(v)
        # k^i times the i-th derivative of the lognormal density at k is the density times a polynomial in d.
        density, factor, slopes = np.exp(-log_k - d * d / 2) / np.sqrt(2 * np.pi * v), Polynomial([1.0]), []
        for i in range(3):
            slopes.append(density * factor(d))
            factor = factor * Polynomial([-1.0 - i, 1 / np.sqrt(v)]) - factor.deriv() / np.sqrt(v)

        u = 1 / p + powers
        f = np.cumprod([1, *u[:-1]])
        alive, calls = 0.0, model.spot * ndtr(d)
        for n in range(order + 1):
            weight, z = (-1) ** n * eta[n] / factorial(n), np.exp(-u[n] * mu + u[n] ** 2 * v / 2)
            edge = sum(f[j] * slopes[n - 1 - j] for j in range(1, n)) * np.exp((1 - n) * log_k) if n > 1 else 0.0
            alive += weight * f[n] * z
            calls = calls + weight * (model.spot * edge - strikes * f[n] * z * ndtr(d - u[n] * np.sqrt(v)))
    return Estimate(alive * np.exp(carry * expiry), calls * np.exp(-model.dividend_yield * expiry))


def monte_carlo(model: HurdYi, strikes: Array, expiry: float, pairs: int = 10_000, steps: int = 100) -> Estimate:
    """Euler steps in the logarithm of the share, in mirrored pairs, each path weighted by its chance of survival.

    The seed is fixed. Calls come from puts by parity, as a put's payoff is bounded.
    """
    random, dt, carry = np.random.default_rng(0), expiry / steps, model.rate - model.dividend_yield
    log_share, exposure = np.zeros((2, pairs)), np.zeros((2, pairs))
    for _ in range(steps):
        stress = np.exp(np.minimum(-model.power * log_share, 60))
        hazard, variance = (
            model.hazard * stress * dt,
            model.vol**2 * (1 - model.vol_share + model.vol_share * stress) * dt,
        )
        exposure += hazard
        log_share += (
            carry * dt + hazard - variance / 2 + np.sqrt(variance) * random.standard_normal(pairs) * [[1], [-1]]
        )
        np.clip(log_share, -500, 50, out=log_share)
    alive = np.exp(-exposure) * (log_share > -500)
    share, discount = model.spot * np.exp(log_share), np.exp(-model.rate * expiry)
    capped = discount * (alive[..., None] * np.minimum(share[..., None], strikes)).mean(axis=0)
    survival = alive.mean(axis=0)
    calls = model.spot * np.exp(-model.dividend_yield * expiry) - capped.mean(axis=0)
    return Estimate(survival.mean(), calls, survival.std() / np.sqrt(pairs), capped.std(axis=0) / np.sqrt(pairs))
