"""Invariants of Reneby's firm, and of Black and Cox's."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from pricing import Case, InputError, calibrate
from pricing.models import Barone, BlackCox, Merton, Reneby
from pricing.numerics import passage
from tests.pricing.firms import BASE

FIRMS = [
    BASE,
    replace(BASE, debt_growth=0.09),
    replace(BASE, debt_growth=0.11, assets=2500, barrier=1300),
    replace(BASE, debt_growth=-0.02, barrier="endogenous"),
    replace(BASE, assets=4000, barrier="cash-flow"),
]


def test_the_barrier_rules():
    rules = {"nominal": 1000, "cash-flow": 0.09 * 1000 / 0.035, "endogenous": 510.73}
    for rule, barrier in rules.items():
        assert replace(BASE, barrier=rule).default_barrier() == pytest.approx(barrier, abs=0.005)
    smooth = replace(BASE, barrier="endogenous")
    assert replace(smooth, assets=smooth.default_barrier() * (1 + 1e-9)).delta() == pytest.approx(0.05, abs=1e-7)


@pytest.mark.parametrize("firm", FIRMS)
def test_equity_solves_its_differential_equation_and_is_the_sum_of_its_parts(firm):
    w, step, real_rate = firm.assets, 1e-4 * firm.assets, firm.rate - firm.debt_growth
    down, equity, up = (replace(firm, assets=w + move).equity() for move in (-step, 0, step))
    slope, bend = (up - down) / (2 * step), (up - 2 * equity + down) / step**2
    flow = firm.dividend_yield() * equity
    change = firm.asset_vol**2 * w**2 * bend / 2 + (real_rate - firm.payout) * w * slope - real_rate * equity
    assert change + flow == pytest.approx(0, abs=1e-6 * equity)
    assert firm.delta() == pytest.approx(slope, rel=1e-7)
    assert sum(firm.equity_parts().values()) == pytest.approx(equity, rel=1e-12)


def test_limits():
    at_barrier = replace(BASE, assets=1000)
    assert (at_barrier.equity(), at_barrier.default_probability(0.01)) == (pytest.approx(50), 1)
    steady = replace(BASE, debt_growth=0)
    assert replace(steady, recovery=0.9).equity() == pytest.approx(steady.equity(), rel=1e-13)
    near = [replace(BASE, debt_growth=0.09 + gap).equity() for gap in (-1e-9, 0, 1e-9)]
    assert near == pytest.approx([near[1]] * 3, rel=1e-7)
    assert replace(BASE, risk_price=0).real_world_default_probability(5) == pytest.approx(BASE.default_probability(5))


def test_without_growth_or_tax_it_is_barones_firm():
    shared = {"assets": 100, "debt": 70, "asset_vol": 0.25, "rate": 0.05, "payout": 0.03, "tax": 0}
    ours, theirs = Reneby(**shared, debt_growth=0, barrier="endogenous"), Barone(**shared)
    assert ours.default_barrier() == pytest.approx(theirs.default_barrier(), rel=1e-12)
    for kind in ("call", "put"):  # quadrature against a closed form
        prices = [getattr(firm, kind)([10, 35, 80], [[0.02], [1], [15]]) for firm in (ours, theirs)]
        assert prices[0] == pytest.approx(prices[1], abs=1e-8)


@pytest.mark.parametrize("firm", FIRMS[:3])
def test_the_density_integrates_to_the_probability_and_to_the_dollar_in_default(firm):
    assert quad(firm.default_density, 0, 7)[0] == pytest.approx(firm.default_probability(7))
    real = quad(firm.default_density, 0, 7, args=(firm.asset_return(),))[0]
    assert real == pytest.approx(firm.real_world_default_probability(7))
    assert quad(lambda t: np.exp(-0.09 * t) * firm.default_density(t), 0, 7)[0] == pytest.approx(firm.default_leg(7))


def test_equity_is_its_forward_and_the_dividends_until_then():
    def flow(time):
        debt = 1000 * np.exp(0.05 * time)

        def dividend(x):
            return debt * (0.035 * np.exp(x) + 0.05 * (1 - 0.6 * np.exp(exponent * x)) - 0.8 * 0.09)

        motion = (BASE.distance, BASE.drift, 0.2, time, np.zeros(()), np.inf)
        at_default = 0.05 * debt * BASE.default_density(time)
        return np.exp(-0.09 * time) * (passage.expectation(dividend, *motion) + at_default)

    exponent, prices = passage.exponent(BASE.drift, 0.2, 0.09), BASE.option_prices(500, 3)
    assert prices.discount * prices.forward + quad(flow, 0, 3)[0] == pytest.approx(BASE.equity(), rel=1e-8)


@pytest.mark.parametrize(("assets", "growth", "spread"), [(1250, 0.005, 587), (1450, 0.02, 296), (1900, 0.04, 83)])
def test_exhibit_4(assets, growth, spread):
    firm = Reneby(assets=assets, debt=1000, debt_growth=growth, payout=0.02, rate=0.07, asset_vol=0.15)
    assert 1e4 * firm.zero_coupon_spread(5, recovery=0.4) == pytest.approx(spread, abs=0.5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"barrier": 300, "assets": 392}, "equity would fall as assets rise"),
        ({"barrier": "endogenous", "debt_growth": 0.2}, "no endogenous barrier"),
        ({"barrier": "cash-flow", "payout": 0}, "needs a payout above 0"),
        ({"payout": 0, "debt_growth": 0.12}, "no finite value"),
        ({"barrier": "sideways"}, "one of nominal, cash-flow, endogenous"),
        ({"barrier": "cash-flow"}, "already defaulted"),
    ],
)
def test_firms_that_cannot_exist(changes, message):
    with pytest.raises(InputError, match=message):
        replace(BASE, **changes).equity_vol()


def test_no_assets_give_a_share_below_its_payoff_in_default():
    with pytest.raises(InputError, match=r"get 50\.00 even in default"):
        BASE.at_equity(49)


@pytest.mark.parametrize("firm", [Reneby(), Reneby(barrier="endogenous"), BlackCox()])
def test_the_firm_behind_a_share(firm):
    found = firm.with_share(equity=20, equity_vol=0.5, leverage=3)
    assert (found.equity(), found.equity_vol(), found.leverage()) == pytest.approx((20, 0.5, 3))


def test_black_cox_splits_the_assets_and_tends_to_merton():
    firm = BlackCox(assets=100, debt=80, barrier=50, barrier_growth=0.04, maturity=8, asset_vol=0.3)
    assert firm.debt_value() + firm.residual_claim() == pytest.approx(100)
    remote, merton = replace(firm, barrier=1e-6), Merton(assets=100, debt=80, maturity=8, asset_vol=0.3)
    assert firm.debt_value() > merton.debt_value() == pytest.approx(remote.debt_value())
    assert remote.default_probability([7.9, 8, 20]) == pytest.approx([0, *[merton.default_probability(8)] * 2])
    assert remote.recovery_rate() == pytest.approx(merton.recovery_rate())
    assert remote.call([30, 60], 2) == pytest.approx(merton.call([30, 60], 2), abs=1e-6)
    with pytest.raises(InputError, match="above the debt"):
        replace(firm, barrier_growth=0.1)


@pytest.mark.parametrize("firm", [Reneby(debt=70, asset_vol=0.15), BlackCox(debt=80, barrier=60, asset_vol=0.25)])
def test_a_fit_reprices_the_models_own_spreads(firm):
    quotes = [{"tenor": tenor, "spread": firm.cds_spread(tenor)} for tenor in (1, 3, 5, 7, 10)]
    case = Case.from_dict({"share_price": firm.equity(), "rates": [{"tenor": 1, "rate": 0.05}], "cds": quotes})
    fit = calibrate(firm.key, case)
    assert fit.error("cds") < 1e-6
    assert fit.probability == pytest.approx(firm.default_probability(5), abs=1e-4)
