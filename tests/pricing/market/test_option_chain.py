"""Cleaning listed option quotes."""

import datetime as dt
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from pricing import Case, calibrate
from pricing.market import quantlib
from pricing.market.options import option_chain
from pricing.models import HurdYi


def american(kind, strike, life=1.0, vol=0.35, rate=0.06, dividend=0.03, spot=100.0):
    """A binomial tree, averaged over two depths."""

    def tree(steps):
        up, sign = np.exp(vol * np.sqrt(life / steps)), 1 if kind == "call" else -1
        chance = (np.exp((rate - dividend) * life / steps) - 1 / up) / (up - 1 / up)
        shares = spot * up ** np.arange(-steps, steps + 1, 2.0)
        values = np.maximum(sign * (shares - strike), 0)
        for _ in range(steps):
            shares = shares[:-1] * up
            held = np.exp(-rate * life / steps) * (chance * values[1:] + (1 - chance) * values[:-1])
            values = np.maximum(held, sign * (shares - strike))
        return values[0]

    return (tree(1000) + tree(1001)) / 2


def case_of(quotes, rate=0.06, **facts):
    options = [
        {"maturity": 1.0} | dict(zip(("type", "strike", "bid", "ask", "price"), quote, strict=False))
        for quote in quotes
    ]
    return Case(**{"share_price": 100, "rates": [{"tenor": 1, "rate": rate}], "options": options} | facts)


@pytest.fixture(scope="module")
def listed():
    mids = {(kind, strike): american(kind, strike) for kind in ("call", "put") for strike in (70, 90, 100, 110, 140)}
    return case_of([(*contract, mid - 0.05, mid + 0.05) for contract, mid in mids.items()])


def test_the_forward_and_the_volatility_are_recovered_from_american_prices(listed):
    """The case does not know the 3% dividend. Parity finds it."""
    chain = option_chain(listed)
    assert chain.expiries["forward"][0] == pytest.approx(100 * np.exp(0.03), abs=0.01)
    assert chain.used["type"].tolist() == ["put", "put", "put", "call", "call"]
    assert chain.used["vol"].tolist() == pytest.approx([0.35] * 5, abs=2e-4)
    assert chain.used["aligned_strike"].tolist() == pytest.approx(chain.used["strike"] * np.exp(0.03), rel=1e-4)
    assert set(chain.set_aside["reason"]) == {"In the money, with the other side quoted"}
    assert "early-exercise premium" in chain.cautions()[-1]


def test_the_note_on_quotes_set_aside_counts_by_reason_only_where_there_are_several(listed):
    assert option_chain(listed).cautions()[0].startswith("5 of 10 option quotes were set aside, as is usual.")

    sound = ("put", 90, 6.0, 6.2)
    no_bid = ("put", 50, 0.0, 0.05)
    crossed = ("put", 80, 3.5, 3.0)
    one_reason = option_chain(case_of([sound, no_bid])).cautions()[0]
    two_reasons = option_chain(case_of([sound, no_bid, crossed])).cautions()[0]
    assert one_reason.startswith("1 of 2 option quotes were set aside: ")
    assert "(1)" not in one_reason
    assert two_reasons.count("(1)") == 2


def test_the_rules_can_be_changed(listed):
    def cleaned(**rules):
        return option_chain(listed.replace(chain=rules, dividend_yield=0.03))

    both_sides = cleaned(out_of_the_money=False, parity_forward=False)
    assert both_sides.used["vol"].tolist() == pytest.approx([0.35] * 10, abs=5e-4)
    assert not both_sides.expiries["from_parity"][0]
    as_european = cleaned(exercise="european", parity_forward=False).used
    assert as_european["vol"][2] - 0.35 == pytest.approx(cleaned().used["premium"][2], abs=2e-4)
    assert as_european["vol"][2] > 0.355
    assert set(cleaned(left_out=[1.0]).set_aside["reason"]) == {"Expiry not chosen"}
    assert cleaned(lowest_strike=0.9, highest_strike=1.2).used["strike"].tolist() == [90, 100, 110]
    assert "Market too wide" in cleaned(max_width=0.02).set_aside["reason"].array


@pytest.mark.parametrize(
    ("quote", "reason"),
    [
        (("put", 50, 0, 0.05), "No bid"),
        (("put", 80, 2.2, 2.0), "Bid above ask"),
        (("put", 80, 1, 3), "Market too wide"),
        (("call", 40, 62, 66), "Too wide in volatility"),
        (("call", 120, 100, 102), "Price outside its bounds"),
        (("put", 130, 27, 28), "Price outside its bounds"),
        (("put", 80, 0, 0, 2), "No live quote"),
    ],
)
def test_a_bad_quote_is_set_aside_with_its_reason_and_the_rest_go_on(quote, reason):
    chain = option_chain(case_of([quote, ("put", 95, 7.9, 8.1)]))
    assert chain.set_aside["reason"].tolist() == [reason]
    assert chain.used["strike"].tolist() == [95]


@pytest.mark.parametrize("exercise", ["american", "european"])
def test_a_call_below_its_bound(exercise):
    quote = {"type": "call", "strike": 2600, "maturity": 133 / 252, "price": 1529.75}
    case = case_of([], 0.01, share_price=4127.83, options=[quote], chain={"exercise": exercise})
    assert option_chain(case).set_aside["reason"].tolist() == ["Price outside its bounds"]


def test_early_exercise_is_not_read_as_risk():
    chain = option_chain(case_of([("put", 10, None, None, 6.0)], 0.05, share_price=4))
    assert chain.set_aside["reason"].tolist() == ["Worth only its exercise value"]


def test_a_chain_saved_after_the_close():
    case = case_of([("put", 90, 0, 0, 5.0), ("call", 110, 0, 0, 9.0)])
    with pytest.raises(ValueError, match="no live quote"):
        calibrate("hurd-yi", case)
    chain = option_chain(case.replace(chain={"last_prices": True}))
    assert chain.used["stale"].tolist() == [True, True]
    assert "may be stale" in chain.cautions()[0]


def test_a_negative_rate_leaves_a_put_with_no_premium():
    price = american("put", 100, rate=-0.006, dividend=0)
    used = option_chain(case_of([("put", 100, None, None, price)], -0.006)).used
    assert (used["vol"][0], used["premium"][0]) == pytest.approx((0.35, 0), abs=1e-4)


def test_volatilities_with_no_bid_or_ask_stand_as_given():
    case = Case.example("gm-2011-04-18")
    assert option_chain(case).used["vol"].tolist() == [quote.implied_vol for quote in case.options]


def test_prices_give_back_the_volatilities_printed_beside_them():
    """The paper's source counts to the Friday before each Saturday expiry."""
    case = Case.example("gm-2011-04-18")
    prices = [quote.replace(implied_vol=None, expiry=quote.expiry - dt.timedelta(1)) for quote in case.options]
    vols = option_chain(case.replace(options=prices)).used["vol"].tolist()
    assert vols == pytest.approx([quote.implied_vol for quote in case.options], abs=0.001)


def test_a_fit_sees_through_a_dividend_that_the_case_does_not_know():
    firm = HurdYi(spot=100, rate=0.06, dividend_yield=0.04, hazard=0.05, vol=0.3, vol_share=0, power=0.2)
    prices = {(kind, k): getattr(firm, kind)(k, 1) for kind in ("call", "put") for k in range(60, 150, 10)}
    case = case_of(
        [(*contract, price - 0.02, price + 0.02) for contract, price in prices.items()], chain={"exercise": "european"}
    )
    fit = calibrate("hurd-yi", case, fixed={"vol_share": 0, "power": 0.2})
    assert (fit.model.hazard, fit.model.vol) == pytest.approx((0.05, 0.3), rel=0.01)


def test_threads_do_not_disturb_one_another():
    def vol(life):
        quote = (np.array([value]) for value in (False, american("put", 100, life), 100.0, 0.5))
        return quantlib.american_vols(*quote, spot=100, life=life, rate=0.06, dividend=0.03)[0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(vol, [0.1, 0.5, 1, 2] * 2)) == pytest.approx([0.35] * 8, abs=2e-4)


@pytest.mark.parametrize(
    ("vol", "width", "kept"), [(0.3, 0.08, True), (0.3, 0.12, False), (1.5, 0.25, True), (1.5, 0.35, False)]
)
def test_the_widest_market_in_volatility_grows_with_a_high_volatility(vol, width, kept):
    quotes = [
        ("put", strike, *(american("put", strike, 0.1, side) for side in (vol - width / 2, vol + width / 2)))
        for strike in (99, 100, 101)
    ]
    options = [dict(zip(("type", "strike", "bid", "ask"), quote, strict=True), maturity=0.1) for quote in quotes]
    chain = option_chain(case_of([], options=options, dividend_yield=0.03))
    assert list(chain.set_aside["reason"]) == ([] if kept else ["Too wide in volatility"] * 3)
