"""Putting the tables of a file into a case."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from pricing.errors import InputError
from pricing.intake import issuers, share_history
from pricing.intake.cross_checks import cross_checks
from pricing.intake.issuers import Tables
from pricing.intake.past_quotes import with_past_quotes
from pricing.intake.selection import QUOTED, select
from pricing.intake.share_facts import Observation, with_freshest, with_observation
from pricing.intake.share_history import ShareHistory
from pricing.market.case import Case
from pricing.market.cds import Convention
from pricing.market.curves import PAR_BASES, zero_rates
from pricing.market.dating import DATED_INPUTS, SERIES, date_warnings, is_stale
from pricing.market.market_data import MAX_ROWS, ROW_KEYS, UNNAMED
from pricing.market.records import PricePoint
from pricing.quantities import Unit, listed
from pricing.readers.notes import Doubt
from pricing.readers.schema import KINDS

SHORTLY_BEFORE = dt.timedelta(days=7)
"""How long before a chosen date its quotes may be."""


class Merged(NamedTuple):
    """A case, and a sentence for each choice made in building it."""

    case: Case
    notes: list[str]


@dataclass(frozen=True)
class _Rows:
    rows: list[dict[str, Any]]
    notes: list[str] = field(default_factory=list)


def merge_quotes(case: Case, tables: Tables, picks: Mapping[str, str] | None = None) -> Merged:
    """Put each table in place of the case's own, with the day on which it was observed.

    A case takes the date of its first CDS or options, or one that is picked. Its share price, share count, debt and
    volatility come from the freshest evidence, unless they are the user's own.
    """
    selection = select(case, tables, picks)
    tables = _dated_as_known(selection.tables)
    picked = dt.date.fromisoformat(picks["date"]) if picks and "date" in picks else None

    dated = _on_date(case, _case_date(case, tables, picked))
    named = _with_issuer(dated, tables)
    quoted = _with_tables(named.case, tables)
    termed = _with_terms(quoted.case, tables)
    historied = _with_history(termed.case, tables, cut=picked is not None, moved=dated.date != case.date)
    past = with_past_quotes(historied.case, selection)
    merged = _with_share_facts(past.case, tables, before=case)

    notes = selection.notes + named.notes + quoted.notes + termed.notes + historied.notes + past.notes
    return Merged(merged, notes + _date_notes(merged, tables) + cross_checks(merged))


def _dated_as_known(tables: Tables) -> Tables:
    """Date each balance sheet from the day on which it was known, so that nothing in a case can look ahead."""
    if "balance_sheets" not in tables:
        return tables
    sheets = tables["balance_sheets"].sort_values("date", kind="stable")
    # A filing that is the first to give several periods is known for its latest.
    is_latest = sheets["date"] == sheets.groupby("known_from")["date"].transform("max")
    return {**tables, "balance_sheets": sheets[is_latest].assign(date=sheets["known_from"])}


def _last(tables: Tables, kind: str, column: str) -> Any:
    """The last value in a column, or None where the files have none."""
    if kind not in tables or column not in tables[kind]:
        return None
    values = tables[kind][column].dropna()
    return values.iloc[-1] if len(values) else None


def _last_day(tables: Tables, kind: str, until: dt.date | None = None) -> dt.date | None:
    if kind not in tables or "date" not in tables[kind]:
        return None
    days = tables[kind]["date"].dropna()
    if until:
        days = days[days <= pd.Timestamp(until)]
    return days.max().date() if len(days) else None


def _case_date(case: Case, tables: Tables, picked: dt.date | None) -> dt.date:
    """The day of the quotes that lead the case once the files are in it."""
    has_quotes = bool(case.cds or case.options)
    if picked:
        brings_quotes = "cds" in tables or "options" in tables
        if has_quotes and (picked == case.date or not brings_quotes):
            return case.date
        if case.history and tables.keys() == {"rates"}:
            return case.date
        days = [_last_day(tables, kind, picked) for kind in ("cds", "options", "bonds", "history")]
        return max((day for day in days if day and picked - day <= SHORTLY_BEFORE), default=picked)

    leading = []
    others_stay = any(getattr(case, market) and market not in tables for market in ("cds", "options"))
    if not others_stay:
        leading += ["cds", "options"]
    if not has_quotes and not case.history:
        leading.append("bonds")
    if not has_quotes and (not case.history or case.date == case.history[-1].date):
        leading.append("history")
    days = [_last_day(tables, kind) for kind in leading]
    return next((day for day in days if day), case.date)


def _on_date(case: Case, date: dt.date) -> Case:
    """Move the case to the files' date. If it had quotes, what the user gave beside them stays of their day."""
    if date == case.date:
        return case
    moved = case.replace(date=date)
    if not (case.cds or case.options):
        return moved
    return moved.observed({name: case.observed_on(name) for name in DATED_INPUTS if getattr(case, name)})


def _with_issuer(case: Case, tables: Tables) -> Merged:
    """Name a case that has no name, or only a ticker for one, and point out tables that are about someone else."""
    listings = issuers.listings_in(tables)
    if not listings:
        return Merged(case, [])
    unnamed = case.issuer == UNNAMED
    ours = issuers.matches(listings, listings[0].key if unnamed else case.issuer)
    if case.ticker:
        ours = issuers.matches(listings, case.ticker) + ours
    tickers = [listing.ticker[:60] for listing in ours if listing.ticker]
    named = case.replace(ticker=tickers[0] if tickers else case.ticker)

    readable = [listing for listing in ours if listing.name != listing.ticker]
    if readable and (unnamed or case.issuer == named.ticker or case.named_after_bonds):
        named = named.replace(issuer=readable[0].name[:120], named_after_bonds=readable[0].kind == "bonds")
    elif unnamed:
        named = named.replace(issuer=listings[0].name[:120])

    our_kinds = {listing.kind for listing in ours}
    strangers = {KINDS[listing.kind].label: listing.name for listing in listings if listing.kind not in our_kinds}
    if not strangers:
        return Merged(named, [])
    note = Doubt(
        f"The {listed(strangers)} are for “{next(iter(strangers.values())):.60}”, but the case is named "
        f"“{named.issuer}”. If that is another issuer, use them in a new case."
    )
    return Merged(named, [note])


def _with_tables(case: Case, tables: Tables) -> Merged:
    """Replace every table that the files hold, except the share history."""
    changes = {}
    notes = []
    for kind, table in tables.items():
        if kind in MAX_ROWS and kind != "history":
            read = _rows(kind, table)
            changes[kind] = read.rows
            notes += read.notes
    days = {kind: _last_day(tables, kind) for kind in QUOTED if kind in tables}
    return Merged(case.replace(**changes).observed(days), notes)


def _rows(kind: str, table: pd.DataFrame) -> _Rows:
    """A clean table as the rows of a case."""
    label = KINDS[kind].label
    key = ROW_KEYS.get(kind)
    record = KINDS[kind].record
    assert record
    notes = []
    rows = table.drop_duplicates(list(record.model_fields))
    if key and rows.duplicated(key).any():
        values = [name for name in record.model_fields if name != key]
        if (rows.groupby(key)[values].nunique() > 1).any(axis=None):
            notes.append(f"Some {key}s appear more than once in the {label}. The last value of each was kept.")
        rows = rows.groupby(key, as_index=False).last()
    if kind in SERIES and len(rows) > MAX_ROWS[kind]:
        notes.append(f"A case holds up to {MAX_ROWS[kind]:,} {label}, so only the latest of {len(rows):,} were kept.")
        rows = rows.sort_values("date").iloc[-MAX_ROWS[kind] :]
    if len(rows) > MAX_ROWS[kind]:
        raise InputError(
            f"There are {len(rows):,} {label} for one issuer and date, and a case holds up to {MAX_ROWS[kind]:,}."
        )
    if kind == "rates" and rows["basis"].isin(PAR_BASES).any():
        rows = rows.sort_values("tenor")
        basis = next(basis for basis in rows["basis"] if basis in PAR_BASES)
        rows = rows.assign(rate=zero_rates(rows["tenor"], rows["rate"], PAR_BASES[basis]).rates)
    if kind == "bonds":
        rows = rows.assign(id=rows["id"].fillna("").str[:60], redemption=rows["redemption"].fillna("").str[:60])
        is_early = rows["redemption"].str.contains("(?i)call|put|^y|true") & rows["call_date"].isna()
        if is_early.any():
            notes.append(
                f"{is_early.sum():,} of the bonds can be redeemed early, and have no call date. They are priced as "
                "straight bonds."
            )
    rows = rows[list(record.model_fields)]
    return _Rows(rows.astype(object).where(rows.notna(), None).to_dict("records"), notes)


def _with_terms(case: Case, tables: Tables) -> Merged:
    """Take the CDS recovery and convention, and the options' exercise style, from the files."""
    changes: dict[str, Any] = {}
    notes = []
    recovery = _last(tables, "cds", "recovery")
    if recovery is not None and recovery != case.recovery:
        changes["recovery"] = recovery
        notes.append(f"The CDS recovery is now the file's {Unit.PERCENT.exact(recovery)}.")
    stated = {column for column in tables.get("cds", ()) if _last(tables, "cds", column) is not None}
    if stated & {"date", "upfront", "quoted_spread"} and case.convention is not Convention.ISDA:
        changes["convention"] = Convention.ISDA
        notes.append("The CDS are taken to be standard contracts, with ISDA dates.")
    if "quoted_spread" in stated and not stated & {"coupon", "spread"}:
        notes.append("The quoted spreads state no coupon, so 100 bp is assumed.")
    exercise = _last(tables, "options", "exercise") or ""
    style = {"e": "european", "a": "american"}.get(exercise[:1].lower())
    if style:
        changes["chain"] = case.chain.replace(exercise=style)
    return Merged(case.replace(**changes), notes)


def _with_history(case: Case, tables: Tables, *, cut: bool, moved: bool) -> Merged:
    """Join the files' closes or market caps to the case's. With quotes or a chosen date, later days are left out."""
    if "history" not in tables and not (moved and case.history):
        return Merged(case, [])
    cut = cut or bool(case.cds or case.options) or case.dated.get("bonds") == case.date
    days = ShareHistory(case.history, case.last_quoted_close).as_quoted()
    notes = []
    later = set()

    if "history" in tables:
        table = tables["history"]
        is_later = table["date"] > pd.Timestamp(case.date)
        if cut and not is_later.all():
            later = set(table.loc[is_later, "date"].dt.date)
            table = table[~is_later]
        read = _rows("history", table)
        notes += read.notes
        new = sorted((PricePoint.from_dict(row) for row in read.rows), key=lambda day: day.date)
        days = share_history.joined(days if _may_join(case, tables) else (), new)
        if not share_history.is_one_share(days):
            days = tuple(new)
        if not share_history.is_one_share(days):
            notes.append(Doubt("The closes and the market caps do not move together, so they may not be one share's."))

    if cut and days[0].date <= case.date:
        later |= {day.date for day in days if day.date > case.date}
        days = tuple(day for day in days if day.date <= case.date)
    if later:
        notes.append(f"{len(later):,} share prices after the case's date were left out.")
    history = share_history.continued(days[-MAX_ROWS["history"] :])
    return Merged(case.replace(history=history.days, last_quoted_close=history.last_quoted_close), notes)


def _may_join(case: Case, tables: Tables) -> bool:
    """Whether the files' history can be of the same share as the case's, and adds to it rather than renews it."""
    listings = issuers.listings_in({"history": tables["history"]})
    if listings and not (issuers.matches(listings, case.issuer) or issuers.matches(listings, case.ticker or "")):
        return False
    held = {column for column in ("close", "market_cap") if any(getattr(day, column) for day in case.history)}
    brought = {column for column in ("close", "market_cap") if _last(tables, "history", column) is not None}
    if not held & brought:
        return True
    held_days = {day.date for day in case.history if day.market_cap and day.close}
    return not held_days.isdisjoint(tables["history"]["date"].dt.date)


def _with_share_facts(case: Case, tables: Tables, before: Case) -> Case:
    """Take the share count first, since a price may have to come from a market cap."""
    stated = {
        "share_count": _stated(tables, "shares", case.date),
        "share_price": _stated(tables, "price", case.date),
        "debt": _stated(tables, "debt", case.date),
        "equity_vol": _stated(tables, "equity_vol", case.date),
    }
    equity = _last(tables, "firms", "equity")
    price = _last(tables, "firms", "price")
    if equity and price:
        stated["share_count"].append(Observation(float(equity) / float(price), _last_day(tables, "firms")))

    spot = _spot(case, tables)
    for name, observations in stated.items():
        if name == "share_price" and spot:
            case = with_observation(case, name, spot)
        else:
            case = with_freshest(case, name, observations, before)
    return case


def _stated(tables: Tables, column: str, until: dt.date) -> list[Observation]:
    """The latest figure in a column of each table about the firm itself."""
    observations = []
    for kind in (*SERIES, "firms"):
        if kind not in tables or column not in tables[kind]:
            continue
        rows = tables[kind][tables[kind][column] > 0]
        if kind in SERIES:
            rows = rows[rows["date"] <= pd.Timestamp(until)].sort_values("date", kind="stable")
        if len(rows):
            observations.append(Observation(float(rows[column].iloc[-1]), _last_day({kind: rows}, kind)))
    return observations


def _spot(case: Case, tables: Tables) -> Observation | None:
    """The share price that the options' prices were quoted against. They can be read against no other."""
    spot = _last(tables, "options", "spot")
    if spot and Case.quantities["share_price"].accepts(spot):
        return Observation(spot, _last_day(tables, "options"))
    chain_stays = "options" not in tables and any(quote.strike for quote in case.options)
    price_day = case.dated.get("share_price")
    if chain_stays and case.share_price and price_day and price_day == case.dated.get("options"):
        return Observation(case.share_price, price_day)
    return None


def _date_notes(case: Case, tables: Tables) -> list[str]:
    """What the user should know now about the days of the case's inputs."""
    days = case.days_that_matter()
    notes: list[str] = []
    for kind in QUOTED:
        day = days.get(kind)
        if kind not in tables and day and is_stale(kind, day, case.date):
            del days[kind]
            stale = f"The case's {KINDS[kind].label} are still those of {day}."
            notes.append(Doubt(f"{stale} If they are another issuer's, use a new case."))
    if "firms" in tables:
        notes.append(
            "A list of firms fills only the issuer's blank facts. To screen the whole list, use the Watchlist."
        )
    return date_warnings(days, case.date) + notes
