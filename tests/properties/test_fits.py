"""A fit to quotes that a model made itself reprices them."""

import numpy as np
import pytest

from pricing import Case
from pricing.analysis.calibration.search import best_fit
from pricing.analysis.calibration.search_space import Space
from pricing.analysis.calibration.surface_search import problem_for
from pricing.analysis.calibration.targets import Targets
from pricing.market.settings import FitSettings
from pricing.models import MODELS
from pricing.models.core.parameters import Role
from pricing.quantities import Unit
from tests.properties import LENGTH

TENORS, STRIKES, EXPIRIES = np.array([1.0, 3, 5, 10]), np.tile([85.0, 100, 115], 2), np.repeat([0.25, 0.75], 3)
BARE = Case(share_price=100, rates=[{"tenor": 1, "rate": 0.04}])


@pytest.mark.slow
@pytest.mark.parametrize("key", MODELS)
@pytest.mark.parametrize("seed", range(LENGTH))
def test_a_model_reprices_its_own_quotes(key, seed):
    """Each fitted parameter lies from 0.6 to 1.6 times its default, and within what the search covers."""
    kind, random = MODELS[key], np.random.default_rng([seed, *key.encode()])
    values = kind.case_values(BARE)
    for p in kind.parameters():
        if p.role is Role.FITTED and not isinstance(values[p.name], str):
            scale = values[p.relative_to] if p.relative_to else 100 if p.unit is Unit.MONEY else 1
            moved = np.clip(np.multiply(values[p.name], random.uniform(0.6, 1.6)), *np.multiply(p.span, scale))
            values = kind.overridden(values, {p.name: moved.tolist()})
    firm = kind.in_case(BARE, values).matching(100)
    spreads, vols = firm.quotes(TENORS, STRIKES, EXPIRIES)
    case = BARE.replace(
        cds=[
            {"tenor": tenor, "spread": spread} for tenor, spread in zip(TENORS, spreads, strict=True) if spread > 1e-4
        ],
        options=[
            {"strike": k, "maturity": t, "implied_vol": vol} for k, t, vol in zip(STRIKES, EXPIRIES, vols, strict=True)
        ],
    )
    settings = FitSettings(targets=("cds", "options") if case.cds else ("options",))
    quotes = Targets(case, settings)
    space = Space(kind, case, settings, quotes)
    problem = problem_for(space, quotes)
    best = best_fit(problem, lambda done: None)
    truths_penalty = np.sum(space.prior_misses(space.point(firm)) ** 2)
    if truths_penalty:  # priors pull a fit off the quotes, but by no more than they would charge the true firm
        assert best.loss <= truths_penalty
    else:  # a tenth of the tolerance is 0.5% of a spread, or 0.05 volatility point
        assert quotes.table(space.model(best.point))["miss"].abs().max() < 0.1
