"""Carr's explicit route: Dupire's local volatility between two expiries, continued by assumed wings, then inverted."""

from collections.abc import Callable
from contextlib import suppress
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

_WINGS = list(product((None, 0.0, 0.5, 0.75), (None, 0.0, 0.5)))
"""Left and right: None is Bachelier's wing, and a number the power of s that the volatility in money follows."""

_FEWEST_STRIKES = 3


class Explicit(NamedTuple):
    expiries: tuple[float, float]
    relative_vol: RelativeVol
    """With Bachelier's wings, as is `inverse`."""
    inverse: Inverse
    quoted: tuple[float, float]
    """The range of s that the quotes cover."""
    probability: float
    range: tuple[float, float]
    """Over the twelve wings."""


def base_firm(case: Case, maturity: float) -> Bachelier:
    """A firm that carries the case's share price, rates and dividend."""
    return Bachelier.in_case(case, Bachelier.case_values(case) | {"maturity": maturity})


def expiry_pairs(case: Case, maturity: float) -> list[tuple[float, float]]:
    """Adjacent expiries before the debt is due, among those with enough strikes for a parabola."""
    strikes = option_chain(case).used.groupby("maturity")["strike"].nunique()
    return list(pairwise(life for life, count in strikes.items() if count >= _FEWEST_STRIKES and life < maturity))


def _wing(edge: float, v: float, power: float | None) -> RelativeVol:
    if power is not None:
        return lambda s: v * (s / edge) ** (power - 1)
    unit = carr_curves.solved((0.0,), (1.0,))
    scale = unit.equity(bachelier_distance(v)) / edge
    return lambda s: unit.relative_vol(scale * s)


def _dupire(case: Case, firm: Bachelier, pair: tuple[float, float]) -> tuple[Callable[[Array], Array], float, float]:
    """The local variance midway between two expiries, by log moneyness, and the range that both quote."""
    used, fits, ends = option_chain(case).used, [], []
    for life in pair:
        rows = used[used["maturity"] == life]
        y = np.log(rows["aligned_strike"].to_numpy() / (firm.spot * firm.growth(life)))
        fits.append(Polynomial(np.polynomial.polynomial.polyfit(y, rows["vol"].to_numpy() ** 2 * life, 2)))
        ends.append((y.min(), y.max()))
    low, high = max(ends[0][0], ends[1][0]), min(ends[0][1], ends[1][1])
    w, rise, between = (
        (fits[0] + fits[1]) / 2,
        (fits[1] - fits[0]) / (pair[1] - pair[0]),
        " and ".join(map(tenor_name, pair)),
    )
    if not low < high:
        raise InputError(f"The {between} options have no range of strikes in common.")

    def convexity(y: Array) -> Array:
        level, slope = w(y), w.deriv()(y)
        return (1 - y * slope / (2 * level)) ** 2 - slope**2 / 4 * (1 / level + 1 / 4) + w.deriv(2)(y) / 2

    probes = np.linspace(low, high, 101)
    if rise(probes).min() <= 0 or w(probes).min() <= 0:
        raise InputError(f"This smile admits no local volatility: between {between}, total variance falls with time.")
    if convexity(probes).min() <= 0:
        raise InputError(f"This smile admits no local volatility: between {between}, it implies a negative density.")
    return lambda y: rise(y) / convexity(y), low, high


def explicit_route(case: Case, maturity: float = 5.0, expiries: tuple[float, float] | None = None) -> Explicit:
    """The default probability at `maturity` from two adjacent expiries, by default the last. Noise moves it far."""
    firm, pairs = base_firm(case, maturity), expiry_pairs(case, maturity)
    if not pairs:
        raise InputError(f"The explicit formulas need two expiries with at least {_FEWEST_STRIKES} strikes each.")
    pair = min(pairs, key=lambda each: abs(each[0] - expiries[0])) if expiries else pairs[-1]
    variance, low, high = _dupire(case, firm, pair)
    left = maturity - sum(pair) / 2
    s0, at_the_money = firm.normalised(firm.spot), firm.spot * firm.growth(maturity) / np.sqrt(left)
    edges = at_the_money * np.exp([low, high])

    def inside(s: Array) -> Array:
        return np.sqrt(left * variance(np.clip(np.log(s / at_the_money), low, high)))

    def with_wings(powers: tuple[float | None, float | None]) -> RelativeVol:
        below, above = (_wing(edge, float(inside(edge)), power) for edge, power in zip(edges, powers, strict=True))
        return lambda s: np.where(s < edges[0], below(s), np.where(s > edges[1], above(s), inside(s)))

    main, others = invert(with_wings((None, None)), s0), []
    for powers in _WINGS:
        with suppress(InputError):
            other = invert(with_wings(powers), s0)
            others.append(float(other.probability[other.today]))
    chance = float(main.probability[main.today])
    return Explicit(pair, with_wings((None, None)), main, tuple(edges), chance, (min(others), max(others)))
