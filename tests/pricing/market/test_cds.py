import datetime as dt

import numpy as np
import pytest
from scipy.integrate import quad

from pricing.market import ZeroCurve
from pricing.market.cds import Convention, HazardCurve, bootstrap

CURVE = ZeroCurve([1, 3, 5, 10], [0.01, 0.02, 0.03, 0.035])


def test_the_curve_passes_through_its_points_with_flat_forwards():
    assert CURVE.rate([0, 0.5, 1, 5, 30]) == pytest.approx([0.01, 0.01, 0.01, 0.03, 0.035])
    assert CURVE.discount(2) ** 2 == pytest.approx(CURVE.discount(1) * CURVE.discount(3))
    assert CURVE.through(5, 0.04).rate([1, 10]) == pytest.approx([0.02, 0.045])


def test_a_continuous_premium_on_a_flat_hazard_is_the_credit_triangle():
    flat = HazardCurve(tenors=(1.0,), hazards=(0.07,), recovery=0.4, curve=CURVE, convention=Convention.CONTINUOUS)
    assert flat.cds_spread([0.1, 2, 20]) == pytest.approx(0.6 * 0.07)


@pytest.mark.parametrize("tenor", [0.1, 0.25, 2.6, 7])
def test_quarterly_legs_against_quadrature(tenor):
    credit = HazardCurve(tenors=(2.0, 5.0), hazards=(0.03, 0.2), recovery=0.25, curve=CURVE)

    def survival(t):
        return np.exp(-0.03 * min(t, 2) - 0.2 * max(t - 2, 0))

    dates = [*np.arange(0, tenor - 1e-9, 0.25), tenor]
    protection = annuity = 0
    for start, end in zip(dates, dates[1:], strict=False):  # noqa: RUF007
        paid = quad(lambda t: CURVE.discount(t) * survival(t) * (0.03 if t < 2 else 0.2), start, end)[0]
        protection += paid
        annuity += (end - start) * (CURVE.discount(end) * survival(end) + paid / 2)
    assert credit.cds_spread(tenor) == pytest.approx(0.75 * protection / annuity, rel=1e-10)


@pytest.mark.parametrize("convention", Convention)
def test_bootstrap_reprices_its_quotes_in_any_order(convention):
    tenors, spreads = [10, 1 / 12, 1, 2, 5, 0.5], [0.03, 0.005, 0.01, 0.015, 0.025, 0.008]
    convention = convention.on(dt.date(2024, 4, 8))
    curve = bootstrap(tenors, spreads, 0.4, CURVE, convention=convention)
    assert curve.cds_spread(tenors) == pytest.approx(spreads, rel=1e-10)
    assert curve == bootstrap(sorted(tenors), sorted(spreads), 0.4, CURVE, convention=convention)


def test_a_distressed_curve_fits_with_hazards_above_one():
    tenors, spreads = [0.5, 1, 2, 3], [0.1214, 0.1769, 0.2471, 0.2816]
    curve = bootstrap(tenors, spreads, 0.6, 0.01)
    assert curve.cds_spread(tenors) == pytest.approx(spreads)
    assert max(curve.hazards) > 1


def test_a_curve_too_inverted_names_its_tenors():
    tenors = [1, 2, 3, 5, 7]
    with pytest.raises(ValueError, match="negative hazard at 5Y and 7Y"):
        bootstrap(tenors, np.array([800, 550, 400, 250, 100]) / 1e4, 0.4, 0.03)
    assert min(bootstrap(tenors, np.array([750, 650, 550, 500, 450]) / 1e4, 0.4, 0.03).hazards) > 0


def test_a_curve_too_steep_names_its_tenor():
    with pytest.raises(ValueError, match="spread at 10Y is more than even certain default"):
        bootstrap([5, 10], [0.01, 0.5], 0.4, 0.03)


@pytest.mark.parametrize(("recovery", "hazard"), [(0.2, 0.025), (0.6, 0.05)])
def test_recovery_sets_the_hazard(recovery, hazard):
    assert bootstrap([1, 5], [0.02, 0.02], recovery, 0.02).hazards == pytest.approx([hazard] * 2, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 1], [0.01, 0.02], 0.4, 0.02), "appears twice"),
        (([1, 2], [0.01], 0.4, 0.02), "one spread for each tenor"),
        (([1], [-0.01], 0.4, 0.02), r"spread\[0\] is -0.01"),
        (([1], [0.01], 1, 0.02), "recovery is 1"),
        (([1], [0.01], 0.4, -0.618873), "-62%"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        bootstrap(*arguments)
