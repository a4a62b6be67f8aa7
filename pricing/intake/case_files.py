"""A case from quote files, without the browser."""

import datetime as dt
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from pricing.errors import InputError
from pricing.intake import issuers
from pricing.intake.issuers import Listing, Tables
from pricing.intake.merge import SHORTLY_BEFORE, Merged, merge_quotes
from pricing.intake.selection import QUOTED, Selection, combined, trading_days
from pricing.market.case import Case
from pricing.readers import Quotes, read_quotes
from pricing.readers.schema import KINDS

_MARKETS = ("cds", "options", "bonds", "history")


def read_case(
    paths: Sequence[str | PathLike[str]],
    issuer: str | None = None,
    date: dt.date | str | None = None,
    given: Mapping[str, Any] | None = None,
) -> Merged:
    """Build a case as `Case.from_files` does, and keep the notes on how each file was read and what was chosen."""
    if not paths:
        raise InputError("A case needs at least one file.", field="paths")
    day = None if date is None else _as_date(date)
    files = [(Path(path), _read(path, given or {})) for path in paths]
    tables = combined(quotes.tables for _, quotes in files)

    case = Case()
    if issuer is not None and not issuer.strip():
        raise InputError("issuer is blank. Give a ticker or a name, or leave it out.", field="issuer")
    if issuer and not issuers.listings_in(tables):
        case = case.replace(issuer=issuer.strip())
    selection = _of_issuer(tables, issuer)
    notes = selection.notes
    picks = {}
    if day:
        _check_quoted(selection.tables, day)
        selection = _known_by(selection.tables, day)
        notes = notes + selection.notes
        picks["date"] = day.isoformat()

    merged = merge_quotes(case, selection.tables, picks)
    if day and merged.case.date != day:
        notes.append(f"The files have no quotes of {day}, so the case is dated {merged.case.date}.")
    file_notes = [f"{path.name}: {note}" for path, quotes in files for note in quotes.notes]
    return Merged(merged.case, file_notes + notes + merged.notes)


def _as_date(date: dt.date | str) -> dt.date:
    if isinstance(date, dt.datetime):
        date = date.date()
    try:
        day = dt.date.fromisoformat(str(date).strip())
    except ValueError:
        raise InputError(f"date is {date!r:.40}, but must be a day such as 2024-06-21.", field="date") from None
    return Case.from_dict({"date": day}).date


def _read(path: str | PathLike[str], given: Mapping[str, Any]) -> Quotes:
    try:
        return read_quotes(path, given=given)
    except InputError as error:
        raise InputError(f"{path} was not read. {error}", field="paths") from None
    except OSError as error:
        raise InputError(f"{path} was not read. {error.strerror}.", field="paths") from None


def _of_issuer(tables: Tables, issuer: str | None) -> Selection:
    """Keep one issuer's rows and those that name no one. A table that is only about others is left out."""
    listings = issuers.listings_in(tables)
    if not listings:
        return Selection(dict(tables))
    keys = issuers.keys_by_kind(listings)
    notes = []
    if issuer:
        ours = _listings_of(listings, issuer)
    else:
        ours = [listing for listing in listings if len(keys[listing.kind]) == 1]
        if not ours:
            ours = listings[:1]
            count = len(keys[ours[0].kind])
            notes.append(f"The files hold {count:,} issuers, and the first, {issuers.named(ours)}, was taken.")
        ours += [match for listing in ours for match in issuers.matches(listings, listing.key)]

    our_keys = issuers.keys_by_kind(ours)
    narrowed = dict(tables)
    for kind in keys:
        narrowed[kind] = issuers.rows_of(tables[kind], our_keys.get(kind, set()))
        if kind not in our_keys:
            others = issuers.named([listing for listing in listings if listing.kind == kind])
            notes.append(f"The {KINDS[kind].label} for {others} were left out, as not {ours[0].name}'s.")
    for kind, table in tables.items():
        if "name" in table and table["name"].isna().any():
            notes.append(f"The {KINDS[kind].label} that name no issuer are taken to be {ours[0].name}'s.")
    return Selection({kind: table for kind, table in narrowed.items() if len(table)}, notes=notes)


def _listings_of(listings: Sequence[Listing], issuer: str) -> list[Listing]:
    matched = issuers.matches(listings, issuer)
    if not matched:
        raise InputError(
            f"The files hold no issuer “{issuer:.60}”. They hold {issuers.named(listings)}.", field="issuer"
        )
    if not issuers.are_one_issuer(matched):
        raise InputError(
            f"“{issuer:.60}” could be any of {issuers.named(matched)}. Give the ticker or more of the name.",
            field="issuer",
        )
    return matched


def _check_quoted(tables: Tables, day: dt.date) -> None:
    """Refuse a day that no market in the files is quoted on or shortly before. Quotes with no date suit any day."""
    kinds = [kind for kind in _MARKETS if kind in tables] or [kind for kind in tables if kind == "rates"]
    coverage = []
    for kind in kinds:
        days = trading_days(tables[kind]).dropna().dt.date
        if days.empty and kind == "bonds":
            continue
        if days.empty or days.between(day - SHORTLY_BEFORE, day).any():
            return
        coverage.append(_coverage(kind, days, day))
    if coverage:
        raise InputError(
            f"The files have no quotes on {day} or in the {SHORTLY_BEFORE.days} days before it. {' '.join(coverage)}",
            field="date",
        )


def _coverage(kind: str, days: "pd.Series[dt.date]", wanted: dt.date) -> str:
    first = days.min()
    last = days.max()
    if first == last:
        return f"The {KINDS[kind].label} are of {first}."
    span = f"The {KINDS[kind].label} run from {first} to {last}"
    if first < wanted < last:
        return f"{span}, with none between {days[days < wanted].max()} and {days[days > wanted].min()}."
    return f"{span}."


def _known_by(tables: Tables, day: dt.date) -> Selection:
    """Leave out each table that starts after the day, since no one could have seen it then."""
    known = dict(tables)
    notes = []
    for kind in (*QUOTED, "history"):
        if kind not in tables:
            continue
        days = trading_days(tables[kind])
        if (days > pd.Timestamp(day)).all():
            del known[kind]
            notes.append(f"The {KINDS[kind].label} start on {days.min().date()}, after {day}, and were left out.")
    return Selection(known, notes=notes)
