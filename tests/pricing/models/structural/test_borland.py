from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from pricing import Case, calibrate
from pricing.analysis.validation.checks import rows
from pricing.analysis.validation.others import borland_of
from pricing.models import Borland, Merton
from pricing.models.structural.borland_methods import closed_form, figure_1, noise_density, pade
from pricing.numerics.student_paths import width

FIRM = Borland(assets=100, debt=70, maturity=5, rate=0.04, noise_scale=0.2, tail=1.3, elasticity=0.3)


@pytest.mark.parametrize("row", rows("borland_computed"), ids=lambda row: str(row.Index))
def test_the_exact_cases_and_the_closed_form(row):
    firm = borland_of(row)
    if row.q == 1:
        assert 1e4 * firm.spread() == pytest.approx(row.exact_spread_bp, rel=1e-7)
        assert 1e4 * replace(firm, paths=16384).spread() == pytest.approx(row.mc_spread_bp, abs=row.tolerance)
    expected = [
        row.cf_equity,
        row.cf_spread_bp,
        row.cf_pd,
        row.cf_call_equity,
        row.cf_call_spread_bp,
        row.cf_martingale_error,
    ]
    found = np.array(closed_form(firm)) * [1, 1e4, 1, 1, 1e4, 1]
    assert found.tolist() == pytest.approx(expected, rel=1e-5, abs=1e-6, nan_ok=True)


@pytest.mark.parametrize(
    ("tail", "elasticity", "scale", "vols"),
    [
        (1.2, 1, 0.1862, [25.8, 21.4, 20, 20.6, 22.2]),
        (1.4, 1, 0.1717, [31.5, 23.3, 20, 21.7, 25.2]),
        (1, 0, 0.1997, [27.7, 23.0, 20, 17.9, 16.2]),
        (1.3, 0.3, 0.1789, [33.3, 24.3, 20, 19.5, 20.8]),
    ],
)
def test_figure_1(tail, elasticity, scale, vols):
    found = figure_1(tail, elasticity, (0.5, 0.75, 1, 1.25, 1.5))
    assert 100 * np.append(*found) == pytest.approx([100 * scale, *vols], abs=0.3)


def test_the_noise():
    assert width(1.4, 1) == pytest.approx(0.72478065)
    assert noise_density(1.4, 1, 0) == pytest.approx(1 / 2.47631248)
    assert quad(lambda w: noise_density(1.4, 3, w), -np.inf, np.inf)[0] == pytest.approx(1)
    assert pade(replace(FIRM, tail=1.4, maturity=1))[1] == pytest.approx(
        (1.3324902, 0.0306621, 0.1936772, 0.0813444), abs=1e-7
    )
    assert [FIRM.vol_factor(), FIRM.vol_factor(1 / 252)] == pytest.approx([1.195, 0.733], abs=0.001)


def test_gaussian_noise_without_skew_is_merton_and_the_engine_is_continuous_there():
    ours, theirs = replace(FIRM, tail=1, elasticity=1), Merton(debt=70, rate=0.04)
    for name in ("equity", "equity_vol", "spread", "recovery_rate"):
        assert getattr(ours, name)() == pytest.approx(getattr(theirs, name)())
    assert closed_form(ours).spread == pytest.approx(theirs.spread())
    for near in (replace(ours, tail=1 + 1e-9), replace(ours, elasticity=0.999999), replace(ours, elasticity=0.9999)):
        assert near.spread() == pytest.approx(theirs.spread(), rel=0.006)


def test_the_put_is_ordered_and_convex():
    k = np.linspace(0.05, 2, 60)
    loss, chance = FIRM.loss(k, 5)
    assert ((loss >= 0) & (loss <= chance) & (chance <= 1)).all()
    assert min(np.diff(loss).min(), np.diff(chance).min(), np.diff(k * loss, 2).min()) > 0
    assert replace(FIRM, noise_scale=0.21).spread() > FIRM.spread()


def test_the_back_out():
    assert FIRM.equity() == pytest.approx(48.25, abs=0.003 * 100)
    assert FIRM.equity_vol() / FIRM.vol_factor() == pytest.approx(0.3506, rel=0.01)
    found = Borland.from_equity(equity=FIRM.equity(), equity_vol=FIRM.equity_vol(), debt=70, rate=0.04)
    assert (found.assets, found.noise_scale) == pytest.approx((100, 0.2), rel=1e-6)


@pytest.mark.slow
def test_the_sketch_follows_the_firm():
    prices = FIRM.equity() * np.array([0.2, 0.6, 1, 2])
    assert np.array(FIRM.sketch_along_equity(prices)) == pytest.approx(
        np.array(replace(FIRM, paths=65536).along_equity(prices)), rel=0.04
    )


@pytest.mark.slow
def test_tail_and_elasticity_are_recovered_from_a_cds_curve():
    quotes = [{"tenor": tenor, "spread": FIRM.cds_spread(tenor)} for tenor in (1, 3, 5, 10)]
    case = Case.from_dict({"share_price": FIRM.equity(), "rates": [{"tenor": 1, "rate": 0.04}], "cds": quotes})
    fit = calibrate("borland", case, fixed={"debt": 70, "noise_scale": 0.2, "maturity": 5})
    assert (fit.model.tail, fit.model.elasticity) == pytest.approx((1.3, 0.3), abs=0.01)
