"""A convertible's terms, as the backward equation asks for them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pricing.numerics.backward_pde import SAME_DATE, Ceiling, Claim
from pricing.quantities import Array
from pricing.securities.bonds import Bond


class Call(NamedTuple):
    """A window in which the issuer may repay at a clean price, if the share is at least at the trigger."""

    start: float
    end: float
    price: float
    trigger: float = 0.0


class Put(NamedTuple):
    """A date on which the holder may ask for a clean price."""

    time: float
    price: float


class ConvertibleClaim(Claim):
    """A bond that can be exchanged for `ratio` shares."""

    def __init__(self, bond: Bond, ratio: float, calls: Sequence[Call], puts: Sequence[Put], share_loss: float) -> None:
        self.maturity = bond.maturity
        self.share_loss = share_loss
        self._bond = bond
        self._ratio = ratio
        self._calls = calls
        self._puts = puts
        self._coupon = bond.face * bond.coupon / bond.frequency

    def floor(self, share: Array) -> Array:
        return self._ratio * share

    def at_default(self, share: Array, time: float) -> Array:
        """The holder recovers or converts, whichever gives more."""
        return np.maximum(self._bond.recovery * self._bond.face, (1 - self.share_loss) * self.floor(share))

    def at_maturity(self, share: Array) -> Array:
        return self.before(self.maturity, share, np.full_like(share, self._bond.face))

    def dates(self) -> Sequence[float]:
        coupon_dates = self._bond.payments()[0].tolist() if self._coupon else []
        window_ends = [time for call in self._calls for time in (call.start, call.end)]
        return [*coupon_dates, *window_ends, *(put.time for put in self._puts)]

    def _accrued(self, time: float, moment: float) -> float:
        """Give the interest at `time`, since the last coupon date before `moment`."""
        frequency = self._bond.frequency
        periods_left = math.ceil((self.maturity - moment) * frequency)
        return self._coupon * (periods_left - (self.maturity - time) * frequency)

    def before(self, time: float, share: Array, values: Array) -> Array:
        """Apply that day's calls, then its puts, then its coupon, and last any call that was open just before."""
        accrued = max(self._accrued(time, time + SAME_DATE), 0.0)
        accrued_just_before = self._accrued(time, time - SAME_DATE)
        calls = [call for call in self._calls if call.start - SAME_DATE <= time <= call.end + SAME_DATE]
        if calls:
            values = np.minimum(values, self._ceiling(share, calls, accrued).values)
        for put in self._puts:
            if abs(put.time - time) <= SAME_DATE:
                values = np.maximum(values, put.price + accrued)
        if time <= SAME_DATE:
            return values

        coupon = accrued_just_before - accrued  # nothing, unless this is a coupon date
        values = np.maximum(values + coupon, self.floor(share))
        open_before = [call for call in calls if call.start < time - SAME_DATE]
        if open_before:
            values = np.minimum(values, self._ceiling(share, open_before, accrued_just_before).values)
        return values

    def ceiling(self, share: Array, time: float, period: tuple[float, float]) -> Ceiling | None:
        middle = (period[0] + period[1]) / 2
        calls = [call for call in self._calls if call.start < middle < call.end]
        return self._ceiling(share, calls, self._accrued(time, middle)) if calls else None

    def _ceiling(self, share: Array, calls: Sequence[Call], accrued: float) -> Ceiling:
        parity = self.floor(share)
        values = np.full(share.size, math.inf)
        edge = math.inf
        for call in calls:
            allowed = slice(share.searchsorted(call.trigger), None)
            values[allowed] = np.minimum(values[allowed], np.maximum(call.price + accrued, parity[allowed]))
            if self._ratio:
                edge = min(edge, max(call.trigger, (call.price + accrued) / self._ratio))
        return Ceiling(values, edge, self._ratio * edge)
