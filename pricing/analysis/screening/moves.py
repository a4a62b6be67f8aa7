"""How each firm with prices has moved over the last month and quarter."""

import numpy as np
import pandas as pd

from pricing.analysis.screening.history import mapped_probability
from pricing.analysis.screening.settings import Settings
from pricing.analysis.screening.volatility import PricePath, matched_paths

_MONTHS = {"month": 1, "quarter": 3}
_LONGEST_WAIT = np.timedelta64(7, "D")  # between a day and the last price before it


def moves(firms: pd.DataFrame, history: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Give the share's return, and the change in the historical default rate, since a month and a quarter ago.

    The firm of then has today's debt. Its equity and its volatility are today's, scaled by what its prices did.
    """
    matched = matched_paths(firms, history)
    columns = {}
    one_year_columns = {}
    for period, months in _MONTHS.items():
        ratios = {name: _then_over_now(path, months) for name, path in matched.paths.items()}
        price_ratio = matched.names.map({name: price for name, (price, _) in ratios.items()}).astype(float)
        vol_ratio = matched.names.map({name: vol for name, (_, vol) in ratios.items()}).astype(float)
        earlier = firms.assign(equity=firms["equity"] * price_ratio, equity_vol=firms["equity_vol"] * vol_ratio)
        columns[f"share_change_{period}"] = 1 / price_ratio - 1
        columns[f"default_change_{period}"] = _change(earlier, firms, settings, settings.horizon)
        one_year_columns[f"one_year_change_{period}"] = _change(earlier, firms, settings, years=1)
    return pd.DataFrame(columns | one_year_columns)


def _change(earlier: pd.DataFrame, today: pd.DataFrame, settings: Settings, years: float) -> "pd.Series[float]":
    return mapped_probability(today, settings, years) - mapped_probability(earlier, settings, years)


def _then_over_now(path: PricePath, months: int) -> tuple[float, float]:
    """Give the price, and the year's volatility, some months before the last day, over those of that day."""
    now = path.year_to(path.dates[-1])
    earlier_day = np.datetime64((pd.Timestamp(path.dates[-1]) - pd.DateOffset(months=months)).date())
    then = path.year_to(earlier_day)
    if not then.prices.size or earlier_day - then.dates[-1] > _LONGEST_WAIT:
        return np.nan, np.nan
    can_measure = then.is_enough() and now.volatility() > 0
    vol_ratio = then.volatility() / now.volatility() if can_measure else 1.0
    return float(then.prices[-1] / now.prices[-1]), vol_ratio
