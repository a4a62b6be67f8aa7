"""Reneby's (1998) Proposition 1: the value of equity per unit of debt, as a function of the distance to the barrier."""

from typing import NamedTuple

import numpy as np

from pricing.numerics.roots import newton
from pricing.quantities import Real

_DISTANCE_TOLERANCE = 1e-8


class EquityFormula(NamedTuple):
    """The coefficients of equity per unit of debt, at one asset volatility or at an array of them.

    With x = ln(assets / barrier), G = exp(-exponent x) and Ga = exp(-growing_exponent x), equity per unit of debt is

        barrier e^x - 1 + creditors_loss G + tax_saving (1 - Ga) / growing_exponent - bankruptcy_loss Ga
    """

    exponent: Real
    """The thesis's theta(r), which gives G, the value of 1 paid at default."""
    growing_exponent: Real
    """The thesis's theta(r - alpha), which gives Ga, the value of a payment at default that grows with the debt."""
    tax_saving: Real
    """The tax shield of a firm that never defaults, times `growing_exponent`. Only the product is always finite."""
    creditors_loss: float
    """The share of the debt that creditors lose at default."""
    barrier: Real
    """The default barrier over the debt."""
    bankruptcy_loss: Real
    """What goes to neither creditors nor shareholders at default, over the debt."""

    def value_and_slope(self, x: Real) -> tuple[Real, Real]:
        """Return equity per unit of debt, and its slope in x.

        Each term is measured as a change from its value at the barrier, so that none cancels near it.
        """
        asset_change = np.expm1(x)
        g_change = np.expm1(-self.exponent * x)
        ga_change = np.expm1(-self.growing_exponent * x)
        ga_weight = self.tax_saving / self.growing_exponent + self.bankruptcy_loss
        at_default = self.barrier - self.bankruptcy_loss + self.creditors_loss - 1

        value = self.barrier * asset_change + self.creditors_loss * g_change - ga_weight * ga_change + at_default
        slope = (
            self.barrier * (asset_change + 1)
            - self.creditors_loss * self.exponent * (g_change + 1)
            + ga_weight * self.growing_exponent * (ga_change + 1)
        )
        return value, slope

    def distance_for(self, equity_per_debt: Real, solvable: Real) -> Real:
        """Solve for the x at which equity per unit of debt has this value. It is NaN where not `solvable`.

        A trial volatility may make equity dip near the barrier. The root beyond the dip is taken.
        """

        def miss(x: Real) -> tuple[Real, Real]:
            # An element with no solution is reported as solved, so that it holds up no other.
            value, slope = self.value_and_slope(x)
            return np.where(solvable, value - equity_per_debt, 0.0), np.where(solvable, slope, 1.0)

        high = np.where(solvable, np.log((equity_per_debt + 1) / self.barrier + 1), 1.0)
        while True:
            excess, _ = miss(high)
            too_near = excess < 0
            if not too_near.any():
                break
            high = np.where(too_near, high + 1, high)

        # Unless `high` was raised, this is where the assets equal the equity and the debt together.
        estimate = high - np.log1p(self.barrier / (1 + equity_per_debt))
        start = np.maximum(estimate, high / 8)  # clear of the barrier
        x = newton(miss, 0.0, high, start, _DISTANCE_TOLERANCE)
        return np.where(solvable, x, np.nan)
