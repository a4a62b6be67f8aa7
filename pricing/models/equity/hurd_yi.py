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

_MAX_DECIMAL_EXPONENT = 300  # a larger power of ten may overflow


def vol_share() -> Any:
    """Declare the parameter for the part of the variance that depends on the share price."""
    return parameter(
        "Leverage share",
        "w",
        Unit.PERCENT,
        at_least=0,
        below=1,
        default=0.35,
        span=(0.0, 0.95),
        role=Role.FITTED,
        help="The part of the variance that rises as the share falls.",
    )


def power(span_top: float = 4.0) -> Any:
    """Declare the parameter for the power of the share price. Sliders and fits go no higher than `span_top`."""
    return parameter(
        "Power",
        "p",
        Unit.NUMBER,
        above=0,
        at_most=15,
        default=1.0,
        span=(0.2, span_top),
        log=True,
        role=Role.FITTED,
        help="How fast risk rises as the share falls.",
    )


@dataclass(frozen=True, kw_only=True)
class LelandVolatility(jump.JumpModel):
    """A jump model with the local volatility that Hurd and Yi take from Leland's equity.

    sigma(S) = vol sqrt(1 - vol_share + vol_share (S / spot)^-power), which falls towards a floor as the share rises.
    """

    vol: float = jump.vol()
    vol_share: float = vol_share()
    power: float = power()

    def _vol(self, ratio: Array) -> Array:
        return self.vol * np.sqrt(1 - self.vol_share + self.vol_share * ratio**-self.power)

    def _restated(self, ratio: float) -> dict[str, Any]:
        # Both variances are multiples of today's.
        moving_variance = self.vol_share * ratio**-self.power
        total_variance = 1 - self.vol_share + moving_variance
        return {"vol": self.vol * total_variance**0.5, "vol_share": moving_variance / total_variance}

    def vol_floor(self) -> float:
        """Return the volatility's limit as the share rises, as a decimal. It is the paper's c."""
        return self.vol * (1 - self.vol_share) ** 0.5

    def metrics(self) -> list[Metric]:
        return [
            *super().metrics(),
            Metric("Volatility floor", self.vol_floor(), Unit.PERCENT, "The limit as the share rises: the paper's c."),
        ]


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
    """A share that can jump to zero, and whose hazard and variance both rise as a power of its falling price.

    After Hurd and Yi (2008), with x = S / spot, sigma(S) = vol sqrt(1 - vol_share + vol_share x^-power) and
    h(S) = hazard x^-power. With `vol_share=0` it is Linetsky's model. `from_paper` takes the paper's own parameters.

    Args:
        spot: The share price, at which the other parameters are stated.
        vol: The share's yearly volatility today, as a decimal.
        vol_share: The part of today's variance that rises as the share falls, from 0 to below 1.
        hazard: Today's yearly rate of jumping to default, as a decimal.
        power: How fast the hazard and that part of the variance rise.
        rate: The 1-year zero rate, as a continuously compounded decimal.
        dividend_yield: The share's continuous yield, as a decimal.
        recovery: The share of face value that creditors get at default.

    Example:
        >>> firm = HurdYi(spot=7.55, hazard=0.08, vol=0.36, vol_share=0.35, power=1.9)
        >>> vols = firm.implied_vol([7, 7.55, 8], 0.5)
    """

    key = "hurd-yi"
    label = "Hurd-Yi"
    source = "Hurd and Yi (2008)"
    summary = "The share can jump to zero. Its hazard and volatility both rise as it falls."
    good_for = "How default follows the share, from options"
    description = _DESCRIPTION
    presets = {"Linetsky": {"vol_share": 0.0}}

    hazard: float = parameter(
        "Hazard",
        "h₀",
        Unit.PERCENT,
        at_least=0,
        at_most=100,
        default=0.03,
        span=(1e-4, 2.0),
        slider=(0.0, 0.3),
        log=True,
        role=Role.FITTED,
        help="Today's yearly rate of jumping to default.",
    )

    @classmethod
    def from_paper(cls, *, a: float, b: float, c: float, p: float, spot: float, **others: Any) -> Self:
        """Build the model from the paper's sigma(S) = c sqrt(1 + b S^-p) and h(S) = a S^-p.

        The volatility is equation 22 of Hurd and Yi (2008), with the b that is missing in print.

        Args:
            a: The yearly hazard at a share price of 1.
            b: The variance above its floor at a share price of 1, as a multiple of that floor.
            c: The floor of the yearly volatility, as a decimal.
            p: The power of the share price.
            spot: The share price, in the money unit for which a and b are stated.
            **others: Any of the model's other keywords, such as `rate`.

        Example:
            >>> ford = HurdYi.from_paper(a=3.6421, b=23.593, c=0.2923, p=1.8751, spot=7.55, rate=0.0518)
            >>> print(f"{ford.default_probability(5):.4f}")
            0.3215
        """
        excess_variance = b * spot**-p
        return cls(
            spot=spot,
            hazard=a * spot**-p,
            vol=c * (1 + excess_variance) ** 0.5,
            vol_share=excess_variance / (1 + excess_variance),
            power=p,
            **others,
        )

    def _hazard(self, ratio: Array, time: float) -> Array:
        return self.hazard * ratio**-self.power

    def _restated(self, ratio: float) -> dict[str, Any]:
        return super()._restated(ratio) | {"hazard": self.hazard * ratio**-self.power}

    def metrics(self) -> list[Metric]:
        is_representable = self.power * abs(np.log10(self.spot)) < _MAX_DECIMAL_EXPONENT
        spot_to_power = self.spot**self.power if is_representable else np.nan
        a = self.hazard * spot_to_power
        b = spot_to_power * self.vol_share / (1 - self.vol_share)
        return [
            *super().metrics(),
            Metric("The paper's a", a, Unit.NUMBER, "The hazard at a share price of 1."),
            Metric("The paper's b", b, Unit.NUMBER, "Variance is c² (1 + b / Sᵖ)."),
        ]
