"""From a case's option quotes to European implied volatilities that a model can be fitted to."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.market import quantlib
from pricing.market.case import Case
from pricing.market.settings import ORDINARY_VOL, ChainRules
from pricing.numerics import black
from pricing.quantities import Array, Unit

NO_LIVE_QUOTE = "No live quote"

_PARITY_STRIKES = 3
_PARITY_ROUNDS = 3
_FORWARD_REACH = 0.1  # how far parity may move the log forward, beyond what a 30% yield would
_MOST_YIELD = 0.3
_LEVEL_QUOTES = 3


class Chain(NamedTuple):
    """The tables are shared between callers, and must not be changed."""

    used: pd.DataFrame
    """maturity, strike, type, vol; half_width (half the bid-ask in volatility) and premium (the early-exercise
    premium removed, in volatility), NaN where unknown; stale; and aligned_strike, the strike that stands to the
    case's forward as the quote's does to the market's."""
    set_aside: pd.DataFrame
    """maturity, strike, type, bid, ask, price, reason."""
    expiries: pd.DataFrame
    """A row for every maturity quoted: maturity, forward, from_parity, quoted, used."""

    def cautions(self) -> list[str]:
        notes, reasons = [], self.set_aside["reason"].value_counts()
        if len(reasons):
            counts = ", ".join(f"{reason.lower()} ({count:,})" for reason, count in reasons.items())
            notes.append(
                f"{reasons.sum():,} of {reasons.sum() + len(self.used):,} option quotes were set aside: {counts}."
            )
        if stale := int(self.used["stale"].sum()):
            notes.append(f"{stale:,} of the options used are last prices with no live quote, so they may be stale.")
        if (premium := self.used["premium"].max()) > 0:
            notes.append(
                "Option prices were read as American, and an early-exercise premium of up to "
                f"{Unit.POINTS.show(premium)} was removed."
            )
        return notes


def option_chain(case: Case) -> Chain:
    """The case's options, cleaned by its `chain` rules."""
    return _cleaned(_Inputs(case))


class _Inputs:
    """A case as a cache key. Pages ask for the same chain many times, and removing early exercise is slow."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._key = (case.options, case.chain, case.rates, case.date, case.share_price, case.dividend_yield)

    def __hash__(self) -> int:
        return hash(self._key[1:])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Inputs) and self._key == other._key


@lru_cache(maxsize=4)
def _cleaned(inputs: _Inputs) -> Chain:
    case = inputs.case
    table = _screened(case)
    results = {name: np.full(len(table), np.nan) for name in ("vol", "half_width", "premium", "aligned_strike")}
    reasons, expiries = table["reason"].to_numpy(dtype=object, copy=True), []
    for life, rows in table.groupby("maturity"):
        expiry = _Expiry(case, life, rows[rows["reason"] == ""])
        for name, values in expiry.results().items():
            (reasons if name == "reason" else results[name])[expiry.index] = values
        expiries.append((life, expiry.forward, expiry.from_parity, len(rows), int((reasons[rows.index] == "").sum())))
    table = table.assign(reason=reasons, **results)
    good = table["reason"] == ""
    return Chain(
        table.loc[good, ["maturity", "strike", "type", "stale", *results]].reset_index(drop=True),
        table.loc[~good, ["maturity", "strike", "type", "bid", "ask", "price", "reason"]].reset_index(drop=True),
        pd.DataFrame(expiries, columns=["maturity", "forward", "from_parity", "quoted", "used"]),
    )


def _screened(case: Case) -> pd.DataFrame:
    """Each quote with its price as `value` (NaN for a volatility that stands), and any fault seen without pricing."""
    quotes, rules = case.options, case.chain
    life = np.array([quote.life(case.date) for quote in quotes], dtype=float)
    strike, bid, ask, price, given = (
        np.array([getattr(quote, name) for quote in quotes], dtype=float)
        for name in ("strike", "bid", "ask", "price", "implied_vol")
    )
    relative = np.isnan(strike)
    strike[relative] = [case.spot * (quote.moneyness or 0) for quote in quotes if quote.strike is None]
    kind = np.array([quote.type or "" for quote in quotes], dtype=str)
    quoted = ~np.isnan(bid) | ~np.isnan(ask)
    live = (bid > 0) | (ask > 0)
    stale = quoted & ~live & (price > 0) & rules.last_prices
    value = np.where(live, (bid + ask) / 2, np.where(stale | np.isnan(given), price, np.nan))
    faults = {
        "The case has no share price": ~(relative & np.isnan(value)) & (case.share_price is None),
        "Expired": life <= 0,
        "Expiry not chosen": np.array([rules.leaves_out(years) for years in life.tolist()], dtype=bool),
        "Strike out of range": (strike < rules.lowest_strike * case.spot) | (strike > rules.highest_strike * case.spot),
        "Not marked call or put": quoted & (kind == ""),
        NO_LIVE_QUOTE: quoted & ~live & ~stale,
        "No bid": live & ~(bid > 0),
        "No ask": live & ~(ask > 0),
        "Bid above ask": bid > ask,
        "Market too wide": live & (ask - bid > rules.max_width * value + 1e-12),
    }
    columns = {"maturity": life, "strike": strike, "type": kind, "bid": bid, "ask": ask, "price": price}
    columns |= {
        "given": given,
        "value": value,
        "stale": stale,
        "reason": np.select(list(faults.values()), list(faults), ""),
    }
    return pd.DataFrame(columns).sort_values(["maturity", "strike", "type"], kind="stable", ignore_index=True)


class _Expiry:
    """The quotes of one expiry that passed the screen."""

    def __init__(self, case: Case, life: float, rows: pd.DataFrame) -> None:
        self.rules: ChainRules = case.chain
        self.index, self.life, self.spot = rows.index.to_numpy(), max(life, 1e-9), case.spot
        self.strike, self.value, self.given = (rows[name].to_numpy() for name in ("strike", "value", "given"))
        self.call, self.half_spread = (rows["type"] == "call").to_numpy(), ((rows["ask"] - rows["bid"]) / 2).to_numpy()
        self.rate = float(case.zero_curve().rate(self.life))
        self.discount = np.exp(-self.rate * self.life)
        self.forward = self.case_forward = self.spot * np.exp(-case.dividend_yield * self.life) / self.discount
        self.from_parity = self.rules.parity_forward and self._take_forward_from_parity(rows["stale"].to_numpy())

    def _vols(self, at: np.ndarray) -> tuple[Array, Array]:
        """The volatilities of some quotes, and what they would be with the early-exercise premium left in."""
        call, strike, value = self.call[at], self.strike[at], self.value[at]
        sign = np.where(call, 1, -1)
        time_value = value / self.discount - np.maximum(sign * (self.forward - strike), 0)
        as_european = black.implied_vol(time_value, self.forward, strike, self.life)
        if self.rules.exercise == "european":
            return as_european, as_european
        # A forward that implies an absurd yield comes from a share price noted at another moment: move that instead.
        dividend = min(max(self.rate - np.log(self.forward / self.spot) / self.life, 0.0), _MOST_YIELD)
        spot = self.forward * np.exp((dividend - self.rate) * self.life)
        waiting = (value > sign * (spot - strike) + 1e-9 * spot) & (time_value > 0)
        early = waiting & np.where(call, dividend > 1e-9 or self.rate < 0, self.rate > 0)
        vols = np.where(waiting, as_european, np.nan)
        market = {"spot": spot, "life": self.life, "rate": self.rate, "dividend": dividend}
        vols[early] = quantlib.american_vols(call[early], value[early], strike[early], as_european[early], **market)
        return vols, as_european

    def _take_forward_from_parity(self, stale: np.ndarray) -> bool:
        """The median over the strikes nearest the money that have both a call and a put.

        Parity holds only for European prices, and removing early exercise needs the forward, so the two take turns.
        """
        priced = np.flatnonzero(~np.isnan(self.value) & ~stale)
        calls, puts = priced[self.call[priced]], priced[~self.call[priced]]
        strikes, in_calls, in_puts = np.intersect1d(self.strike[calls], self.strike[puts], return_indices=True)
        nearest = np.argsort(np.abs(self.value[calls[in_calls]] - self.value[puts[in_puts]]))[:_PARITY_STRIKES]
        if not nearest.size:
            return False
        strikes, sides = strikes[nearest], (calls[in_calls[nearest]], puts[in_puts[nearest]])
        forwards = strikes + (self.value[sides[0]] - self.value[sides[1]]) / self.discount
        for turn in range(1 + _PARITY_ROUNDS * (self.rules.exercise == "american")):
            if turn:
                deviations = (self._vols(side)[0] * np.sqrt(self.life) for side in sides)
                call, put = (
                    black.black(self.forward, strikes, s, sign) for s, sign in zip(deviations, (1, -1), strict=True)
                )
                forwards = strikes + call - put
            usable = forwards[forwards > 0]
            self.forward = float(np.median(usable)) if usable.size else np.inf
            if abs(np.log(self.forward / self.case_forward)) > _FORWARD_REACH + _MOST_YIELD * self.life:
                self.forward = self.case_forward
                return False
        return True

    def _widest_in_vol(self, vol: Array) -> float:
        """The widest market allowed, which grows with the expiry's at-the-money volatility once that is high.

        A quote's own volatility would not do: a bad price far from the money would excuse its own width.
        """
        known = np.flatnonzero(~np.isnan(vol))
        if not known.size:
            return self.rules.max_vol_width
        distances = np.abs(np.log(self.strike[known] / self.forward))
        nearest = known[np.argsort(distances)[:_LEVEL_QUOTES]]
        at_the_money = float(np.median(vol[nearest]))
        return self.rules.max_vol_width * max(1.0, at_the_money / ORDINARY_VOL)

    def results(self) -> dict[str, np.ndarray]:
        """Each quote's volatility, or the reason why it is set aside."""
        priced = ~np.isnan(self.value)
        in_the_money = priced & (self.call == (self.strike < self.forward))
        twinned = in_the_money & np.isin(self.strike, self.strike[priced & ~in_the_money]) & self.rules.out_of_the_money
        vol, premium, at = self.given.copy(), np.full(priced.size, np.nan), np.flatnonzero(priced & ~twinned)
        vol[at], as_european = self._vols(at)
        premium[at] = np.maximum(as_european - vol[at], 0)
        with np.errstate(all="ignore"):
            half_width = self.half_spread / self.discount / black.vega(self.forward, self.strike, self.life, vol)
        half_width = np.where(self.half_spread > 0, half_width, np.nan)
        exercise_value = np.where(self.call, self.spot - self.strike, self.strike - self.spot)
        exercised = (self.rules.exercise == "american") & (np.abs(self.value - exercise_value) < 1e-4 * self.spot)
        faults = {
            "In the money, with the other side quoted": twinned,
            "Worth only its exercise value": np.isnan(vol) & exercised,
            "Price outside its bounds": np.isnan(vol),
            "Too wide in volatility": 2 * half_width > self._widest_in_vol(vol),
        }
        return {
            "vol": vol,
            "half_width": half_width,
            "premium": premium,
            "aligned_strike": np.where(priced, self.strike * self.case_forward / self.forward, self.strike),
            "reason": np.select(list(faults.values()), list(faults), ""),
        }
