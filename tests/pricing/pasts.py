"""An invented issuer's past, as files."""

import numpy as np
import pandas as pd

ELASTICITY = -1.3


def past_files(count=800):
    """Daily prices, rates and CDS curves from 2014, with a balance sheet each half year, by file name."""
    random = np.random.default_rng(0)
    days = pd.bdate_range("2014-01-02", periods=count)
    log_share = np.cumsum(random.normal(0, 0.022, count))
    close = (30 * np.exp(log_share)).round(2)
    level = 150 * np.exp(ELASTICITY * log_share + np.cumsum(random.normal(0, 0.008, count)))
    spreads = {f"Spread {tenor}Y (bp)": (level * shape).round(1) for tenor, shape in ((1, 0.6), (5, 1), (10, 1.1))}
    sheet_days = days[::125] - pd.Timedelta(days=100)
    tables = {
        "cds.csv": {"Date": days, **spreads},
        "prices.csv": {"Date": days, "Close": close, "Market cap": 2e8 * close},
        "rates.csv": {"observation_date": days, "DGS5": np.linspace(1, 5, count).round(2)},
        "debt.csv": {"Date": sheet_days, "Total debt": np.linspace(6e9, 9e9, sheet_days.size).round()},
    }
    return {name: pd.DataFrame(columns).to_csv(index=False) for name, columns in tables.items()}
