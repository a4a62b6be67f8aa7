"""One share history from closes and market caps that came in different files."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pricing.market.records import PricePoint

_MOST_DAILY_DRIFT = 0.002  # the median daily change in the log of the share count that caps over closes imply
_FEWEST_TO_JUDGE = 5


@dataclass(frozen=True)
class ShareHistory:
    """Days in order. Any close after `last_quoted_close` was worked out from that day's market cap."""

    days: tuple[PricePoint, ...]
    last_quoted_close: dt.date | None = None

    def as_quoted(self) -> tuple[PricePoint, ...]:
        """The days without the closes that were worked out."""
        if self.last_quoted_close is None:
            return self.days
        return tuple(
            day.replace(close=None) if day.date > self.last_quoted_close and day.market_cap else day
            for day in self.days
        )


def joined(old: Sequence[PricePoint], new: Sequence[PricePoint]) -> tuple[PricePoint, ...]:
    """The new days, with the old closes if they have none, or the old market caps if they have none."""
    closes = _column(new, "close") or _column(old, "close")
    caps = _column(new, "market_cap") or _column(old, "market_cap")
    dates = sorted(closes.keys() | caps.keys())
    return tuple(PricePoint(date=date, close=closes.get(date), market_cap=caps.get(date)) for date in dates)


def share_counts(days: Sequence[PricePoint]) -> dict[dt.date, float]:
    """Market cap over close, on each day that has both."""
    return {day.date: day.market_cap / day.close for day in days if day.market_cap and day.close}


def is_one_share(days: Sequence[PricePoint]) -> bool:
    """Whether the closes and market caps move together, as one share's do on all days but those of a new count."""
    counts = list(share_counts(days).values())
    if len(counts) < _FEWEST_TO_JUDGE:
        return True
    with np.errstate(all="ignore"):
        return bool(np.median(np.abs(np.diff(np.log(counts)))) <= _MOST_DAILY_DRIFT)


def continued(days: Sequence[PricePoint]) -> ShareHistory:
    """Carry the closes on to the last market cap, at the share count of the last close, so the join has no jump."""
    last_close = max(_column(days, "close"), default=None)
    counts = share_counts(days)
    if last_close is None or last_close not in counts or last_close == days[-1].date or not is_one_share(days):
        return ShareHistory(tuple(days))
    carried = [
        day.replace(close=day.market_cap / counts[last_close]) if day.date > last_close and day.market_cap else day
        for day in days
    ]
    return ShareHistory(tuple(carried), last_close)


def _column(days: Sequence[PricePoint], name: str) -> dict[dt.date, float]:
    return {day.date: getattr(day, name) for day in days if getattr(day, name)}
