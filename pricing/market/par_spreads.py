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
"""The coupon of a quoted spread that states none."""

# These stand in for the par spread of an upfront that no hazard reaches. The hazard curve's error tells the user.
_SPREAD_ABOVE_REACH = 10.0
_SPREAD_BELOW_REACH = 1e-8


def _contract(quote: CdsQuote, date: dt.date, recovery: float, curve: ZeroCurve) -> tuple[float, float]:
    """Return the running premium and the clean upfront that a quote stands for."""
    if quote.spread is not None:
        return quote.spread, 0.0
    coupon = quote.coupon or USUAL_COUPON
    if quote.quoted_spread is None:
        return coupon, quote.upfront or 0.0
    maturity = Isda(date).maturity(quote.tenor)
    payment = upfront(date, maturity, quote.quoted_spread, coupon, recovery, curve)
    return coupon, payment.clean


@lru_cache(maxsize=16)
def curve_from_quotes(
    quotes: tuple[CdsQuote, ...], date: dt.date, recovery: float, curve: ZeroCurve, terms: Terms
) -> HazardCurve:
    """Bootstrap one hazard curve from any mix of par spreads, quoted spreads and upfronts."""
    contracts = [_contract(quote, date, recovery, curve) for quote in quotes]
    tenors = [quote.tenor for quote in quotes]
    premiums = [premium for premium, _ in contracts]
    upfronts = [clean_upfront for _, clean_upfront in contracts]
    return bootstrap(tenors, premiums, recovery, curve, convention=terms, upfronts=upfronts)


def par_quotes(
    quotes: tuple[CdsQuote, ...], date: dt.date, recovery: float, curve: ZeroCurve, terms: Terms
) -> tuple[CdsQuote, ...]:
    """Return the quotes, each with its par spread.

    Where no one curve reprices all the quotes, each is converted on its own, at a flat hazard.
    """

    def par_spread(quote: CdsQuote) -> float:
        for quotes_to_reprice in (quotes, (quote,)):
            try:
                hazard_curve = curve_from_quotes(quotes_to_reprice, date, recovery, curve, terms)
            except InputError:
                continue
            return float(hazard_curve.cds_spread(quote.tenor))
        return _stand_in_spread(quote)

    converted = []
    for quote in quotes:
        if quote.spread:
            converted.append(quote)
        else:
            converted.append(quote.model_copy(update={"spread": par_spread(quote)}))
    return tuple(converted)


def _stand_in_spread(quote: CdsQuote) -> float:
    """Return a spread for a quote that no hazard reprices."""
    if quote.quoted_spread:
        return quote.quoted_spread
    if quote.upfront is not None and quote.upfront > 0:
        return _SPREAD_ABOVE_REACH
    return _SPREAD_BELOW_REACH
