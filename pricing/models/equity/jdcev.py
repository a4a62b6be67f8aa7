"""The jump-to-default constant-elasticity model of Carr and Linetsky (2006)."""

from dataclasses import dataclass
from typing import Any

from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.equity import jump
from pricing.quantities import Array, Unit

_DESCRIPTION = ModelDescription(
    equations=(
        r"\frac{dS}{S} = (r - q + h(S))\,dt + \sigma(S)\,dW \quad \text{until default}",
        r"\sigma(S) = \sigma_0\,(S/S_0)^{-\beta}, \qquad h(S) = b + c\,\sigma(S)^2",
    ),
    assumes=(
        "Default is a jump, or the share reaching zero.",
        "The hazard rises with the share's variance, and recovery is given.",
    ),
    avoid=("To match a steep CDS curve together with options.",),
    departures=("Prices come from the forward PDE. The closed form only checks it.",),
)


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class JDCEV(jump.JumpModel):
    """A share whose volatility is a power of its price, and whose hazard rises with its variance.

    After Carr and Linetsky (2006), sigma(S) = vol (S / spot)^-beta and h(S) = base_hazard + hazard_loading sigma(S)^2.

    Args:
        spot: The share price, at which the other parameters are stated.
        vol: The share's yearly volatility today, as a decimal.
        beta: How fast the volatility rises as the share falls.
        base_hazard: The yearly rate of default that does not depend on the share, as a decimal.
        hazard_loading: The extra hazard for each unit of variance.
        rate: The 1-year zero rate, as a continuously compounded decimal.
        dividend_yield: The share's continuous yield, as a decimal.
        recovery: The share of face value that creditors get at default.

    Example:
        >>> firm = JDCEV(spot=50, vol=0.4, beta=0.5, base_hazard=0.02, hazard_loading=1)
        >>> spreads = firm.cds_spread([1, 5])
    """

    key = "jdcev"
    label = "JDCEV"
    source = "Carr and Linetsky (2006), JDCEV"
    summary = "Volatility is a power of the share price, and the hazard rises with the variance."
    good_for = "A hazard that follows the share's variance"
    description = _DESCRIPTION

    vol: float = jump.vol()
    beta: float = parameter(
        "Elasticity",
        "β",
        Unit.NUMBER,
        at_least=0,
        at_most=7,
        default=0.5,
        span=(0.1, 2.0),
        log=True,
        role=Role.FITTED,
        help="How fast volatility rises as the share falls.",
    )
    base_hazard: float = parameter(
        "Base hazard",
        "b",
        Unit.PERCENT,
        at_least=0,
        at_most=100,
        default=0.01,
        span=(0.0, 0.5),
        role=Role.FITTED,
        help="The part of the hazard that ignores the share.",
    )
    hazard_loading: float = parameter(
        "Hazard loading",
        "c",
        Unit.NUMBER,
        at_least=0,
        at_most=100,
        default=0.25,
        span=(0.0, 3.0),
        role=Role.FITTED,
        help="Extra hazard for each unit of variance.",
    )

    def _vol(self, ratio: Array) -> Array:
        return self.vol * ratio**-self.beta

    def _hazard(self, ratio: Array, time: float) -> Array:
        return self.base_hazard + self.hazard_loading * self._vol(ratio) ** 2

    def _restated(self, ratio: float) -> dict[str, Any]:
        return {"vol": self.vol * ratio**-self.beta}
