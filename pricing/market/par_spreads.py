"""Quoted spreads and upfronts as par spreads, which are what models are fitted to."""

import datetime as dt
from functools import lru_cache

from pricing.errors import InputError
from pricing.market.cds import HazardCurve, bootstrap
from pricing.market.conventions import Isda, Terms
from pricing.market.curves import ZeroCurve
from pricing.market.quoting import upfront
from pricing.market.records import CdsQuote

USUAL_COUPON = 0.01
"""For a quoted spread that states none."""


def _contract(quote: CdsQuote, date: dt.date, recovery: float, curve: ZeroCurve) -> tuple[float, float]:
    """The running premium and the clean upfront that a quote stands for."""
    if quote.spread is not None:
        return quote.spread, 0.0
    coupon = quote.coupon or USUAL_COUPON
    if quote.quoted_spread is None:
        return coupon, quote.upfront or 0.0
    return coupon, upfront(date, Isda(date).maturity(quote.tenor), quote.quoted_spread, coupon, recovery, curve).clean


@lru_cache(maxsize=16)
def curve_from_quotes(
    quotes: tuple[CdsQuote, ...], date: dt.date, recovery: float, curve: ZeroCurve, terms: Terms
) -> HazardCurve:
    contracts = [_contract(quote, date, recovery, curve) for quote in quotes]
    premiums, upfronts = [each[0] for each in contracts], [each[1] for each in contracts]
    return bootstrap([quote.tenor for quote in quotes], premiums, recovery, curve, convention=terms, upfronts=upfronts)


def par_quotes(
    quotes: tuple[CdsQuote, ...], date: dt.date, recovery: float, curve: ZeroCurve, terms: Terms
) -> tuple[CdsQuote, ...]:
    """Where no one curve reprices all the quotes, each is converted on its own, at a flat hazard."""

    def spread(quote: CdsQuote) -> float:
        for among in (quotes, (quote,)):
            try:
                return float(curve_from_quotes(among, date, recovery, curve, terms).cds_spread(quote.tenor))
            except InputError:
                continue
        return quote.quoted_spread or (
            10.0 if (quote.upfront or 0) > 0 else 1e-8
        )  # past reach; the curve's error says so

    return tuple(quote if quote.spread else quote.model_copy(update={"spread": spread(quote)}) for quote in quotes)
