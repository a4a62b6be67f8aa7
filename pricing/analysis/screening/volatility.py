"""Each firm's equity volatility: its own, or else from its prices, or else one assumed for all."""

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


def _match_keys(names: "pd.Series[str]") -> "pd.Series[str]":
    """Reduce names to lower-case letters and digits, so that "BRK.B" matches "brk-b"."""
    return names.astype("str").str.lower().str.replace(r"\W+", "", regex=True)


def _last_year(days: pd.DataFrame) -> tuple[np.ndarray, Array]:
    """Give the dates and the positive prices of a history's last year. Market caps are preferred: they never split."""
    column = "market_cap" if days["market_cap"].notna().all() else "close"
    prices = days[column].to_numpy()
    dates = days["date"].to_numpy().astype("datetime64[D]")
    used = (prices > 0) & (dates >= dates[-1] - _DAYS_USED)
    return dates[used], prices[used]


def _historical_vols(firms: pd.DataFrame, history: pd.DataFrame) -> NotedColumn:
    """Measure each firm's volatility over its last year of prices, which are matched by ticker or else by name."""
    ticker_keys = _match_keys(firms["ticker"])
    name_keys = _match_keys(firms["name"])
    firm_keys = {*ticker_keys.dropna(), *name_keys.dropna()}

    vol_by_key: dict[str, float] = {}
    last_dates = []
    jumpy = []
    unused = []
    history = history.sort_values("date").drop_duplicates(["name", "date"])
    for name, days in history.groupby("name"):
        aliases = pd.Series([name, *days["ticker"].dropna().unique()])
        keys = firm_keys.intersection(_match_keys(aliases))
        dates, prices = _last_year(days)
        if not keys or prices.size < _FEWEST_PRICES:
            unused.append(name)
            continue
        returns = np.diff(np.log(prices))
        vol = sample_vol(returns, years_between(dates), np.ones(returns.size, dtype=bool))
        vol_by_key |= dict.fromkeys(keys, vol)
        last_dates.append(days["date"].to_numpy()[-1].astype("datetime64[D]"))
        if like_splits(returns).any():
            jumpy.append(name)

    vols = ticker_keys.map(vol_by_key).fillna(name_keys.map(vol_by_key)).astype(float)
    filled = int((vols.notna() & firms["equity_vol"].isna()).sum())
    return NotedColumn(vols, _history_notes(filled, last_dates, jumpy, unused))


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
