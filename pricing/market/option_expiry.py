"""One expiry of an option chain: its forward, and the European implied volatility of each of its quotes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pricing.market import quantlib
from pricing.market.case import Case
from pricing.market.settings import ORDINARY_VOL, ChainRules
from pricing.numerics import black
from pricing.quantities import Array

IN_THE_MONEY = "In the money, with the other side quoted"

_LEAST_LIFE = 1e-9  # years
_PARITY_STRIKES = 3
_PARITY_ROUNDS = 3
_FORWARD_REACH = 0.1  # how far parity may move the log forward, beyond what a 30% yield would
_MOST_YIELD = 0.3
_AT_THE_MONEY_QUOTES = 3
_NO_TIME_VALUE = 1e-4  # of the share price: a price this near its exercise value is that value


def first_fault(faults: dict[str, np.ndarray]) -> np.ndarray:
    """Return each quote's first fault, or "" for none. `faults` maps a reason to the quotes that it applies to."""
    return np.select(list(faults.values()), list(faults), "")


@dataclass(frozen=True, kw_only=True)
class ExpiryVols:
    """What each quote of an expiry comes to. `Chain.used` explains the numbers."""

    vol: Array
    half_width: Array
    premium: Array
    aligned_strike: Array
    reason: np.ndarray
    """Why the quote is set aside, or "" if it is used."""


class Expiry:
    """The quotes of one expiry that passed the screen, and the forward that they are read against."""

    def __init__(self, case: Case, life: float, rows: pd.DataFrame) -> None:
        self.rules: ChainRules = case.chain
        self.life = max(life, _LEAST_LIFE)
        self.spot = case.spot
        self.rate = float(case.zero_curve().rate(self.life))
        self.discount = np.exp(-self.rate * self.life)

        self.strike = rows["strike"].to_numpy()
        self.is_call = (rows["type"] == "call").to_numpy()
        self.price = rows["price_used"].to_numpy()
        self.given_vol = rows["given_vol"].to_numpy()
        self.half_spread = ((rows["ask"] - rows["bid"]) / 2).to_numpy()
        self.is_stale = rows["stale"].to_numpy()

        self.case_forward = self.spot * np.exp(-case.dividend_yield * self.life) / self.discount
        parity_forward = self._parity_forward() if self.rules.parity_forward else None
        self.from_parity = parity_forward is not None
        self.forward = self.case_forward if parity_forward is None else parity_forward

    def implied_vols(self) -> ExpiryVols:
        """Work out each quote's volatility, or the reason why it is set aside."""
        has_price = ~np.isnan(self.price)
        in_the_money = has_price & (self.is_call == (self.strike < self.forward))
        other_side_quoted = np.isin(self.strike, self.strike[has_price & ~in_the_money])
        redundant = in_the_money & other_side_quoted & self.rules.out_of_the_money

        to_invert = np.flatnonzero(has_price & ~redundant)
        inverted, as_european = self._invert(to_invert, self.forward)
        vol = self.given_vol.copy()
        vol[to_invert] = inverted
        premium = np.full(vol.size, np.nan)
        premium[to_invert] = np.maximum(as_european - inverted, 0)
        half_width = self._half_width_in_vol(vol)

        faults = {
            IN_THE_MONEY: redundant,
            "Worth only its exercise value": np.isnan(vol) & self._is_at_exercise_value(),
            "Price outside its bounds": np.isnan(vol),
            "Too wide in volatility": 2 * half_width > self._widest_in_vol(vol),
        }
        return ExpiryVols(
            vol=vol,
            half_width=half_width,
            premium=premium,
            aligned_strike=np.where(has_price, self.strike * self.case_forward / self.forward, self.strike),
            reason=first_fault(faults),
        )

    def _invert(self, positions: np.ndarray, forward: float) -> tuple[Array, Array]:
        """Return the volatilities of some quotes, and what they would be with the early-exercise premium left in."""
        is_call = self.is_call[positions]
        strike = self.strike[positions]
        price = self.price[positions]
        sign = np.where(is_call, 1, -1)
        time_value = price / self.discount - np.maximum(sign * (forward - strike), 0)
        as_european = black.implied_vol(time_value, forward, strike, self.life)
        if self.rules.exercise == "european":
            return as_european, as_european

        # A forward that implies an absurd yield comes from a share price noted at another moment: move that instead.
        implied_yield = self.rate - np.log(forward / self.spot) / self.life
        dividend = min(max(implied_yield, 0.0), _MOST_YIELD)
        spot = forward * np.exp((dividend - self.rate) * self.life)

        worth_holding = (price > sign * (spot - strike) + 1e-9 * spot) & (time_value > 0)
        calls_exercise_early = dividend > 1e-9 or self.rate < 0
        puts_exercise_early = self.rate > 0
        has_premium = worth_holding & np.where(is_call, calls_exercise_early, puts_exercise_early)
        vols = np.where(worth_holding, as_european, np.nan)
        vols[has_premium] = quantlib.american_vols(
            is_call[has_premium],
            price[has_premium],
            strike[has_premium],
            as_european[has_premium],
            spot=spot,
            life=self.life,
            rate=self.rate,
            dividend=dividend,
        )
        return vols, as_european

    def _parity_forward(self) -> float | None:
        """Read the forward from put-call parity near the money. Gives None if there is no believable one.

        Parity holds only for European prices, and removing early exercise needs the forward, so the two take turns.
        """
        calls, puts = self._pairs_nearest_the_money()
        if not calls.size:
            return None
        strikes = self.strike[calls]
        forward = self._believable_median(strikes + (self.price[calls] - self.price[puts]) / self.discount)
        if self.rules.exercise == "european":
            return forward

        for _ in range(_PARITY_ROUNDS):
            if forward is None:
                break
            call_payoffs = self._european_payoffs(calls, forward, sign=1)
            put_payoffs = self._european_payoffs(puts, forward, sign=-1)
            forward = self._believable_median(strikes + call_payoffs - put_payoffs)
        return forward

    def _pairs_nearest_the_money(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the positions of the calls, and of the puts, at the few strikes where the two are nearest in price."""
        live = np.flatnonzero(~np.isnan(self.price) & ~self.is_stale)
        calls = live[self.is_call[live]]
        puts = live[~self.is_call[live]]
        _, in_calls, in_puts = np.intersect1d(self.strike[calls], self.strike[puts], return_indices=True)
        paired_calls = calls[in_calls]
        paired_puts = puts[in_puts]
        price_gaps = np.abs(self.price[paired_calls] - self.price[paired_puts])
        nearest = np.argsort(price_gaps)[:_PARITY_STRIKES]
        return paired_calls[nearest], paired_puts[nearest]

    def _european_payoffs(self, positions: np.ndarray, forward: float, sign: int) -> Array:
        """Return the undiscounted prices of some calls (`sign` 1) or puts (-1), with early exercise removed."""
        vols, _ = self._invert(positions, forward)
        return black.black(forward, self.strike[positions], vols * np.sqrt(self.life), sign)

    def _believable_median(self, forwards: Array) -> float | None:
        """Return the median of the positive forwards, or None if there are none or it is too far from the case's."""
        positive = forwards[forwards > 0]
        if not positive.size:
            return None
        median = float(np.median(positive))
        reach = _FORWARD_REACH + _MOST_YIELD * self.life
        if abs(np.log(median / self.case_forward)) > reach:
            return None
        return median

    def _half_width_in_vol(self, vol: Array) -> Array:
        """Convert half of each bid-ask spread into volatility. It is NaN for a quote with no spread."""
        with np.errstate(all="ignore"):
            vega = black.vega(self.forward, self.strike, self.life, vol)
            half_width = self.half_spread / self.discount / vega
        return np.where(self.half_spread > 0, half_width, np.nan)

    def _is_at_exercise_value(self) -> np.ndarray:
        """Tell which quotes are American options priced at what exercise would pay today."""
        exercise_value = np.where(self.is_call, self.spot - self.strike, self.strike - self.spot)
        has_no_time_value = np.abs(self.price - exercise_value) < _NO_TIME_VALUE * self.spot
        return has_no_time_value & (self.rules.exercise == "american")

    def _widest_in_vol(self, vol: Array) -> float:
        """Return the widest market allowed, which grows with the at-the-money volatility once that is high.

        A quote's own volatility would not do: a bad price far from the money would excuse its own width.
        """
        known = np.flatnonzero(~np.isnan(vol))
        if not known.size:
            return self.rules.max_vol_width
        distances = np.abs(np.log(self.strike[known] / self.forward))
        nearest = known[np.argsort(distances)[:_AT_THE_MONEY_QUOTES]]
        at_the_money = float(np.median(vol[nearest]))
        return self.rules.max_vol_width * max(1.0, at_the_money / ORDINARY_VOL)
