"""The moments of the share in Bates (1996), with a jump to default whose hazard may load on the variance.

They are psi(z) = E[(S / F)^z; no default], where F is the forward. Its logarithm is the sum of four parts:

    ln psi = H(z) + jumps + (z - 1) L + z (z - 1) w / 2

H comes from the random variance. L is the hazard's level, and w the extra variance, each summed up to the expiry.
"""

from dataclasses import dataclass

import numpy as np

from pricing.numerics import fourier
from pricing.numerics.special import expm1, log1p
from pricing.quantities import Array, Real

_NEGLIGIBLE = 1e-100


@dataclass(frozen=True, kw_only=True)
class RandomVariance:
    """The variance of Heston (1993), with the hazard that Carr and Wu (2010) load on it."""

    today: float
    long_run: float
    reversion: float
    vol_of_vol: float
    correlation: float
    hazard_loading: float

    def _riccati_terms(self, z: Real) -> tuple[Real, Real, Real]:
        """Give a and b of the equation B' = a - b B + xi^2 B^2 / 2, and the root d of its discriminant."""
        a = (z - 1) * (z / 2 + self.hazard_loading)
        b = self.reversion - self.correlation * self.vol_of_vol * z
        d = np.sqrt(b * b - 2 * self.vol_of_vol**2 * a)
        return a, b, d

    def exponent(self, z: Real, time: Real) -> Real:
        """Give H(z), in a form that keeps its digits as the volatility of variance vanishes.

        With m = 2a / (b + d), e = (1 - exp(-d T)) / d and y = xi^2 m e / 2:

            H = v0 a e / (1 + y) + kappa theta m (T - e ln(1 + y) / y)
        """
        a, b, d = self._riccati_terms(z)
        m = 2 * a / (b + d)
        e = -expm1(-d * time) / d
        y = self.vol_of_vol**2 / 2 * m * e + _NEGLIGIBLE  # so that ln(1 + y) / y is 1 at zero
        from_today = self.today * a * e / (1 + y)
        from_long_run = self.reversion * self.long_run * m * (time - e * log1p(y) / y)
        return from_today + from_long_run

    def has_moment(self, z: Array, time: Array) -> np.ndarray:
        """Say whether the moment of a real order z is finite at `time`."""
        _, b, d = self._riccati_terms(z.astype(complex))
        size = np.abs(d)
        if_real_root = size + b.real * np.tanh(size * time / 2) > 0
        if_imaginary_root = size * time / 2 < np.arctan2(size, -b.real)
        return np.where(d.imag == 0, if_real_root, if_imaginary_root)


@dataclass(frozen=True, kw_only=True)
class Jumps:
    """The ordinary jumps of Merton (1976): a Poisson count of normal moves in the log share price."""

    rate: float
    mean: float
    vol: float

    def exponent(self, z: Real, time: Real) -> Real:
        """Give the jumps' part of ln psi(z). The drift makes up for their mean."""
        if self.rate == 0:
            return 0.0
        mean_return = np.expm1(self.mean + self.vol**2 / 2)
        one_jump = np.exp(z * (self.mean + self.vol**2 / 2 * z))
        return self.rate * time * (one_jump - 1 - z * mean_return)

    def variance(self) -> float:
        """Give what the jumps add to the share's yearly variance."""
        return self.rate * (self.mean**2 + self.vol**2)


@dataclass(frozen=True, kw_only=True, eq=False)
class ShareMoments:
    """The share's moments at some expiries. Each array has a value for each expiry."""

    variance: RandomVariance
    jumps: Jumps
    expiries: Array
    summed_hazard: Array

    def log_moment(self, z: Real, rows: Real) -> Real:
        """Give ln psi(z) with no extra variance, at the expiries numbered in `rows`. The two broadcast."""
        time = self.expiries[rows]
        return self.variance.exponent(z, time) + self.jumps.exponent(z, time) + (z - 1) * self.summed_hazard[rows]

    def survival(self) -> Array:
        """Give the chance of no default by each expiry, which is psi(0)."""
        return np.exp(self.variance.exponent(0.0, self.expiries) - self.summed_hazard)

    def quadrature(
        self, strikes: fourier.Strikes, error: float, least_extra: Array, most_extra: Array
    ) -> fourier.Quadrature:
        """Lay out nodes that price these strikes to `error` of the forward, for any extra variance in a range."""
        rows = np.arange(self.expiries.size)[:, None]
        times = self.expiries[rows]

        orders = fourier.TAIL_ORDERS
        log_tails = self.log_moment(orders.astype(complex), rows).real + orders * (orders - 1) * most_extra[rows] / 2
        exists = self.variance.has_moment(orders, times) & np.isfinite(log_tails)
        period = fourier.periods(strikes, np.where(exists, log_tails, np.inf), error)

        # Jumps and default only ever shrink |psi|, so the bound leaves them out.
        u = fourier.FREQUENCIES
        log_sizes = self.variance.exponent(0.5 + 1j * u, times).real - least_extra[rows] * u**2 / 2
        return fourier.Quadrature(strikes, period, fourier.last_frequencies(strikes, log_sizes, error))


def extra_exponent(frequencies: Array) -> Array:
    """Give what a unit of extra variance adds to ln psi(1/2 + iu), at each frequency u."""
    return -(frequencies**2 + 0.25) / 2
