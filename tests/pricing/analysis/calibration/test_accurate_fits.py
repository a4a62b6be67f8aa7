"""Fits are judged at full accuracy, whatever the rough copy that guides the search says."""

from dataclasses import replace
from itertools import cycle

import numpy as np
import pytest
from scipy.optimize import least_squares

from pricing import Case, calibrate
from pricing.analysis.calibration import best_model
from pricing.analysis.calibration.search import Problem, allowance, best_fit, negligible
from pricing.analysis.calibration.search_space import Space
from pricing.analysis.calibration.targets import Targets
from pricing.analysis.calibration.tradeoff import tradeoff
from pricing.market.settings import FitSettings
from pricing.models import MODELS, BlackCox, Borland, HurdYi, Model
from pricing.models.core.parameters import Role

FORD = Case.example("ford-2007-03-16")
LEHMAN = Case.example("lehman-2008-06-12")
OPTIONS = FitSettings(targets=("options",))
CDS = FitSettings(targets=("cds",))
STEEP_FIRM = HurdYi(spot=100, rate=0.02, hazard=0.01, vol=0.45, vol_share=0, power=3)


def loss(model: Model, case: Case, settings: FitSettings) -> float:
    """What a fit minimises: the misses of the quotes, and of any priors."""
    targets = Targets(case, settings)
    space = Space(type(model), case, settings, targets)
    has_priors = any(parameter.prior_width for parameter in model.parameters())
    prior_misses = space.prior_misses(space.point(model)) if has_priors else 0.0
    return float(np.sum(targets.misses(model) ** 2) + np.sum(prior_misses**2))


def held_loss(kind: type[Model], case: Case, settings: FitSettings, name: str, value: float) -> float:
    held = best_model(kind, case, settings.replace(fixed={name: value}))
    return loss(held, case, settings)


@pytest.mark.slow
@pytest.mark.parametrize("key", [key for key, kind in MODELS.items() if not kind.simulated])
def test_holding_a_parameter_never_improves_a_fit(key):
    kind = MODELS[key]
    free = best_model(kind, FORD, OPTIONS)
    free_loss = loss(free, FORD, OPTIONS)
    space = Space(kind, FORD, OPTIONS, Targets(FORD, OPTIONS))
    searched = [p for p in kind.parameters() if p.role in (Role.FITTED, Role.BOOTSTRAPPED, Role.SERIES)]
    assert searched
    for parameter, position in zip(searched, cycle((0.75, 0.25))):
        value = space.value(parameter, position, free.values())
        rival_loss = held_loss(kind, FORD, OPTIONS, parameter.name, value)
        assert free_loss <= rival_loss + negligible(free_loss), f"{parameter.name} held at {value}"


def test_a_barrier_can_be_held_above_the_debt_that_the_search_starts_from():
    barrier = 2 * BlackCox.case_values(LEHMAN)["debt"]
    firm = best_model(BlackCox, LEHMAN, CDS.replace(fixed={"barrier": barrier}))
    assert firm.barrier == barrier
    assert firm.debt >= barrier
    assert firm.equity() == pytest.approx(LEHMAN.spot, rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("key", [key for key, kind in MODELS.items() if kind.simulated])
def test_holding_a_parameter_never_improves_a_simulated_fit(key):
    """These fits are slow, so one value is held. Borland's best basin for Lehman is there, far from the others."""
    kind = MODELS[key]
    name, value = {Borland: ("elasticity", 1.0)}[kind]
    targets = Targets(LEHMAN, CDS)

    def least_loss(settings: FitSettings) -> float:
        return best_fit(Problem(Space(kind, LEHMAN, settings, targets), targets), lambda done: None).loss

    free_loss = least_loss(CDS)
    assert free_loss <= least_loss(CDS.replace(fixed={name: value})) + negligible(free_loss)


@pytest.fixture(scope="module")
def chain() -> Case:
    """The steep firm's puts, and calls whose smile turns up, as a listed chain's does and the model's cannot."""
    quotes = []
    for maturity in np.array([7, 30, 180, 540]) / 365:
        at_the_money = float(STEEP_FIRM.implied_vol(100, maturity))
        for deviations in np.linspace(-3, 4, 8):
            strike = 100 * np.exp(deviations * STEEP_FIRM.vol * np.sqrt(maturity))
            if deviations <= 0:
                vol = float(STEEP_FIRM.implied_vol(strike, maturity))
            else:
                vol = at_the_money * (1 + 0.005 * deviations**2)
            quotes.append({"maturity": maturity, "strike": strike, "implied_vol": vol})
    return Case(share_price=100, rates=[{"tenor": 1, "rate": 0.02}], options=quotes)


@pytest.fixture(scope="module")
def reference(chain: Case) -> HurdYi:
    """The best fit by a second method: plain least squares on the accurate model, from the firm behind the chain."""
    targets = Targets(chain, OPTIONS)

    def firm(values: np.ndarray) -> HurdYi:
        return replace(STEEP_FIRM, hazard=values[0], vol=values[1], power=values[2])

    start = [STEEP_FIRM.hazard, STEEP_FIRM.vol, STEEP_FIRM.power]
    solution = least_squares(lambda values: targets.misses(firm(values)), start, x_scale=start, diff_step=1e-5)
    return firm(solution.x)


def test_the_rough_grid_misleads_on_the_chain(chain, reference):
    """Without this, the tests that follow would prove nothing."""
    assert loss(reference.rough(), chain, OPTIONS) > 2 * loss(reference, chain, OPTIONS)


def test_a_fit_finds_the_optimum_that_the_rough_grid_hides(chain, reference):
    fit = calibrate(HurdYi, chain)
    least = loss(reference, chain, OPTIONS)
    assert fit.converged
    assert loss(fit.model, chain, OPTIONS) <= least + negligible(least)
    assert fit.probability == pytest.approx(reference.default_probability(5), abs=0.002)
    assert best_model(HurdYi, chain, OPTIONS).values() == fit.model.values()


def test_the_range_covers_the_held_fits_that_are_nearly_as_good(chain, reference):
    low, high = calibrate(HurdYi, chain, fixed={"recovery": 0.4}).probability_range
    least = loss(reference, chain, OPTIONS)
    for power in (2.8, 3.5):
        held = best_model(HurdYi, chain, OPTIONS.replace(fixed={"power": power}))
        assert loss(held, chain, OPTIONS) <= least + allowance(least)
        assert low <= held.default_probability(5) <= high


@pytest.mark.slow
def test_the_trade_off_starts_from_the_accurate_fit_to_the_options(chain, reference):
    both = chain.replace(cds=[{"tenor": 5, "spread": 0.02}])
    errors = tradeoff(HurdYi, both, FitSettings(targets=("cds", "options")))
    table = Targets(chain, OPTIONS).table(reference)
    least_error = np.sqrt(np.mean((table["model"] - table["market"]) ** 2))
    assert errors["option"].iloc[0] == pytest.approx(least_error, rel=1e-3)


@pytest.mark.parametrize(("ask", "warned"), [(0.1, True), (5.0, False)])
def test_a_fit_that_breaks_a_puts_ceiling_says_so(ask, warned):
    """A spread of 600 bp means about 10% default in a year. A put struck at 20 caps that at about ask / 20."""
    case = Case(
        share_price=100,
        rates=[{"tenor": 1, "rate": 0.02}],
        cds=[{"tenor": 1, "spread": 0.06}],
        options=[{"maturity": 1, "type": "put", "strike": 20, "bid": 0, "ask": ask}],
    )
    fit = calibrate(HurdYi, case, ["cds"])
    ceiling = ask / (20 * np.exp(-0.02))
    assert (fit.model.default_probability(1) > ceiling) == warned
    assert any("caps that at" in warning for warning in fit.warnings) == warned
