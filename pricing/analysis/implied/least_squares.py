"""Carr's model fitted to the options alone, with its range over assumed tails."""

from collections.abc import Callable
from itertools import product

import numpy as np

from pricing.analysis.calibration import best_model
from pricing.analysis.calibration.search import Problem, descend
from pricing.analysis.calibration.search_space import Space
from pricing.analysis.calibration.targets import Targets
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.options import option_chain
from pricing.market.settings import FitSettings
from pricing.models import Bachelier, Carr

TAILS = (0.5, 1.0, 2.0)
"""The asset volatility far from today, over today's."""

_LEAST_SKEW = -0.01  # the slope of ln(volatility) in ln(strike); Bachelier's is about -0.3


def _settings(case: Case, maturity: float) -> FitSettings:
    if (last := option_chain(case).used["maturity"].max()) >= maturity:
        raise InputError(
            f"The longest option expires in {last:.3g} years, and the debt must be due after that. Assume a longer "
            "maturity, or leave that expiry out.",
            field="maturity",
        )
    return FitSettings.from_dict({"targets": ["options"], "fixed": {"maturity": maturity}})


def require_skew(case: Case) -> None:
    """A share with a constant percentage volatility has no default probability: it flips from 0 to 1 with the level."""
    used = option_chain(case).used
    logs = np.log(used[["aligned_strike", "vol"]].astype(float))
    strike, vol = (logs - logs.groupby(used["maturity"]).transform("mean")).to_numpy().T
    if not strike @ strike > 1e-12:
        raise InputError(
            "These quotes have only one strike for each expiry, so they hold no smile to read default from."
        )
    if strike @ vol / (strike @ strike) > _LEAST_SKEW:
        raise InputError(
            "This smile admits no default probability. Debt makes volatility rise as the strike falls, and here it "
            "does not. Any figure would come from the assumed tails alone."
        )


def least_squares_route(case: Case, maturity: float = 5.0, tails: tuple[float, float] = (1.0, 1.0)) -> Carr:
    """Carr's firm with its debt due at `maturity`. Its `default_probability(maturity)` is the implied one."""
    settings = _settings(case, maturity)
    quotes = Targets(case, settings)
    require_skew(case)
    space = Space(Carr, case, settings, quotes, assumed={"left_tail": tails[0], "right_tail": tails[1]})
    firm = space.model(descend(Problem(space, quotes), space.point(space.base), 1e-6, 60))
    assert isinstance(firm, Carr)
    return firm


def tail_range(
    case: Case, maturity: float = 5.0, progress: Callable[[float, str], None] = lambda done, step: None
) -> tuple[float, float]:
    """The least and greatest probability over nine refits. These are scenarios, not a confidence interval."""
    found = []
    for done, tails in enumerate(pairs := list(product(TAILS, TAILS))):
        progress(done / len(pairs), "Refitting with other tails")
        found.append(float(least_squares_route(case, maturity, tails).default_probability(maturity)))
    return min(found), max(found)


def bachelier_fit(case: Case, maturity: float) -> Bachelier:
    firm = best_model(Bachelier, case, _settings(case, maturity))
    assert isinstance(firm, Bachelier)
    return firm
