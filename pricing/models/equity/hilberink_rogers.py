"""Hurd and Yi's volatility with the hazard that they draw from Hilberink and Rogers (2002)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.equity.hurd_yi import LelandVolatility
from pricing.quantities import Array, Unit

_DESCRIPTION = ModelDescription(
    equations=(
        r"\frac{dS}{S} = (r - q + h(S))\,dt + \sigma(S)\,dW \quad \text{until default}",
        r"\sigma(S) = \sigma_0 \sqrt{1 - w + w\,(S/S_0)^{-p}}, \qquad h(S) = \lambda\left(a\sqrt{S} + "
        r"1\right)^{-\eta}",
    ),
    assumes=(
        "Assets can jump down, and a large enough jump is a default.",
        "Recovery is given.",
    ),
    avoid=("With few quotes: they cannot pin down its six free parameters.",),
    departures=("It is the hazard that Hurd and Yi derive from that model, not the full model.",),
)


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class HilberinkRogers(LelandVolatility):
    """A share that defaults when a shock to the firm's assets is large enough to clear its barrier.

    The hazard is h(S) = jump_rate (distance sqrt(S / spot) + 1)^-decay, as Hurd and Yi (2008) derive it from Hilberink
    and Rogers (2002). The volatility is that of `HurdYi`.

    Args:
        spot: The share price, at which the other parameters are stated.
        vol: The share's yearly volatility today, as a decimal.
        vol_share: The part of today's variance that rises as the share falls, from 0 to below 1.
        power: How fast that part rises.
        jump_rate: The number of shocks a year, which is the hazard of a worthless share.
        distance: How far the firm stands from its barrier today: the paper's a sqrt(spot).
        decay: How fast large shocks become rare.
        rate: The 1-year zero rate, as a continuously compounded decimal.
        dividend_yield: The share's continuous yield, as a decimal.
        recovery: The share of face value that creditors get at default.

    Example:
        >>> firm = HilberinkRogers(spot=7.55, jump_rate=0.3, distance=2.75, decay=1.5)
        >>> probability = firm.default_probability(3)
    """

    key = "hilberink-rogers"
    label = "Hilberink-Rogers"
    source = "Hilberink and Rogers (2002)"
    summary = "Shocks arrive at a steady rate, and are more often fatal when the share is low."
    good_for = "Default by shocks that a weak firm does not survive"
    description = _DESCRIPTION

    jump_rate: float = parameter(
        "Shock rate",
        "λ",
        Unit.PERCENT,
        at_least=0,
        at_most=100,
        default=0.1,
        span=(1e-3, 3.0),
        slider=(0.0, 1.0),
        log=True,
        role=Role.FITTED,
        help="Downward shocks to the firm's value in a year.",
    )
    distance: float = parameter(
        "Distance",
        "a√S₀",
        Unit.NUMBER,
        at_least=0,
        at_most=1e6,
        default=1.5,
        span=(0.1, 10.0),
        log=True,
        role=Role.FITTED,
        help="How far the firm stands from its barrier today.",
    )
    decay: float = parameter(
        "Decay",
        "η",
        Unit.NUMBER,
        at_least=0,
        at_most=50,
        default=1.5,
        span=(0.2, 8.0),
        log=True,
        role=Role.FITTED,
        help="How fast large shocks become rare.",
    )

    def _hazard(self, ratio: Array, time: float) -> Array:
        return self.jump_rate * (self.distance * np.sqrt(ratio) + 1) ** -self.decay

    def _restated(self, ratio: float) -> dict[str, Any]:
        return super()._restated(ratio) | {"distance": self.distance * ratio**0.5}
