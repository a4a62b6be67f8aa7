"""An invented panel of firms, whose failures follow a known map."""

import numpy as np
import pandas as pd

from pricing.analysis.default_rates import US_BANKRUPTCIES, naive_distance


def random_panel(count, truth=US_BANKRUPTCIES):
    """A row a firm, dated from 2000 to 2009, and followed to 2015."""
    random = np.random.default_rng(0)
    equity = 10 ** random.uniform(7, 11, count)
    equity_vol = random.uniform(0.15, 1.2, count)
    debt = equity * 10 ** random.uniform(-1.5, 1.3, count)
    years = random.integers(2000, 2010, count)
    by_year = truth.probability(naive_distance(equity, equity_vol, debt), np.arange(1, 6)[:, None])
    years_survived = (random.uniform(size=count) > by_year).sum(axis=0)
    default_date = [f"{year + 1}-06-30" for year in years + years_survived]
    return pd.DataFrame(
        {
            "name": [f"Firm {row}" for row in range(count)],
            "date": [f"{year}-12-31" for year in years],
            "equity": equity.round(),
            "equity_vol": equity_vol.round(4),
            "debt": debt.round(),
            "default_date": np.where(years_survived < 5, default_date, ""),
            "last_date": "2015-12-31",
        }
    )
