"""The creditors' loss in Borland's model where the noise is Gaussian, and so no simulation is needed.

Formulas use k for the debt's riskless value over the assets, and b for 1 - elasticity.
"""

import numpy as np

from pricing.numerics.special import chndtr, ndtr
from pricing.quantities import Real

# Nearer the lognormal case than these, the noncentral chi-square distribution cannot be computed reliably.
_LEAST_SKEW = 0.01
_LEAST_SKEWED_VARIANCE = 1e-7
_MOST_NONCENTRALITY = 1e9


def has_exact_loss(skew: float, variance: float) -> bool:
    """Say whether `exact_loss` can be trusted at this skew b and total variance."""
    too_little_skew = 0 < skew < _LEAST_SKEW
    too_little_variance = 0 < skew * skew * variance < _LEAST_SKEWED_VARIANCE
    return not (too_little_skew or too_little_variance)


def exact_loss(k: Real, skew: float, variance: float) -> tuple[Real, Real]:
    """Return the creditors' expected loss as a share of the debt, and the default probability.

    With no skew these are Merton's formulas. Otherwise they are those of the CEV process: with F the noncentral
    chi-square distribution, x = 1 / (b² variance) and y = x k^(2b), the probability is 1 - F(x; 1/b, y), and the
    loss is that less F(y; 1/b + 2, x) / k.
    """
    if skew == 0:
        deviation = np.sqrt(variance)
        d2 = -np.log(k) / deviation - deviation / 2
        probability = ndtr(-d2)
        recovered = ndtr(-d2 - deviation)
    else:
        x = 1 / (skew * skew * variance)
        y = np.minimum(x * k ** (2 * skew), _MOST_NONCENTRALITY)
        probability = 1 - chndtr(x, 1 / skew, y)
        recovered = chndtr(y, 1 / skew + 2, x)
    return np.clip(probability - recovered / k, 0, 1), probability
