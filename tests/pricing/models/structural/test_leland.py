from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from pricing import InputError
from pricing.models import Barone, Leland, LelandToft

TOFT = LelandToft(assets=100, coupon=3.15, debt=40, maturity=5, rate=0.075, payout=0.07, asset_vol=0.2)


def test_with_no_tax_the_best_debt_is_none():
    assert Leland(tax=0).optimal() is None


def test_the_debt_is_the_mean_of_its_bonds():
    def bond(life):
        repaid, at_default = np.exp(-0.075 * life) * (1 - TOFT.default_probability(life)), TOFT.default_leg(life)
        return 42 * (1 - repaid - at_default) + 40 * repaid + 0.5 * TOFT.default_barrier() * at_default

    assert quad(bond, 0, 5)[0] / 5 == pytest.approx(TOFT.debt_value())


def test_the_barrier_at_extreme_maturities():
    perpetual = Leland(coupon=3.15, rate=0.075, payout=0.07).default_barrier()
    assert replace(TOFT, maturity=1e6).default_barrier() == pytest.approx(perpetual, rel=1e-4)
    gaps = [80 - replace(TOFT, maturity=life).default_barrier() for life in (0.1, 0.01, 0.001)]
    assert 0 < gaps[2] < gaps[1] / 2.5 < gaps[0] / 5
    with pytest.raises(InputError, match="no default barrier"):
        replace(TOFT, coupon=400, maturity=0.5)


@pytest.mark.parametrize("firm", [Leland(), TOFT])
def test_smooth_pasting_and_the_optimum(firm):
    near = replace(firm, assets=firm.default_barrier() * 1.0001)
    assert 0 < near.delta() < 1e-3
    assert near.equity() < 1e-5
    best = firm.optimal()
    assert all(firm.refinanced(best.default_barrier() * move).firm_value() < best.firm_value() for move in (0.99, 1.01))


def test_leland_tofts_optimum_is_issued_at_par_or_does_not_exist():
    assert TOFT.optimal().new_bond_price() == pytest.approx(1)
    assert replace(TOFT, rate=0.035, payout=0, asset_vol=0.3).optimal() is None


def test_lelands_options_and_default_are_barones_on_the_debt_after_tax():
    ours, theirs = Leland(coupon=4, payout=0.02), Barone(debt=0.65 * 80, payout=0.02, tax=0)
    assert ours.put([30, 60], 2) == pytest.approx(theirs.put([30, 60], 2), abs=1e-8)
    assert ours.default_probability(5) == pytest.approx(theirs.default_probability(5))
