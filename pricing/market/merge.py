"""Putting the tables of a file into a case."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pricing.errors import InputError
from pricing.market.case import MAX_ROWS, ROW_KEYS, Case
from pricing.market.cds import Convention
from pricing.market.curves import zero_rates
from pricing.market.readers.schema import KINDS
from pricing.market.selection import SERIES, Tables, select
from pricing.quantities import Unit, listed

_STALE_DAYS = 5


def merge_quotes(case: Case, tables: Tables, picks: Mapping[str, str] | None = None) -> tuple[Case, list[str]]:
    """The case with each table in place of its own, and a sentence for each choice made on the way.

    A case takes the date of its first CDS or options, or one that is picked, and other facts where it has none.
    """
    narrowed, _, notes = select(case, tables, picks)
    facts = {kind: _facts(kind, table) for kind, table in narrowed.items()}
    changes = _dating(case, facts, picked="date" in (picks or {}))
    date = changes.get("date", case.date)
    for kind, table in narrowed.items():
        if kind == "history" and (case.cds or case.options or narrowed.keys() & {"cds", "options"}):
            if 0 < len(known := table[table["date"] <= pd.Timestamp(date)]) < len(table):
                notes.append(f"{len(table) - len(known):,} share prices after the case's date were left out.")
                table, facts[kind] = known, _facts(kind, known)
        elif (
            kind not in SERIES
            and "date" in facts[kind]
            and abs((facts[kind]["date"] - date).days) > _STALE_DAYS * (kind == "rates")
        ):
            notes.append(f"The {KINDS[kind].label} are dated {facts[kind]['date']}, but the case is dated {date}.")
        if kind in MAX_ROWS:
            changes[kind] = _rows(kind, table, notes)
    changes["dated"] = _other_days(case, facts, date)
    notes += [
        f"The case's {KINDS[kind].label} are still those of {day}. If they are another issuer's, use a new case."
        for kind, day in changes["dated"].items()
        if kind not in facts
    ]
    if "firms" in facts:
        notes.append(
            "A list of firms fills only the issuer's blank facts. To screen the whole list, use the Watchlist."
        )
    changes = _issuer(case, facts, notes) | _terms(case, facts, notes) | changes
    return case.replace(**_share(case, facts, date) | changes), notes


def _facts(kind: str, table: pd.DataFrame) -> dict[str, Any]:
    """The last value in each column."""
    rows = table.sort_values("date", kind="stable") if kind in SERIES else table
    facts = {column: rows[column].dropna().iloc[-1] for column in rows if rows[column].notna().any()}
    return facts | ({"date": facts["date"].date()} if "date" in facts else {})


def _dating(case: Case, facts: dict[str, dict[str, Any]], *, picked: bool) -> dict[str, Any]:
    others_stay = any(getattr(case, market) and market not in facts for market in ("cds", "options"))
    leading: tuple[str, ...] = ("cds", "options") if picked or not others_stay else ()
    if not (case.cds or case.options):
        leading += ("history",) if not case.history or case.date == case.history[-1].date else ()
        leading += ("bonds",) if not case.history else ()
    return next(({"date": facts[kind]["date"]} for kind in leading if "date" in facts.get(kind, ())), {})


def _other_days(case: Case, facts: dict[str, dict[str, Any]], date: Any) -> dict[str, Any]:
    kept = {kind: case.dated.get(kind, case.date) for kind in ("cds", "options", "rates") if getattr(case, kind)}
    days = kept | {kind: facts[kind].get("date", date) for kind in ("cds", "options", "rates") if kind in facts}
    return {kind: day for kind, day in days.items() if abs((day - date).days) > _STALE_DAYS * (kind == "rates")}


def _rows(kind: str, table: pd.DataFrame, notes: list[str]) -> list[dict[str, Any]]:
    label, key, record = KINDS[kind].label, ROW_KEYS.get(kind), KINDS[kind].record
    assert record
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
    if kind == "rates" and (rows["basis"] == "par").any():
        rows = rows.sort_values("tenor")
        rows = rows.assign(rate=zero_rates(rows["tenor"], rows["rate"]).rates)
    if kind == "bonds":
        rows = rows.assign(id=rows["id"].fillna("").str[:60])
        if early := rows["redemption"].str.contains("(?i)call|put|^y|true", na=False).sum():
            notes.append(f"{early:,} of the bonds can be redeemed early. They are priced as straight bonds.")
    rows = rows[list(record.model_fields)]
    return rows.astype(object).where(rows.notna(), None).to_dict("records")


def _issuer(case: Case, facts: dict[str, dict[str, Any]], notes: list[str]) -> dict[str, Any]:
    named = [facts[kind] | {"kind": kind} for kind in ("cds", *facts) if "name" in facts.get(kind, ())]
    changes: dict[str, Any] = {}
    if named and case.issuer == Case.model_fields["issuer"].default:
        changes["issuer"] = named[0]["name"][:120]
    ours = {word.casefold() for word in (changes.get("issuer", case.issuer), case.ticker) if word}
    strangers = {}
    for each in named:
        if (theirs := {each["name"].casefold(), each.get("ticker", "").casefold()} - {""}) & ours:
            ours |= theirs
            changes |= {"ticker": each["ticker"][:60]} if "ticker" in each else {}
        else:
            strangers[KINDS[each["kind"]].label] = each["name"]
    if strangers:
        notes.append(
            f"The {listed(strangers)} are for “{next(iter(strangers.values())):.60}”, but the case is named "
            f"“{changes.get('issuer', case.issuer)}”. If that is another issuer, use them in a new case."
        )
    return changes


def _terms(case: Case, facts: dict[str, dict[str, Any]], notes: list[str]) -> dict[str, Any]:
    changes, cds = dict[str, Any](), facts.get("cds", {})
    if cds.get("recovery", case.recovery) != case.recovery:
        changes["recovery"] = cds["recovery"]
        notes.append(f"The CDS recovery is now the file's {Unit.PERCENT.exact(cds['recovery'])}.")
    if cds.keys() & {"date", "upfront", "quoted_spread"} and case.convention is not Convention.ISDA:
        changes["convention"] = Convention.ISDA
        notes.append("The CDS are taken to be standard contracts, with ISDA dates.")
    if "quoted_spread" in cds and not cds.keys() & {"coupon", "spread"}:
        notes.append("The quoted spreads state no coupon, so 100 bp is assumed.")
    if style := {"e": "european", "a": "american"}.get(facts.get("options", {}).get("exercise", " ")[0].lower()):
        changes["chain"] = case.chain.replace(exercise=style)
    return changes


def _share(case: Case, facts: dict[str, dict[str, Any]], date: Any) -> dict[str, Any]:
    """What the files say of the share. An option's own spot always counts; the rest fill gaps."""
    history, firm = facts.get("history", {}), facts.get("firms", {})
    found = {"share_price": firm.get("price"), "debt": firm.get("debt"), "equity_vol": firm.get("equity_vol")}
    found["share_count"] = firm.get("shares") or (firm.get("price") and firm.get("equity", 0) / firm["price"])
    if "close" in history and 0 <= (date - history["date"]).days <= _STALE_DAYS:
        found |= {"share_price": history["close"], "share_count": history.get("shares") or found["share_count"]}
    from_history = bool(history and case.history) and case.share_price == case.history[-1].close
    kept = {
        name: value
        for name, value in found.items()
        if getattr(case, name) is None or (from_history and name == "share_price")
    }
    kept |= {"share_price": spot} if (spot := facts.get("options", {}).get("spot")) else {}
    return {name: value for name, value in kept.items() if value and Case.quantities[name].accepts(value)}
