import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import norm

from pricing import Case, InputError, estimate, read_quotes
from pricing.analysis.estimation import rolling_probability
from pricing.analysis.estimation.series import flags
from pricing.intake.merge import merge_quotes
from pricing.models import Merton
from pricing.securities import Bond

SIMULATED = Case.example("simulated-2024-06-28")


def case_of(closes, dates=None, **facts):
    dates = np.busday_offset("2020-01-01", np.arange(len(closes))) if dates is None else dates
    history = [{"date": str(date), "close": close} for date, close in zip(dates, closes, strict=True)]
    return Case.from_dict({"history": history, "share_count": 1, "debt": 80} | facts)


def merton_closes(steps, seed=0):
    moves = 0.25 * np.sqrt(steps) * np.random.default_rng(seed).standard_normal(len(steps))
    assets = 110 * np.exp(np.append(0, np.cumsum(moves - moves.sum() * steps / steps.sum())))
    return Merton(assets=assets, debt=80, asset_vol=0.25, maturity=1, rate=0.04).equity()


DAILY = np.full(249, 7 / 5 / 365.25)
CLOSES = merton_closes(DAILY)


def choosing(case, **choices):
    return case.replace(estimation=case.estimation.replace(**choices))


def test_the_simulated_example_gives_back_its_firm_and_its_bonds():
    found = estimate(SIMULATED)
    for interval, truth in [(found.asset_vol, 0.2), (found.interval(lambda firm: firm.assets), 76.9)]:
        assert interval.ends[0] < truth < interval.ends[1]
    for quote in SIMULATED.bonds:
        bond = Bond.quoted(quote, SIMULATED.date, 0.4)
        low, high = found.interval(bond.price).ends
        assert low < quote.price + bond.accrued() < high
    assert found.model.equity() == pytest.approx(25.92)
    assert found.days["assets"].iloc[-1] == pytest.approx(found.model.assets * 2e8)
    assert found.risk_price.error == pytest.approx(1 / np.sqrt(DAILY[0] * 499), rel=0.1)


@pytest.mark.parametrize("key", ["merton", "reneby"])
def test_estimates_and_errors_match_a_general_optimiser_on_duans_likelihood(key):
    found = estimate(case_of(CLOSES), key)

    def terms(point):
        vol, price = point
        assets, equity_vol = replace(found.model, asset_vol=vol).along_equity(CLOSES)
        drift = found.model.rate - getattr(found.model, "payout", 0) + price * vol - vol**2 / 2
        density = norm.logpdf(np.diff(np.log(assets)), drift * DAILY, vol * np.sqrt(DAILY))
        return density - np.log(equity_vol * CLOSES / vol)[1:]

    def slopes(function, point):
        return np.array([(function(point + move) - function(point - move)) / 2e-4 for move in 1e-4 * np.eye(2)])

    best = minimize(lambda point: -terms(point).sum(), [0.2, 0], method="Nelder-Mead", options={"xatol": 1e-7}).x
    assert (found.asset_vol.value, found.risk_price.value) == pytest.approx(best, abs=1e-5)
    scores, inverse = slopes(terms, best), np.linalg.inv(slopes(lambda at: slopes(terms, at).sum(axis=1), best))
    errors = np.sqrt(np.diag(inverse @ scores @ scores.T @ inverse))
    assert (found.asset_vol.error, found.risk_price.error) == pytest.approx(errors, rel=1e-3)


def test_the_other_methods_meet_their_definitions():
    found = estimate(case_of(CLOSES), "merton")
    restricted, kmv = found.others.values()
    assert restricted.equity_vol() == pytest.approx(np.diff(np.log(CLOSES)).std(ddof=1) / np.sqrt(DAILY[0]), rel=1e-6)
    returns = np.diff(np.log(kmv.at_equity(CLOSES).assets))
    assert kmv.asset_vol == pytest.approx(returns.std(ddof=1) / np.sqrt(DAILY[0]), rel=1e-6)
    assert found.days["distance"].iloc[-1] == pytest.approx(found.model.distance_to_default())


def test_uneven_dates_are_weighed_by_their_spacing():
    days = np.append(0, np.cumsum(np.random.default_rng(3).choice([1, 1, 1, 2, 12], 600)))
    case = case_of(merton_closes(np.diff(days) * DAILY[0]), np.busday_offset("2010-01-04", days))
    found = estimate(case, "merton")
    assert found.asset_vol.ends[0] < 0.25 < found.asset_vol.ends[1] < 0.3
    assert any("There are no prices from" in warning for warning in found.warnings)


def test_the_money_unit_and_the_way_the_cap_is_given_change_nothing():
    plain = estimate(case_of(CLOSES)).asset_vol
    caps = [{"date": day.date, "market_cap": 1e9 * day.close} for day in case_of(CLOSES).history]
    for case in (
        case_of(CLOSES, share_count=1e9, debt=80e9),
        choosing(case_of(CLOSES, share_count=7, debt=80e9), market_cap=1e9 * CLOSES[-1]),
        Case.from_dict({"history": caps, "debt": 80e9}),
    ):
        assert estimate(case).asset_vol == pytest.approx(plain, rel=1e-5)


def test_a_split_is_flagged_and_kept_until_the_user_names_it():
    assert list(flags(case_of([0.020, 0.021, 0.019, 2.51, 1.96])).jumps) == [dt.date(2020, 1, 6)]
    case = case_of(CLOSES * np.where(np.arange(250) < 100, 4, 1))
    (day,) = flags(case).jumps
    kept, mended, true = estimate(case), estimate(choosing(case, splits=[day])), estimate(case_of(CLOSES))
    assert f"with it, and {mended.equity_vol:.1%} without" in kept.warnings[0]
    assert kept.equity_vol > 1.5 * true.equity_vol
    assert mended.asset_vol.value == pytest.approx(true.asset_vol.value, rel=0.03)


def test_stale_prices_are_flagged():
    closes = np.where((np.arange(250) > 10) & (np.arange(250) < 16), CLOSES[10], CLOSES)
    assert "does not change from 2020-01-15 to 2020-01-22" in flags(case_of(closes)).notes[0]
    assert flags(case_of(CLOSES)).notes == []


@pytest.mark.parametrize("key", ["merton", "reneby"])
def test_the_rolling_probability_uses_only_what_was_known(key):
    whole, day = rolling_probability(SIMULATED, key).set_index("date"), dt.date(2023, 5, 16)
    then = SIMULATED.replace(
        history=[row for row in SIMULATED.history if row.date <= day],
        balance_sheets=[row for row in SIMULATED.balance_sheets if row.date <= day],
    )
    assert rolling_probability(then, key).set_index("date").to_numpy() == pytest.approx(whole[: str(day)].to_numpy())
    firm = estimate(choosing(then, debt_path="steps"), key).model
    assert whole.loc[str(day), "risk_neutral"] == pytest.approx(firm.default_probability(1), rel=0.01)
    real = firm.real_world_default_probability(1, firm.rate + 0.15 * firm.asset_vol)
    assert whole.loc[str(day), "real_world"] == pytest.approx(real, rel=0.01)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (Case(), "no share history"),
        (case_of(CLOSES[:12]), "12 prices are too few"),
        (case_of([5] * 40), "never changes"),
        (case_of(CLOSES, share_count=None), "need a share count"),
        (case_of(CLOSES, debt=None), "has no debt"),
        (choosing(case_of(CLOSES), model="barone"), "Use merton or reneby"),
        (choosing(case_of(CLOSES), assumptions={"reneby": {"equity_recovery": 0.6}}), "even in default"),
    ],
)
def test_refusals(case, message):
    with pytest.raises(InputError, match=message):
        estimate(case)


def test_prices_newest_first_start_a_case():
    case, _ = merge_quotes(Case(), read_quotes(b"Date,Close\n2024-03-05,11\n2024-03-04,10\n").tables)
    assert (case.date, case.share_price, case.history[0].close) == (dt.date(2024, 3, 5), 11, 10)
