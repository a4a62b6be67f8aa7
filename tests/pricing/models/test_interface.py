"""What every registered model must do."""

from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

from pricing import Case, InputError
from pricing.analysis.default_fit import Origin, explored_model, starting_model
from pricing.models import MODELS, Bates, Borland, StructuralModel
from pricing.quantities import Unit

TIMES = np.array([0.3, 1, 5, 10])


@pytest.fixture(params=MODELS)
def firm(request):
    return MODELS[request.param]()


def test_the_declaration_is_complete(firm):
    assert MODELS[firm.key] is type(firm)
    assert firm.state() in firm.parameters()
    for declared in firm.parameters():
        assert declared.label
        assert declared.symbol
        assert declared.help.endswith(".")
        assert declared.accepts(np.array(declared.span)).all()
    assert all(np.isfinite(metric.value) for metric in firm.metrics())


def test_it_is_an_immutable_value(firm):
    assert firm == replace(firm)
    assert hash(firm) == hash(replace(firm))
    with pytest.raises(FrozenInstanceError):
        firm.rate = 0.01


@pytest.mark.parametrize("bad", [None, "", "abc", float("nan"), float("inf"), -1e30, 1e30, 10**400, True])
def test_bad_values_are_refused_by_name(firm, bad):
    for declared in firm.parameters():
        with pytest.raises(InputError, match=declared.name) as caught:
            replace(firm, **{declared.name: bad})
        assert caught.value.field == declared.name


def test_a_percentage_typed_as_a_decimal_is_queried(firm):
    with pytest.raises(ValueError, match=r"rate is -0\.618873.*(-62%|Perpetual)"):
        replace(firm, rate=-0.618873)


def test_credit_curves(firm):
    probabilities = firm.default_probability(TIMES)
    assert firm.default_probability(0) == 0
    assert ((probabilities >= 0) & (probabilities <= 1)).all()
    assert firm.defaults_at_maturity() or (np.diff(probabilities) > 0).all()
    assert np.exp(-firm.average_intensity(TIMES) * TIMES) == pytest.approx(1 - probabilities)
    assert firm.cds_spread(TIMES.reshape(2, 2)).ravel() == pytest.approx([firm.cds_spread(t) for t in TIMES], rel=1e-4)
    assert isinstance(firm.cds_spread(5), float)
    with pytest.raises(ValueError, match="tenor is -1"):
        firm.cds_spread(-1)


def test_options(firm):
    spot = firm.equity()
    strikes, expiries = spot * np.linspace(0.6, 1.6, 11), np.array([[0.5], [2.0]])
    prices = firm.option_prices(strikes, expiries)
    assert prices.call.shape == (2, 11)
    assert prices.call - prices.put == pytest.approx(prices.discount * (prices.forward - strikes), abs=1e-9 * spot)
    assert (np.diff(prices.call) < 0).all()
    assert (np.diff(prices.call, 2) > 0).all()
    assert firm.call(strikes, 0) == pytest.approx(np.maximum(spot - strikes, 0))
    # Neither fat-tailed noise nor jumps show in the volatility of an instant.
    diffusing = replace(firm, **{Borland: {"tail": 1}, Bates: {"jump_rate": 0}}.get(type(firm), {}))
    assert diffusing.implied_vol(diffusing.equity(), 1e-4) == pytest.approx(diffusing.equity_vol(), rel=0.02)
    with pytest.raises(ValueError, match=r"shapes of strike \(2,\) and expiry \(3,\)"):
        firm.call([1, 2], [1, 2, 3])
    with pytest.raises(ValueError, match="No implied volatility exists"):
        firm.implied_vol(50 * spot, 0.01)


def test_the_money_unit_changes_nothing(firm):
    money = {
        p.name: np.multiply(1e9, getattr(firm, p.name)).tolist()
        for p in firm.parameters()
        if p.unit is Unit.MONEY and not p.rules
    }
    scaled, spot = replace(firm, **money), firm.equity()
    assert scaled.equity() == pytest.approx(1e9 * spot, rel=1e-12)
    assert scaled.cds_spread(TIMES) == pytest.approx(firm.cds_spread(TIMES), rel=1e-9)
    assert scaled.implied_vol(1e9 * spot, 1) == pytest.approx(firm.implied_vol(spot, 1), rel=1e-9)


@pytest.mark.parametrize("factor", [0.02, 0.5, 3])
def test_at_equity_moves_the_state_and_keeps_the_dynamics(firm, factor):
    if isinstance(firm, Bates):
        firm = replace(firm, hazard_loading=0.2)  # without one, its default ignores the share
    moved = firm.at_equity(factor * firm.equity())
    assert moved.equity() == pytest.approx(factor * firm.equity(), rel=1e-9)
    assert (moved.default_probability(5) > firm.default_probability(5)) == (factor < 1)
    assert moved.at_equity(firm.equity()).default_probability(5) == pytest.approx(firm.default_probability(5), rel=1e-7)
    if isinstance(firm, StructuralModel):
        assert firm.along_equity(np.array([moved.equity()])) == pytest.approx((moved.assets, moved.equity_vol()))
        assert sum(moved.claims().values()) == pytest.approx(moved.assets + moved.tax_shield())


def test_greeks_agree_with_parity_and_with_a_move_of_the_share(firm):
    spot = firm.equity()
    call, put = (firm.greeks(kind, spot, 0.5) for kind in ("call", "put"))
    assert np.isfinite([call, put]).all()
    down, up = (firm.at_equity(spot * move).option_prices(spot, 0.5) for move in (0.99, 1.01))
    assert call.delta == pytest.approx((up.call - down.call) / (0.02 * spot), abs=0.005)
    assert call.delta - put.delta == pytest.approx(up.discount * (up.forward - down.forward) / (0.02 * spot), abs=0.001)
    assert call.gamma > 0


@pytest.mark.parametrize(
    ("key", "example", "origin"),
    [
        ("jdcev", "gm-2011-04-18", Origin.QUOTES),
        ("merton", "gm-2011-04-18", Origin.CDS),
        ("bachelier", "gm-2011-04-18", Origin.OPTIONS),
        ("merton", "lehman-2008-09-12", Origin.QUOTES),
        ("merton", "simulated-2024-06-28", Origin.HISTORY),
        ("jdcev", "simulated-2024-06-28", Origin.DEFAULTS),
    ],
)
def test_a_starting_firm_says_where_it_comes_from(key, example, origin):
    assert explored_model(MODELS[key], Case.example(example).replace(bonds=[]))[1] is origin


@pytest.mark.slow
def test_it_starts_from_any_example_at_its_share_price_and_survives_saving(firm):
    for name in ("ford-2007-03-16", "simulated-2024-06-28"):
        case = Case.example(name)
        start = starting_model(type(firm), case)
        saved = Case.from_json(case.replace(parameters={firm.key: start.values()}).to_json())
        assert explored_model(type(firm), saved) == (start, Origin.EXPLORER)
        assert start.equity() == pytest.approx(case.share_price)
