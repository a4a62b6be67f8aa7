"""Bates's model on a chain the size of a large company's: pricing beside QuantLib, and the fit.

The chain is simulated, with the expiries and the number of quotes of AMD's on 18 August 2023. To time a real one,
set FIRMLENS_BENCH_CHAIN to a saved case.
"""

import os
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import QuantLib as ql

from benchmarks.measure import seconds
from benchmarks.row import Figure, Trial
from pricing import Case, calibrate
from pricing.analysis.calibration import best_model
from pricing.market.options import option_chain
from pricing.market.settings import FitSettings
from pricing.models import Bates

_DAYS = (7, 14, 21, 28, 35, 42, 63, 91, 119, 154, 182, 210, 245, 308, 399, 518, 672, 854)
_QUOTES = 668
_FIRM = Bates(
    spot=105.6,
    rate=0.053,
    vol=0.4,
    long_vol=0.42,
    reversion=2,
    vol_of_vol=1,
    correlation=-0.3,
    jump_rate=0.7,
    jump_mean=-0.07,
    jump_vol=0.23,
    hazards=0.002,
)
_LAGUERRE_ORDERS = (32, 48, 64, 80, 96, 112, 128, 144, 160, 176, 192)
_LIKE_ACCURACY = 1e-10  # of the share price, which is what our nodes are laid out for


def _chain() -> Case:
    """Open the chain that the environment names, or simulate one with wild variance, earnings dates and noise."""
    if "FIRMLENS_BENCH_CHAIN" in os.environ:
        return Case.load(os.environ["FIRMLENS_BENCH_CHAIN"])
    random = np.random.default_rng(0)
    lives = np.array(_DAYS) / 365
    extra_vols = random.uniform(0.26, 0.42, lives.size).tolist()
    firm = replace(_FIRM, vol=0.15, long_vol=0.35, vol_of_vol=4, expiries=lives.tolist(), extra_vols=extra_vols)
    expiries = np.sort(np.resize(lives, _QUOTES))
    reach = np.minimum(1.5 * np.sqrt(expiries), 1.0)
    strikes = firm.spot * np.exp(reach * random.uniform(-1, 0.8, _QUOTES))
    vols = firm.implied_vol(strikes, expiries) + random.normal(0, 0.005, _QUOTES)
    quotes = [
        {"maturity": expiry, "strike": strike, "implied_vol": vol}
        for expiry, strike, vol in zip(expiries, strikes, vols, strict=True)
    ]
    return Case.from_dict({"share_price": firm.spot, "rates": [{"tenor": 1, "rate": firm.rate}], "options": quotes})


def _quantlib_pricer(strikes: np.ndarray, days: np.ndarray, *engine_settings: float) -> Callable[[], np.ndarray]:
    """Prepare QuantLib's calls, so that only their pricing is timed. A flat hazard is a higher rate to it."""
    today = ql.Date(18, 8, 2023)
    ql.Settings.instance().evaluationDate = today

    def curve(rate: float) -> ql.YieldTermStructureHandle:
        return ql.YieldTermStructureHandle(ql.FlatForward(today, rate, ql.Actual365Fixed()))

    market = (curve(_FIRM.rate + _FIRM.hazards[0]), curve(0.0), ql.makeQuoteHandle(_FIRM.spot))
    variance = (_FIRM.vol**2, _FIRM.reversion, _FIRM.long_vol**2, _FIRM.vol_of_vol, _FIRM.correlation)
    process = ql.BatesProcess(*market, *variance, _FIRM.jump_rate, _FIRM.jump_mean, _FIRM.jump_vol)
    engine = ql.BatesEngine(ql.BatesModel(process), *engine_settings)
    options = []
    for strike, days_to_expiry in zip(strikes.tolist(), days.tolist(), strict=True):
        payoff = ql.PlainVanillaPayoff(ql.Option.Call, strike)
        options.append(ql.VanillaOption(payoff, ql.EuropeanExercise(today + days_to_expiry)))

    def calls() -> np.ndarray:
        for option in options:
            option.setPricingEngine(engine)  # which clears its last price
        return np.array([option.NPV() for option in options])

    return calls


def _pricing() -> Iterator[Figure]:
    """Race QuantLib's quickest Gauss-Laguerre order of like accuracy. Its adaptive engine is the judge of both."""
    case = _chain()
    quotes = option_chain(case).used
    strikes = quotes["strike"].to_numpy() * _FIRM.spot / case.spot
    days = np.maximum((365 * quotes["maturity"].to_numpy()).round().astype(int), 1)
    exact = _quantlib_pricer(strikes, days, 1e-13, 1_000_000)()

    def is_accurate(pricer: Callable[[], np.ndarray]) -> bool:
        return bool(np.abs(pricer() - exact).max() < _LIKE_ACCURACY * _FIRM.spot)

    ours = partial(_FIRM.call, strikes, days / 365)
    assert is_accurate(ours)
    by_order = (_quantlib_pricer(strikes, days, order) for order in _LAGUERRE_ORDERS)
    theirs = next(filter(is_accurate, by_order))
    own_seconds = seconds(ours, 100)
    peer_seconds = seconds(theirs, 15)
    times = f"{1e3 * own_seconds:.1f} and {1e3 * peer_seconds:.0f} ms"
    name = f"{strikes.size} options under Bates, against QuantLib ({times})"
    yield Figure(name, peer_seconds / own_seconds, "x", target=8, at_least=True)


def _fit() -> Iterator[Figure]:
    case = _chain()
    name = f"Fit bates to {len(option_chain(case).used)} options"
    best_fit = partial(best_model, Bates, case, FitSettings(targets=("options",)))
    yield Figure(name, seconds(best_fit, 3), "s", target=3)
    start = time.perf_counter()
    calibrate(Bates, case, ["options"])
    yield Figure(f"{name}, with its range", time.perf_counter() - start, "s", target=10)


def rows() -> Iterator[Trial]:
    """List the race and the fit."""
    yield Trial("Peer: a listed chain under Bates", _pricing)
    yield Trial("Fit Bates to a listed chain", _fit)
