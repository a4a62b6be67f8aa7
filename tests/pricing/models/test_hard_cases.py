"""Inputs that have broken other credit tools, from the file or the form to the result."""

import datetime as dt

import numpy as np
import pytest

from pricing import Case, InputError, calibrate, estimate, read_quotes
from pricing.analysis.estimation.series import flags
from pricing.intake.merge import merge_quotes
from pricing.market.cds import Isda, bootstrap, upfront
from pricing.market.options import option_chain
from pricing.models import MODELS, Merton


def uploaded(text, **facts):
    return merge_quotes(Case(**facts), read_quotes(text.encode()).tables)[0]


def curve(pairs, **facts):
    return uploaded("tenor,spread (bp)\n" + "\n".join(f"{tenor},{spread}" for tenor, spread in pairs), **facts)


def flat(rate):
    return [{"tenor": 1, "rate": rate}]


@pytest.mark.parametrize("unit", [1, 1e6, 1e12])
def test_the_money_unit(unit):
    firm = Merton.from_equity(equity=3 * unit, equity_vol=0.8, debt=10 * unit, rate=0.05, maturity=1)
    assert firm.default_probability(1) == pytest.approx(0.12697, abs=5e-6)


def test_the_solver_does_not_return_its_start():
    firm = Merton.from_equity(equity=1e9, equity_vol=0.9, debt=50e9, rate=0.03, maturity=1)
    assert (firm.assets, firm.asset_vol, firm.default_probability(1)) == pytest.approx(
        (49.3637e9, 0.023689, 0.23764), rel=3e-5
    )


@pytest.mark.parametrize("convention", ["quarterly", "isda"])
def test_a_distressed_curve(convention):
    case = curve(
        [("6m", 1214), ("1y", 1769), ("2y", 2471), ("3y", 2816)],
        recovery=0.6,
        rates=flat(0.01),
        convention=convention,
        date="2024-04-08",
    )
    assert max(case.hazard_curve().hazards) > 1
    assert calibrate("hurd-yi-term", case, fixed={"power": 0.5, "vol": 0.8, "vol_share": 0}).error("cds") < 0.5e-4


def test_a_curve_too_inverted():
    with pytest.raises(InputError, match="negative hazard at 5Y and 7Y"):
        curve(zip([1, 2, 3, 5, 7], [800, 550, 400, 250, 100], strict=True)).hazard_curve()
    assert min(curve(zip([1, 2, 3, 5, 7], [750, 650, 550, 500, 450], strict=True)).hazard_curve().hazards) > 0


def test_tenors_sorted_as_text():
    rows = [("1M", 50), ("6M", 60), ("1Y", 70), ("2Y", 80), ("5Y", 100), ("10Y", 120)]
    assert curve(sorted(rows)).hazard_curve() == curve(rows).hazard_curve()


@pytest.mark.parametrize(("recovery", "hazard"), [(0.2, 0.025), (0.6, 0.05)])
def test_recovery_counts(recovery, hazard):
    assert bootstrap([1, 5], [0.02] * 2, recovery, 0.03).hazards == pytest.approx([hazard] * 2, rel=0.01)


def test_upfront_sign_and_accrued():
    today = dt.date(2024, 4, 8)
    low, high = (upfront(today, Isda(today).maturity(5), spread, 0.01, 0.4, 0.04, 1e7) for spread in (0.001, 0.1))
    assert low.cash < low.clean < 0 < high.cash == pytest.approx(high.clean - 1e5 * 20 / 360)
    assert high.maturity_date == dt.date(2029, 6, 20)


def test_a_price_below_its_bound():
    text = f"maturity,type,strike,price\n{133 / 252},call,2600,1529.75\n{133 / 252},call,4200,200"
    chain = option_chain(uploaded(text, share_price=4127.83, rates=flat(0.01)))
    assert (chain.set_aside["reason"].tolist(), chain.used["strike"].tolist()) == (["Price outside its bounds"], [4200])


@pytest.mark.parametrize("key", MODELS)
def test_a_percent_typed_as_a_decimal(key):
    with pytest.raises(InputError, match=r"rate is -0\.618873"):
        MODELS[key](rate=-0.618873)
    if MODELS[key].parameter("rate").above is None:
        assert 0 < MODELS[key](rate=-0.00618873).default_probability(5) < 1


def test_early_exercise_is_not_read_as_risk():
    chain = option_chain(uploaded("maturity,type,strike,price\n1,put,10,6.00", share_price=4, rates=flat(0.05)))
    assert chain.set_aside["reason"].tolist() == ["Worth only its exercise value"]


def test_a_chain_saved_after_the_close():
    case = uploaded("maturity,type,strike,bid,ask,last\n0.5,put,27,0,0,1.6", share_price=30)
    assert option_chain(case).set_aside["reason"].tolist() == ["No live quote"]
    assert option_chain(case.replace(chain={"last_prices": True})).used["stale"].tolist() == [True]


def test_large_vols_are_decimals_and_prices_outrank_them():
    case = uploaded(
        "maturity,type,strike,bid,ask,iv\n0.02,put,0.5,0,0.01,7.0\n0.02,put,3.5,0.15,0.16,1.45", share_price=3.76
    )
    assert [quote.implied_vol for quote in case.options] == [7, 1.45]
    chain = option_chain(case)
    assert chain.set_aside["reason"].tolist() == ["No bid"]
    assert 1 < chain.used["vol"][0] < 1.4


def prices(closes, **facts):
    days = np.busday_offset("2020-01-01", np.arange(len(closes)))
    return uploaded("date,close\n" + "\n".join(map("{},{}".format, days, closes)), **facts)


def test_an_unadjusted_split():
    case = prices([0.020, 0.021, 0.019, 2.51, 1.96])
    assert len(case.history) == 5
    assert "2020-01-06" in flags(case).notes[0]
    assert "with it, and" in flags(case).notes[0]


def test_price_and_share_count_on_different_bases():
    case = prices(10 + np.sin(np.arange(60)), share_count=1000, debt=5e4)
    assert estimate(case).days["equity"].iloc[-1] == pytest.approx(1000 * case.history[-1].close)
    assert estimate(case.replace(estimation={"market_cap": 7e4})).days["equity"].iloc[-1] == pytest.approx(7e4)
