"""The standard contract. Markit's figures are those that QuantLib's test suite credits to it and to cdsmodel.com."""

import datetime as dt
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest
import QuantLib as ql

from pricing import Case, InputError, calibrate
from pricing.market import ZeroCurve
from pricing.market.cds import Isda, bootstrap, upfront
from pricing.market.curves import zero_rates
from pricing.market.settings import CdsPosition
from pricing.models import HurdYi
from pricing.securities.cds import schedule, ticket

TRADE = dt.date(2009, 5, 21)
MARKIT = {
    2010: (-97798.29358, -97776.11889, 914971.5977, 894985.6298),
    2011: (-186921.3594, -186839.8148, 1646623.672, 1579803.626),
    2012: (-274298.9203, -274122.4725, 2279730.93, 2147972.527),
    2016: (-592420.2297, -591571.2294, 3993550.206, 3545843.418),
    2019: (-797501.1422, -795915.9787, 4702034.688, 4042340.999),
}
GRID = [
    (year, *quote, value)
    for year, values in MARKIT.items()
    for quote, value in zip([(0.001, 0.2), (0.001, 0.4), (0.1, 0.2), (0.1, 0.4)], values, strict=True)
]
ACCRUED = {
    "2009-03-18": 24166.67, "2009-03-19": 0, "2009-03-20": 277.78, "2009-03-23": 1111.11, "2009-06-19": 25555.56,
    "2009-06-20": 25833.33, "2009-06-21": 0, "2009-06-22": 277.78, "2014-06-18": 25277.78, "2014-06-19": 25555.56,
}  # fmt: skip


@cache
def markit_curve():
    deposits = {1: 0.3081, 2: 0.5525, 3: 0.7163, 6: 1.2413, 9: 1.4, 12: 1.5488}
    swaps = {
        2: 1.1907,
        3: 1.699,
        4: 2.1198,
        5: 2.444,
        6: 2.6937,
        7: 2.8967,
        8: 3.0504,
        9: 3.1719,
        10: 3.279,
        12: 3.4535,
    }
    today, calendar, roll, days = ql.Date(21, 5, 2009), ql.WeekendsOnly(), ql.ModifiedFollowing, ql.Actual360()
    with ql.SavedSettings():
        ql.Settings.instance().evaluationDate = today
        index = ql.IborIndex("Ibor", ql.Period("3M"), 2, ql.USDCurrency(), calendar, roll, False, days)
        fixed = (calendar, ql.Semiannual, roll, ql.Thirty360(ql.Thirty360.BondBasis), index)
        helpers = [
            ql.DepositRateHelper(r / 100, ql.Period(f"{n}M"), 2, calendar, roll, False, days)
            for n, r in deposits.items()
        ]
        helpers += [ql.SwapRateHelper(r / 100, ql.Period(f"{n}Y"), *fixed) for n, r in swaps.items()]
        nodes = ql.PiecewiseLogLinearDiscount(today, helpers, ql.Actual365Fixed()).nodes()[1:]
    times = np.array([(date - today) / 365 for date, _ in nodes])
    return ZeroCurve(times, -np.log([discount for _, discount in nodes]) / times)


def test_markits_upfronts_and_accrued_amounts_from_two_threads_with_different_dates():
    curve = markit_curve()

    def upfronts():
        return [
            upfront(TRADE, dt.date(y, 6, 20), s, 0.01, r, curve, 1e7).clean for _ in range(10) for y, s, r, _ in GRID
        ]

    def accrued():
        return [upfront(day, "2014-06-20", 0.02, 0.01, 0.4, 0.03, 1e7).accrued for _ in range(20) for day in ACCRUED]

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.submit(upfronts), pool.submit(accrued)
    assert first.result() == pytest.approx([row[-1] for row in GRID] * 10, abs=1)
    assert second.result() == pytest.approx([*ACCRUED.values()] * 20, abs=0.005)


def test_our_own_legs_give_markits_upfronts():
    for year, spread, recovery, value in GRID:
        flat = bootstrap([year - 2009], [spread], recovery, markit_curve(), convention=Isda(TRADE))
        assert ticket(CdsPosition(tenor=year - 2009), flat, TRADE).clean == pytest.approx(value, abs=1)


@pytest.mark.parametrize("day", ["2009-03-19", "2009-06-20", "2015-12-21", "2020-03-19", "2020-03-20", "2024-09-22"])
@pytest.mark.parametrize("tenor", [0.5, 5])
def test_our_own_legs_agree_with_quantlib_around_roll_dates(day, tenor):
    today = dt.date.fromisoformat(day)
    flat = bootstrap([tenor], [0.07], 0.3, 0.04, convention=Isda(today))
    ours = ticket(CdsPosition(tenor=tenor, coupon=0.05), flat, today)
    theirs, bumped = (upfront(today, ours.maturity_date, spread, 0.05, 0.3, 0.04, 1e7) for spread in (0.07, 0.0701))
    assert (ours.clean, ours.accrued, ours.cash) == pytest.approx(theirs[:3], abs=1)
    assert ours.cs01 == pytest.approx(bumped.clean - theirs.clean, abs=1)


def test_the_dates_that_a_tenor_means():
    five_years = {
        "2013-10-28": "2018-12-20",
        "2015-12-18": "2020-12-20",
        "2024-03-19": "2028-12-20",
        "2024-04-08": "2029-06-20",
    }
    for day, maturity in five_years.items():
        terms = Isda(dt.date.fromisoformat(day))
        assert (str(terms.maturity(5)), terms.tenor(dt.date.fromisoformat(maturity))) == (maturity, 5)


def test_the_seller_is_the_buyers_mirror():
    today, firm = dt.date(2024, 4, 8), HurdYi()
    buyer, seller = (ticket(CdsPosition(side=side), firm, today) for side in ("buyer", "seller"))
    assert buyer[2:] == pytest.approx([-figure for figure in seller[2:]])
    assert buyer.jump_to_default + buyer.clean == pytest.approx(6e6)
    rows = schedule(CdsPosition(), firm, today)
    assert (len(rows), rows["days"].sum()) == (21, (dt.date(2029, 6, 21) - dt.date(2024, 3, 20)).days)


def test_three_ways_to_quote_one_curve():
    facts = {"date": "2024-04-08", "convention": "isda", "share_price": 10}
    par = Case.from_dict(facts | {"cds": [{"tenor": t, "spread": s} for t, s in ((1, 0.02), (3, 0.05), (5, 0.08))]})
    points = {
        t: ticket(CdsPosition(notional=1, coupon=0.05, tenor=t), par.hazard_curve(), par.date).clean for t in (1, 3, 5)
    }
    flat = {
        t: bootstrap([t], [0.05], 0.4, 0.04, convention=Isda(par.date), upfronts=[u]).cds_spread(t)
        for t, u in points.items()
    }
    assert flat[5] > 0.081  # a rising curve has the longer annuity, so the larger upfront
    for field, values in (("upfront", points), ("quoted_spread", flat)):
        case = par.replace(cds=[{"tenor": t, field: value, "coupon": 0.05} for t, value in values.items()])
        assert [quote.spread for quote in case.par_quotes()] == pytest.approx([0.02, 0.05, 0.08], abs=1e-7)
    assert calibrate("hurd-yi-term", case).error("cds") < 0.5e-4


def test_refusals():
    with pytest.raises(InputError, match="must be after the trade date"):
        upfront("2024-04-08", "2024-03-20", 0.01, 0.01, 0.4, 0.04)
    with pytest.raises(InputError, match="trade_date is 'soon'"):
        upfront("soon", "2024-03-20", 0.01, 0.01, 0.4, 0.04)
    with pytest.raises(InputError, match=r"Isda\(trade_date\)"):
        HurdYi(convention="isda")


def test_par_yields_become_zero_rates_on_which_their_bonds_are_at_par():
    assert zero_rates([0.5, 2, 10], [0.05] * 3).rates == pytest.approx([2 * np.log(1.025)] * 3)
    curve = zero_rates([0.25, 1, 5, 10], [0.055, 0.053, 0.044, 0.042])
    assert curve.discount(0.25) == pytest.approx(1 / (1 + 0.055 / 4))
    assert 0.021 * curve.discount(np.arange(1, 21) / 2).sum() + curve.discount(10) == pytest.approx(1)
