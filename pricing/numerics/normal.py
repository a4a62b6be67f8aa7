"""The normal density and the bivariate normal distribution."""

import numpy as np
from scipy.special import ndtr, owens_t

from pricing.quantities import Real


def density(x: Real) -> Real:
    return np.exp(-x * x / 2) / np.sqrt(2 * np.pi)


def bivariate(h: Real, k: Real, rho: Real) -> Real:
    """P(X < h, Y < k) for standard normals with correlation `rho`, through Owen's T. Absolute error about 2e-16."""
    h, k = (np.where(z == 0, 1e-100, np.clip(z, -40, 40)) for z in (h, k))
    below_h, below_k = ndtr(h), ndtr(k)
    root = np.sqrt(np.maximum((1 - rho) * (1 + rho), 1e-300))
    value = (below_h + below_k) / 2 - owens_t(h, (k / h - rho) / root) - owens_t(k, (h / k - rho) / root)
    value = value - 0.5 * (np.sign(h) != np.sign(k))
    least, most = np.maximum(below_h + below_k - 1, 0), np.minimum(below_h, below_k)
    return np.where(rho >= 1, most, np.where(rho <= -1, least, np.clip(value, least, most)))[()]
