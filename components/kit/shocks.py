"""The sliders of a shock, for one issuer or for a watchlist."""

from pricing.market.settings import Shock
from pricing.models.core.parameters import Parameter, Role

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
