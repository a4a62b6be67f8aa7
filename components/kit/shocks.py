"""A shock as sliders and in words, for one issuer or for a watchlist."""

from collections.abc import Iterable

from pricing.market.settings import Shock
from pricing.models.core.parameters import Parameter, Role
from pricing.quantities import Unit

_SPANS = {
    "share": (-0.9, 0.5),
    "vol": (-0.5, 1.5),
    "rate": (-0.03, 0.03),
    "debt": (-0.5, 1),
    "recovery": (-0.4, 0.4),
    "spread": (-0.02, 0.1),
}
SHOCKS = [
    Parameter(**vars(quantity), symbol="", default=0, span=_SPANS[name], role=Role.GIVEN)
    for name, quantity in Shock.quantities.items()
]
"""The shocks, declared as a slider needs them."""


def with_unit(name: str, value: float) -> str:
    """Write one shock with its unit. A change in the recovery is in points, and not a share of today's."""
    unit = Unit.PERCENT_POINTS if name == "recovery" else Shock.quantities[name].unit
    return unit.exact(value)


def signed(name: str, value: float) -> str:
    """Write one shock with its sign and unit, such as "+25%"."""
    sign = "+" if value > 0 else ""
    return sign + with_unit(name, value)


def spoken_moves(shock: Shock, names: Iterable[str]) -> list[str]:
    """Put the named parts of a shock in words, each such as "volatility +25%"."""
    return [f"{Shock.quantities[name].label.lower()} {signed(name, getattr(shock, name))}" for name in names]
