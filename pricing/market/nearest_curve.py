"""The hazard curve that comes nearest a set of CDS spreads, for when none reprices them all."""

from dataclasses import dataclass

import numpy as np
import scipy

from pricing.errors import InputError
from pricing.market.cds import HazardCurve, bootstrap
from pricing.market.conventions import Terms
from pricing.market.curves import ZeroCurve
from pricing.quantities import Array

_HIGHEST_HAZARD = 100.0
_LEAST_SPREAD = 1e-12  # keeps the log of a spread finite


@dataclass(frozen=True)
class NearestCurve:
    """A curve with no negative hazard, and how it meets the quotes."""

    curve: HazardCurve
    misses: Array
    """For each quote, the curve's spread over the quoted one, less 1."""
    exact_to: float
    """The last tenor of those that are bootstrapped exactly, or 0."""


def nearest_curve(
    tenors: Array, spreads: Array, recovery: float, rates: ZeroCurve, terms: Terms, horizon: float
) -> NearestCurve:
    """Fit hazards of zero or more to par spreads in rising order of tenor, by least squares in the log spread.

    Default by `horizon` years depends only on the quotes up to it. If those can be bootstrapped they are, so that a
    fault further out does not move that probability.
    """
    quotes_to_horizon = int(np.searchsorted(tenors, horizon)) + 1
    try:
        short_end = bootstrap(
            tenors[:quotes_to_horizon], spreads[:quotes_to_horizon], recovery, rates, convention=terms
        )
        exact_hazards = short_end.hazards
    except InputError:
        exact_hazards = ()
    exact_count = len(exact_hazards)
    ends = tuple(terms.ends(tenors).tolist())

    def curve_with(levels: Array) -> HazardCurve:
        hazards = (*exact_hazards, *levels.tolist())
        return HazardCurve(tenors=ends, hazards=hazards, recovery=recovery, curve=rates, convention=terms)

    def log_misses(levels: Array) -> Array:
        fitted = np.maximum(curve_with(levels).cds_spread(tenors), _LEAST_SPREAD)
        return np.log(fitted / spreads)

    levels = np.minimum(spreads[exact_count:] / (1 - recovery), _HIGHEST_HAZARD / 2)
    if levels.size:
        levels = scipy.optimize.least_squares(
            log_misses, levels, bounds=(0, _HIGHEST_HAZARD), x_scale=levels, max_nfev=60
        ).x
    exact_to = float(tenors[exact_count - 1]) if exact_count else 0.0
    return NearestCurve(curve_with(levels), np.expm1(log_misses(levels)), exact_to)
