"""Our work beside a peer's, in one run. Each row first checks that the answers agree."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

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


def _race(name: str, ours: Callable, theirs: Callable, target: float, repeats: int = 3) -> Iterator[Figure]:
    own, peer = seconds(ours, 15), seconds(theirs, repeats)
    yield Figure(f"{name} ({1e3 * own:,.1f} and {1e3 * peer:,.0f} ms)", peer / own, "x", target, at_least=True)


def _by_fsolve(equity: float, vol: float, debt: float) -> np.ndarray:
    owed = debt * math.exp(-_RATE)

    def misses(guess: np.ndarray) -> tuple[float, float]:
        assets, sigma = guess
        delta = ndtr(d1 := math.log(assets / owed) / sigma + sigma / 2)
        return (assets * delta - owed * ndtr(d1 - sigma)) / equity - 1, sigma * delta * assets / equity - vol

    return fsolve(misses, (equity + owed, vol * equity / (equity + owed)), xtol=1e-10, full_output=True)[0]


def _by_package(equity: float, vol: float, debt: float) -> tuple[float, float]:
    """Its solver called directly, which is quicker than its batch interface."""
    found = jmr_iterative(equity=equity, equity_vol=vol, debt=debt, rf=_RATE, T=1.0)
    return found.asset_value, found.asset_vol


def _inversion(name: str) -> Iterator[Figure]:
    """Ordinary firms, so that the peers converge."""
    random = np.random.default_rng(0)
    equity, vol = random.uniform(10, 1000, 10_000), random.uniform(0.15, 0.9, 10_000)
    debt = equity * 10 ** random.uniform(-1, 0.7, 10_000)
    ours = partial(Merton.from_equity, equity=equity, equity_vol=vol, debt=debt, maturity=1, rate=_RATE)
    for peer, solve, target in (("the merton package", _by_package, 60), ("an fsolve loop", _by_fsolve, 15)):

        def theirs(solve: Callable = solve) -> np.ndarray:
            return np.transpose(list(map(solve, equity.tolist(), vol.tolist(), debt.tolist())))

        np.testing.assert_allclose((ours().assets, ours().asset_vol), theirs(), rtol=1e-6)
        yield from _race(f"{name}, against {peer}", ours, theirs, target)


def _likelihood(name: str) -> Iterator[Figure]:
    """The peer also counts the first day's Jacobian, so the two agree to a tenth of a percent and no closer."""
    simulated, days = Case.example("simulated-2024-06-28"), 250
    closes, debt = np.array([day.close for day in simulated.history[-days:]]), 2.0 * simulated.spot
    case = Case(
        date=simulated.date,
        share_count=1,
        debt=debt,
        rates=[{"tenor": 1, "rate": _RATE}],
        history=[{"date": day.date, "close": day.close} for day in simulated.history[-days:]],
    )
    ours = partial(estimate, case, "merton")
    theirs = partial(
        duan_mle, equity_series=closes, debt=debt, rf=_RATE, T=1, dt=7 / 5 / 365.25, survivor_bias_correction=False
    )
    own, peer = ours().asset_vol, theirs()
    np.testing.assert_allclose(own.value, peer.asset_vol, rtol=1e-3)
    np.testing.assert_allclose(own.error, np.sqrt(peer.covariance[1, 1]), rtol=0.15)  # a sandwich against a Hessian
    yield from _race(f"{name}, against the merton package", ours, theirs, 200, 1)


def _cev(name: str) -> Iterator[Figure]:
    """Both are held against the closed form. QuantLib gets the quickest of its grids that is accurate enough."""
    today, spot, vol, power = ql.Date(16, 3, 2007), 7.55, 0.4, 0.5
    days = np.repeat([61, 91, 182, 547, 730], 7)  # QuantLib builds no grid for this share near one year
    strikes, expiries = np.tile(spot * np.array([0.9, 0.95, 0.975, 1, 1.025, 1.05, 1.1]), 5), days / 365
    ql.Settings.instance().evaluationDate = today
    terms = (
        spot,
        vol * spot**power,
        1 - power,
        ql.YieldTermStructureHandle(ql.FlatForward(today, 0.0, ql.Actual365Fixed())),
    )

    def vols(calls: np.ndarray) -> np.ndarray:
        return 100 * black.implied_vol(calls - np.maximum(spot - strikes, 0), spot, strikes, expiries)

    def by(engine: Callable[[], ql.PricingEngine]) -> np.ndarray:
        options = [
            ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Call, strike), ql.EuropeanExercise(today + day))
            for strike, day in zip(strikes.tolist(), days.tolist(), strict=True)
        ]
        for option in options:
            option.setPricingEngine(engine())
        return np.array([option.NPV() for option in options])

    def ours() -> np.ndarray:
        return JDCEV(spot=spot, vol=vol, beta=power, base_hazard=0, hazard_loading=0, rate=0).call(strikes, expiries)

    exact = vols(by(partial(ql.AnalyticCEVEngine, *terms)))
    np.testing.assert_allclose(vols(ours()), exact, atol=0.001, rtol=0)
    grids = [
        partial(by, partial(ql.FdCEVVanillaEngine, *terms, steps, nodes, damping))
        for steps in (5, 8, 12, 16, 25, 32, 50)
        for nodes in (50, 75, 100, 150, 200, 400)
        for damping in (1, 2)
    ]

    def is_accurate(grid: Callable[[], np.ndarray]) -> bool:
        with suppress(RuntimeError):  # some step counts break its boundary condition
            return np.abs(vols(grid()) - exact).max() < 0.01
        return False

    theirs = min(filter(is_accurate, grids), key=partial(seconds, repeats=3))
    yield from _race(f"{name}, against QuantLib", ours, theirs, 2, 15)


def _implied_vols(name: str) -> Iterator[Figure]:
    random = np.random.default_rng(0)
    vols, expiries = random.uniform(0.1, 1.2, 10_000), random.uniform(0.05, 3, 10_000)
    strikes = 100 * np.exp(vols * np.sqrt(expiries) * random.uniform(-2, 2, 10_000))
    prices = black.black(100, strikes, vols * np.sqrt(expiries), signs := np.where(strikes > 100, 1, -1))
    ours, rows = (
        partial(black.implied_vol, prices, 100.0, strikes, expiries),
        [*zip(signs.tolist(), strikes.tolist(), prices.tolist(), strict=True)],
    )
    solve, unknown = ql.blackFormulaImpliedStdDev, ql.nullDouble()

    def theirs() -> np.ndarray:
        return [solve(sign, strike, 100.0, price, 1.0, 0.0, unknown, 1e-11) for sign, strike, price in rows] / np.sqrt(
            expiries
        )

    np.testing.assert_allclose([ours(), theirs()], [vols, vols], atol=1e-10, rtol=0)
    yield from _race(f"{name}, against QuantLib", ours, theirs, 2, 15)


def rows() -> Iterator[Trial]:
    work = {
        "Merton inversion of 10,000 firms": _inversion,
        "Maximum likelihood on 250 days": _likelihood,
        "35 options under CEV": _cev,
        "10,000 implied volatilities": _implied_vols,
    }
    return (Trial(f"Peer: {name}", partial(figures, name)) for name, figures in work.items())
