"""How the five-year spread moves with one factor at a time, and what move would take it to a given level."""

from dataclasses import dataclass

import numpy as np
import scipy

from pricing.analysis.stress.basis import StressBasis
from pricing.analysis.stress.curves import five_year_spread, shocked_curve
from pricing.analysis.stress.links import Link
from pricing.errors import InputError
from pricing.market.settings import Shock
from pricing.quantities import Array, Unit

SHARE_MOVES = np.array([-0.6, -0.45, -0.3, -0.15, 0, 0.15, 0.3])
VOL_MOVES = np.array([-0.25, 0, 0.25, 0.5, 1])

_USUAL_SWINGS = Shock(share=0.3, vol=0.25, rate=0.01, debt=0.25, recovery=0.1)
_FACTORS = ("share", "vol", "rate", "debt", "recovery")


@dataclass(frozen=True)
class Swing:
    """The change in the five-year spread when one factor falls by `size`, and when it rises by it."""

    name: str
    size: float
    down: float
    up: float


def _factor(link: Link, shock: Shock) -> float:
    """The link's factor, or NaN where the shock leaves no firm."""
    try:
        return link.factor(shock)
    except InputError:
        return np.nan


def spreads_by_share(basis: StressBasis) -> Array:
    """The five-year spread after each of SHARE_MOVES alone: a row for each link, the central one first."""
    shocks = [Shock(share=move) for move in SHARE_MOVES.tolist()]
    factors = [[_factor(link, shock) for shock in shocks] for link in basis.links]
    return five_year_spread(basis.curve) * np.array(factors)


def spreads_by_share_and_vol(basis: StressBasis) -> Array:
    """The central five-year spread, with a row for each of VOL_MOVES and a column for each of SHARE_MOVES."""
    factors = []
    for vol in VOL_MOVES.tolist():
        factors.append([_factor(basis.central, Shock(share=share, vol=vol)) for share in SHARE_MOVES.tolist()])
    return five_year_spread(basis.curve) * np.array(factors)


def swings(basis: StressBasis, shock: Shock) -> list[Swing]:
    """Each factor's central effect, widest first. A factor that the shock leaves alone moves by a usual amount."""
    today = five_year_spread(basis.curve)

    def change(name: str, move: float) -> float:
        alone = Shock.from_dict({name: move})
        factor = _factor(basis.central, alone)
        return np.nan if np.isnan(factor) else five_year_spread(shocked_curve(basis.curve, factor, alone)) - today

    results = []
    for name in _FACTORS:
        size = abs(getattr(shock, name) or getattr(_USUAL_SWINGS, name))
        size = min(size, -(Shock.quantities[name].at_least or 0))
        results.append(Swing(name, size, down=change(name, -size), up=change(name, size)))
    return sorted(results, key=lambda swing: -np.nan_to_num(np.abs([swing.down, swing.up])).max())


def share_move_for(basis: StressBasis, spread: float) -> float:
    """The move of the share alone that takes the central five-year spread to `spread`, as a share of its price."""
    today = five_year_spread(basis.curve)
    limits = Shock.quantities["share"]
    widening = spread > today
    furthest = limits.at_least if widening else limits.at_most
    assert furthest is not None

    def miss(move: float) -> float:
        return today * _factor(basis.central, Shock(share=move)) - spread

    reached = 0.0
    for step in np.expm1(np.linspace(0, np.log1p(furthest), 15)[1:]):
        move = float(np.clip(step, limits.at_least, limits.at_most))
        gap = miss(move)
        if np.isnan(gap):
            break
        if (gap >= 0) == widening:
            return float(scipy.optimize.brentq(miss, reached, move, xtol=1e-10))
        reached = move
    raise InputError(
        f"No {'fall' if widening else 'rise'} of the share alone takes the 5-year spread to {Unit.BP.show(spread)}. "
        f"After a move of {Unit.PERCENT.show(reached, signed=True)} it is {Unit.BP.show(miss(reached) + spread)}."
    )
