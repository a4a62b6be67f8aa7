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
    """h(S) = jump_rate (distance sqrt(S / spot) + 1)^-decay, the rate of shocks that clear the barrier."""

    key = "hilberink-rogers"
    label = "Hilberink-Rogers"
    source = "Hilberink and Rogers (2002)"
    summary = "Shocks arrive at a steady rate, and are more often fatal when the share is low."
    description = _DESCRIPTION

    jump_rate: float = parameter(
        "Shock rate", "λ", Unit.PERCENT, at_least=0, at_most=100, default=0.1, span=(1e-3, 3.0), slider=(0.0, 1.0),
        log=True, role=Role.FITTED, help="Shocks a year: the hazard of a worthless share.",
    )  # fmt: skip
    distance: float = parameter(
        "Distance", "a√S₀", Unit.NUMBER, at_least=0, at_most=1e6, default=1.5, span=(0.1, 10.0), log=True,
        role=Role.FITTED, help="How far the firm stands from its barrier today.",
    )  # fmt: skip
    decay: float = parameter(
        "Decay", "η", Unit.NUMBER, at_least=0, at_most=50, default=1.5, span=(0.2, 8.0), log=True, role=Role.FITTED,
        help="How fast large shocks become rare.",
    )  # fmt: skip

    def _hazard(self, ratio: Array, time: float) -> Array:
        return self.jump_rate * (self.distance * np.sqrt(ratio) + 1) ** -self.decay

    def _restated(self, ratio: float) -> dict[str, Any]:
        return super()._restated(ratio) | {"distance": self.distance * ratio**0.5}
