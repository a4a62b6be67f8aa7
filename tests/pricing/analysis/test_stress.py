from dataclasses import replace

import numpy as np
import pytest

from pricing import Case, InputError, assess, stress
from pricing.analysis.review.ranking import entries
from pricing.analysis.stress.basis import stress_basis, stress_models
from pricing.analysis.stress.links import ModelLink, shocked
from pricing.analysis.stress.outcome import apply_shock
from pricing.analysis.stress.positions import bond_moves, small_move_hedge, sudden_default_hedge
from pricing.analysis.stress.sensitivities import share_move_for
from pricing.market.cds import bootstrap
from pricing.market.settings import Shock
from pricing.models import MODELS, Barone
from pricing.securities.cds import clean_value
from tests.pricing.bond_lists import bond_case

pytestmark = pytest.mark.xdist_group("review")
GM_SPREAD = 0.0331


def basis_of(case):
    assessment = assess(case)
    return stress_basis(case, assessment, entries(case, assessment))


def test_the_central_spread_follows_the_elasticity_and_the_models_give_the_range(reviewed):
    outcome = stress(reviewed, share=-0.3, vol=0.25)
    assert outcome.spread_before == pytest.approx(GM_SPREAD)
    assert outcome.spread == pytest.approx(GM_SPREAD * 0.7**-0.8)
    low, high = outcome.spread_range
    assert GM_SPREAD < low < GM_SPREAD * 0.7**-0.6
    assert high > GM_SPREAD * 0.7**-1
    assert any("power held" in label for label in outcome.answers)

    steeper = reviewed.replace(review={"elasticity": -1.5})
    assert stress(steeper, share=-0.3).spread == pytest.approx(GM_SPREAD * 0.7**-1.5)


def test_each_direct_shock(reviewed):
    assert stress(reviewed).spread_range == pytest.approx((GM_SPREAD, GM_SPREAD))
    assert stress(reviewed, spread=0.01).spread_range == pytest.approx((GM_SPREAD + 0.01, GM_SPREAD + 0.01))
    assert stress(reviewed, debt=1).spread == pytest.approx(stress(reviewed, share=-0.5).spread)
    lower_recovery = stress(reviewed, recovery=-0.2)
    assert lower_recovery.spread == pytest.approx(GM_SPREAD * 0.8 / 0.6)
    assert lower_recovery.probability == pytest.approx(assess(reviewed).probability)


def test_a_shock_that_cannot_be_is_refused_by_name(reviewed):
    with pytest.raises(ValueError, match="must stay above zero"):
        stress(reviewed, spread=-0.05)
    with pytest.raises(ValueError, match="share"):
        stress(reviewed, share=-1.5)
    with pytest.raises(ValueError, match="No market supports a spread to stress"):
        stress(Case(), share=-0.3)


def test_a_chosen_model_gives_the_central_value(reviewed):
    basis = basis_of(reviewed.replace(review={"stress_model": "jdcev"}))
    firm = basis.central.model
    response = firm.at_equity(0.7 * firm.equity()).cds_spread(5) / firm.cds_spread(5)
    assert firm.key == "jdcev"
    assert apply_shock(basis, Shock(share=-0.3)).spread == pytest.approx(GM_SPREAD * response)


def test_the_reverse_question_inverts_the_elasticity(reviewed):
    basis = basis_of(reviewed)
    assert share_move_for(basis, 2 * GM_SPREAD) == pytest.approx(2 ** (-1 / 0.8) - 1)
    with_floor = replace(basis, central=ModelLink(MODELS["jdcev"](base_hazard=0.02)))
    with pytest.raises(InputError, match="No rise of the share alone"):
        share_move_for(with_floor, 0.001)


def test_the_hedge_offsets_a_small_move_of_the_share(reviewed):
    hedge = small_move_hedge(reviewed, basis_of(reviewed))
    tenors = [quote.tenor for quote in reviewed.cds]
    spreads = np.array([quote.spread for quote in reviewed.cds])

    def value(share_price):
        moved = spreads * (share_price / 29.97) ** -0.8
        curve = bootstrap(tenors, moved, 0.4, reviewed.zero_curve(), convention=reviewed.cds_terms())
        return clean_value(reviewed.position, curve, reviewed.date)

    assert value(29.92) - value(29.97) == pytest.approx(hedge.shares * 0.05, rel=0.01)
    assert 0 < hedge.low < hedge.shares < hedge.high


def test_the_sudden_default_hedge_uses_the_cases_recovery_whatever_the_model(reviewed):
    case = reviewed.replace(review={"stress_model": "black-cox"})
    hedge = sudden_default_hedge(case, basis_of(case))
    held = clean_value(case.position, case.hazard_curve(), case.date)
    assert hedge.shares * 29.97 == pytest.approx(6e6 - held)
    assert hedge.low < hedge.shares < hedge.high


@pytest.mark.parametrize("key", stress_models())
def test_each_shock_does_what_it_says_to_a_model(key):
    firm = MODELS[key]()
    spot, spread = firm.equity(), firm.cds_spread(5)
    assert shocked(firm, Shock()).cds_spread(5) == pytest.approx(spread)
    hit = shocked(firm, Shock(share=-0.4, vol=0.2, rate=0.01, debt=0.3))
    assert (hit.equity(), hit.rate) == pytest.approx((0.6 * spot, firm.rate + 0.01))
    assert hit.cds_spread(5) > spread
    if hasattr(firm, "debt"):
        assert hit.debt == pytest.approx(1.3 * firm.debt)
    if key != "black-cox":
        lower = shocked(firm, Shock(recovery=-0.1)).recovery_rate()
        assert lower == pytest.approx(firm.recovery_rate() - 0.1, abs=0.05 if key == "leland-toft" else 1e-9)


def test_more_debt_is_the_firm_refinanced():
    firm = Barone()
    refinanced = replace(firm, debt=75).at_equity(firm.equity())
    assert shocked(firm, Shock(debt=0.5)).assets == pytest.approx(refinanced.assets)


def test_a_stressed_bond_starts_from_its_quote_although_the_cds_lead():
    case = bond_case(5).replace(cds=[{"tenor": 5, "spread": 0.05}])  # three times the bonds' own spread
    unmoved = bond_moves(case, stress(case))
    widened = bond_moves(case, stress(case, spread=0.01))
    for quote, still, move in zip(case.bonds, unmoved, widened, strict=True):
        assert (still.before, still.after, move.before) == pytest.approx([quote.price] * 3, abs=1e-3)
        assert move.after < quote.price
