"""From a case's option quotes to European implied volatilities that a model can be fitted to."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.market.case import Case
from pricing.market.option_expiry import IN_THE_MONEY, Expiry, first_fault
from pricing.quantities import Array, Unit

NO_LIVE_QUOTE = "No live quote"

_NEAR_THE_MONEY = 1.25  # the highest strike over the lowest, which forwards alone can explain
_MOST_IN_A_TABLE = 50  # quotes
_VOL_COLUMNS = ["vol", "half_width", "premium", "aligned_strike"]
_USED_COLUMNS = ["maturity", "strike", "type", "stale", *_VOL_COLUMNS]
_SET_ASIDE_COLUMNS = ["maturity", "strike", "type", "bid", "ask", "price", "reason"]
_EXPIRY_COLUMNS = ["maturity", "forward", "from_parity", "quoted", "used"]


class Chain(NamedTuple):
    """A case's option quotes after cleaning. The tables are shared between callers, and must not be changed."""

    used: pd.DataFrame
    """maturity, strike, type, vol; half_width (half the bid-ask in volatility) and premium (the early-exercise
    premium removed, in volatility), NaN where unknown; stale; and aligned_strike, the strike that stands to the
    case's forward as the quote's does to the market's."""
    set_aside: pd.DataFrame
    """maturity, strike, type, bid, ask, price, reason."""
    expiries: pd.DataFrame
    """A row for every maturity quoted: maturity, forward, from_parity, quoted, used."""

    def at_the_money(self) -> pd.DataFrame:
        """Interpolate each expiry's quotes to its forward: columns maturity, aligned_strike and vol.

        Where all the strikes lie to one side of the forward, the nearest stands in.
        """
        forwards = dict(zip(self.expiries["maturity"], self.expiries["forward"], strict=True))
        maturities = self.used["maturity"].to_numpy()
        strikes = self.used["strike"].to_numpy()
        aligned_strikes = self.used["aligned_strike"].to_numpy()
        vols = self.used["vol"].to_numpy()
        rows = []
        for maturity in np.unique(maturities).tolist():
            quotes = maturities == maturity
            aligned_strike = np.interp(forwards[maturity], strikes[quotes], aligned_strikes[quotes])
            vol = np.interp(forwards[maturity], strikes[quotes], vols[quotes])
            rows.append((maturity, aligned_strike, vol))
        return pd.DataFrame(rows, columns=["maturity", "aligned_strike", "vol"])

    def is_all_at_the_money(self) -> bool:
        """Say whether the quotes are a term structure and no smile: several expiries, each with one strike near par."""
        strike_counts = self.used.groupby("maturity")["strike"].nunique()
        if len(strike_counts) < 2 or strike_counts.max() > 1:
            return False
        return bool(self.used["strike"].max() <= _NEAR_THE_MONEY * self.used["strike"].min())

    def is_listed(self) -> bool:
        """Say whether there are as many quotes as an exchange lists, and so more than one chart can hold."""
        return len(self.used) > _MOST_IN_A_TABLE

    def cautions(self) -> list[str]:
        """Return sentences on the quotes that were set aside, those that may be stale, and early exercise."""
        notes = []
        if len(self.set_aside):
            notes.append(self._set_aside_note())

        stale_count = int(self.used["stale"].sum())
        if stale_count:
            notes.append(
                f"{stale_count:,} of the options used are last prices with no live quote, so they may be stale."
            )

        largest_premium = self.used["premium"].max()
        if largest_premium > 0:
            notes.append(
                "Option prices were read as American, and an early-exercise premium of up to "
                f"{Unit.POINTS.show(largest_premium)} was removed."
            )
        return notes

    def _set_aside_note(self) -> str:
        """Say how many quotes were set aside, and why."""
        reasons = self.set_aside["reason"].value_counts()
        quote_count = len(self.set_aside) + len(self.used)
        opening = f"{len(self.set_aside):,} of {quote_count:,} option quotes were set aside"
        if reasons.index.tolist() == [IN_THE_MONEY]:
            return f"{opening}, as is usual. Of a put and a call at one strike, the one out of the money is read."
        if len(reasons) == 1:
            return f"{opening}: {reasons.index[0].lower()}."
        counts = "; ".join(f"{reason.lower()} ({count:,})" for reason, count in reasons.items())
        return f"{opening}: {counts}."


def option_chain(case: Case) -> Chain:
    """Clean the case's options by its `chain` rules, and turn their prices into European implied volatilities.

    Returns a `Chain`: the quotes that are used, those that are set aside with the reason, and each expiry's forward.

        option_chain(Case.example("ford-2007-03-16")).used
    """
    return _cleaned(_ChainInputs(case))


class _ChainInputs:
    """A case as a cache key. Pages ask for the same chain many times, and removing early exercise is slow."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._setting = (case.chain, case.rates, case.date, case.share_price, case.dividend_yield)

    def __hash__(self) -> int:
        """Hash all but the quotes, which may be thousands."""
        return hash(self._setting)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _ChainInputs):
            return False
        return (self.case.options, self._setting) == (other.case.options, other._setting)


@lru_cache(maxsize=4)
def _cleaned(inputs: _ChainInputs) -> Chain:
    """Screen the quotes, and then read the volatilities of those that pass, one expiry at a time."""
    case = inputs.case
    table = _screened(case)
    vol_columns = {name: np.full(len(table), np.nan) for name in _VOL_COLUMNS}
    reasons = table["reason"].to_numpy(dtype=object, copy=True)
    expiries = []
    for life, rows in table.groupby("maturity"):
        passed = rows[rows["reason"] == ""]
        positions = passed.index.to_numpy()
        expiry = Expiry(case, life, passed)
        vols = expiry.implied_vols()
        for name, column in vol_columns.items():
            column[positions] = getattr(vols, name)
        reasons[positions] = vols.reason
        used_count = int((vols.reason == "").sum())
        expiries.append((life, expiry.forward, expiry.from_parity, len(rows), used_count))

    table = table.assign(reason=reasons, **vol_columns)
    is_used = table["reason"] == ""
    return Chain(
        used=table.loc[is_used, _USED_COLUMNS].reset_index(drop=True),
        set_aside=table.loc[~is_used, _SET_ASIDE_COLUMNS].reset_index(drop=True),
        expiries=pd.DataFrame(expiries, columns=_EXPIRY_COLUMNS),
    )


def _quoted_numbers(case: Case, field: str) -> Array:
    """Return one field of every option quote, with NaN where it is blank."""
    return np.array([getattr(quote, field) for quote in case.options], dtype=float)


def _screened(case: Case) -> pd.DataFrame:
    """Tabulate the quotes, each with the first fault that shows without pricing as its `reason`.

    `price_used` is the price to read a volatility from. It is NaN where `given_vol` stands as it is.
    """
    rules = case.chain
    life = np.array([quote.life(case.date) for quote in case.options], dtype=float)
    option_type = np.array([quote.type or "" for quote in case.options], dtype=str)
    bid = _quoted_numbers(case, "bid")
    ask = _quoted_numbers(case, "ask")
    last_price = _quoted_numbers(case, "price")
    given_vol = _quoted_numbers(case, "implied_vol")
    strike = _quoted_numbers(case, "strike")
    by_moneyness = np.isnan(strike)
    strike[by_moneyness] = [case.spot * (quote.moneyness or 0) for quote in case.options if quote.strike is None]

    has_market = ~np.isnan(bid) | ~np.isnan(ask)
    is_live = (bid > 0) | (ask > 0)
    is_stale = has_market & ~is_live & (last_price > 0) & rules.last_prices
    fallback_price = np.where(is_stale | np.isnan(given_vol), last_price, np.nan)
    price_used = np.where(is_live, (bid + ask) / 2, fallback_price)
    needs_share_price = ~(by_moneyness & np.isnan(price_used))

    # A blank is NaN, so `~(bid > 0)` holds for a blank bid as well as for a zero.
    faults = {
        "The case has no share price": needs_share_price & (case.share_price is None),
        "Expired": life <= 0,
        "Expiry not chosen": np.array([rules.leaves_out(years) for years in life.tolist()], dtype=bool),
        "Strike out of range": (strike < rules.lowest_strike * case.spot) | (strike > rules.highest_strike * case.spot),
        "Not marked call or put": has_market & (option_type == ""),
        NO_LIVE_QUOTE: has_market & ~is_live & ~is_stale,
        "No bid": is_live & ~(bid > 0),
        "No ask": is_live & ~(ask > 0),
        "Bid above ask": bid > ask,
        "Market too wide": is_live & (ask - bid > rules.max_width * price_used + 1e-12),
    }
    columns = {
        "maturity": life,
        "strike": strike,
        "type": option_type,
        "bid": bid,
        "ask": ask,
        "price": last_price,
        "given_vol": given_vol,
        "price_used": price_used,
        "stale": is_stale,
        "reason": first_fault(faults),
    }
    return pd.DataFrame(columns).sort_values(["maturity", "strike", "type"], kind="stable", ignore_index=True)
