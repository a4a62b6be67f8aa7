"""Hurd and Yi's own methods: exact moments, the Gram-Charlier expansion, and Monte Carlo.

They illustrate the paper and never price or calibrate, as the expansion diverges. All use the model's flat rate.
"""

from math import factorial
from typing import Literal, NamedTuple

import numpy as np
import scipy
from numpy.polynomial import Polynomial

from pricing.models.equity.hurd_yi import HurdYi
from pricing.numerics.special import ndtr
from pricing.quantities import Array, Real

Base = Literal["asymptotic", "moments", "local"]
BASES: tuple[Base, ...] = ("moments", "local", "asymptotic")

_ORDERS = np.arange(5)  # of the moments, and of the expansion's terms

# Limits that keep a simulated path finite. At the floor the share has touched zero.
_LOG_SHARE_FLOOR = -500
_LOG_SHARE_CEILING = 50
_MAX_LOG_RISK = 60
_MIRROR = np.array([[1], [-1]])


class Estimate(NamedTuple):
    """The survival probability and calls at one expiry, with standard errors where they are simulated."""

    survival: float
    calls: Array
    survival_error: float = 0.0
    call_errors: Array | float = 0.0


class _Lognormal(NamedTuple):
    """The base density of the expansion, by the mean and the variance of its logarithm."""

    log_mean: float
    log_variance: float

    def moment(self, power: Real) -> Real:
        """Return the mean of the variable to this power."""
        return np.exp(power * self.log_mean + power**2 * self.log_variance / 2)


def moments(model: HurdYi, expiry: float) -> Array:
    """Return E[Y^n] for n = 0 to 4 under the share measure, where Y = (S / spot)^p is a Dual-Jacobi process.

    They obey m_n' = growth_n m_n + feed_n m_(n-1), which is solved by matrix exponential: the paper's sums divide by
    gaps between rates.
    """
    p = model.power
    n = _ORDERS
    floor_variance = model.vol_floor() ** 2
    moving_variance = model.vol**2 * model.vol_share
    curvature = p * (n * p + 1) / 2
    growth = n * (p * (model.rate - model.dividend_yield) + floor_variance * curvature)
    feed = n * (p * model.hazard + moving_variance * curvature)
    generator = np.diag(growth) + np.diag(feed[1:], -1)
    return scipy.linalg.expm(expiry * generator).sum(axis=1)  # every moment starts at 1


def _cumulants(raw_moments: Array) -> Array:
    """Return the first four cumulants, from the moments of orders 0 to 4."""
    _, m1, m2, m3, m4 = raw_moments
    variance = m2 - m1**2
    third = m3 - 3 * m2 * m1 + 2 * m1**3
    fourth = m4 - 4 * m3 * m1 - 3 * m2**2 + 12 * m2 * m1**2 - 6 * m1**4
    return np.array([m1, variance, third, fourth])


def _base_density(model: HurdYi, expiry: float, true_moments: Array, base: Base) -> _Lognormal:
    """Choose the lognormal: Y's law for a very high share, one with its first two moments, or its law near today."""
    p = model.power
    carry = model.rate - model.dividend_yield
    floor = model.vol_floor()
    _, m1, m2, *_ = true_moments
    densities = {
        "asymptotic": _Lognormal(p * (carry + floor**2 / 2) * expiry, (p * floor) ** 2 * expiry),
        "moments": _Lognormal(2 * np.log(m1) - np.log(m2) / 2, np.log(m2 / m1**2)),
        "local": _Lognormal(p * (carry + model.hazard + model.vol**2 / 2) * expiry, (p * model.vol) ** 2 * expiry),
    }
    return densities[base]


def _term_weights(true_moments: Array, lognormal: _Lognormal) -> list[float]:
    """Return the weight (-1)^n eta_n / n! of the base density's n-th derivative, from the gaps e in the cumulants."""
    e1, e2, e3, e4 = _cumulants(true_moments) - _cumulants(lognormal.moment(_ORDERS))
    etas = (
        1,
        e1,
        e2 + e1**2,
        e3 + 3 * e2 * e1 + e1**3,
        e4 + 4 * e3 * e1 + 3 * e2**2 + 6 * e2 * e1**2 + e1**4,
    )
    return [(-1) ** n * eta / factorial(n) for n, eta in enumerate(etas)]


def _scaled_derivatives(log_k: Array, d: Array, log_variance: float) -> list[Array]:
    """Return k^i times the base density's i-th derivative at k, for i = 0 to 2.

    Each is the density times a polynomial in d.
    """
    deviation = np.sqrt(log_variance)
    density = np.exp(-log_k - d * d / 2) / np.sqrt(2 * np.pi * log_variance)
    polynomial = Polynomial([1.0])
    derivatives = []
    for i in range(3):
        derivatives.append(density * polynomial(d))
        polynomial = polynomial * Polynomial([-1.0 - i, 1 / deviation]) - polynomial.deriv() / deviation
    return derivatives


def _boundary_term(n: int, factors: Array, scaled_derivatives: list[Array], log_k: Array) -> Real:
    """Return E_n, which integrating the n-th term by parts leaves at the strike.

    It is the sum over j = 1 to n - 1 of f_j k^-j times the base density's derivative of order n - 1 - j.
    """
    if n <= 1:
        return 0.0
    total = sum(factors[j] * scaled_derivatives[n - 1 - j] for j in range(1, n))
    return total * np.exp((1 - n) * log_k)


def gram_charlier(model: HurdYi, strikes: Array, expiry: float, base: Base = "moments", order: int = 2) -> Estimate:
    """Price by expanding Y's density as a lognormal with corrections up to `order` (0 to 4).

    This is equation 41 of Hurd and Yi (2008), with its signs corrected. Let the base have log-mean mu and log-variance
    v, and let k = (K / S)^p, d = (mu - ln k) / sqrt(v), u_n = 1/p + n, f_n = u_0 ... u_(n-1), and z_n be the base's
    mean of Y^-u_n. With W_n the terms' weights and E_n their boundary terms,

        survival = exp((r - q) T) sum W_n f_n z_n
        call = exp(-q T) (S N(d) + sum W_n (S E_n - K f_n z_n N(d - u_n sqrt(v))))

    The defaults are the paper's first approximation, A1. Results may be far outside their bounds, or NaN.
    """
    with np.errstate(all="ignore"):
        true_moments = moments(model, expiry)
        lognormal = _base_density(model, expiry, true_moments, base)
        weights = _term_weights(true_moments, lognormal)

        deviation = np.sqrt(lognormal.log_variance)
        log_k = model.power * np.log(strikes / model.spot)
        d = (lognormal.log_mean - log_k) / deviation
        derivatives = _scaled_derivatives(log_k, d, lognormal.log_variance)
        u = 1 / model.power + _ORDERS
        f = np.cumprod([1, *u[:-1]])

        survival = 0.0
        calls = model.spot * ndtr(d)
        for n in range(order + 1):
            z = lognormal.moment(-u[n])
            share_term = model.spot * _boundary_term(n, f, derivatives, log_k)
            strike_term = strikes * f[n] * z * ndtr(d - u[n] * deviation)
            survival += weights[n] * f[n] * z
            calls = calls + weights[n] * (share_term - strike_term)
    carry = model.rate - model.dividend_yield
    return Estimate(survival * np.exp(carry * expiry), calls * np.exp(-model.dividend_yield * expiry))


def _simulate(model: HurdYi, expiry: float, pairs: int, steps: int) -> tuple[Array, Array]:
    """Return each path's final share price and its chance of survival. The second row mirrors the first."""
    random = np.random.default_rng(0)
    dt = expiry / steps
    carry = model.rate - model.dividend_yield
    log_share = np.zeros((2, pairs))
    cumulative_hazard = np.zeros((2, pairs))
    for _ in range(steps):
        risk = np.exp(np.minimum(-model.power * log_share, _MAX_LOG_RISK))  # (S / spot)^-p
        hazard = model.hazard * risk * dt
        variance = model.vol**2 * (1 - model.vol_share + model.vol_share * risk) * dt
        noise = np.sqrt(variance) * random.standard_normal(pairs) * _MIRROR
        cumulative_hazard += hazard
        log_share += carry * dt + hazard - variance / 2 + noise
        np.clip(log_share, _LOG_SHARE_FLOOR, _LOG_SHARE_CEILING, out=log_share)
    survival = np.where(log_share > _LOG_SHARE_FLOOR, np.exp(-cumulative_hazard), 0.0)
    return model.spot * np.exp(log_share), survival


def monte_carlo(model: HurdYi, strikes: Array, expiry: float, pairs: int = 10_000, steps: int = 100) -> Estimate:
    """Price by Euler steps in the logarithm of the share, on mirrored paths weighted by their chance of survival.

    The seed is fixed. A call is the share less a claim on min(share, strike), whose payoff is bounded.
    """
    share, survival = _simulate(model, expiry, pairs, steps)
    capped_payoffs = survival[..., None] * np.minimum(share[..., None], strikes)
    capped_by_pair = np.exp(-model.rate * expiry) * capped_payoffs.mean(axis=0)
    survival_by_pair = survival.mean(axis=0)
    share_value = model.spot * np.exp(-model.dividend_yield * expiry)
    return Estimate(
        survival=survival_by_pair.mean(),
        calls=share_value - capped_by_pair.mean(axis=0),
        survival_error=survival_by_pair.std() / np.sqrt(pairs),
        call_errors=capped_by_pair.std(axis=0) / np.sqrt(pairs),
    )
