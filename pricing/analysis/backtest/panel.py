"""A panel of firms on past dates, and which of its rows went on to fail."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pricing.analysis.screening.inputs import prepared
from pricing.analysis.screening.settings import Settings
from pricing.errors import InputError
from pricing.quantities import counted

_USUAL_VOL = 0.5  # for a panel that has no volatilities, so that only leverage ranks its firms


@dataclass(frozen=True)
class Outcomes:
    """The rows that were followed for a whole horizon."""

    rows: pd.DataFrame
    failed: np.ndarray
    """For each row, whether its firm defaulted within the horizon."""


@dataclass(frozen=True)
class Panel:
    """The rows that can be tested, each with a `firm` number, and sentences on those that cannot."""

    rows: pd.DataFrame
    followed_to: dt.date
    notes: list[str]

    def outcomes(self, years: int) -> Outcomes:
        """Leave out the rows too recent for the whole horizon, even those that failed, and mark the failures."""
        horizon_ends = self.rows["date"] + pd.DateOffset(years=years)
        is_whole = horizon_ends <= pd.Timestamp(self.followed_to)
        failed = self.rows["default_date"] <= horizon_ends
        return Outcomes(self.rows[is_whole], failed[is_whole].to_numpy())


def panel_of(firms: pd.DataFrame, settings: Settings, since: dt.date | None, followed_to: dt.date | None) -> Panel:
    """Check a table of firms, and keep the rows from `since` on that have a date and can be solved."""
    if firms["date"].isna().all():
        raise InputError("A back-test needs the date of each row. Add a column “date”.", field="date")
    if firms["default_date"].isna().all():
        raise InputError(
            "No firm has a default date, so there is nothing to test. Add a column “default_date”, and leave it "
            "blank for the firms that survived.",
            field="default_date",
        )
    last_seen = firms[["date", "default_date", "last_date"]].max().max().date()
    firms = firms.assign(firm=_firm_numbers(firms))
    firms = firms.assign(default_date=_next_defaults(firms))
    if since:
        firms = firms[~(firms["date"] < pd.Timestamp(since))]
    if firms.empty:
        raise InputError(f"No row is dated {since} or later.", field="since")
    if firms["equity_vol"].isna().all() and settings.equity_vol is None:
        settings = settings.replace(equity_vol=_USUAL_VOL)

    # A panel names each firm many times, which a list would be warned of.
    inputs = prepared(firms.assign(spread=np.nan), None, settings)
    notes = [note.replace(" firms.", " rows.") for note in inputs.notes if not note.startswith("The list repeats")]
    rows = inputs.table
    reasons = {
        "no date": rows["date"].isna(),
        "a date on or after their default": rows["date"] >= rows["default_date"],
        "a missing or impossible equity, volatility or debt": rows["problem"] != "",
    }
    is_left_out = pd.Series(False, index=rows.index)
    for reason, applies in reasons.items():
        count = int((applies & ~is_left_out).sum())
        if count:
            notes.append(f"Left out, with {reason}: {counted(count, 'rows')}.")
        is_left_out |= applies

    if followed_to is None:
        notes.append(
            f"Defaults are taken to be known up to {last_seen}, the last date in the file. A firm that left the "
            "panel earlier counts as surviving."
        )
    return Panel(rows[~is_left_out], followed_to or last_seen, notes)


def _firm_numbers(firms: pd.DataFrame) -> np.ndarray:
    """Number the firms from 0. A row with no name is a firm of its own."""
    numbers, names = pd.factorize(firms["name"].fillna(firms["ticker"]))
    unnamed = numbers < 0
    numbers[unnamed] = len(names) + np.arange(unnamed.sum())
    return numbers


def _next_defaults(firms: pd.DataFrame) -> "pd.Series[pd.Timestamp]":
    """Give a row with no default date the next that a later row of its firm states, as some panels state it once."""
    in_order = firms.sort_values("date", kind="stable")
    return in_order.groupby("firm")["default_date"].bfill().reindex(firms.index)
