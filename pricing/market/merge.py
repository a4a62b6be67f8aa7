"""Putting the tables of a file into a case."""

import datetime as dt
from typing import Any

import pandas as pd

from pricing.errors import InputError
from pricing.market.case import MAX_ROWS, ROW_KEYS, Case
from pricing.market.readers.schema import KINDS
from pricing.quantities import Unit


def merge_quotes(case: Case, tables: dict[str, pd.DataFrame]) -> tuple[Case, list[str]]:
    """The case with each table in place of its own, and a sentence for each choice made on the way.

    A case with no quotes yet also takes the file's date, and the issuer and share price where it has none.
    """
    notes: list[str] = []
    changes: dict[str, Any] = {}
    blank = not (case.cds or case.options or case.history)
    for name, table in tables.items():
        kind = KINDS[name]
        rows, key = _one_issuer(table, case.issuer, notes), ROW_KEYS.get(name)
        if key == "date":
            rows = rows.sort_values("date", kind="stable")
        else:
            rows = _one_day(rows, changes.get("date", case.date), notes)
        if key and (repeated := rows.duplicated(key, keep="last")).any():
            notes.append(f"Some {key}s appear more than once in the {kind.label}. The last row of each was kept.")
            rows = rows[~repeated]
        if len(rows) > MAX_ROWS[name]:
            raise InputError(f"The file has {len(rows):,} {kind.label}, and a case holds up to {MAX_ROWS[name]:,}.")
        fields = list(kind.record.model_fields)
        changes[name] = rows[fields].astype(object).where(rows[fields].notna(), None).to_dict("records")
        facts = {column: rows[column].dropna().iloc[-1] for column in rows if rows[column].notna().any()}
        if "date" in facts and name not in ("rates", "balance_sheets"):
            if blank:
                changes["date"] = facts["date"].date()
            elif facts["date"].date() != case.date and name != "history":
                notes.append(f"The {kind.label} are dated {facts['date']:%Y-%m-%d}, but the case is dated {case.date}.")
        if "name" in facts and case.issuer == Case.model_fields["issuer"].default:
            changes["issuer"] = facts["name"][:120]
        elif "name" in facts and facts["name"].casefold() != case.issuer.casefold():
            notes.append(
                f"The {kind.label} are for “{facts['name']:.60}”, but the case is named “{case.issuer}”. "
                "If that is another issuer, undo the upload and start a new case."
            )
        from_history = name == "history" and bool(case.history) and case.share_price == case.history[-1].close
        if from_history and not (case.cds or case.options):  # the date and price came with the history before
            changes |= {"date": facts["date"].date(), "share_price": facts.get("close")}
        if case.share_price is None and (price := facts.get("spot") or (blank and facts.get("close"))):
            changes["share_price"] = price
        if name == "cds" and "recovery" in facts and facts["recovery"] != case.recovery:
            changes["recovery"] = facts["recovery"]
            notes.append(f"The CDS recovery is now the file's {Unit.PERCENT.exact(facts['recovery'])}.")
    return case.replace(**changes), notes


def _one_issuer(table: pd.DataFrame, issuer: str, notes: list[str]) -> pd.DataFrame:
    names = table["name"].dropna().unique().tolist() if "name" in table else []
    if len(names) < 2:
        return table
    chosen = next((name for name in names if name.casefold() == issuer.casefold()), names[0])
    notes.append(
        f"The file has {len(names)} issuers, and “{chosen}” was taken. For another, name the case after it and "
        "upload again."
    )
    return table[table["name"] == chosen]


def _one_day(table: pd.DataFrame, wanted: dt.date, notes: list[str]) -> pd.DataFrame:
    days = table["date"].dropna().drop_duplicates()
    if len(days) < 2:
        return table
    earlier = days[days <= pd.Timestamp(wanted)]
    chosen = earlier.max() if len(earlier) else days.min()
    notes.append(
        f"The file has {len(days)} dates, and {chosen:%Y-%m-%d} was taken. For another, set the case's date and "
        "upload again."
    )
    return table[table["date"] == chosen]
