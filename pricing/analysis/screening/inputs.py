"""From a table of firms as read to each firm's equity, volatility and default point, or the reason that it has none."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.analysis.screening.noted import NotedColumn, first_few
from pricing.analysis.screening.settings import DEFAULT_POINTS, VOLATILITY, Settings
from pricing.analysis.screening.volatility import equity_vols
from pricing.errors import InputError
from pricing.market import Case
from pricing.quantities import SHARE_PRICE, SPREAD, counted, listed, tenor_name

_EQUITY = replace(SHARE_PRICE, label="Equity value")
_DEBT = replace(Case.quantities["debt"], label="Debt")
_MOST_RATIO = 1e6  # between debt and equity, either way, past which a firm is not solved
_ODD_RATIO = 2000  # past which it is solved, but named
_USUAL_TENOR = 5
_OTHER_EVIDENCE = ("pd", "spread", "assessed_probability")

NO_SHARE_DATA = "The list lacks the equity, the volatility or the debt."


class PreparedFirms(NamedTuple):
    """Firms that are ready to solve, with sentences on what was assumed or looks wrong."""

    table: pd.DataFrame
    notes: list[str]


def price_histories(files: Iterable[tuple[str, pd.DataFrame]]) -> pd.DataFrame | None:
    """Join histories, each given with its file's name, into one table, or give None if there are none.

    A history that names no firm takes the first word of its file's name.
    """
    tables = []
    for file_name, table in files:
        first_word = re.split(r"[\s_]", PurePath(file_name).stem)[0]
        tables.append(table.assign(name=table["name"].fillna(first_word)))
    return pd.concat(tables, ignore_index=True) if tables else None


def default_points(firms: pd.DataFrame) -> list[str]:
    """List the keys of the default points whose columns the table has."""
    return [key for key, (_, weights) in DEFAULT_POINTS.items() if _has_columns(firms, list(weights))]


def prepared(firms: pd.DataFrame, history: pd.DataFrame | None, settings: Settings) -> PreparedFirms:
    """Settle each firm's `equity_vol` and `debt`, and give a `problem` to each firm that cannot be solved.

    Raises InputError if none can be, unless the list is a book that brings its own probabilities or spreads.
    """
    spreads = _market_spreads(firms, settings.horizon)
    firms = firms.assign(spread=spreads.values)
    try:
        table, notes = _with_share_inputs(firms, history, settings)
    except InputError as error:
        if error.field == "default_point" or not _can_do_without_shares(firms):
            raise
        table = firms.assign(total_debt=np.nan, problem=firms["problem"].fillna(NO_SHARE_DATA))
        notes = [] if error.field == "equity" else [error.plain]
    return PreparedFirms(table, [*notes, *_repeat_notes(table), *spreads.notes])


def _with_share_inputs(firms: pd.DataFrame, history: pd.DataFrame | None, settings: Settings) -> PreparedFirms:
    if firms["equity"].isna().all():
        raise InputError("No firm has an equity value. Add one, or both a price and a share count.", field="equity")
    debts = _debts(firms, settings.default_point)
    vols = equity_vols(firms, history, settings.equity_vol)
    table = firms.assign(debt=debts.values, total_debt=_total_debt(firms, debts.values), equity_vol=vols.values)
    table = table.assign(problem=_problems(table))
    return PreparedFirms(table, [*_unit_notes(table), *debts.notes, *vols.notes])


def _can_do_without_shares(firms: pd.DataFrame) -> bool:
    has_probabilities = any(_has_columns(firms, [name]) for name in _OTHER_EVIDENCE if name in firms)
    return has_probabilities and _has_columns(firms, ["exposure"])


def _has_columns(firms: pd.DataFrame, columns: list[str]) -> bool:
    """Say whether each of these columns has a value for some firm."""
    return bool(firms[columns].notna().any().all())


def _debts(firms: pd.DataFrame, chosen: str | None) -> NotedColumn:
    """Work out each firm's default point: the one `chosen`, or else the first that the table allows."""
    offered = default_points(firms)
    if not offered:
        raise InputError("No firm has a debt. Add a column for it, or say which column holds it.", field="debt")
    key = chosen or offered[0]
    label, weights = DEFAULT_POINTS[key]
    if key not in offered:
        raise InputError(
            f"The default point “{label}” needs columns that the file lacks. It allows {listed(offered)}.",
            field="default_point",
        )

    notes = []
    if key != "debt":
        notes.append(f"The default point is {label.lower()}.")
    halves = ["short_debt", "long_debt"]
    has_one_half = firms[halves].notna().sum(axis=1) == 1
    if _has_columns(firms, halves) and has_one_half.any():
        names = first_few(firms["name"][has_one_half])
        notes.append(f"The short-term or the long-term debt of {names} is blank, and counts as 0.")

    parts = firms[list(weights)]
    totals = (parts * list(weights.values())).sum(axis=1, min_count=1)
    # A negative part stands for the whole, so that the firm is refused even if the sum is positive.
    has_negative_part = (parts < 0).any(axis=1)
    return NotedColumn(totals.mask(has_negative_part, parts.min(axis=1)), notes)


def _total_debt(firms: pd.DataFrame, default_point: "pd.Series[float]") -> "pd.Series[float]":
    """Give the total debt, on which ratings were fitted. The default point stands in where it is not known."""
    return firms["debt"].where(firms["debt"] >= 0, default_point)


def _market_spreads(firms: pd.DataFrame, horizon: float) -> NotedColumn:
    """Keep the quoted spreads that are in range."""
    spreads = firms["spread"]
    is_accepted = SPREAD.accepts(spreads)
    notes = []
    if horizon != _USUAL_TENOR and spreads.notna().any():
        notes.append(f"The gap takes the market's spreads to be for {tenor_name(horizon)}. Most are quoted for 5Y.")
    refused = int((spreads.notna() & ~is_accepted).sum())
    if refused:
        notes.append(f"The market spread of {counted(refused, 'firms')} is out of range, and is left out.")
    return NotedColumn(spreads.where(is_accepted), notes)


def _problems(firms: pd.DataFrame) -> np.ndarray:
    """Give the first reason that each firm cannot be solved, starting with the reader's, or "" if there is none."""
    problems = firms["problem"].to_numpy(dtype=object, na_value="", copy=True)
    for column, quantity in (("equity", _EQUITY), ("equity_vol", VOLATILITY), ("debt", _DEBT)):
        values = firms[column].to_numpy()
        newly_refused = ~quantity.accepts(values) & (problems == "")
        for row in np.flatnonzero(newly_refused):
            value = None if np.isnan(values[row]) else float(values[row])
            problems[row] = quantity.fault(value)
    lopsided = (problems == "") & _is_lopsided(firms, _MOST_RATIO)
    problems[lopsided] = "Debt and equity differ over a million times. Check that they are in one unit."
    return problems


def _is_lopsided(firms: pd.DataFrame, most: float) -> np.ndarray:
    """Mark the indebted firms whose debt and equity differ over `most` times, either way."""
    ratio = (firms["debt"] / firms["equity"]).to_numpy()
    return (ratio > 0) & ((ratio > most) | (ratio < 1 / most))


def _unit_notes(firms: pd.DataFrame) -> list[str]:
    """Name the firms that can be solved, but whose debt and equity may be in different units."""
    is_odd = (firms["problem"] == "") & _is_lopsided(firms, _ODD_RATIO)
    if not is_odd.any():
        return []
    names = first_few(firms["name"][is_odd])
    return [f"Debt and equity differ over {_ODD_RATIO:,} times for {names}. Check that they are in one unit."]


def _repeat_notes(firms: pd.DataFrame) -> list[str]:
    """Name the firms that are listed more than once."""
    is_repeat = firms["name"].duplicated() & firms["name"].notna()
    if not is_repeat.any():
        return []
    note = f"The list repeats {first_few(firms['name'][is_repeat])}."
    if _has_columns(firms, ["exposure"]):
        note += " The rows of one name default together."
    return [note]
