"""Carr (2013), "Variable Volatility and Financial Failure": asset volatility that depends on the risk of default."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from pricing.errors import InputError
from pricing.models.core.description import ModelDescription
from pricing.models.core.parameters import Parameter, Role, parameter
from pricing.models.core.series_model import SeriesModel
from pricing.models.core.soundness import checked_outputs
from pricing.models.equity import carr_curves
from pricing.models.equity.net_assets import NetAssetModel, bachelier_distance
from pricing.numerics.special import ndtri
from pricing.quantities import Array, Unit

_MOST_KNOTS = 9
_MAX_VOL_RATIO = 1e3

# The explorer's ready-made shapes. Offsets are from today's z, in multiples of today's eta.
_TILTS = {"Constant": 0.0, "Cutting risk": 0.5, "Gambling": -0.5}
_TILT_OFFSETS = np.array([-2.0, -1.0, 0.0, 1.0])
_TILT_LEVELS_OFF = 0.5

# A fit's knots, as offsets of the same kind. Each but today's has a coordinate: its eta over today's.
_FIT_OFFSETS = np.array([-1.5, -0.6, -0.3, 0, 0.3, 0.6, 1.5])
_TODAY = 3  # the position of offset 0
_INNER_RATIOS = ("lower", "low", "high", "higher")
_RATIOS = ("left_tail", *_INNER_RATIOS, "right_tail")
_FIRST_DISTANCE_RANGE = (-2.9, 8.9)  # just inside the span of that coordinate
_ROUGHNESS_PENALTY = 0.003
_DISTANCE_PENALTY = 0.005


def _coordinate(name: str, span: tuple[float, float], role: Role = Role.FITTED, log: bool = True) -> Parameter:
    """Declare a number that a fit moves in place of the knots."""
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
    """A firm whose asset volatility depends on its distance from default, which comes only when the debt is due.

    After Carr (2013), assets less debt follow dX = eta(z) dW, where z is X over the root of the time left. eta is
    linear between its knots and flat outside them. The default probability is equation 30, and equity equation 51.

    Args:
        spot: The share price.
        knots: Rising values of z, in money per share per root year.
        knot_vols: The asset volatility eta at each knot, in the same unit.
        maturity: The years until the debt is due.
        rate: The 5-year zero rate, as a continuously compounded decimal.
        dividend_yield: The share's continuous yield, as a decimal.
        recovery: The share of face value that creditors get at default.

    Example:
        >>> firm = Carr(spot=40, maturity=5, rate=0, knots=[-20, 0, 30], knot_vols=[35, 22, 15])
        >>> print(f"{firm.default_probability(5):.4f}")
        0.1285
    """

    key = "carr"
    label = "Carr"
    source = "Carr (2013)"
    summary = "Asset volatility depends on the distance from default, which comes only when the debt is due."
    good_for = "A default probability read from the skew"
    description = _DESCRIPTION
    vol_parameter = "knot_vols"
    coordinates = (
        _coordinate("distance", (-3, 9), log=False),
        *(_coordinate(name, (0.2, 5)) for name in _INNER_RATIOS),
        _coordinate("left_tail", (0.5, 2), Role.ASSUMED),
        _coordinate("right_tail", (0.5, 2), Role.ASSUMED),
    )

    knots: tuple[float, ...] = parameter(
        "Knot",
        "z",
        Unit.MONEY,
        default=(-50.0, 0.0, 50.0, 100.0),
        span=(0, 10),
        over="knots",
        role=Role.GIVEN,
        help="Assets less debt, over the root of the maturity.",
    )
    knot_vols: tuple[float, ...] = parameter(
        "Asset volatility",
        "η",
        Unit.MONEY,
        above=0,
        default=(50.0,) * 4,
        span=(0.02, 200),
        log=True,
        over="knots",
        role=Role.SERIES,
        help="In money per share. A knot is assets less debt, over the root of the maturity.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if (np.diff(self.knots) <= 0).any():
            raise InputError(
                "knots must rise from each to the next.", field="knots", plain="Each knot must be above the one before."
            )
        if max(self.knot_vols) > _MAX_VOL_RATIO * min(self.knot_vols):
            raise InputError(
                f"The asset volatilities must lie within a factor of {_MAX_VOL_RATIO:,.0f} of each other.",
                field="knot_vols",
            )

    def curves(self) -> carr_curves.Curves:
        return carr_curves.solved(self.knots, self.knot_vols)

    # Editing the knots

    def edits(self) -> dict[str, Callable[[], Self]]:
        edits: dict[str, Callable[[], Self]] = {name: partial(self._tilted, tilt) for name, tilt in _TILTS.items()}
        if len(self.knots) < _MOST_KNOTS:
            edits["Add a knot"] = self._with_knot_added
        if 1 <= len(self.knots) - 1 <= _MOST_KNOTS:
            edits["Remove one"] = self._with_knot_removed
        return edits

    def _tilted(self, tilt: float) -> Self:
        """Keep the asset volatility at today's distance, and add `tilt` to its logarithm for each deviation further."""
        z = self.distance()
        eta = self.curves().eta(z)
        knots = z + eta * _TILT_OFFSETS
        vols = eta * np.exp(tilt * np.minimum(_TILT_OFFSETS, _TILT_LEVELS_OFF))
        return replace(self, knots=tuple(knots), knot_vols=vols)

    def _with_knot_added(self) -> Self:
        """Add a knot in the middle of the widest gap, or half a deviation above a lone knot."""
        knots = np.array(self.knots)
        gaps = np.diff(knots)
        if not gaps.size:
            gaps = np.array(self.knot_vols)
        widest = gaps.argmax()
        return self._on_knots(np.union1d(knots, knots[widest] + gaps[widest] / 2))

    def _with_knot_removed(self) -> Self:
        """Remove the knot whose loss changes the asset volatility least."""
        knots = np.array(self.knots)
        eta = self.curves().eta

        def largest_change(remaining: Array) -> float:
            return np.abs(np.interp(knots, remaining, eta(remaining)) - self.knot_vols).max()

        candidates = [np.delete(knots, position) for position in range(knots.size)]
        return self._on_knots(min(candidates, key=largest_change))

    def _on_knots(self, knots: Array) -> Self:
        """Read the present asset volatility at other knots."""
        return replace(self, knots=tuple(knots), knot_vols=self.curves().eta(knots))

    # Fitting. Options cannot tell apart firms whose creditors' losses differ by a factor. The outer knots are therefore
    # assumed, and the distance is tied loosely to Bachelier's; without both, a fit slides away along that family.

    def at_coordinates(self, place: Mapping[str, float]) -> Self:
        # Solve the firm whose eta is 1 today, and then scale it to the share price.
        distance = place["distance"]
        knots = distance + _FIT_OFFSETS
        vols = np.insert([place[name] for name in _RATIOS], _TODAY, 1.0)
        unit_curves = carr_curves.solved(tuple(knots), tuple(vols))
        scale = self.normalised(self.spot) / unit_curves.equity(distance)
        return replace(self, knots=scale * knots, knot_vols=scale * vols)

    def coordinate_values(self) -> dict[str, float]:
        curves = self.curves()
        z = self.distance()
        eta = curves.eta(z)
        other_knots = z + eta * np.delete(_FIT_OFFSETS, _TODAY)
        ratios = curves.eta(other_knots) / eta
        return {"distance": z / eta, **dict(zip(_RATIOS, ratios.tolist(), strict=True))}

    def starting_coordinates(self, vols: Array, spreads: Array) -> dict[str, float]:
        """Start from Bachelier's firm with the median volatility or, with no options, the median spread."""
        if vols.size:
            distance = bachelier_distance(float(np.median(vols) * np.sqrt(self.maturity)))
        else:
            survival = np.exp(-np.median(spreads) * self.maturity / (1 - self.recovery))
            distance = float(ndtri(survival))
        nearest, furthest = _FIRST_DISTANCE_RANGE
        return {"distance": min(max(distance, nearest), furthest), **dict.fromkeys(_RATIOS, 1.0)}

    def penalties(self, place: Mapping[str, float], first: Mapping[str, float]) -> Array:
        """Charge for each step in ln eta between inner knots, and for moving the distance from where it started."""
        log_ratios = np.log([place[name] for name in _INNER_RATIOS])
        inner_log_vols = np.insert(log_ratios, _TODAY - 1, 0)  # today's is one place earlier without the left tail
        roughness = _ROUGHNESS_PENALTY * np.diff(inner_log_vols)
        straying = _DISTANCE_PENALTY * (place["distance"] - first["distance"])
        return np.append(roughness, straying)
