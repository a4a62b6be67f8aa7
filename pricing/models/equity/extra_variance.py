"""Solving for the extra variance that Bates's share needs up to each expiry of a chain.

Extra variance only scales the moments, so the nodes and the costly part of the moments are worked out once.
"""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from pricing.models.core.levels import years_in_periods
from pricing.models.core.model import Model
from pricing.models.core.surface_model import OptionTargets, SurfaceMatch, SurfaceModel
from pricing.models.equity.bates_moments import ShareMoments, extra_exponent
from pricing.numerics import black, fourier
from pricing.quantities import Array

_SEARCH_ERROR = 1e-8  # of the forward
_MOST_STEPS = 6
_SETTLED = 1e-3  # a step that would move the typical quote by less than this share of its tolerance is not taken
_STEEPEST = 10  # a volatility's slope in the extra variance, over what it would be with no smile
_LEAST_CURVATURE = 1e-12


@dataclass(frozen=True, kw_only=True)
class ExtraVarianceModel(SurfaceModel):
    """A share with known moments, to which an independent volatility is added up to each of its `expiries`."""

    expiries: Sequence[float]
    extra_vols: Sequence[float]

    @abstractmethod
    def forward(self, expiry: Array) -> Array:
        """Return the share's forward price for each expiry in years, with a defaulted share counted as 0."""

    @abstractmethod
    def moments(self, expiries: Array) -> ShareMoments:
        """Return the share's moments at these expiries, without the extra variance."""

    def matching_options(self, targets: OptionTargets) -> SurfaceMatch:
        with np.errstate(all="ignore"):
            return VarianceMatch(self, targets)


class VarianceMatch(SurfaceMatch):
    """A firm with the extra volatilities that bring it nearest to a chain, found by Gauss-Newton steps.

    The unknowns are the squares of the extra volatilities, which cannot be negative.
    """

    def __init__(self, firm: ExtraVarianceModel, targets: OptionTargets) -> None:
        self._targets = targets
        self._expiries, self._rows = np.unique(targets.expiries, return_inverse=True)
        self._years = years_in_periods(firm.expiries, self._expiries)
        self._forwards = firm.forward(self._expiries)
        self._relative_strikes = targets.strikes / self._forwards[self._rows]
        self._moments = firm.moments(self._expiries)
        self._survival = self._moments.survival()

        strikes = fourier.Strikes(np.log(self._relative_strikes), self._rows)
        whole_variance = self._variance_at_the_money(strikes)
        own_variance = -8 * self._moments.log_moment(0.5, np.arange(self._expiries.size))
        self._squares = self._nearest_squares(whole_variance - own_variance, 1 / whole_variance)
        least_extra = self._years @ self._squares / 2
        self._nodes = self._moments.quadrature(strikes, _SEARCH_ERROR, least_extra, most_extra=whole_variance)
        self._orders = 0.5 + 1j * self._nodes.frequencies
        self._extra_exponent = extra_exponent(self._nodes.frequencies)
        self._plain_psi = np.exp(self._moments.log_moment(self._orders, self._nodes.rows))

        self._solve()
        highest = firm.parameter("extra_vols").at_most
        self.firm = replace(firm, extra_vols=np.minimum(np.sqrt(self._squares), highest).tolist())

    def _variance_at_the_money(self, strikes: fourier.Strikes) -> Array:
        """Give the market's variance up to each expiry, from its volatility at the forward."""
        vols = []
        for positions in strikes.positions:
            rising = positions[np.argsort(strikes.log_strikes[positions])]
            vols.append(np.interp(0.0, strikes.log_strikes[rising], self._targets.vols[rising]))
        return np.square(vols) * self._expiries

    def _nearest_squares(self, extra_variance: Array, weights: Array) -> Array:
        """Find the squared volatilities whose sums come nearest to an extra variance for each expiry."""
        squares, _ = scipy.optimize.nnls(weights[:, None] * self._years, weights * extra_variance)
        return squares

    def _solve(self) -> None:
        """Step until the volatilities settle. The prices that are left are always those of the squares that are."""
        tolerances = self._targets.tolerances
        self._price()
        for _ in range(_MOST_STEPS):
            slopes = self._slopes / tolerances
            misses = (self.vols - self._targets.vols) / tolerances
            curvatures = np.bincount(self._rows, slopes**2) + _LEAST_CURVATURE
            extra_variance = self._years @ self._squares
            wanted = extra_variance - np.bincount(self._rows, slopes * misses) / curvatures
            squares = self._nearest_squares(wanted, np.sqrt(curvatures))
            step = self._years @ squares - extra_variance
            if curvatures @ step**2 < _SETTLED**2 * misses.size:
                return
            self._squares = squares
            self._price()

    def _price(self) -> None:
        """Work out the volatilities at the present squares, and their slopes in their expiry's extra variance."""
        extra_variance = self._years @ self._squares
        self._damping = np.exp(self._extra_exponent * extra_variance[self._nodes.rows])
        psi = self._plain_psi * self._damping
        self._capped_share = self._nodes.capped_share(psi, self._survival)

        # A price within its error of a bound is moved just inside, where its volatility answers to nothing.
        ceiling = np.minimum(self._relative_strikes, 1)
        time_value = ceiling - self._capped_share
        margin = np.minimum(_SEARCH_ERROR, ceiling / 4)
        usable = np.clip(time_value, margin, ceiling - margin)
        expiries = self._targets.expiries
        self.vols = black.implied_vol(usable, 1.0, self._relative_strikes, expiries)
        vega = black.vega(1.0, self._relative_strikes, expiries, self.vols)
        self._vol_per_price = np.where(usable == time_value, 1 / vega, 0.0)

        price_slopes = -self._nodes.integral(psi * self._extra_exponent)
        without_smile = 1 / (2 * self.vols * expiries)
        self._slopes = np.clip(price_slopes * self._vol_per_price, 0, _STEEPEST * without_smile)

    @cached_property
    def _absorbed(self) -> Array:
        """An orthonormal basis of the misses that the extra volatilities can take up: those not stuck at zero."""
        free_periods = self._years[:, self._squares > 0]
        effects = (self._slopes / self._targets.tolerances)[:, None] * free_periods[self._rows]
        basis, _ = np.linalg.qr(effects)
        return basis

    def vols_near(self, neighbour: Model) -> Array:
        """Price the neighbour on the same nodes, and take off what its extra volatilities would absorb."""
        assert isinstance(neighbour, ExtraVarianceModel)
        if not np.array_equal(neighbour.forward(self._expiries), self._forwards):
            return VarianceMatch(neighbour, self._targets).vols
        moments = neighbour.moments(self._expiries)
        psi = np.exp(moments.log_moment(self._orders, self._nodes.rows)) * self._damping
        price_change = self._capped_share - self._nodes.capped_share(psi, moments.survival())
        tolerances = self._targets.tolerances
        miss_change = price_change * self._vol_per_price / tolerances
        miss_change -= self._absorbed @ (miss_change @ self._absorbed)
        return self.vols + miss_change * tolerances
