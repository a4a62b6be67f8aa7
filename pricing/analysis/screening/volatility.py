"""Each firm's equity volatility: its own, or else from its prices, or else one assumed for all."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.analysis.estimation.series import like_splits, sample_vol, years_between
from pricing.analysis.screening.noted import NotedColumn, first_few
from pricing.errors import InputError
from pricing.quantities import Array, Unit, counted

_DAYS_USED = np.timedelta64(366, "D")
_FEWEST_PRICES = 20


def equity_vols(firms: pd.DataFrame, history: pd.DataFrame | None, assumed: float | None) -> NotedColumn:
    """Fill the firms' missing volatilities from their prices, and then with `assumed`. Some firm must have one."""
    vols = firms["equity_vol"]
    notes = []
    if history is not None:
        historical = _historical_vols(firms, history)
        vols = vols.fillna(historical.values)
        notes = historical.notes

    missing = int(vols.isna().sum())
    if assumed and missing:
        assumption = f"A volatility of {Unit.PERCENT.exact(assumed)} is assumed for {counted(missing, 'firms')}."
        return NotedColumn(vols.fillna(assumed), [*notes, assumption])
    if vols.isna().all():
        lack = "No firm has an equity volatility."
        if notes:
            lack = f"{notes[-1]} {lack}"  # why the prices gave none
        raise InputError(
            f"{lack} Give one for all with --equity-vol, price histories with --prices, or its column with --column.",
            field="equity_vol",
            plain=f"{lack} Enter one for all, add price histories, or say which column holds it.",
        )
    return NotedColumn(vols, notes)


def match_keys(names: "pd.Series[str]") -> "pd.Series[str]":
    """Reduce names to lower-case letters and digits, so that "BRK.B" matches "brk-b"."""
    return names.astype("str").str.lower().str.replace(r"\W+", "", regex=True)


class PricePath(NamedTuple):
    """One firm's positive prices in order, or its market caps if it has them, as those never split."""

    dates: np.ndarray
    prices: Array

    def year_to(self, last_day: np.datetime64) -> "PricePath":
        """Keep the year that ends on a day."""
        used = (self.dates <= last_day) & (self.dates >= last_day - _DAYS_USED)
        return PricePath(self.dates[used], self.prices[used])

    def is_enough(self) -> bool:
        """Say whether there are prices enough for a volatility."""
        return self.prices.size >= _FEWEST_PRICES

    def returns(self) -> Array:
        """Give the log return from each price to the next."""
        return np.diff(np.log(self.prices))

    def volatility(self) -> float:
        """Give the yearly volatility of those returns."""
        returns = self.returns()
        return float(sample_vol(returns, years_between(self.dates), np.ones(returns.size, dtype=bool)))


class MatchedPaths(NamedTuple):
    """The price paths of a list's firms."""

    paths: dict[str, PricePath]
    """By the history's own name."""
    names: "pd.Series[str]"
    """For each firm, the name of its history, or a blank."""
    unused: list[str]


def _path(days: pd.DataFrame) -> PricePath:
    column = "market_cap" if days["market_cap"].notna().all() else "close"
    prices = days[column].to_numpy()
    dates = days["date"].to_numpy().astype("datetime64[D]")
    return PricePath(dates[prices > 0], prices[prices > 0])


def matched_paths(firms: pd.DataFrame, history: pd.DataFrame) -> MatchedPaths:
    """Match histories to firms by ticker, or else by name. One with too few prices in its last year is not used."""
    ticker_keys = match_keys(firms["ticker"])
    name_keys = match_keys(firms["name"])
    firm_keys = {*ticker_keys.dropna(), *name_keys.dropna()}

    paths = {}
    name_by_key: dict[str, str] = {}
    unused = []
    history = history.sort_values("date").drop_duplicates(["name", "date"])
    for name, days in history.groupby("name"):
        aliases = pd.Series([name, *days["ticker"].dropna().unique()])
        keys = firm_keys.intersection(match_keys(aliases))
        path = _path(days)
        if keys and path.is_enough() and path.year_to(path.dates[-1]).is_enough():
            paths[name] = path
            name_by_key |= dict.fromkeys(keys, name)
        else:
            unused.append(name)
    names = ticker_keys.map(name_by_key).astype("str").fillna(name_keys.map(name_by_key).astype("str"))
    return MatchedPaths(paths, names, unused)


def _historical_vols(firms: pd.DataFrame, history: pd.DataFrame) -> NotedColumn:
    """Measure each firm's volatility over its last year of prices."""
    matched = matched_paths(firms, history)
    last_years = {name: path.year_to(path.dates[-1]) for name, path in matched.paths.items()}
    vols = matched.names.map({name: path.volatility() for name, path in last_years.items()}).astype(float)
    filled = int((vols.notna() & firms["equity_vol"].isna()).sum())
    last_dates = [path.dates[-1] for path in last_years.values()]
    jumpy = [name for name, path in last_years.items() if like_splits(path.returns()).any()]
    return NotedColumn(vols, _history_notes(filled, last_dates, jumpy, matched.unused))


def _history_notes(filled: int, last_dates: list[np.datetime64], jumpy: list[str], unused: list[str]) -> list[str]:
    """Say how many volatilities came from prices, whose prices may hold a split, and whose were not used."""
    notes = []
    if filled:
        earliest = min(last_dates)
        latest = max(last_dates)
        ending = f"{earliest}" if earliest == latest else f"{earliest} to {latest}"
        notes.append(f"The volatility of {counted(filled, 'firms')} comes from a year of prices, ending {ending}.")
    if jumpy:
        notes.append(
            f"The prices of {first_few(jumpy)} have a jump that may be a split. It counts towards the volatility."
        )
    if unused:
        notes.append(
            f"The prices of {first_few(unused)} were not used. A history needs {_FEWEST_PRICES} prices, and a firm's "
            "name or ticker, in a column or as the first word of its file's name."
        )
    return notes
