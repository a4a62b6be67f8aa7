"""Our work beside a peer's, in one run. Each row first checks that the answers agree."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np
import QuantLib as ql
from merton.calibration.duan_mle import duan_mle
from merton.calibration.jmr_iterative import jmr_iterative
from scipy.optimize import fsolve
from scipy.special import ndtr

from benchmarks.measure import seconds
from benchmarks.row import Figure, Trial
from pricing import Case, estimate
from pricing.models import JDCEV, Merton
from pricing.numerics import black

_RATE = 0.04
_OWN_REPEATS = 15
_SAMPLE_SIZE = 10_000

# The CEV share, and the finite-difference grids that QuantLib may choose from.
_CEV_SPOT = 7.55
_CEV_VOL = 0.4
_CEV_POWER = 0.5
_TIME_STEPS = (5, 8, 12, 16, 25, 32, 50)
_PRICE_NODES = (50, 75, 100, 150, 200, 400)
_DAMPING_STEPS = (1, 2)


def _race(name: str, ours: Callable, theirs: Callable, target: float, rounds: int = 5) -> Figure:
    """Measure how many times faster our work is than the peer's.

    The two take turns, because a shared core can run at half speed for seconds at a time.
    """
    own_times = []
    peer_times = []
    for _ in range(rounds):
        own_times.append(seconds(ours, _OWN_REPEATS))
        peer_times.append(seconds(theirs, repeats=1))
    label = f"{name} ({1e3 * np.median(own_times):,.1f} and {1e3 * np.median(peer_times):,.0f} ms)"
    return Figure(label, np.median(np.divide(peer_times, own_times)), "x", target, at_least=True)


def _by_fsolve(equity: float, vol: float, debt: float) -> np.ndarray:
    """Solve Merton's two equations at one year: E = A N(d1) - D exp(-r) N(d2), and vol E = sigma A N(d1)."""
    discounted_debt = debt * math.exp(-_RATE)

    def misses(guess: np.ndarray) -> tuple[float, float]:
        assets, sigma = guess
        d1 = math.log(assets / discounted_debt) / sigma + sigma / 2
        delta = ndtr(d1)
        model_equity = assets * delta - discounted_debt * ndtr(d1 - sigma)
        model_vol = sigma * delta * assets / equity
        return model_equity / equity - 1, model_vol - vol

    first_assets = equity + discounted_debt
    first_guess = (first_assets, vol * equity / first_assets)
    return fsolve(misses, first_guess, xtol=1e-10, full_output=True)[0]


def _by_package(equity: float, vol: float, debt: float) -> tuple[float, float]:
    """Call the merton package's solver directly, which is quicker than its batch interface."""
    solution = jmr_iterative(equity=equity, equity_vol=vol, debt=debt, rf=_RATE, T=1.0)
    return solution.asset_value, solution.asset_vol


def _inversion(name: str) -> Iterator[Figure]:
    """Race to find firms' assets and their volatility. The firms are ordinary, so that the peers converge."""
    random = np.random.default_rng(0)
    equity = random.uniform(10, 1000, _SAMPLE_SIZE)
    vol = random.uniform(0.15, 0.9, _SAMPLE_SIZE)
    debt = equity * 10 ** random.uniform(-1, 0.7, _SAMPLE_SIZE)
    ours = partial(Merton.from_equity, equity=equity, equity_vol=vol, debt=debt, maturity=1, rate=_RATE)

    def one_by_one(solve: Callable) -> np.ndarray:
        solutions = map(solve, equity.tolist(), vol.tolist(), debt.tolist())
        return np.transpose(list(solutions))

    for peer, solve, target in (("the merton package", _by_package, 60), ("an fsolve loop", _by_fsolve, 15)):
        theirs = partial(one_by_one, solve)
        firms = ours()
        np.testing.assert_allclose((firms.assets, firms.asset_vol), theirs(), rtol=1e-6)
        yield _race(f"{name}, against {peer}", ours, theirs, target)


def _likelihood(name: str) -> Iterator[Figure]:
    """Race to estimate a firm from a year of prices.

    The peer also counts the first day's Jacobian, so the two agree to a tenth of a percent and no closer.
    """
    simulated = Case.example("simulated-2024-06-28")
    last_year = simulated.history[-250:]
    closes = np.array([day.close for day in last_year])
    debt = 2.0 * simulated.spot
    case = Case(
        date=simulated.date,
        share_count=1,
        debt=debt,
        rates=[{"tenor": 1, "rate": _RATE}],
        history=[{"date": day.date, "close": day.close} for day in last_year],
    )
    years_per_weekday = 7 / 5 / 365.25
    ours = partial(estimate, case, "merton")
    theirs = partial(
        duan_mle, equity_series=closes, debt=debt, rf=_RATE, T=1, dt=years_per_weekday, survivor_bias_correction=False
    )

    own_vol = ours().asset_vol
    peer_estimate = theirs()
    peer_error = np.sqrt(peer_estimate.covariance[1, 1])
    np.testing.assert_allclose(own_vol.value, peer_estimate.asset_vol, rtol=1e-3)
    np.testing.assert_allclose(own_vol.error, peer_error, rtol=0.15)  # a sandwich against a Hessian
    yield _race(f"{name}, against the merton package", ours, theirs, target=600, rounds=9)


def _quantlib_calls(
    today: ql.Date, strikes: np.ndarray, days: np.ndarray, make_engine: Callable[[], ql.PricingEngine]
) -> np.ndarray:
    options = []
    for strike, days_to_expiry in zip(strikes.tolist(), days.tolist(), strict=True):
        payoff = ql.PlainVanillaPayoff(ql.Option.Call, strike)
        option = ql.VanillaOption(payoff, ql.EuropeanExercise(today + days_to_expiry))
        option.setPricingEngine(make_engine())
        options.append(option)
    return np.array([option.NPV() for option in options])


def _cev(name: str) -> Iterator[Figure]:
    """Race to price calls under CEV, with both sides held against the closed form.

    QuantLib gets the quickest of its grids that is accurate enough.
    """
    moneyness = np.array([0.9, 0.95, 0.975, 1, 1.025, 1.05, 1.1])
    expiry_days = [61, 91, 182, 547, 730]  # QuantLib builds no grid for this share near one year
    strikes = np.tile(_CEV_SPOT * moneyness, len(expiry_days))
    days = np.repeat(expiry_days, len(moneyness))
    expiries = days / 365

    def vol_points(calls: np.ndarray) -> np.ndarray:
        time_values = calls - np.maximum(_CEV_SPOT - strikes, 0)
        return 100 * black.implied_vol(time_values, _CEV_SPOT, strikes, expiries)

    def ours() -> np.ndarray:
        model = JDCEV(spot=_CEV_SPOT, vol=_CEV_VOL, beta=_CEV_POWER, base_hazard=0, hazard_loading=0, rate=0)
        return model.call(strikes, expiries)

    # QuantLib writes the process as dF = alpha F^beta dW.
    today = ql.Date(16, 3, 2007)
    ql.Settings.instance().evaluationDate = today
    alpha = _CEV_VOL * _CEV_SPOT**_CEV_POWER
    beta = 1 - _CEV_POWER
    zero_rates = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.0, ql.Actual365Fixed()))
    process = (_CEV_SPOT, alpha, beta, zero_rates)

    closed_form = partial(ql.AnalyticCEVEngine, *process)
    exact_vols = vol_points(_quantlib_calls(today, strikes, days, closed_form))
    np.testing.assert_allclose(vol_points(ours()), exact_vols, atol=0.001, rtol=0)

    accurate_pricers = []
    for grid in product(_TIME_STEPS, _PRICE_NODES, _DAMPING_STEPS):
        make_engine = partial(ql.FdCEVVanillaEngine, *process, *grid)
        pricer = partial(_quantlib_calls, today, strikes, days, make_engine)
        try:
            calls = pricer()
        except RuntimeError:  # some step counts break its boundary condition
            continue
        if np.abs(vol_points(calls) - exact_vols).max() < 0.01:
            accurate_pricers.append(pricer)

    theirs = min(accurate_pricers, key=partial(seconds, repeats=3))
    yield _race(f"{name}, against QuantLib", ours, theirs, target=20, rounds=25)


def _implied_vols(name: str) -> Iterator[Figure]:
    """Race to invert out-of-the-money prices, within two standard deviations of a forward of 100."""
    random = np.random.default_rng(0)
    vols = random.uniform(0.1, 1.2, _SAMPLE_SIZE)
    expiries = random.uniform(0.05, 3, _SAMPLE_SIZE)
    deviations = vols * np.sqrt(expiries)
    strikes = 100 * np.exp(deviations * random.uniform(-2, 2, _SAMPLE_SIZE))
    signs = np.where(strikes > 100, 1, -1)
    prices = black.black(100, strikes, deviations, signs)
    ours = partial(black.implied_vol, prices, 100.0, strikes, expiries)

    # These are prepared once, so that the peer is timed on its solver alone.
    quotes = list(zip(signs.tolist(), strikes.tolist(), prices.tolist(), strict=True))
    solve = ql.blackFormulaImpliedStdDev
    no_guess = ql.nullDouble()

    def theirs() -> np.ndarray:
        # After the price come the discount factor, the displacement, a first guess and the accuracy.
        solved = [solve(sign, strike, 100.0, price, 1.0, 0.0, no_guess, 1e-11) for sign, strike, price in quotes]
        return solved / np.sqrt(expiries)

    np.testing.assert_allclose(ours(), vols, atol=1e-10, rtol=0)
    np.testing.assert_allclose(theirs(), vols, atol=1e-10, rtol=0)
    yield _race(f"{name}, against QuantLib", ours, theirs, target=12, rounds=25)


def rows() -> Iterator[Trial]:
    """List the races against peers."""
    races = {
        "Merton inversion of 10,000 firms": _inversion,
        "Maximum likelihood on 250 days": _likelihood,
        "35 options under CEV": _cev,
        "10,000 implied volatilities": _implied_vols,
    }
    for name, race in races.items():
        yield Trial(f"Peer: {name}", partial(race, name))
