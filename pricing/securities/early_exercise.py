"""American options, and the sensitivities that they share with convertibles."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from pricing.errors import InputError
from pricing.market.cds import Credit
from pricing.market.curves import ZeroCurve
from pricing.models.equity.jump import JumpModel
from pricing.numerics.backward_pde import Claim, solve
from pricing.quantities import Array
from pricing.securities.security import Security

_VOL_STEP = 1e-3
_SMALL_STEP = 1e-4  # in the rate or the hazard


def jump_model(model: Credit) -> JumpModel:
    """Return the model as one of a share that can jump to default, or raise an InputError."""
    if not isinstance(model, JumpModel):
        raise InputError(
            f"{getattr(model, 'label', 'A curve')} does not say how the hazard follows the share price. Use a "
            "jump-to-default model, such as Hurd-Yi or JDCEV.",
            field="model",
        )
    return model


def with_vol(model: JumpModel, vol: float) -> JumpModel:
    """Give the model with another `vol`, which each of these models declares for itself."""
    change: dict[str, Any] = {model.vol_parameter: vol}
    return replace(model, **change)


class Greeks(NamedTuple):
    """A price and its slopes, each for one whole unit of what moves.

    Attributes:
        full: The price.
        delta: Its slope in the share price, with the hazard and the volatility following the share.
        gamma: The slope of that.
        vega: Its slope in the model's `vol`.
        rho: Its slope in the rate.
        credit: Its slope in a constant added to the hazard.
        default_loss: What it loses if the issuer defaults now.
    """

    full: float
    delta: float
    gamma: float
    vega: float
    rho: float
    credit: float
    default_loss: float


def greeks(claim: Claim, model: JumpModel) -> Greeks:
    """Price a claim, and take central differences on the same grid."""
    dynamics = model.dynamics()
    declared = model.parameter("vol")
    vols = np.clip(model.values()["vol"] + np.array([-_VOL_STEP, _VOL_STEP]), declared.at_least, declared.at_most)
    calmer, wilder = (with_vol(model, vol).dynamics() for vol in vols.tolist())
    rates = [replace(dynamics, added_rate=step) for step in (-_SMALL_STEP, _SMALL_STEP)]
    hazards = [replace(dynamics, added_hazard=step) for step in (-_SMALL_STEP, _SMALL_STEP)]

    solution, *moved = solve(claim, dynamics, calmer, wilder, *rates, *hazards)
    by_vol, by_rate, by_hazard = np.diff(np.reshape([each.value for each in moved], (3, 2))).ravel().tolist()
    delta, gamma = solution.slopes()
    return Greeks(
        full=solution.value,
        delta=delta,
        gamma=gamma,
        vega=by_vol / float(vols[1] - vols[0]),
        rho=by_rate / (2 * _SMALL_STEP),
        credit=by_hazard / (2 * _SMALL_STEP),
        default_loss=solution.value - float(claim.at_default(np.array([model.spot]), 0.0)[0]),
    )


class _Option(Claim):
    def __init__(self, option: "AmericanOption", rates: ZeroCurve) -> None:
        self.maturity = option.expiry
        self._option = option
        self._rates = rates

    def floor(self, share: Array) -> Array:
        gain = share - self._option.strike
        return np.maximum(gain if self._option.kind == "call" else -gain, 0)

    def at_maturity(self, share: Array) -> Array:
        return self.floor(share)

    def at_default(self, share: Array, time: float) -> Array:
        """A put is then exercised at once, unless rates are negative."""
        if self._option.kind == "call":
            return np.zeros_like(share)
        dates = np.clip([time, *self._rates.tenors, self.maturity], time, self.maturity)
        discounts = self._rates.discount(dates)
        return np.full_like(share, self._option.strike * discounts.max() / discounts[0])


@dataclass(frozen=True)
class AmericanOption(Security):
    """An option on the share that can be exercised at any time. It needs a jump-to-default model.

    Args:
        kind: "call" or "put".
        strike: The price at which the share is bought or sold.
        expiry: The years until it lapses.

    Example:
        >>> from pricing.models import JDCEV
        >>> share = JDCEV(spot=36, rate=0.06, vol=0.2, beta=0, base_hazard=0, hazard_loading=0)
        >>> round(AmericanOption("put", strike=40, expiry=1).price(share), 2)
        4.49
    """

    kind: str
    strike: float
    expiry: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.kind not in ("call", "put"):
            raise InputError(f'kind is {self.kind!r:.40}, but must be "call" or "put".', field="kind")

    def price(self, model: Credit) -> float:
        """Return the option's value, per share."""
        return solve(_Option(self, jump_model(model).zero_curve()), jump_model(model).dynamics())[0].value

    def value(self, model: Credit) -> Greeks:
        """Return the price with its slopes, and the loss on a sudden default."""
        return greeks(_Option(self, jump_model(model).zero_curve()), jump_model(model))
