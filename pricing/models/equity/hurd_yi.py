"""Hurd and Yi (2008), "In Search of Hybrid Models for Credit Risk".

The paper has sigma(S) = c sqrt(1 + b S^-p) and h(S) = a S^-p. Its a and b swing by orders of magnitude as p moves, so
the same functions are stated here at today's share price.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Role, parameter
from pricing.models.core.soundness import checked_outputs
from pricing.models.equity import jump
from pricing.quantities import Array, Metric, Unit


def vol_share() -> Any:
    return parameter(
        "Leverage share", "w", Unit.PERCENT, at_least=0, below=1, default=0.35, span=(0.0, 0.95), role=Role.FITTED,
        help="The part of the variance that rises as the share falls.",
    )  # fmt: skip


def power(most: float = 4.0) -> Any:
    return parameter(
        "Power", "p", Unit.NUMBER, above=0, at_most=15, default=1.0, span=(0.2, most), log=True, role=Role.FITTED,
        help="How fast risk rises as the share falls.",
    )  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class LelandVolatility(jump.JumpModel):
    """The local volatility that Hurd and Yi take from Leland's equity. It falls towards a floor as the share rises."""

    vol: float = jump.vol()
    vol_share: float = vol_share()
    power: float = power()

    def _vol(self, ratio: Array) -> Array:
        return self.vol * np.sqrt(1 - self.vol_share + self.vol_share * ratio**-self.power)

    def _restated(self, ratio: float) -> dict[str, Any]:
        moving = self.vol_share * ratio**-self.power
        total = 1 - self.vol_share + moving
        return {"vol": self.vol * total**0.5, "vol_share": moving / total}

    def vol_floor(self) -> float:
        """The paper's c."""
        return self.vol * (1 - self.vol_share) ** 0.5

    def metrics(self) -> list[Metric]:
        floor = Metric(
            "Volatility floor", self.vol_floor(), Unit.PERCENT, "The limit as the share rises: the paper's c."
        )
        return [*super().metrics(), floor]


_DESCRIPTION = ModelDescription(
    equations=(
        r"\frac{dS}{S} = (r - q + h(S))\,dt + \sigma(S)\,dW \quad \text{until default}",
        r"\sigma(S) = \sigma_0 \sqrt{1 - w + w\,(S/S_0)^{-p}}, \qquad h(S) = h_0\,(S/S_0)^{-p}",
    ),
    assumes=(
        "Default is a jump that leaves the share worthless.",
        "Volatility and hazard depend on the share price alone, and recovery is given.",
    ),
    avoid=(
        "To match a rising CDS curve: one hazard level cannot.",
        "For expiries of a few weeks, or smiles that turn up on the right.",
    ),
    departures=(
        "Prices come from a forward PDE, as the paper's expansion diverges.",
        "Equation 22 lacks b, and equation 41 has the wrong sign on each density term. Both are corrected.",
        "The paper's A2 values, and its A1 calls in Table 3, cannot be reproduced.",
    ),
)


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class HurdYi(LelandVolatility):
    """Hazard and variance both rise as a power of the falling share price."""

    key = "hurd-yi"
    label = "Hurd-Yi"
    source = "Hurd and Yi (2008)"
    summary = "The share can jump to zero. Its hazard and volatility both rise as it falls."
    description = _DESCRIPTION
    presets = {"Linetsky": {"vol_share": 0.0}}

    hazard: float = parameter(
        "Hazard", "h₀", Unit.PERCENT, at_least=0, at_most=100, default=0.03, span=(1e-4, 2.0), slider=(0.0, 0.3),
        log=True, role=Role.FITTED, help="Today's yearly rate of jumping to default.",
    )  # fmt: skip

    @classmethod
    def from_paper(cls, *, a: float, b: float, c: float, p: float, spot: float, **others: Any) -> Self:
        """The model from the paper's own parameters."""
        moving = b * spot**-p
        vol = c * (1 + moving) ** 0.5
        return cls(spot=spot, hazard=a * spot**-p, vol=vol, vol_share=moving / (1 + moving), power=p, **others)

    def _hazard(self, ratio: Array, time: float) -> Array:
        return self.hazard * ratio**-self.power

    def _restated(self, ratio: float) -> dict[str, Any]:
        return super()._restated(ratio) | {"hazard": self.hazard * ratio**-self.power}

    def metrics(self) -> list[Metric]:
        scale = self.spot**self.power if self.power * abs(np.log10(self.spot)) < 300 else np.nan
        return [
            *super().metrics(),
            Metric("The paper's a", self.hazard * scale, Unit.NUMBER, "The hazard at a share price of 1."),
            Metric(
                "The paper's b",
                scale * self.vol_share / (1 - self.vol_share),
                Unit.NUMBER,
                "Variance is c² (1 + b / Sᵖ).",
            ),
        ]
