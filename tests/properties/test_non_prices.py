"""Dates beside figures are share prices only if something says so."""

import numpy as np
import pandas as pd
import pytest

from pricing import InputError, read_quotes

TICKERS = ["COG", "DYN", "ERG", "FLUX"]
SUBJECTS = [
    "CDS spread",
    "5Y CDS",
    "Yield",
    "Return",
    "Volume",
    "Implied vol",
    "Rating score",
    "Total assets",
    "Revenue",
    "Default probability",
    "Exchange rate",
    "Temperature",
    "Leverage",
    "Dividends",
]
UNKNOWN_LABELS = ["value", "Series 1", "x1", "obs", "Germany", "North", "M2SL", "headcount", "Widgets sold", "CDX.HY"]


def drifting(random, rows, columns):
    """Figures that move just as prices do."""
    return np.exp(random.uniform(1, 6, columns) + random.normal(0, 0.02, (rows, columns)).cumsum(axis=0)).round(2)


def unlike_prices(random, rows, columns):
    shape = (rows, columns)
    returns = random.normal(0, 0.02, shape).round(4)
    volumes = random.integers(1e4, 1e7, shape)
    probabilities = (drifting(random, rows, columns) / 1e4).round(5)
    return [returns, volumes, probabilities][random.integers(3)]


def table_of_non_prices(random):
    """A file's text and its name. What is not a price shows in just one place."""
    rows = random.integers(12, 40)
    columns = random.integers(1, 5)
    subject = random.choice(SUBJECTS)
    labels = TICKERS[:columns]
    figures = drifting(random, rows, columns)
    above = ""
    name = "export.csv"
    match random.integers(6):
        case 0:
            labels = [f"{ticker} {subject}" for ticker in labels]
        case 1:
            above = f"{subject}\n"
        case 2:
            above = f",{subject}\n"
        case 3:
            name = f"{subject.replace(' ', '_').lower()}.csv"
        case 4:
            labels = random.choice(UNKNOWN_LABELS, columns, replace=False)
        case _:
            figures = unlike_prices(random, rows, columns)
    days = pd.bdate_range("2022-03-14", periods=rows, name=random.choice(["Date", "DATE", "", "day"]))
    return above + pd.DataFrame(figures, index=days, columns=labels).to_csv(), name


@pytest.mark.parametrize("seed", range(4))
def test_no_table_of_other_figures_is_read_as_prices(seed):
    random = np.random.default_rng(seed)
    for _ in range(75):
        text, name = table_of_non_prices(random)
        try:
            tables = read_quotes(text.encode(), file_name=name).tables
        except InputError:
            continue
        assert "history" not in tables, f"{name}\n{text[:200]}"


def test_the_same_figures_under_tickers_alone_are_prices():
    random = np.random.default_rng(0)
    for columns in range(1, 5):
        figures = drifting(random, 20, columns)
        days = pd.bdate_range("2022-03-14", periods=20, name="Date")
        text = pd.DataFrame(figures, index=days, columns=TICKERS[:columns]).to_csv()
        assert read_quotes(text.encode()).tables["history"]["close"].tolist() == figures.ravel().tolist()
