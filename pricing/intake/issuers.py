"""Who the rows of files' tables are about, and finding an issuer among them by ticker or name."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from pricing.quantities import listed

Tables = Mapping[str, pd.DataFrame]

_NAMING = ("cds", "options", "history", "balance_sheets", "firms", "bonds")  # bonds are often a subsidiary's
_SHORTEST_PART = 3
_SHORTEST_WORD_START = 4  # anything shorter may be another issuer's ticker
_MOST_NAMED = 25


@dataclass(frozen=True)
class Listing:
    """An issuer as one kind of table writes it. Where a file has a ticker alone, that is the name too."""

    kind: str
    name: str
    ticker: str | None

    @property
    def key(self) -> str:
        return self.ticker or self.name

    @property
    def spellings(self) -> set[str]:
        return {self.key.casefold(), self.name.casefold()}

    @property
    def title(self) -> str:
        return self.name if self.name == self.key else f"{self.key} · {self.name}"


def listings_in(tables: Tables) -> list[Listing]:
    """Every issuer that the tables name, starting with the kinds whose names suit a case best."""
    listings = []
    for kind in _NAMING:
        if kind not in tables:
            continue
        pairs = tables[kind][["name", "ticker"]].dropna(subset="name").drop_duplicates()
        for name, ticker in pairs.itertuples(index=False):
            listings.append(Listing(kind, name, None if pd.isna(ticker) else ticker))
    return listings


def keys_by_kind(listings: Sequence[Listing]) -> dict[str, set[str]]:
    """The distinct issuers in each kind of table."""
    keys: dict[str, set[str]] = {}
    for listing in listings:
        keys.setdefault(listing.kind, set()).add(listing.key)
    return keys


def matches(listings: Sequence[Listing], wanted: str) -> list[Listing]:
    """The listings of the issuer with this ticker, name or part of a name, in any letter case.

    A match in one table carries to the others, so "Ford" finds the rows that another file marks "F".
    """
    direct = _exact(listings, {wanted.strip().casefold()}) or _partial(listings, wanted)
    spellings = {spelling for listing in direct for spelling in listing.spellings}
    matched = []
    for kind in keys_by_kind(listings):
        of_kind = [listing for listing in listings if listing.kind == kind]
        own = [listing for listing in direct if listing.kind == kind]
        matched += own or _exact(of_kind, spellings) or _partial(of_kind, wanted)
    return matched


def are_one_issuer(listings: Sequence[Listing]) -> bool:
    """Whether there is a match, no table has two, and no two tables give both another ticker and another name."""
    if not listings or any(len(keys) > 1 for keys in keys_by_kind(listings).values()):
        return False
    with_ticker = [listing for listing in listings if listing.ticker and not listing.ticker.isdecimal()]
    return all(listing.spellings & with_ticker[0].spellings for listing in with_ticker)


def rows_of(table: pd.DataFrame, keys: set[str]) -> pd.DataFrame:
    """The rows of these issuers, and those that name none."""
    row_keys = table["ticker"].fillna(table["name"])
    return table[row_keys.isin(keys) | row_keys.isna()]


def named(listings: Sequence[Listing]) -> str:
    """The issuers in words, such as "Acme Co (ACM) and Bolt"."""
    titles: dict[str, str] = {}
    for listing in listings:
        if listing.name != listing.key and titles.get(listing.key, listing.key) == listing.key:
            titles[listing.key] = f"{listing.name:.60} ({listing.key:.20})"
        titles.setdefault(listing.key, listing.key)
    shown = [f"{title:.90}" for title in list(titles.values())[:_MOST_NAMED]]
    if len(titles) > _MOST_NAMED:
        shown.append(f"{len(titles) - _MOST_NAMED:,} more")
    return listed(shown)


def _exact(listings: Sequence[Listing], spellings: set[str]) -> list[Listing]:
    by_key = [listing for listing in listings if listing.key.casefold() in spellings]
    return by_key or [listing for listing in listings if listing.name.casefold() in spellings]


def _partial(listings: Sequence[Listing], wanted: str) -> list[Listing]:
    """Those whose name has the wanted words, or else a word that starts so. "Ford" is not in "Hartford"."""
    part = _words(wanted)
    if len(part) < _SHORTEST_PART:
        return []
    whole_words = [listing for listing in listings if f" {part} " in f" {_words(listing.name)} "]
    if whole_words or len(part) < _SHORTEST_WORD_START:
        return whole_words
    return [listing for listing in listings if f" {part}" in f" {_words(listing.name)}"]


def _words(name: str) -> str:
    return " ".join(re.findall(r"\w+", name.casefold()))
