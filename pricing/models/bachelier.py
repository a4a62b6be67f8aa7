"""Carr's (2013) firm with a constant asset volatility, which makes equity Bachelier's call."""

from dataclasses import dataclass

from pricing.models import carr_curves
from pricing.models.net_assets import NetAssetModel
from pricing.models.parameters import Role, parameter
from pricing.quantities import Unit


@dataclass(frozen=True, kw_only=True)
class Bachelier(NetAssetModel):
    key = "bachelier"
    label = "Bachelier"
    source = "Bachelier, as in Carr (2013)"
    summary = "Assets move by a constant amount of money a year. Default comes only when the debt is due."
    vol_parameter = "dollar_vol"

    dollar_vol: float = parameter(
        "Asset volatility", "η", Unit.MONEY, above=0, default=50.0, span=(0.02, 200), log=True, role=Role.FITTED,
        help="In money per share, not percent.",
    )  # fmt: skip

    def curves(self) -> carr_curves.Curves:
        return carr_curves.solved((0.0,), (self.dollar_vol,))
