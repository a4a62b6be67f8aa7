"""The normal density and the bivariate normal distribution."""

import numpy as np

from pricing.numerics.special import ndtr, owens_t
from pricing.quantities import Real

_FAR_TAIL = 40  # standard deviations, beyond which the distribution is 0 or 1 in double precision


def density(x: Real) -> Real:
    """Return the standard normal density at `x`."""
    return np.exp(-x * x / 2) / np.sqrt(2 * np.pi)


def bivariate(h: Real, k: Real, rho: Real) -> Real:
    """Return P(X < h, Y < k) for standard normals with correlation `rho`, to an absolute error of about 2e-16.

    With Owen's T and s = sqrt(1 - rho^2), it is (N(h) + N(k)) / 2 - T(h, (k/h - rho) / s) - T(k, (h/k - rho) / s),
    less 1/2 where h and k differ in sign.
    """
    h = _finite_and_nonzero(h)
    k = _finite_and_nonzero(k)
    below_h = ndtr(h)
    below_k = ndtr(k)
    s = np.sqrt(np.maximum((1 - rho) * (1 + rho), 1e-300))
    probability = (below_h + below_k) / 2 - owens_t(h, (k / h - rho) / s) - owens_t(k, (h / k - rho) / s)
    signs_differ = np.sign(h) != np.sign(k)
    probability = np.where(signs_differ, probability - 0.5, probability)

    # Perfect correlation, negative and positive, gives the two bounds.
    least = np.maximum(below_h + below_k - 1, 0)
    most = np.minimum(below_h, below_k)
    probability = np.clip(probability, least, most)
    probability = np.where(rho <= -1, least, probability)
    return np.where(rho >= 1, most, probability)[()]


def _finite_and_nonzero(limit: Real) -> Real:
    """Move a limit of integration to where it can be divided by, without changing the probability."""
    return np.where(limit == 0, 1e-100, np.clip(limit, -_FAR_TAIL, _FAR_TAIL))
