"""A case's option quotes as implied volatilities."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.market.case import Case
from pricing.numerics import black


class Chain(NamedTuple):
    """`used` has maturity, strike, type, vol and half_width (half the bid-ask in volatility, NaN if unknown).

    `set_aside` has maturity, strike, type and reason.
    """

    used: pd.DataFrame
    set_aside: pd.DataFrame


def option_chain(case: Case) -> Chain:
    """Each quote's volatility: from its bid and ask, else as given, else from its price. Quotes count as European."""
    quotes = case.options
    maturity = np.array([quote.life(case.date) for quote in quotes], dtype=float)
    strike, bid, ask, price, given = (
        np.array([getattr(quote, name) for quote in quotes], dtype=float)
        for name in ("strike", "bid", "ask", "price", "implied_vol")
    )
    kind = np.array([quote.type or "" for quote in quotes], dtype=str)
    life = np.maximum(maturity, 1e-9)
    discount = case.zero_curve().discount(life)
    forward = case.spot * np.exp(-case.dividend_yield * life) / discount
    intrinsic = np.maximum(np.where(kind == "call", forward - strike, strike - forward), 0)
    two_sided = (bid > 0) & (ask >= bid) & (kind != "")
    from_price = black.implied_vol(
        np.where(two_sided, (bid + ask) / 2, price) / discount - intrinsic, forward, strike, life
    )
    vol = np.where(two_sided | np.isnan(given), from_price, given)
    with np.errstate(all="ignore"):
        half_width = np.where(
            two_sided & (ask > bid), (ask - bid) / 2 / discount / black.vega(forward, strike, life, vol), np.nan
        )
    rules = {
        "The case has no share price": np.full(len(quotes), case.share_price is None),
        "Expired": maturity <= 0,
        "Bid above ask": bid > ask,
        "No bid": np.isnan(vol) & (bid == 0),
        "Price outside its bounds": np.isnan(vol),
    }
    table = pd.DataFrame({"maturity": maturity, "strike": strike, "type": kind, "vol": vol, "half_width": half_width})
    table["reason"] = np.select(list(rules.values()), list(rules), "")
    table = table.sort_values(["maturity", "strike"], kind="stable")
    good = table["reason"] == ""
    return Chain(
        table[good].drop(columns="reason").reset_index(drop=True),
        table[~good].drop(columns=["vol", "half_width"]).reset_index(drop=True),
    )
