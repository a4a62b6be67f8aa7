"""From a table of firms as read to each firm's equity, volatility and default point, or the reason that it has none."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from pricing.analysis.estimation.series import like_splits, sample_vol, years_between
from pricing.analysis.screening.settings import DEFAULT_POINTS, VOLATILITY, Settings
from pricing.errors import InputError
from pricing.market import Case
from pricing.quantities import SHARE_PRICE, SPREAD, Unit, counted, listed, tenor_name

_DAYS_USED = np.timedelta64(366, "D")
_LEAST_PRICES = 20
_MOST_RATIO = 1e6
_ODD_RATIO = 2000
_NAMED = 5


def _key(names: "pd.Series[str]") -> "pd.Series[str]":
    return names.astype("str").str.lower().str.replace(r"\W+", "", regex=True)


def price_histories(files: Iterable[tuple[str, pd.DataFrame]]) -> pd.DataFrame | None:
    """One table from each file's name and history. A history with no name takes the first word of its file's."""
    named = [
        table.assign(name=table["name"].fillna(re.split(r"[\s_]", PurePath(name).stem)[0])) for name, table in files
    ]
    return pd.concat(named, ignore_index=True) if named else None


def _some(names: Iterable[str]) -> str:
    quoted = [f"“{name:.40}”" for name in dict.fromkeys(map(str, names))]
    return listed(quoted[:_NAMED] + [f"{len(quoted) - _NAMED:,} more"] * (len(quoted) > _NAMED))


def _historical_vols(firms: pd.DataFrame, history: pd.DataFrame, notes: list[str]) -> "pd.Series[float]":
    """Over the last year of prices, matched by name or ticker. Market caps are preferred, as they never split."""
    tickers, names = _key(firms["ticker"]), _key(firms["name"])
    known, vols, ends, jumpy, unused = {*tickers.dropna(), *names.dropna()}, dict[str, float](), [], [], []
    for name, days in history.sort_values("date").drop_duplicates(["name", "date"]).groupby("name"):
        values = days["market_cap" if days["market_cap"].notna().all() else "close"].to_numpy()
        dates = days["date"].to_numpy().astype("datetime64[D]")
        used = (values > 0) & (dates >= dates[-1] - _DAYS_USED)
        keys = known.intersection(_key(pd.Series([name, *days["ticker"].dropna().unique()])))
        if not keys or used.sum() < _LEAST_PRICES:
            unused.append(name)
            continue
        returns = np.diff(np.log(values[used]))
        vols |= dict.fromkeys(keys, sample_vol(returns, years_between(dates[used]), np.ones(returns.size, dtype=bool)))
        ends.append(dates[-1])
        jumpy += [name] * bool(like_splits(returns).any())
    found = tickers.map(vols).fillna(names.map(vols)).astype(float)
    if count := int((found.notna() & firms["equity_vol"].isna()).sum()):
        last = " to ".join(map(str, dict.fromkeys((min(ends), max(ends)))))
        notes.append(f"The volatility of {counted(count, 'firms')} comes from a year of prices, ending {last}.")
    if jumpy:
        notes.append(f"The prices of {_some(jumpy)} have a jump that may be a split. It counts towards the volatility.")
    if unused:
        notes.append(
            f"The prices of {_some(unused)} were not used. A history needs {_LEAST_PRICES} prices, and a "
            "firm's name or "
            "ticker, in a column or as the first word of its file's name."
        )
    return found


def _volatility(
    firms: pd.DataFrame, history: pd.DataFrame | None, assumed: float | None, notes: list[str]
) -> pd.Series:
    vols = firms["equity_vol"]
    if history is not None:
        vols = vols.fillna(_historical_vols(firms, history, notes))
    if assumed and (count := int(vols.isna().sum())):
        notes.append(f"A volatility of {Unit.PERCENT.exact(assumed)} is assumed for {counted(count, 'firms')}.")
        return vols.fillna(assumed)
    if vols.isna().all():
        lack = " ".join([*notes[-1:] * (history is not None), "No firm has an equity volatility."])
        raise InputError(
            f"{lack} Give one for all with --equity-vol, price histories with --prices, or its column with --column.",
            field="equity_vol",
            plain=f"{lack} Enter one for all, add price histories, or say which column holds it.",
        )
    return vols


def default_points(firms: pd.DataFrame) -> list[str]:
    """Those whose columns the table has."""
    return [key for key, (_, weights) in DEFAULT_POINTS.items() if firms[list(weights)].notna().any().all()]


def _default_point(firms: pd.DataFrame, chosen: str | None, notes: list[str]) -> pd.Series:
    if not (offered := default_points(firms)):
        raise InputError("No firm has a debt. Add a column for it, or say which column holds it.", field="debt")
    label, weights = DEFAULT_POINTS[chosen or offered[0]]
    if chosen not in (None, *offered):
        raise InputError(
            f"The default point “{label}” needs columns that the file lacks. It allows {listed(offered)}.",
            field="default_point",
        )
    if (chosen or offered[0]) != "debt":
        notes.append(f"The default point is {label.lower()}.")
    if (halves := firms[["short_debt", "long_debt"]].notna()).any().all() and (one := halves.sum(axis=1) == 1).any():
        notes.append(f"The short-term or the long-term debt of {_some(firms['name'][one])} is blank, and counts as 0.")
    parts = firms[list(weights)]
    return (parts * list(weights.values())).sum(axis=1, min_count=1).where(~(parts < 0).any(axis=1), parts.min(axis=1))


def prepared(firms: pd.DataFrame, history: pd.DataFrame | None, settings: Settings, notes: list[str]) -> pd.DataFrame:
    """The table with `equity_vol` and `debt` settled, and a `problem` for each firm that cannot be solved."""
    if firms["equity"].isna().all():
        raise InputError("No firm has an equity value. Add one, or both a price and a share count.", field="equity")
    table = firms.assign(
        debt=_default_point(firms, settings.default_point, notes),
        equity_vol=_volatility(firms, history, settings.equity_vol, notes),
    )
    problems = table["problem"].to_numpy(dtype=object, na_value="", copy=True)
    equity, debt = replace(SHARE_PRICE, label="Equity value"), replace(Case.quantities["debt"], label="Debt")
    for quantity in (equity, VOLATILITY, debt):
        values = table[quantity.name].to_numpy()
        for at in np.flatnonzero(~quantity.accepts(values) & (problems == "")):
            problems[at] = quantity.fault(None if np.isnan(values[at]) else float(values[at]))
    ratio = (table["debt"] / table["equity"]).to_numpy()
    lopsided = (problems == "") & (ratio > 0) & ((ratio > _MOST_RATIO) | (ratio < 1 / _MOST_RATIO))
    problems[lopsided] = "Debt and equity differ over a million times. Check that they are in one unit."
    if (odd := (problems == "") & (ratio > 0) & ((ratio > _ODD_RATIO) | (ratio < 1 / _ODD_RATIO))).any():
        notes.insert(
            0,
            f"Debt and equity differ over {_ODD_RATIO:,} times for {_some(table['name'][odd])}. Check that "
            "they are in one unit.",
        )
    if (twice := table["name"].duplicated() & table["name"].notna()).any():
        notes.append(f"The list repeats {_some(table['name'][twice])}.")
    if settings.horizon != 5 and table["spread"].notna().any():
        notes.append(
            f"The gap takes the market's spreads to be for {tenor_name(settings.horizon)}. Most are quoted for 5Y."
        )
    if wrong := int((table["spread"].notna() & ~SPREAD.accepts(table["spread"])).sum()):
        notes.append(f"The market spread of {counted(wrong, 'firms')} is out of range, and is left out.")
    return table.assign(problem=problems, spread=table["spread"].where(SPREAD.accepts(table["spread"])))
