"""Carr's explicit route: Dupire's local volatility between two expiries, continued by assumed wings, then inverted.

s and v(s) are as in `inverse`.
"""

from collections.abc import Callable
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from pricing.analysis.implied.inverse import Inverse, RelativeVol, invert
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.options import option_chain
from pricing.models import Bachelier
from pricing.models.equity import carr_curves
from pricing.models.equity.net_assets import bachelier_distance
from pricing.quantities import Array, tenor_name

# A wing is Bachelier's, or else the power of s that the volatility in money follows.
_BACHELIER_WING = None
_LEFT_WINGS = (_BACHELIER_WING, 0.0, 0.5, 0.75)
_RIGHT_WINGS = (_BACHELIER_WING, 0.0, 0.5)

_FEWEST_STRIKES = 3
_ARBITRAGE_PROBES = 101


class Explicit(NamedTuple):
    """What the explicit route reads from two expiries.

    Attributes:
        expiries: The two expiries used, in years.
        relative_vol: The local volatility v(s), with Bachelier's wings.
        inverse: The tables that `relative_vol` implies.
        quoted: The range of s that the quotes cover.
        probability: The risk-neutral probability of default at the debt's maturity, with Bachelier's wings.
        range: The least and greatest probability over twelve pairs of wings.
    """

    expiries: tuple[float, float]
    relative_vol: RelativeVol
    inverse: Inverse
    quoted: tuple[float, float]
    probability: float
    range: tuple[float, float]


class _LocalSmile(NamedTuple):
    """The local variance as a function of y = ln(strike / forward), and the range of y that is quoted."""

    variance: Callable[[Array], Array]
    low: float
    high: float


def base_firm(case: Case, maturity: float) -> Bachelier:
    """Build a firm that carries the case's share price, rates and dividend."""
    return Bachelier.in_case(case, Bachelier.case_values(case) | {"maturity": maturity})


def expiry_pairs(case: Case, maturity: float) -> list[tuple[float, float]]:
    """List the adjacent expiries before the debt is due, among those with enough strikes for a parabola."""
    strike_counts = option_chain(case).used.groupby("maturity")["strike"].nunique()
    usable = [expiry for expiry, count in strike_counts.items() if count >= _FEWEST_STRIKES and expiry < maturity]
    return list(pairwise(usable))


def _wing(edge: float, edge_vol: float, power: float | None) -> RelativeVol:
    """Continue v(s) outwards from an edge of the quotes, where it is `edge_vol`."""
    if power is not None:
        return lambda s: edge_vol * (s / edge) ** (power - 1)
    unit_firm = carr_curves.solved((0.0,), (1.0,))
    scale = unit_firm.equity(bachelier_distance(edge_vol)) / edge
    return lambda s: unit_firm.relative_vol(scale * s)


def _total_variance(case: Case, firm: Bachelier, expiry: float) -> tuple[Polynomial, Array]:
    """Fit one expiry's total variance by a parabola in y = ln(strike / forward), and give each quote's y."""
    options = option_chain(case).used
    rows = options[options["maturity"] == expiry]
    forward = firm.spot * firm.growth(expiry)
    y = np.log(rows["aligned_strike"].to_numpy() / forward)
    total_variances = rows["vol"].to_numpy() ** 2 * expiry
    return Polynomial(np.polynomial.polynomial.polyfit(y, total_variances, 2)), y


def _dupire(case: Case, firm: Bachelier, expiries: tuple[float, float]) -> _LocalSmile:
    """Find the local variance midway between two expiries, over the strikes that both quote.

    With w the total variance, and subscripts for its slopes in time and in y:

        local variance = w_T / [(1 - y w_y / (2 w))^2 - (w_y^2 / 4) (1 / w + 1 / 4) + w_yy / 2]
    """
    near, far = expiries
    near_w, near_y = _total_variance(case, firm, near)
    far_w, far_y = _total_variance(case, firm, far)
    low = max(near_y.min(), far_y.min())
    high = min(near_y.max(), far_y.max())
    between = f"{tenor_name(near)} and {tenor_name(far)}"
    if not low < high:
        raise InputError(f"The {between} options have no range of strikes in common.")

    w = (near_w + far_w) / 2
    w_t = (far_w - near_w) / (far - near)
    w_y = w.deriv()
    w_yy = w.deriv(2)

    def convexity(y: Array) -> Array:
        level = w(y)
        slope = w_y(y)
        return (1 - y * slope / (2 * level)) ** 2 - slope**2 / 4 * (1 / level + 1 / 4) + w_yy(y) / 2

    probes = np.linspace(low, high, _ARBITRAGE_PROBES)
    if w_t(probes).min() <= 0 or w(probes).min() <= 0:
        raise InputError(f"This smile admits no local volatility: between {between}, total variance falls with time.")
    if convexity(probes).min() <= 0:
        raise InputError(f"This smile admits no local volatility: between {between}, it implies a negative density.")
    return _LocalSmile(lambda y: w_t(y) / convexity(y), low, high)


def _chosen_pair(case: Case, maturity: float, wanted: tuple[float, float] | None) -> tuple[float, float]:
    """Pick the usable pair of expiries that starts nearest to the one `wanted`, or else the last."""
    pairs = expiry_pairs(case, maturity)
    if not pairs:
        raise InputError(f"The explicit formulas need two expiries with at least {_FEWEST_STRIKES} strikes each.")
    if not wanted:
        return pairs[-1]
    return min(pairs, key=lambda pair: abs(pair[0] - wanted[0]))


def _todays_probability(inverse: Inverse) -> float:
    return float(inverse.probability[inverse.today])


def _range_over_wings(
    with_wings: Callable[[float | None, float | None], RelativeVol], s0: float
) -> tuple[float, float]:
    """Give the least and greatest probability over the pairs of wings that admit one."""
    probabilities = []
    for left, right in product(_LEFT_WINGS, _RIGHT_WINGS):
        try:
            inverse = invert(with_wings(left, right), s0)
        except InputError:
            continue
        probabilities.append(_todays_probability(inverse))
    return min(probabilities), max(probabilities)


def explicit_route(case: Case, maturity: float = 5.0, expiries: tuple[float, float] | None = None) -> Explicit:
    """Read the default probability from two adjacent expiries of options, by Carr (2013), eq. 76.

    Each expiry's total variance is fitted by a parabola. Dupire's formula gives the local volatility between the two,
    and Bachelier's wings continue it past the quoted strikes. Noise in the quotes moves the answer far, so
    `least_squares_route` is the steadier.

    Args:
        case: The issuer, with two expiries of at least three strikes each.
        maturity: The years until the debt is due. Options cannot tell it.
        expiries: The two expiries to use, in years. The default is the last two.

    Returns:
        An `Explicit`, whose `probability` is risk-neutral and at `maturity`.

    Raises:
        InputError: The quotes are too few, hold an arbitrage, or admit no default probability.

    Example:
        explicit_route(Case.example("ford-2007-03-16"), maturity=5).probability  # 0.26
    """
    firm = base_firm(case, maturity)
    pair = _chosen_pair(case, maturity, expiries)
    smile = _dupire(case, firm, pair)
    time_left = maturity - sum(pair) / 2
    at_the_money = firm.spot * firm.growth(maturity) / np.sqrt(time_left)
    low_edge, high_edge = at_the_money * np.exp([smile.low, smile.high])

    def quoted_vol(s: Array) -> Array:
        y = np.clip(np.log(s / at_the_money), smile.low, smile.high)
        return np.sqrt(time_left * smile.variance(y))

    def with_wings(left: float | None, right: float | None) -> RelativeVol:
        left_wing = _wing(low_edge, float(quoted_vol(low_edge)), left)
        right_wing = _wing(high_edge, float(quoted_vol(high_edge)), right)
        return lambda s: np.select([s < low_edge, s > high_edge], [left_wing(s), right_wing(s)], quoted_vol(s))

    s0 = firm.normalised(firm.spot)
    relative_vol = with_wings(_BACHELIER_WING, _BACHELIER_WING)
    inverse = invert(relative_vol, s0)
    return Explicit(
        expiries=pair,
        relative_vol=relative_vol,
        inverse=inverse,
        quoted=(low_edge, high_edge),
        probability=_todays_probability(inverse),
        range=_range_over_wings(with_wings, s0),
    )
