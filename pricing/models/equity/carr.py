"""Carr (2013), "Variable Volatility and Financial Failure": asset volatility that depends on the risk of default."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
from scipy.special import ndtri

from pricing.errors import InputError
from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Parameter, Role, parameter
from pricing.models.core.series_model import SeriesModel
from pricing.models.core.soundness import checked_outputs
from pricing.models.equity import carr_curves
from pricing.models.equity.net_assets import NetAssetModel, bachelier_distance
from pricing.quantities import Array, Unit

_OFFSETS = np.array([-1.5, -0.6, -0.3, 0, 0.3, 0.6, 1.5])  # a fit's knots, from today's z, in today's eta
_RATIOS = ("left_tail", "lower", "low", "high", "higher", "right_tail")
_MOST_KNOTS = 9
_SHAPES = {"Constant": 0.0, "Cutting risk": 0.5, "Gambling": -0.5}


def _coordinate(name: str, span: tuple[float, float], role: Role = Role.FITTED, log: bool = True) -> Parameter:
    return Parameter(name=name, label=name, symbol="", unit=Unit.NUMBER, default=1.0, span=span, log=log, role=role)


_DESCRIPTION = ModelDescription(
    equations=(
        r"dX = \eta(z)\,dW, \qquad z = X/\sqrt{M-t}, \qquad E(z) = \exp\left(-\int_0^z "
        r"\frac{x\,dx}{\eta(x)^2}\right)",
        r"\text{default probability} = \int_z^\infty E\,dy \Big/ \int_{-\infty}^\infty E\,dy, \qquad \eta^2 "
        r"s^{\prime\prime} + z s^\prime = s",
    ),
    assumes=(
        "Assets less debt are a martingale, and default comes only at the debt's maturity.",
        "Asset volatility depends on the default probability alone.",
    ),
    avoid=(
        "As a survival curve, or for CDS shorter than the debt.",
        "To read asset value or management's incentives from options alone: those need an outside number.",
    ),
    departures=(
        "The inner integral of equation 76 diverges at 0, so it starts at today's share price.",
        "Equations 84 and 91 have misprints, and are corrected.",
        "Rates, dividends, the option pricer and the least-squares fit are our additions.",
    ),
)


@checked_outputs
@dataclass(frozen=True, kw_only=True)
class Carr(NetAssetModel, SeriesModel):
    """The asset volatility is linear between its knots and flat outside. Both are money per share per root year."""

    key = "carr"
    label = "Carr"
    source = "Carr (2013)"
    summary = "Asset volatility depends on the distance from default, which comes only when the debt is due."
    description = _DESCRIPTION
    vol_parameter = "knot_vols"
    coordinates = (
        _coordinate("distance", (-3, 9), log=False),
        *(_coordinate(name, (0.2, 5)) for name in _RATIOS[1:-1]),
        *(_coordinate(name, (0.5, 2), Role.ASSUMED) for name in (_RATIOS[0], _RATIOS[-1])),
    )

    knots: tuple[float, ...] = parameter(
        "Knot", "z", Unit.MONEY, default=(-50.0, 0.0, 50.0, 100.0), span=(0, 10), over="knots", role=Role.GIVEN,
        help="Assets less debt, over the root of the maturity.",
    )  # fmt: skip
    knot_vols: tuple[float, ...] = parameter(
        "Asset volatility", "η", Unit.MONEY, above=0, default=(50.0,) * 4, span=(0.02, 200), log=True, over="knots",
        role=Role.SERIES, help="In money per share. A knot is assets less debt, over the root of the maturity.",
    )  # fmt: skip

    def __post_init__(self) -> None:
        super().__post_init__()
        if (np.diff(self.knots) <= 0).any():
            raise InputError(
                "knots must rise from each to the next.", field="knots", plain="Each knot must be above the one before."
            )
        if max(self.knot_vols) > 1e3 * min(self.knot_vols):
            raise InputError(
                "The asset volatilities must lie within a factor of 1,000 of each other.", field="knot_vols"
            )

    def curves(self) -> carr_curves.Curves:
        return carr_curves.solved(self.knots, self.knot_vols)

    # Editing the knots

    def edits(self) -> dict[str, Callable[[], Self]]:
        edits: dict[str, Callable[[], Self]] = {name: partial(self._tilted, tilt) for name, tilt in _SHAPES.items()}
        for name, count in (("Add a knot", len(self.knots) + 1), ("Remove one", len(self.knots) - 1)):
            if 1 <= count <= _MOST_KNOTS:
                edits[name] = partial(self._with_knots, count)
        return edits

    def _tilted(self, tilt: float) -> Self:
        """Today's asset volatility at today's distance, and `tilt` more in logarithm for each deviation further."""
        offsets, eta = np.array([-2.0, -1, 0, 1]), self.curves().eta(z := self.distance())
        return replace(self, knots=tuple(z + eta * offsets), knot_vols=eta * np.exp(tilt * np.minimum(offsets, 0.5)))

    def _with_knots(self, count: int) -> Self:
        """One more knot in the widest gap, or one fewer where that changes the curve least."""
        knots, eta = np.array(self.knots), self.curves().eta
        if count > knots.size:
            gaps = np.diff(knots, append=knots[-1] + self.knot_vols[-1] * (knots.size == 1))
            kept = np.union1d(knots, knots[gaps.argmax()] + gaps.max() / 2)
        else:
            options = [np.delete(knots, at) for at in range(knots.size)]
            kept = min(options, key=lambda rest: np.abs(np.interp(knots, rest, eta(rest)) - self.knot_vols).max())
        return replace(self, knots=tuple(kept), knot_vols=eta(kept))

    # Fitting. Options cannot tell apart firms whose creditors' losses differ by a factor. The outer knots are therefore
    # assumed, and the distance is tied loosely to Bachelier's; without both, a fit slides away along that family.

    def at_coordinates(self, place: Mapping[str, float]) -> Self:
        knots, vols = place["distance"] + _OFFSETS, np.insert([place[name] for name in _RATIOS], 3, 1.0)
        unit = carr_curves.solved(tuple(knots), tuple(vols))
        scale = self.normalised(self.spot) / unit.equity(place["distance"])
        return replace(self, knots=scale * knots, knot_vols=scale * vols)

    def place(self) -> dict[str, float]:
        eta = self.curves().eta(z := self.distance())
        ratios = self.curves().eta(z + eta * np.delete(_OFFSETS, 3)) / eta
        return {"distance": z / eta, **dict(zip(_RATIOS, ratios.tolist(), strict=True))}

    def first_place(self, vols: Array, spreads: Array) -> dict[str, float]:
        if vols.size:
            distance = bachelier_distance(float(np.median(vols) * np.sqrt(self.maturity)))
        else:
            distance = float(ndtri(np.exp(-np.median(spreads) * self.maturity / (1 - self.recovery))))
        return {"distance": min(max(distance, -2.9), 8.9), **dict.fromkeys(_RATIOS, 1.0)}

    def penalties(self, place: Mapping[str, float], first: Mapping[str, float]) -> Array:
        inner = np.insert(np.log([place[name] for name in _RATIOS[1:-1]]), 2, 0)
        return np.append(0.003 * np.diff(inner), 0.005 * (place["distance"] - first["distance"]))
