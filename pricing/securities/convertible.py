"""Convertible bonds, under the jump-to-default models (Ayache, Forsyth and Vetzal 2003)."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
import scipy

from pricing.errors import InputError
from pricing.market.cds import Credit
from pricing.numerics.backward_pde import SAME_DATE, Solution, solve
from pricing.quantities import Quantity, Unit
from pricing.securities.bonds import Bond
from pricing.securities.convertible_claim import Call, ConvertibleClaim, Put
from pricing.securities.early_exercise import greeks, jump_model, with_vol
from pricing.securities.security import Security

_CLEAN_PRICE = Quantity(name="clean_price", label="Market price", unit=Unit.MONEY, above=0)
_VOLS = (0.02, 3.0)
_HAZARD_SCALES = (0.01, 100.0)
_STRIDE = 1.25


class ConvertibleValue(NamedTuple):
    """A convertible's price, taken apart. Slopes are for one whole unit of what moves.

    Attributes:
        full: The price with accrued interest.
        delta: Its slope in the share price, with the hazard and the volatility following the share.
        gamma: The slope of that.
        vega: Its slope in the model's `vol`. It can be negative.
        rho: Its slope in the rate.
        credit: Its slope in a constant added to the hazard.
        default_loss: What it loses if the issuer defaults now.
        clean: The price without accrued interest.
        accrued: The interest accrued since the last coupon.
        parity: What the shares that it converts into are worth.
        premium: The clean price over parity, less 1. None if it converts into no shares.
        bond_floor: The full price with no right to convert, and with the calls and puts kept.
    """

    full: float
    delta: float
    gamma: float
    vega: float
    rho: float
    credit: float
    default_loss: float
    clean: float
    accrued: float
    parity: float
    premium: float | None
    bond_floor: float


@dataclass(frozen=True)
class Convertible(Security):
    """A bond that its holder can exchange for shares at any time, giving up the accrued interest.

    Args:
        maturity: The years until the face value is repaid.
        coupon: The yearly coupon rate, as a decimal.
        frequency: The number of coupons a year, on dates counted back from maturity.
        recovery: The share of the face value that the holder gets at default.
        face: The face value, which sets the unit of every price.
        conversion_ratio: The shares for one bond.
        calls: Windows (start, end, clean price), in years and with both ends included. A fourth number is a trigger:
            the least share price that allows the call.
        puts: Pairs (time, clean price).
        share_loss: The share's fall at default. The models are fitted with 1, so any other value is a what-if.

    Example:
        >>> from pricing.models import JDCEV
        >>> share = JDCEV(spot=100, rate=0.05, vol=0.2, beta=0, base_hazard=0.02, hazard_loading=0)
        >>> bond = Convertible(5, 0.08, 2, 0, conversion_ratio=1, calls=[(2, 5, 110)], puts=[(3, 105)])
        >>> round(bond.price(share), 2)
        122.73
    """

    maturity: float
    coupon: float
    frequency: float
    recovery: float
    face: float = 100.0
    _: KW_ONLY
    conversion_ratio: float
    calls: Sequence[Sequence[float]] = ()
    puts: Sequence[Sequence[float]] = ()
    share_loss: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        calls = _rows(self.calls, Call, "calls", "(start, end, price) or (start, end, price, trigger)")
        puts = _rows(self.puts, Put, "puts", "(time, price)")
        for call in calls:
            if call.end < call.start:
                raise InputError(f"A call ends at {call.end:.4g} years, before it starts.", field="calls")
        for field, times in (("calls", [call.end for call in calls]), ("puts", [put.time for put in puts])):
            if max(times, default=0) > self.maturity + SAME_DATE:
                last = f"The {field} run to {max(times):.4g} years"
                raise InputError(f"{last}, after the maturity of {self.maturity:.4g}.", field=field)
        object.__setattr__(self, "calls", calls)
        object.__setattr__(self, "puts", puts)

    def _bond(self) -> Bond:
        return Bond(self.maturity, self.coupon, self.frequency, self.recovery, self.face)

    def _claim(self) -> ConvertibleClaim:
        calls = [Call(*call) for call in self.calls]
        puts = [Put(*put) for put in self.puts]
        return ConvertibleClaim(self._bond(), self.conversion_ratio, calls, puts, self.share_loss)

    def accrued(self) -> float:
        """Return the interest accrued since the last coupon, in the unit of `face`."""
        return self._bond().accrued()

    def by_share_price(self, model: Credit, hazard_scale: float = 1.0) -> Solution:
        """Return the full price at every share price of the grid, with the model's whole hazard scaled."""
        return solve(self._claim(), replace(jump_model(model).dynamics(), hazard_scale=hazard_scale))[0]

    def price(self, model: Credit) -> float:
        """Return the full price, with accrued interest, under a jump-to-default model."""
        return self.by_share_price(model).value

    def value(self, model: Credit) -> ConvertibleValue:
        """Return the price with its slopes, its parity, its bond floor and the loss on a sudden default."""
        slopes = greeks(self._claim(), jump_model(model))
        clean = slopes.full - self.accrued()
        parity = self.conversion_ratio * jump_model(model).spot
        return ConvertibleValue(
            **slopes._asdict(),
            clean=clean,
            accrued=self.accrued(),
            parity=parity,
            premium=clean / parity - 1 if parity else None,
            bond_floor=replace(self, conversion_ratio=0).price(model),
        )

    def implied_vol(self, model: Credit, clean_price: float) -> float:
        """Return the model's `vol` at which the convertible has this clean price.

        There may be several, and the one nearest the model's own is given. Raises InputError if none from 2% to 300%
        gives the price.
        """
        firm = jump_model(model)

        def price_at(vol: float) -> float:
            return self.price(with_vol(firm, vol))

        return self._implied(price_at, clean_price, firm.values()["vol"], _VOLS, "volatility from 2% to 300%")

    def implied_hazard(self, model: Credit, clean_price: float) -> float:
        """Return the hazard at today's share price, once the model's whole hazard is scaled to give this clean price.

        Raises InputError if the model has no hazard, or if no scale from a hundredth to a hundred gives the price.
        """
        firm = jump_model(model)
        hazard_today = float(firm.local_hazard(firm.spot))
        if hazard_today == 0:
            raise InputError("The model has no hazard today, so there is none to scale.", field="model")

        def price_at(scale: float) -> float:
            return self.by_share_price(firm, scale).value

        sought = "hazard from a hundredth of the model's to a hundred times it"
        return hazard_today * self._implied(price_at, clean_price, 1.0, _HAZARD_SCALES, sought)

    def _implied(
        self, price_at: Callable[[float], float], clean: float, start: float, ends: tuple[float, float], sought: str
    ) -> float:
        """Walk out both ways from `start`, and solve in the first step over which the price passes the market's."""
        full_price = _CLEAN_PRICE.check(clean) + self.accrued()

        @cache
        def miss(level: float) -> float:
            return price_at(level) - full_price

        lowest, highest = ends
        start = min(max(start, lowest), highest)
        for steps in zip_longest(_walk(start, highest), _walk(start, lowest)):
            for near, far in filter(None, steps):
                if miss(near) * miss(far) <= 0:
                    return float(scipy.optimize.brentq(miss, near, far, rtol=1e-7))
        raise InputError(f"No {sought} gives a price of {Unit.MONEY.show(clean)}.", field="clean_price")


def _walk(start: float, end: float) -> list[tuple[float, float]]:
    """List the steps from `start` to `end`, each a constant factor long but the last."""
    factor = _STRIDE if end > start else 1 / _STRIDE
    levels = [*np.exp(np.arange(np.log(start), np.log(end), np.log(factor)))[1:].tolist(), end]
    return list(zip([start, *levels], levels, strict=False))


def _rows(rows: Any, row_type: Any, field: str, shape: str) -> tuple[Any, ...]:
    """Check that each row is so many finite numbers, none negative, with a price above 0."""
    try:
        checked = tuple(row_type(*map(float, row)) for row in rows)
    except (TypeError, ValueError):
        raise InputError(f"{field} must be a list of {shape}.", field=field) from None
    for row in checked:
        if not (np.isfinite(row).all() and min(row) >= 0 and row.price > 0):
            raise InputError(f"{field} must have times of 0 or more and prices above 0, as {shape}.", field=field)
    return checked
