"""What shocks do to a firm, and to the case's bonds and CDS position."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from pricing.analysis.calibration.targets import markets
from pricing.analysis.review.comparison import entries, is_current
from pricing.analysis.standard import current_fit, lead_model, starting_model
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.choices import Shock
from pricing.models import MODELS, HurdYi, Model, Reneby
from pricing.quantities import Array, Unit
from pricing.securities import Bond

PRESETS = {
    "Sell-off": Shock(share=-0.3, vol=0.25),
    "Crisis": Shock(share=-0.6, vol=0.75, rate=-0.01, recovery=-0.15),
    "Rates up": Shock(rate=0.02),
    "More debt": Shock(debt=0.5),
    "Rally": Shock(share=0.3, vol=-0.15),
}
SHARE_MOVES, VOL_MOVES = np.array([-0.75, -0.5, -0.3, -0.15, 0, 0.15, 0.3]), np.array([-0.25, 0, 0.25, 0.5, 1])

_SWINGS = Shock(share=0.3, vol=0.25, rate=0.01, debt=0.25, recovery=0.1, spread=0.01)
_DEEPEST = 1e-3  # of today's share price


def stress_models() -> dict[str, type[Model]]:
    """Those with a survival curve, which positions need."""
    return {key: kind for key, kind in MODELS.items() if not kind.defaults_at_maturity()}


def stress_model(case: Case) -> type[Model]:
    """The analyst's choice, or else the model that speaks for the case if it can."""
    usual = lead_model(case) if markets(case) else Reneby
    return stress_models().get(case.review.stress_model or usual.key, HurdYi)


def firm_to_stress(case: Case) -> Model:
    """The chosen model as it was fitted, on its own or in the comparison."""
    kind = stress_model(case)
    compared = [entry.model for entry in entries(case) if entry.kind is kind] if is_current(case) else []
    return compared[0] if compared and compared[0] and not current_fit(kind, case) else starting_model(kind, case)


def shocked(model: Model, shock: Shock) -> Model:
    """More debt at one share price is the firm at a lower price, scaled up. That serves models with no debt too."""
    spot, vol = model.equity(), np.multiply(getattr(model, model.vol_parameter), 1 + shock.vol).tolist()
    changes: dict[str, Any] = {"rate": model.rate + shock.rate, model.vol_parameter: vol}
    firm = replace(model, **changes)
    if shock.recovery:
        firm = firm.with_recovery(firm.recovery_rate() + shock.recovery)
    return firm.matching(spot).at_equity(spot * (1 + shock.share) / (1 + shock.debt)).in_units(1 + shock.debt)


def bond_prices(case: Case, before: Model, after: Model, shock: Shock) -> dict[int, tuple[float, float]]:
    """Clean prices, by position in the case's list. Each bond's own recovery moves with the shock."""
    prices = {}
    for at, quote in enumerate(case.bonds):
        with suppress(InputError):
            bond = Bond.quoted(quote, case.date, case.recovery)
            hit = replace(bond, recovery=min(max(bond.recovery + shock.recovery, 0), 1))
            prices[at] = bond.price(before) - bond.accrued(), hit.price(after) - bond.accrued()
    return prices


def _spread(model: Model, shock: Shock) -> float:
    """At five years; NaN where the shock leaves no firm."""
    try:
        return float(shocked(model, shock).cds_spread(5))
    except InputError:
        return np.nan


def heat_map(model: Model) -> Array:
    """The 5-year spread, a row for each of VOL_MOVES and a column for each of SHARE_MOVES."""
    return np.array([[_spread(model, Shock(share=share, vol=vol)) for share in SHARE_MOVES] for vol in VOL_MOVES])


class Swing(NamedTuple):
    """The change in the 5-year spread when one factor falls by `size`, and when it rises."""

    name: str
    size: float
    down: float
    up: float


def tornado(model: Model, shock: Shock) -> list[Swing]:
    """Widest first. A factor moves by the shock's amount, or by a usual one if the shock leaves it alone."""
    today, swings = float(model.cds_spread(5)), []
    for name, quantity in Shock.quantities.items():
        size = min(abs(getattr(shock, name) or getattr(_SWINGS, name)), -(quantity.at_least or 0))
        swings.append(Swing(name, size, *(_spread(model, Shock(**{name: move})) - today for move in (-size, size))))
    return sorted(swings, key=lambda swing: -np.nan_to_num(np.abs([swing.down, swing.up])).max())


def share_move_for(model: Model, spread: float) -> float:
    """The move of the share alone that takes the 5-year spread to `spread`."""

    def miss(log_move: float) -> float:
        return float(model.at_equity(model.equity() * np.exp(log_move)).cds_spread(5)) - spread

    rising, last = miss(0) < 0, 0.0
    with suppress(InputError):
        for move in np.linspace(0, np.log(_DEEPEST), 15)[1:] * (1 if rising else -1):
            if (miss(move) > 0) == rising:
                return float(np.expm1(brentq(miss, last, move, xtol=1e-8)))
            last = move
    raise InputError(
        f"No {'fall' if rising else 'rise'} of the share alone takes the 5-year spread to {Unit.BP.show(spread)}. "
        f"After a move of {Unit.PERCENT.show(np.expm1(last), signed=True)} it is {Unit.BP.show(miss(last) + spread)}."
    )
