"""From a table of firms as read to each firm's equity, volatility and default point, or the reason that it has none."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from pricing.analysis.history.series import like_splits, sample_vol, years_between
from pricing.analysis.screening.settings import DEFAULT_POINTS, VOLATILITY, Settings
from pricing.errors import InputError
from pricing.market import Case
from pricing.quantities import SHARE_PRICE, SPREAD, Unit, counted, listed

_DAYS_USED = np.timedelta64(366, "D")
_LEAST_PRICES = 20
_MOST_RATIO = 1e6
_NAMED = 5


def _key(names: "pd.Series[str]") -> "pd.Series[str]":
    return names.astype("str").str.lower().str.replace(r"\W+", "", regex=True)


def price_histories(files: Iterable[tuple[str, pd.DataFrame]]) -> pd.DataFrame | None:
    """One table from each file's name and history. A history with no name takes the first word of its file's."""
    named = [
        table.assign(name=table["name"].fillna(re.split(r"[\s_]", PurePath(name).stem)[0])) for name, table in files
    ]
    return pd.concat(named, ignore_index=True) if named else None


def _historical_vols(firms: pd.DataFrame, history: pd.DataFrame, notes: list[str]) -> "pd.Series[float]":
    """Over the last year of prices, matched by name or ticker. Market caps are preferred, as they never split."""
    vols, jumpy = dict[str, float](), []
    for name, days in history.sort_values("date").drop_duplicates(["name", "date"]).groupby("name"):
        values = days["market_cap" if days["market_cap"].notna().all() else "close"].to_numpy()
        dates = days["date"].to_numpy().astype("datetime64[D]")
        used = (values > 0) & (dates >= dates[-1] - _DAYS_USED)
        if used.sum() >= _LEAST_PRICES:
            returns = np.diff(np.log(values[used]))
            vol = float(sample_vol(returns, years_between(dates[used]), np.ones(returns.size, dtype=bool)))
            vols |= dict.fromkeys([name, *days["ticker"].dropna().unique()], vol)
            jumpy += [f"“{name}”"] * bool(like_splits(returns).any())
    by_key = dict(zip(_key(pd.Series(list(vols))), vols.values(), strict=True))
    found = _key(firms["ticker"]).map(by_key).fillna(_key(firms["name"]).map(by_key)).astype(float)
    if jumpy:
        some = listed(jumpy[:_NAMED] + [f"{len(jumpy) - _NAMED} more"] * (len(jumpy) > _NAMED))
        notes.append(f"The prices of {some} have a jump that may be a split. It counts towards the volatility.")
    if found.isna().all():
        notes.append(f"No price history has {_LEAST_PRICES} prices in its last year and the name or ticker of a firm.")
    return found


def _volatility(
    firms: pd.DataFrame, history: pd.DataFrame | None, assumed: float | None, notes: list[str]
) -> pd.Series:
    vols = firms["equity_vol"]
    if history is not None:
        vols = vols.fillna(_historical_vols(firms, history, notes))
        if count := int((vols.notna() & firms["equity_vol"].isna()).sum()):
            notes.append(f"The volatility of {counted(count, 'firms')} comes from the last year of its prices.")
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
    if len(offered) > 1 or offered != ["debt"]:
        notes.append(f"The default point is {label.lower()}.")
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
    if wrong := int((table["spread"].notna() & ~SPREAD.accepts(table["spread"])).sum()):
        notes.append(f"The market spread of {counted(wrong, 'firms')} is out of range, and is left out.")
    return table.assign(problem=problems, spread=table["spread"].where(SPREAD.accepts(table["spread"])))
