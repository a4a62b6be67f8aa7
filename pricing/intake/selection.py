"""Narrowing files' tables to one issuer, one date and one kind of contract."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from pricing.intake import issuers
from pricing.intake.issuers import Listing, Tables
from pricing.market.case import Case
from pricing.readers.schema import KINDS

QUOTED = ("cds", "options", "bonds", "rates")
"""The kinds of which a case holds one day. The first that has several offers its dates."""

_CONTRACTS = {"tier": "Tier", "currency": "Currency", "clause": "Clause", "root": "Option root"}
_CONTRACT_TERMS = (*_CONTRACTS, "name", "id", "tenor", "maturity_date", "expiry", "strike", "moneyness", "type")
_FRIDAY = 4


class Choice(NamedTuple):
    label: str
    options: dict[str, str]
    chosen: str


@dataclass(frozen=True)
class Selection:
    """The rows that are left, and a sentence for each choice made for the user."""

    tables: dict[str, pd.DataFrame]
    choices: dict[str, Choice] = field(default_factory=dict)
    """What there was to pick among, by the key that `picks` uses."""
    notes: list[str] = field(default_factory=list)
    all_days: Tables = field(default_factory=dict)
    """The issuer's rows before a day and a contract were chosen."""


def combined(files: Iterable[Tables]) -> dict[str, pd.DataFrame]:
    """Several files as one, so that calls can join puts, or one tenor another."""
    files = list(files)
    return {
        kind: pd.concat([tables[kind] for tables in files if kind in tables], ignore_index=True)
        for kind in KINDS
        if any(kind in tables for tables in files)
    }


def select(case: Case, tables: Tables, picks: Mapping[str, str] | None = None) -> Selection:
    """Keep one issuer's rows, of one day and one kind of contract.

    `picks` may hold an "issuer", a "date", and a "tier", "currency", "clause" or "root".
    """
    picks = picks or {}
    preferred = [picks["issuer"]] if picks.get("issuer") else [case.ticker or case.issuer, case.issuer]
    by_issuer = _select_issuer(tables, preferred)
    wanted = dt.date.fromisoformat(picks["date"]) if "date" in picks else _wanted_date(by_issuer.tables, case)
    by_day = _select_day(by_issuer.tables, wanted)
    by_contract = _select_contract(by_day.tables, picks)
    return Selection(
        by_contract.tables,
        by_issuer.choices | by_day.choices | by_contract.choices,
        by_issuer.notes + by_day.notes + by_contract.notes,
        all_days=by_issuer.tables,
    )


def trading_days(table: pd.DataFrame) -> "pd.Series[pd.Timestamp]":
    """The day of each row's quote. A Saturday or Sunday is the stamp of a download, which holds Friday's quotes."""
    days_late = (table["date"].dt.day_of_week - _FRIDAY).clip(lower=0)
    return table["date"] - pd.to_timedelta(days_late, unit="D")


def _select_issuer(tables: Tables, preferred: Sequence[str]) -> Selection:
    """Narrow each table of several issuers to a preferred one, or the one that another is about, or the first."""
    listings = issuers.listings_in(tables)
    crowded = [kind for kind, keys in issuers.keys_by_kind(listings).items() if len(keys) > 1]
    wanted = [*preferred, *(listing.key for listing in listings if listing.kind not in crowded)]
    narrowed = dict(tables)
    chosen = []
    notes = []
    for kind in crowded:
        listing = _first_match(listings, wanted, kind)
        if listing is None:
            of_kind = [each for each in listings if each.kind == kind]
            listing = of_kind[0]
            count = len({each.key for each in of_kind})
            notes.append(
                f"The {KINDS[kind].label} are for {count:,} issuers, and the first, “{listing.key:.60}”, was taken."
            )
        narrowed[kind] = issuers.rows_of(tables[kind], {listing.key})
        chosen.append(listing.key)
        wanted.append(listing.key)
    if not chosen:
        return Selection(narrowed)
    titles: dict[str, str] = {}
    for listing in listings:
        if listing.kind in crowded:
            titles.setdefault(listing.key, listing.title)
    return Selection(narrowed, {"issuer": Choice("Issuer", titles, chosen[0])}, notes)


def _first_match(listings: Sequence[Listing], wanted: Sequence[str], kind: str) -> Listing | None:
    """The first of the wanted issuers that this kind of table holds beyond doubt."""
    for name in wanted:
        matched = [listing for listing in issuers.matches(listings, name) if listing.kind == kind]
        if issuers.are_one_issuer(matched):
            return matched[0]
    return None


def _wanted_date(tables: Tables, case: Case) -> dt.date:
    """The case's date, if it has quotes. Otherwise the last on which every market in the files is quoted."""
    if case.cds or case.options or case.history:
        return case.date
    for kinds in (("cds", "options", "bonds"), ("history",)):
        last_days = [trading_days(tables[kind]).max() for kind in kinds if kind in tables]
        last_days = [day for day in last_days if pd.notna(day)]
        if last_days:
            return min(last_days).date()
    return case.date


def _select_day(tables: Tables, wanted: dt.date) -> Selection:
    """Keep each market's latest day up to the wanted one, or else its first."""
    narrowed = dict(tables)
    choices: dict[str, Choice] = {}
    notes = []
    for kind in QUOTED:
        if kind not in tables or tables[kind]["date"].isna().all():
            continue
        row_days = trading_days(tables[kind])
        days = row_days.dropna().drop_duplicates().sort_values()
        earlier = days[days <= pd.Timestamp(wanted)]
        day = earlier.iloc[-1] if len(earlier) else days.iloc[0]
        rows = tables[kind][(row_days == day) | row_days.isna()]
        if (rows["date"] > day).any():
            rows = _first_stamped(rows)
            stamp = rows["date"].max()
            if stamp > day:
                notes.append(
                    f"The {KINDS[kind].label} are stamped {stamp:%A} {stamp.date()}, when markets are closed, "
                    f"so they are taken to be those of Friday {day.date()}."
                )
            rows = _on_trading_days(rows)
        narrowed[kind] = rows
        if len(days) > 1 and not choices:
            options = {text: text for text in days.dt.strftime("%Y-%m-%d")}
            choices["date"] = Choice("Quote date", options, f"{day:%Y-%m-%d}")
    return Selection(narrowed, choices, notes)


def _on_trading_days(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with their trading days as dates, and the options' maturities counted from those."""
    rows = rows.assign(date=trading_days(rows))
    if "expiry" not in rows:
        return rows
    lives = (rows["expiry"] - rows["date"]).dt.days / 365
    return rows.assign(maturity=lives.where(lives > 0, rows["maturity"]))


def _first_stamped(rows: pd.DataFrame) -> pd.DataFrame:
    """Each contract's earliest rows, since a daily series may repeat Friday's quote over the weekend."""
    terms = [rows[column] for column in _CONTRACT_TERMS if column in rows]
    if "maturity" in rows:
        terms.append(rows["maturity"].where(rows["expiry"].isna()))
    first_stamp = rows["date"].groupby(terms, dropna=False).transform("min")
    return rows[(rows["date"] == first_stamp) | rows["date"].isna()]


def _select_contract(tables: Tables, picks: Mapping[str, str]) -> Selection:
    """Keep one tier, currency, clause and option root: the one picked, or the usual one, or the commonest."""
    narrowed = dict(tables)
    choices = {}
    notes = []
    for column, label in _CONTRACTS.items():
        for kind, table in narrowed.items():
            if column not in table or (column == "root" and not _roots_clash(table)):
                continue
            counts = table[column].value_counts()
            if len(counts) < 2:
                continue
            usual = [value for value in (picks.get(column, ""), "SNRFOR", "SR", "USD") if value in counts]
            chosen = usual[0] if usual else counts.index[0]
            narrowed[kind] = table[table[column] == chosen]
            choices[column] = Choice(label, {value: value for value in counts.index}, chosen)
            others = len(table) - counts[chosen]
            notes.append(f"{label} “{chosen:.30}” was taken, and {others:,} other quotes were not.")
    return Selection(narrowed, choices, notes)


def _roots_clash(options: pd.DataFrame) -> bool:
    """Whether two roots quote one contract. Roots that only share out the strikes belong together."""
    contracts = options.drop_duplicates(["root", "expiry", "strike", "type"])
    return bool(contracts.duplicated(["expiry", "strike", "type"]).any())
