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
_LEAST_STRIKE_VARIATION = 1e-12  # any less is rounding


def _settings(case: Case, maturity: float) -> FitSettings:
    """Give the settings of a fit to the options alone, with the debt's maturity held."""
    last_expiry = option_chain(case).used["maturity"].max()
    if last_expiry >= maturity:
        raise InputError(
            f"The longest option expires in {last_expiry:.3g} years, and the debt must be due after that. Assume a "
            "longer maturity, or leave that expiry out.",
            field="maturity",
        )
    return FitSettings.from_dict({"targets": ["options"], "fixed": {"maturity": maturity}})


def require_skew(case: Case) -> None:
    """Refuse options whose volatility does not rise as the strike falls, within each expiry.

    A share with a constant percentage volatility has no default probability: it flips from 0 to 1 with the level.
    """
    options = option_chain(case).used
    logs = np.log(options[["aligned_strike", "vol"]].astype(float))
    deviations = logs - logs.groupby(options["maturity"]).transform("mean")
    log_strikes, log_vols = deviations.to_numpy().T
    strike_variation = log_strikes @ log_strikes
    if not strike_variation > _LEAST_STRIKE_VARIATION:
        raise InputError(
            "These quotes have only one strike for each expiry, so they hold no smile to read default from."
        )
    skew = log_strikes @ log_vols / strike_variation
    if skew > _LEAST_SKEW:
        raise InputError(
            "This smile admits no default probability. Debt makes volatility rise as the strike falls, and here it "
            "does not. Any figure would come from the assumed tails alone."
        )


def least_squares_route(case: Case, maturity: float = 5.0, tails: tuple[float, float] = (1.0, 1.0)) -> Carr:
    """Fit Carr's (2013) firm to the case's options alone, to read the default probability that they imply.

    The fit moves the distance from default, and the asset volatility at four knots near it.

    Args:
        case: The issuer, with options at several strikes.
        maturity: The years until the debt is due, after the last expiry. Options cannot tell it.
        tails: The assumed asset volatility far below and far above today's assets, each over today's volatility.

    Returns:
        The fitted `Carr`. Its `default_probability(maturity)` is the implied one, and is risk-neutral.

    Raises:
        InputError: The options have no skew, or one of them outlasts the debt.

    Example:
        least_squares_route(Case.example("ford-2007-03-16"), maturity=5).default_probability(5)  # 0.37
    """
    settings = _settings(case, maturity)
    quotes = Targets(case, settings)
    require_skew(case)
    space = Space(Carr, case, settings, quotes, assumed={"left_tail": tails[0], "right_tail": tails[1]})
    point = descend(Problem(space, quotes), space.point(space.base), tolerance=1e-6, limit=60)
    firm = space.model(point)
    assert isinstance(firm, Carr)
    return firm


def tail_range(
    case: Case, maturity: float = 5.0, progress: Callable[[float, str], None] = lambda done, step: None
) -> tuple[float, float]:
    """Refit `least_squares_route` nine times, with each tail at half, once and twice today's asset volatility.

    Args:
        case: The issuer, with options at several strikes.
        maturity: The years until the debt is due.
        progress: Called with the share of the work done and the name of the current step.

    Returns:
        The least and greatest risk-neutral default probability at `maturity`. These are scenarios, not a confidence
        interval.
    """
    scenarios = list(product(TAILS, TAILS))
    probabilities = []
    for done, tails in enumerate(scenarios):
        progress(done / len(scenarios), "Refitting with other tails")
        firm = least_squares_route(case, maturity, tails)
        probabilities.append(float(firm.default_probability(maturity)))
    return min(probabilities), max(probabilities)


def bachelier_fit(case: Case, maturity: float) -> Bachelier:
    """Fit Bachelier's firm to the case's options alone, with its debt due in `maturity` years."""
    firm = best_model(Bachelier, case, _settings(case, maturity))
    assert isinstance(firm, Bachelier)
    return firm
