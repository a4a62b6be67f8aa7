import datetime as dt
from dataclasses import asdict, replace

import numpy as np
import pytest
from scipy.integrate import quad

from pricing import InputError
from pricing.market.cds import bootstrap
from pricing.models import JDCEV, Barone, BlackCox, HurdYi, Merton
from pricing.numerics.black import black
from pricing.securities import (
    Bond,
    BondOption,
    CallableBond,
    CompoundCall,
    DollarInDefault,
    DownAndOutCall,
    Guarantee,
    Heaviside,
    PreferenceShare,
    PutableBond,
    years_to,
)
from tests.pricing.firms import BASE

BOND = Bond(9.8, 0.12, 2, 0.31)


@pytest.mark.parametrize("credit", [BASE, Barone(), HurdYi(), JDCEV(), bootstrap([1, 5], [0.01, 0.03], 0.4, 0.03)])
def test_a_bond_on_any_survival_curve(credit):
    value = BOND.value(credit)
    assert value.full == pytest.approx(value.coupons + value.principal + value.recovery) == BOND.price(credit)
    assert value.full - value.clean == pytest.approx(12 * 0.2)
    times, amounts = BOND.payments()
    assert amounts @ np.exp(-value.yield_ * times) == pytest.approx(value.full)
    assert value.full + Guarantee(9.8, 0.31).price(credit) == pytest.approx(replace(BOND, recovery=1).price(credit))
    assert BOND.implied_recovery(credit, value.clean) == pytest.approx(0.31)
    with pytest.raises(InputError, match="is out of reach"):
        BOND.implied_recovery(credit, 5)


def test_a_zero_on_a_flat_hazard():
    credit = bootstrap([5], [0.03], 0.4, 0.04, convention="continuous")  # a hazard of 5%
    expected = 100 * (np.exp(-0.09 * 7) + 0.3 * 0.05 / 0.09 * -np.expm1(-0.09 * 7))
    assert Bond(7, 0, 1, 0.3).price(credit) == pytest.approx(expected)
    assert Bond(7, 0, 1, 0).value(credit).spread == pytest.approx(0.05)


def test_a_bond_at_the_barrier_and_far_from_it():
    assert BOND.price(replace(BASE, assets=1000)) == pytest.approx(31)
    safe = BOND.value(replace(BASE, assets=1e9))
    assert (safe.yield_, safe.spread, safe.credit_discount) == pytest.approx((0.09, 0, 0), abs=1e-12)


def test_the_building_blocks():
    assert Heaviside(0, 4).price(BASE) == pytest.approx(np.exp(-0.36) * (1 - BASE.default_probability(4)))
    assert Heaviside(1100, 4).price(BASE) == Heaviside(0, 4).price(BASE)  # the barrier is 1,221 by then
    stacked = quad(lambda strike: Heaviside(strike, 4).price(BASE), 1400, 50_000, points=[2000, 5000])[0]
    assert DownAndOutCall(1400, 4).price(BASE) == pytest.approx(stacked)
    plain = np.exp(-0.36) * black(1538 * np.exp(0.055 * 4), 1400, 0.4)
    assert DownAndOutCall(1400, 4).price(replace(BASE, barrier=1)) == pytest.approx(plain)
    assert DollarInDefault(3).price(BASE) < DollarInDefault(30).price(BASE) < 1
    assert CompoundCall(0, 1, 1400, 4).price(BASE) == pytest.approx(DownAndOutCall(1400, 4).price(BASE))


@pytest.mark.parametrize("strike", [20, 70, 100, 200])
def test_parity_of_bond_options(strike):
    call, put, embedded = (
        BondOption(BOND, kind, strike, 3, embedded).price(BASE)
        for kind, embedded in (("call", False), ("put", False), ("put", True))
    )
    early = sum(6 * Heaviside(0, time).price(BASE) for time in np.arange(0.3, 3, 0.5))
    tail = BOND.price(BASE) - early - 31 * DollarInDefault(3).price(BASE)
    assert call - put == pytest.approx(tail - strike * np.exp(-0.27), abs=1e-8)
    assert put - embedded == pytest.approx(strike * np.exp(-0.27) * BASE.default_probability(3))
    putable = PutableBond(**asdict(BOND), put_expiry=3, put_price=strike).price(BASE)
    assert putable >= BOND.price(BASE) >= CallableBond(**asdict(BOND), call_expiry=3, call_price=strike).price(BASE)


def test_a_preference_share_against_simulation():
    """Between dividends a Brownian bridge gives the chance of having touched the barrier."""
    share, random = (
        PreferenceShare(dividend=10, frequency=1, threshold=1500, cut=0.02, recovery=0),
        np.random.default_rng(1),
    )
    x, alive, paid = np.full(40_000, BASE.distance), np.ones(40_000), np.zeros(40_000)
    for year in range(1, 120):
        before, x = x, np.maximum(x + BASE.drift + 0.2 * random.standard_normal(x.size), 0)
        alive *= -np.expm1(-2 * before * x / 0.04)
        shortfall = np.maximum(1500 - 1000 * np.exp(x), 0) * np.exp(0.05 * year)
        paid += np.exp(-0.09 * year) * alive * np.maximum(10 - 0.02 * shortfall, 0)
    assert share.price(BASE) == pytest.approx(paid.mean(), abs=3 * paid.std() / 200)
    perpetual = 20 * DollarInDefault(100).price(BASE)
    assert replace(share, recovery=0.2).price(BASE) - share.price(BASE) == pytest.approx(perpetual, abs=1e-4)


def test_dates_give_actual_over_actual_accrued_interest():
    life = years_to(dt.date(2024, 6, 28), dt.date(2027, 9, 15), 2)
    assert Bond(life, 0.055, 2, 0.4).accrued() == pytest.approx(2.75 * 105 / 184)  # since 15 March
    assert years_to(dt.date(2024, 2, 29), dt.date(2030, 8, 31), 2) == 6.5
    with pytest.raises(InputError, match="not after the valuation date"):
        years_to(dt.date(2024, 6, 28), dt.date(2024, 6, 28))


@pytest.mark.parametrize(
    ("price", "message"),
    [
        (lambda: BOND.price(Merton()), "no survival curve"),
        (lambda: Heaviside(1, 1).price(HurdYi()), "needs a model with a default barrier"),
        (lambda: Heaviside(1, 12).price(BlackCox()), "own debt is due in 10 years"),
        (lambda: Bond(5, 12, 2, 0.4), "coupon is 12 .*decimals"),
        (lambda: Bond(5, 0.05, 3, 0.4), "one of 1, 2, 4 and 12"),
        (lambda: PutableBond(5, 0.05, 2, 0.4, put_expiry=5), "must come before the maturity"),
        (lambda: PutableBond(5, 0.05, 2, 0.4), "put_expiry is nan"),
    ],
)
def test_refusals(price, message):
    with pytest.raises(InputError, match=message):
        price()
