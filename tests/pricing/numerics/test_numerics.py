import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from pricing.numerics import black, normal, passage
from pricing.numerics.roots import newton


def test_implied_volatility_inverts_black_far_into_the_tails():
    random = np.random.default_rng(0)
    vol, expiry = 10 ** random.uniform(-2, 0.4, 20_000), 10 ** random.uniform(-2.5, 1, 20_000)
    s = vol * np.sqrt(expiry)
    strike = 100 * np.exp(s * random.uniform(-8, 8, s.size))
    sign, d1 = np.where(strike > 100, 1, -1), np.log(100 / strike) / s + s / 2
    price = sign * (100 * norm.cdf(sign * d1) - strike * norm.cdf(sign * (d1 - s)))
    np.testing.assert_allclose(black.implied_vol(price, 100, strike, expiry), vol, rtol=1e-10)


def test_no_volatility_outside_the_bounds():
    assert np.isnan(black.implied_vol(np.array([-1, 0, 90, 95, np.nan]), 100, 90, 1)).all()


@pytest.mark.parametrize("rho", [-0.99, -0.3, 0, 0.6, 0.99])
@pytest.mark.parametrize(("h", "k"), [(0, 0), (-0.0, 1), (1.5, -0.7), (-3, -2), (50, 0.3)])
def test_bivariate_normal_against_quadrature(h, k, rho):
    def integrand(x):
        return norm.pdf(x) * norm.cdf((k - rho * x) / np.sqrt(1 - rho**2))

    assert normal.bivariate(h, k, rho) == pytest.approx(quad(integrand, -9, min(h, 9), epsabs=1e-13)[0], abs=1e-11)


@pytest.mark.parametrize(("drift", "vol"), [(0.05, 0.2), (-0.1, 0.3), (-0.05, 0.001)])
def test_passage_outcomes_are_exhaustive(drift, vol):
    motion = (0.3, drift, vol, np.array([0.1, 5.9, 6.1, 50]))
    assert passage.above(*motion, 0.2) + passage.below(*motion, 0.2) + passage.hit(*motion) == pytest.approx(1)


def test_newton_survives_a_bad_slope_and_refuses_nan():
    assert newton(lambda x: (np.arctan(x - 3), 1 / (1 + (x - 3) ** 2)), -50.0, 50.0, 40.0) == pytest.approx(3)
    with pytest.raises(ValueError, match="No solution"):
        newton(lambda x: (x * np.nan, 1.0), 0.0, 1.0, 0.5)
