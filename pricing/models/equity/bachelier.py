"""Carr's (2013) firm with a constant asset volatility, which makes equity Bachelier's call."""

from dataclasses import dataclass

from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.equity import carr_curves
from pricing.models.equity.net_assets import NetAssetModel
from pricing.quantities import Unit

_DESCRIPTION = ModelDescription(
    equations=(
        r"dX = \eta\,dW, \qquad d = \frac{X}{\eta\sqrt{M}}",
        r"S = X\,N(d) + \eta\sqrt{M}\,n(d), \qquad \text{default probability} = N(-d)",
    ),
    assumes=(
        "Assets move by a constant amount of money, and can turn negative.",
        "Default comes only at the debt's maturity.",
    ),
    avoid=("As more than a baseline: one parameter sets both the level and the skew.",),
)


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class Bachelier(NetAssetModel):
    """A firm whose net assets move by a constant amount of money, and which defaults if they end below zero.

    It is `Carr` with a constant asset volatility, and the baseline of Carr (2013).

    Args:
        spot: The share price.
        dollar_vol: The asset volatility, in money per share per root year.
        maturity: The years until the debt is due.
        rate: The 5-year zero rate, as a continuously compounded decimal.
        dividend_yield: The share's continuous yield, as a decimal.
        recovery: The share of face value that creditors get at default.

    Example:
        >>> firm = Bachelier(spot=40, dollar_vol=20, maturity=5, rate=0)
        >>> probability = firm.default_probability(5)
    """

    key = "bachelier"
    label = "Bachelier"
    source = "Bachelier, as in Carr (2013)"
    summary = "Assets move by a constant amount of money a year. Default comes only when the debt is due."
    good_for = "The simplest default probability from options"
    description = _DESCRIPTION
    vol_parameter = "dollar_vol"

    dollar_vol: float = parameter(
        "Asset volatility",
        "η",
        Unit.MONEY,
        above=0,
        default=50.0,
        span=(0.02, 200),
        log=True,
        role=Role.FITTED,
        help="The assets' yearly volatility, in money per share.",
    )

    def curves(self) -> carr_curves.Curves:
        return carr_curves.solved(knots=(0.0,), vols=(self.dollar_vol,))
