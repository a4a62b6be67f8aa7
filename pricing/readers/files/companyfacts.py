"""The SEC's companyfacts JSON as a table: one row for each period, as it was first filed."""

import datetime as dt
import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pricing.errors import InputError
from pricing.readers.notes import Doubt
from pricing.readers.sheets import Book, Row, Sheet

# Within each group the tags are alternatives, best first.
_ALL_CURRENT = ("DebtCurrent", "CurrentBorrowingsAndCurrentPortionOfNoncurrentBorrowings")
_CURRENT_PART = (
    "LongTermDebtCurrent",
    "LongTermDebtAndCapitalLeaseObligationsCurrent",
    "CurrentPortionOfLongtermBorrowings",
    "NotesPayableCurrent",
)
_BORROWINGS = ("ShortTermBorrowings", "ShorttermBorrowings")
_PARTS_OF_BORROWINGS = ("CommercialPaper", "OtherShortTermBorrowings", "LinesOfCreditCurrent")
_NON_CURRENT = (
    "LongTermDebtNoncurrent",
    "LongTermDebtAndCapitalLeaseObligations",
    "LongtermBorrowings",
    "NoncurrentPortionOfNoncurrentBorrowings",
    "LongTermNotesPayable",
)
_WITH_CURRENT_PART = ("LongTermDebt", "LongTermDebtAndCapitalLeaseObligationsIncludingCurrentMaturities")
_CURRENT_CONVERTIBLES = ("ConvertibleDebtCurrent", "ConvertibleNotesPayableCurrent")
_LONG_CONVERTIBLES = ("ConvertibleDebtNoncurrent", "ConvertibleLongTermNotesPayable")
_TOTAL = ("DebtLongtermAndShorttermCombinedAmount", "DebtAndCapitalLeaseObligations", "Borrowings")
_LONG_TERM_TAGS = {*_NON_CURRENT, *_WITH_CURRENT_PART, *_LONG_CONVERTIBLES, *_TOTAL}
_DEBT_TAGS = {
    *_LONG_TERM_TAGS,
    *_ALL_CURRENT,
    *_CURRENT_PART,
    *_BORROWINGS,
    *_PARTS_OF_BORROWINGS,
    *_CURRENT_CONVERTIBLES,
}
_STATEMENT_TAGS = {"Liabilities", "LiabilitiesAndStockholdersEquity", "EquityAndLiabilities"}
_COVER_COUNT = "EntityCommonStockSharesOutstanding"
_BOOK_COUNT = "CommonStockSharesOutstanding"
_HEADER = ("Name", "Period end", "Filed", "Total debt", "Short-term debt", "Long-term debt", "Liabilities", "Shares")
_DAMAGED = "The file looks like the SEC's companyfacts, but is damaged or cut short. Download it again."


@dataclass(frozen=True)
class _Fact:
    tag: str
    unit: str
    end: dt.date
    filed: dt.date
    value: float


@dataclass(frozen=True)
class _Debt:
    total: float | None
    short: float | None
    long: float | None


def balance_sheets_of(text: str) -> Book:
    """Every period that reports debt, with the figures of the filing that first did. Later ones are look-ahead."""
    try:
        document = json.loads(text)
        facts = list(_facts(document["facts"]))
        name = str(document.get("entityName") or "")
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError):
        raise InputError(_DAMAGED) from None
    currencies = Counter(fact.unit for fact in facts if fact.tag in _DEBT_TAGS)
    if not currencies:
        raise InputError("The file is the SEC's companyfacts, but it has none of the usual tags for debt.")
    currency = currencies.most_common(1)[0][0]

    reported: dict[dt.date, dict[dt.date, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
    cover_counts: dict[dt.date, set[float]] = defaultdict(set)
    for fact in facts:
        if fact.tag == _COVER_COUNT:
            cover_counts[fact.filed].add(fact.value)
        elif fact.unit in (currency, "shares"):
            reported[fact.end][fact.filed][fact.tag] = fact.value

    rows: list[Row] = []
    for end, filings in sorted(reported.items()):
        with_debt = [filed for filed, figures in filings.items() if _reports_debt(figures)]
        if not with_debt:
            continue
        filed = min(with_debt)
        figures = filings[filed]
        debt = _debt(figures)
        shares = sum(cover_counts.get(filed, ())) or figures.get(_BOOK_COUNT)
        amounts = (debt.total, debt.short, debt.long, figures.get("Liabilities"), shares)
        rows.append((name, end, filed, *("" if amount is None else amount for amount in amounts)))
    notes = [
        f"This is the SEC's companyfacts, in {currency}. Each period has the figures that were first filed for it."
    ]
    notes += _share_doubts(rows, cover_counts)
    return Book([Sheet("", [_HEADER, *rows])], tuple(notes))


def _facts(taxonomies: Mapping[str, Any]) -> Iterator[_Fact]:
    wanted = _DEBT_TAGS | _STATEMENT_TAGS | {_COVER_COUNT, _BOOK_COUNT}
    for tags in taxonomies.values():
        for tag in wanted & tags.keys():
            for unit, entries in tags[tag]["units"].items():
                for entry in entries:
                    end = dt.date.fromisoformat(entry["end"])
                    yield _Fact(tag, unit, end, dt.date.fromisoformat(entry["filed"]), float(entry["val"]))


def _reports_debt(figures: Mapping[str, float]) -> bool:
    """Short-term debt alone counts only on a balance sheet. A note may mention it for any day."""
    if figures.keys() & _LONG_TERM_TAGS:
        return True
    return bool(figures.keys() & _DEBT_TAGS and figures.keys() & _STATEMENT_TAGS)


def _added(*amounts: float | None) -> float | None:
    known = [amount for amount in amounts if amount is not None]
    return sum(known) if known else None


def _debt(figures: Mapping[str, float]) -> _Debt:
    def first(*tags: str) -> float | None:
        return next((figures[tag] for tag in tags if tag in figures), None)

    current_part = first(*_CURRENT_PART, *_CURRENT_CONVERTIBLES)
    borrowings = first(*_BORROWINGS)
    if borrowings is None:
        borrowings = _added(*map(first, _PARTS_OF_BORROWINGS))
    short = first(*_ALL_CURRENT)
    if short is None:
        short = _added(current_part, borrowings)

    long = first(*_NON_CURRENT)
    with_current_part = first(*_WITH_CURRENT_PART)
    if long is None and with_current_part is not None:
        # These tags already hold the part that is due within a year, which `short` has counted.
        counted = current_part
        if counted is None and figures.keys() & _ALL_CURRENT:
            counted = (short or 0) - (borrowings or 0)
        long = max(with_current_part - (counted or 0), 0)
    if long is None:
        long = first(*_LONG_CONVERTIBLES)
    return _Debt(first(*_TOTAL) or _added(short, long), short, long)


def _share_doubts(rows: list[Row], cover_counts: Mapping[dt.date, set[float]]) -> list[str]:
    if not rows:
        return []
    last_filed = max(row[2] for row in rows)
    classes = len(cover_counts.get(last_filed, ()))
    if classes > 1:
        return [Doubt(f"The cover lists {classes} classes of shares. They were added, though their prices may differ.")]
    if classes == 1:
        return []
    opening = "No filing's cover gives a share count"
    if cover_counts:
        opening = f"The last share count on a cover is stale: it was filed on {max(cover_counts)}"
    return [Doubt(f"{opening}. That is usual for a firm with several classes of shares, so check the count.")]
