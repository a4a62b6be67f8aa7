import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pricing.models import MODELS
from tests.properties import seeded
from tests.properties.firms import answer, values

TIMES = np.array([0.01, 0.5, 1, 5, 30])
MONEYNESS = np.linspace(0.4, 2, 9)


def check_credit(firm):
    if (chances := answer(firm.default_probability, TIMES)) is not None:
        assert ((chances >= 0) & (chances <= 1)).all()
        assert firm.defaults_at_maturity() or (np.diff(chances) >= -1e-9).all()
    if (spreads := answer(firm.cds_spread, TIMES)) is not None:
        assert (np.isfinite(spreads) & (spreads >= 0)).all()
    return chances


def check_options(firm, spot):
    """Prices may be off by the error that they declare, and no more."""
    strikes = spot * MONEYNESS
    if (prices := answer(firm.option_prices, strikes, min(0.5, firm.last_expiry() / 2))) is not None:
        slack = 4 * np.max(prices.error) + 1e-9 * max(spot, np.max(prices.forward))
        assert np.isfinite([prices.call, prices.put]).all() and min(prices.call.min(), prices.put.min()) >= 0
        assert (np.diff(prices.call) <= slack).all()
        assert (np.diff(prices.call, 2) >= -slack).all()
        assert np.abs(prices.call - prices.put - prices.discount * (prices.forward - strikes)).max() <= slack
        assert not np.isinf(prices.implied_vol()).any()
    return prices


@pytest.mark.slow
@pytest.mark.parametrize("key", MODELS)
@seeded(25)
@given(st.data())
def test_every_output_is_sound_or_a_clear_error(key, data):
    if (firm := answer(MODELS[key], **data.draw(values(MODELS[key])))) is None:
        return
    check_credit(firm.rough() if firm.simulated else firm)
    for figure in (firm.equity, firm.equity_vol, firm.recovery_rate):
        assert (value := answer(figure)) is None or 0 <= value < np.inf, figure.__name__
    assert all(m.value is None or np.isfinite(m.value) for m in answer(firm.metrics) or ())
    if spot := answer(firm.equity):
        check_options(firm.rough() if firm.simulated else firm, spot)
        if (moved := answer(firm.at_equity, 0.7 * spot)) is not None:
            assert moved.equity() == pytest.approx(0.7 * spot, rel=1e-5)


@pytest.mark.parametrize("key", MODELS)
@seeded(6)
@given(st.data(), st.sampled_from([1e-6, 1e-3, 1e3, 1e12]))
def test_the_money_unit_changes_nothing(key, data, factor):
    if (firm := answer(MODELS[key], **data.draw(values(MODELS[key], wild=False)))) is None:
        return
    firm = firm.rough() if firm.simulated else firm
    scaled, spot = firm.in_units(factor), answer(firm.equity)
    for figure in ("default_probability", "cds_spread"):
        if (before := answer(getattr(firm, figure), TIMES)) is not None:
            assert getattr(scaled, figure)(TIMES) == pytest.approx(before, rel=1e-6, abs=1e-9)
    if spot and (prices := check_options(firm, spot)):
        assert check_options(scaled, factor * spot).call / factor == pytest.approx(
            prices.call, abs=1e-7 * spot + 4 * np.max(prices.error)
        )
