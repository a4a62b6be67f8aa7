"""Narrowing files' tables to one issuer, one date and one kind of contract."""

import datetime as dt
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import pandas as pd

from pricing.market.case import Case
from pricing.market.readers.schema import KINDS

Tables = Mapping[str, pd.DataFrame]

SERIES = ("history", "balance_sheets")
"""The kinds that keep all their dates."""

_CONTRACTS = {"tier": "Tier", "currency": "Currency", "clause": "Clause", "root": "Option root"}
_DATING = ("cds", "options", "bonds", "rates")  # which table's dates are offered, best first


class Choice(NamedTuple):
    label: str
    options: dict[str, str]
    chosen: str


class Selection(NamedTuple):
    tables: dict[str, pd.DataFrame]
    choices: dict[str, Choice]
    """What there was to pick among, by the key that `picks` uses."""
    notes: list[str]


def combined(files: Iterable[Tables]) -> dict[str, pd.DataFrame]:
    """Several files as one, so that calls can join puts, or one tenor another."""
    files = list(files)
    return {
        kind: pd.concat([tables[kind] for tables in files if kind in tables], ignore_index=True)
        for kind in KINDS
        if any(kind in tables for tables in files)
    }


def _issuers(table: pd.DataFrame) -> "pd.Series[str]":
    return table["ticker"].fillna(table["name"]) if "name" in table else pd.Series(None, table.index, dtype="str")


def _one_issuer(tables: dict[str, pd.DataFrame], case: Case, pick: str | None, notes: list[str]) -> Choice | None:
    listed: dict[str, dict[str, str]] = {}
    for kind, table in tables.items():
        if len(keys := _issuers(table).dropna().drop_duplicates()):
            listed[kind] = dict(zip(keys, table["name"][keys.index], strict=True))
    alone = [word for names in listed.values() if len(names) == 1 for pair in names.items() for word in pair]
    wanted, chosen = [word.casefold() for word in ([pick] if pick else [case.ticker or "", case.issuer, *alone])], None
    for kind, names in listed.items():
        if len(names) > 1:
            matches = (
                key for word in wanted for key, name in names.items() if word in (key.casefold(), name.casefold())
            )
            if (key := next(matches, None)) is None:
                key = next(iter(names))
                notes.append(
                    f"The {KINDS[kind].label} are for {len(names):,} issuers, and the first, “{key:.60}”, was taken."
                )
            keys, chosen = _issuers(tables[kind]), chosen or key
            tables[kind], wanted = tables[kind][(keys == key) | keys.isna()], [*wanted, key.casefold()]
    options = {
        k: k if k == n else f"{k} · {n}" for names in listed.values() if len(names) > 1 for k, n in names.items()
    }
    return Choice("Issuer", options, chosen) if chosen else None


def _wanted_date(tables: Tables, case: Case) -> dt.date:
    """The case's, if it has quotes. Otherwise the last on which every market in the files is quoted."""
    for kinds in (_DATING[:3], ("history",)):
        last = [tables[kind]["date"].max() for kind in kinds if kind in tables and tables[kind]["date"].notna().any()]
        if last and not (case.cds or case.options or case.history):
            return min(last).date()
    return case.date


def _one_day(tables: dict[str, pd.DataFrame], wanted: dt.date) -> Choice | None:
    choice = None
    for kind in (kind for kind in _DATING if kind in tables):
        table = tables[kind]
        if len(days := table["date"].dropna().drop_duplicates().sort_values()) > 1:
            earlier = days[days <= pd.Timestamp(wanted)]
            day = earlier.iloc[-1] if len(earlier) else days.iloc[0]
            tables[kind] = table[(table["date"] == day) | table["date"].isna()]
            choice = choice or Choice(
                "Quote date", {text: text for text in days.dt.strftime("%Y-%m-%d")}, f"{day:%Y-%m-%d}"
            )
    return choice


def select(case: Case, tables: Tables, picks: Mapping[str, str] | None = None) -> Selection:
    """`picks` may hold an "issuer", a "date", and a "tier", "currency", "clause" or "root"."""
    narrowed, picks, notes = dict(tables), picks or {}, list[str]()
    choices = {"issuer": _one_issuer(narrowed, case, picks.get("issuer"), notes)}
    wanted = dt.date.fromisoformat(picks["date"]) if "date" in picks else _wanted_date(narrowed, case)
    choices["date"] = _one_day(narrowed, wanted)
    for column, label in _CONTRACTS.items():
        for kind in (kind for kind, table in narrowed.items() if column in table):
            table = narrowed[kind]
            counts = table[column].value_counts()
            if column == "root":  # some vendors give each range of strikes a root, and those belong together
                clash = table.drop_duplicates(["root", "expiry", "strike", "type"]).duplicated(
                    ["expiry", "strike", "type"]
                )
                counts = counts if clash.any() else counts[:0]
            if len(counts) > 1:
                usual = [value for value in (picks.get(column, ""), "SNRFOR", "SR", "USD") if value in counts]
                chosen = usual[0] if usual else counts.index[0]
                narrowed[kind] = table[table[column] == chosen]
                choices[column] = Choice(label, {value: value for value in counts.index}, chosen)
                notes.append(
                    f"{label} “{chosen:.30}” was taken, and {len(table) - counts[chosen]:,} other quotes were not."
                )
    return Selection(narrowed, {key: choice for key, choice in choices.items() if choice}, notes)
