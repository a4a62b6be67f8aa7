from dataclasses import replace

import numpy as np
import pytest
from scipy.special import gammaincc
from scipy.stats import norm

from pricing import Case, InputError, calibrate
from pricing.analysis.implied import explicit_route, least_squares_route, merton_from_vols, tail_range
from pricing.analysis.implied.inverse import invert
from pricing.analysis.implied.least_squares import bachelier_fit
from pricing.analysis.implied.two_vols import leverage
from pricing.analysis.validation.checks import rows
from pricing.market.options import option_chain
from pricing.models import Bachelier, Carr

FORD, GM = Case.example("ford-2007-03-16"), Case.example("gm-2011-04-18")
FIRMS = [
    Carr(spot=40, rate=0, knots=knots, knot_vols=vols)
    for knots, vols in [
        ((0,), (20,)),
        ((-20, 0, 30), (35, 22, 15)),
        ((-10, 10, 40), (12, 20, 30)),
        ((-25, 0, 15, 50), (40, 20, 16, 28)),
    ]
]


def quoted_by(vols, strikes, expiries):
    options = [{"maturity": t, "strike": k, "implied_vol": float(vols(k, t))} for t in expiries for k in strikes]
    return Case.from_dict({"share_price": 40, "rates": [{"tenor": 1, "rate": 0}], "options": options})


def miss(firm, case):
    used = option_chain(case).used
    return np.sqrt(np.mean((firm.implied_vol(used["strike"], used["maturity"]) - used["vol"]) ** 2))


def test_a_constant_volatility_is_bacheliers_into_the_far_tails():
    curves, d = Bachelier(dollar_vol=7).curves(), np.linspace(-9, 9, 37)
    assert curves.probability(7 * d) == pytest.approx(norm.sf(d), rel=1e-7, abs=0)
    assert curves.equity(7 * d) == pytest.approx(7 * (d * norm.cdf(d) + norm.pdf(d)), rel=1e-7, abs=0)


def test_an_even_volatility_is_symmetric_and_the_curves_solve_their_equations():
    curves, z, h = Carr(knots=(-30, 0, 30), knot_vols=(30, 12, 30)).curves(), np.array([4.0, 17, 55]), 0.02
    assert curves.probability(0) == pytest.approx(0.5)
    assert curves.equity(z) - curves.equity(-z) == pytest.approx(z)
    assert curves.eta(z) ** 2 * curves.gamma(z) + z * curves.delta(z) == pytest.approx(curves.equity(z))
    down, here, up = (curves.probability(z + move) for move in (-h, 0, h))
    assert curves.eta(z) ** 2 * (up - 2 * here + down) / h**2 == pytest.approx(-z * (up - down) / (2 * h), rel=2e-3)


def test_the_presets_and_the_knot_buttons():
    edits = FIRMS[0].edits()
    for name, sign in (("Constant", 0), ("Cutting risk", -1), ("Gambling", 1)):
        safe, risky = edits[name]().asset_vol_at([0.05, 0.8])
        assert np.sign(risky - safe) == sign
    more = FIRMS[1].edits()["Add a knot"]()
    assert more.default_probability(5) == pytest.approx(FIRMS[1].default_probability(5))
    assert more.edits()["Remove one"]() == FIRMS[1]
    with pytest.raises(InputError, match="must rise"):
        replace(more, knots=(0, 0, 1, 2))


@pytest.mark.parametrize("firm", FIRMS)
def test_the_round_trip_from_the_local_volatility(firm):
    curves = firm.curves()
    inverse = invert(curves.relative_vol, firm.normalised(40))
    z, eta = inverse.firm(firm.distance())
    assert z == pytest.approx(curves.distance(inverse.s), abs=1e-4)
    assert eta == pytest.approx(curves.eta(z), rel=1e-5)
    assert inverse.probability == pytest.approx(curves.probability(z), abs=1e-6)

    z, eta = inverse.firm(firm.distance() - 3)  # another firm, which the options cannot tell apart
    at = np.linspace(0, np.searchsorted(inverse.s, 90), 40).astype(int)
    other = replace(firm, knots=z[at], knot_vols=eta[at])
    assert other.default_probability(5) == pytest.approx(firm.default_probability(5), abs=0.002)
    assert other.implied_vol([30, 50], 1) == pytest.approx(firm.implied_vol([30, 50], 1), abs=0.002)


@pytest.mark.parametrize("firm", FIRMS)
def test_the_round_trip_through_option_quotes(firm):
    case = quoted_by(firm.implied_vol, np.arange(28.0, 53, 4), (0.25, 0.5, 1, 1.5))
    for found in (least_squares_route(case).default_probability(5), explicit_route(case).probability):
        assert round(100 * abs(found - firm.default_probability(5)), 1) <= 1.1  # the methods' known error, in points


def test_power_and_lognormal_wings():
    inverse = invert(lambda s: 3 * s**-0.5, 10)
    assert inverse.probability[inverse.today] == pytest.approx(gammaincc(1, 10 / 9))
    for level, outcome in ((0.8, "impossible"), (1.2, "certain")):
        with pytest.raises(InputError, match=f"admits no default probability.*{outcome}"):
            invert(lambda s, level=level: np.full_like(s, level), 10)


def test_smiles_that_admit_no_probability():
    with pytest.raises(InputError, match="admits no default probability"):
        least_squares_route(quoted_by(lambda k, t: 0.4, (30, 40, 50), (0.5, 1)))
    with pytest.raises(InputError, match="total variance falls"):
        explicit_route(quoted_by(lambda k, t: 12 / k / t, (30, 40, 50), (0.5, 1)))
    with pytest.raises(InputError, match="must be due after"):
        least_squares_route(FORD, maturity=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "most", "percents"),
    [(FORD, 0.005, [36.7, 31.9, 51.7, 26.4, 26.5, 21.2, 36.1]), (GM, 0.003, [17.3, 12.0, 23.5, 13.0, 14.3, 9.8, 22.1])],
)
def test_ford_and_gm(case, most, percents):
    firm, explicit = least_squares_route(case), explicit_route(case)
    assert miss(firm, case) < most
    found = [firm.default_probability(5), *tail_range(case), bachelier_fit(case, 5).default_probability(5)]
    assert 100 * np.array([*found, explicit.probability, *explicit.range]) == pytest.approx(percents, abs=0.1)


@pytest.mark.slow
def test_the_calibrator_finds_the_same_firm():
    fit = calibrate("carr", FORD)
    assert fit.error("option") < 0.005
    assert fit.probability_range[0] < 0.32 < fit.probability < 0.52 < fit.probability_range[1]


@pytest.mark.parametrize("row", rows("merton_computed"), ids=lambda row: str(row.case))
def test_merton_from_two_volatilities(row):
    terms = {"spot": row.equity, "expiry": row.T, "maturity": row.M, "rate": row.r}
    firm = merton_from_vols(strikes=[row.K1, row.K2], vols=[row.vol1, row.vol2], **terms)
    assert (leverage(firm), firm.asset_vol) == pytest.approx((row.leverage, row.sigma), rel=row.inverse_tolerance)


@pytest.mark.parametrize(("first", "reason"), [(0.43, r"at most 1\.(1[5-9]|2[0-4])"), (0.39, "always has the higher")])
def test_two_volatilities_with_no_solution(first, reason):
    with pytest.raises(InputError, match=f"No solution.*{reason}"):
        merton_from_vols(spot=100, strikes=[90, 100], vols=[first, 0.4], expiry=0.5, maturity=5, rate=0.05)
