"""The recoveries over which every range is taken, as no quote can confirm the one that a case assumes."""

from pricing.market.market_data import MarketData

_REACH = 0.2
_HIGHEST = 0.95


def believable_recoveries(case: MarketData) -> tuple[float, float]:
    """The least and greatest recovery within 20 points of the case's: 20% to 60% about the usual 40%."""
    low = max(case.recovery - _REACH, 0.0)
    high = min(case.recovery + _REACH, max(_HIGHEST, case.recovery))
    return round(low, 10), round(high, 10)
