"""One past day of an issuer, as a case of its own."""

import datetime as dt
from collections.abc import Sequence
from typing import Any, TypeVar

from pricing.errors import InputError
from pricing.market import Case
from pricing.market.records import BalanceSheet, CdsDay, PricePoint, RateDay

_LONGEST_WAIT = dt.timedelta(days=7)  # between a day and the last CDS curve before it
_KEPT = ("issuer", "ticker", "recovery", "convention", "dividend_yield", "position")

Dated = TypeVar("Dated", BalanceSheet, CdsDay, PricePoint, RateDay)


def _up_to(rows: Sequence[Dated], day: dt.date) -> list[Dated]:
    return [row for row in rows if row.date <= day]


def case_on(case: Case, day: dt.date) -> Case:
    """Build the case as it stood on an earlier day, with no options, bonds or fits.

    Where a figure has no past, such as the debt without balance sheets, today's stands in and keeps its own day, so
    that every result names it.
    """
    curves = _up_to(case.cds_history, day)
    history = _up_to(case.history, day)
    if not (curves or history):
        raise InputError(f"The case has no CDS curve or share price by {day}.")
    sheets = _up_to(case.balance_sheets, day)
    rates = _up_to(case.rate_history, day)

    fields: dict[str, Any] = {name: getattr(case, name) for name in _KEPT}
    fields |= {"date": day, "cds_history": curves, "history": history, "balance_sheets": sheets, "rate_history": rates}
    fields["source"] = f"One day of the case dated {case.date}."
    fields["estimation"] = case.estimation.replace(start=None, end=None, market_cap=None)
    observed: dict[str, dt.date | None] = {}

    def take(name: str, value: Any, of_day: dt.date | None) -> None:
        if value:
            fields[name] = value
            observed[name] = of_day

    for name in ("rates", "share_count"):
        take(name, getattr(case, name), case.observed_on(name))
    if not case.balance_sheets:
        take("debt", case.debt, case.observed_on("debt"))
    if sheets:
        take("debt", sheets[-1].debt, sheets[-1].date)
    if rates:
        take("rates", [{"tenor": rates[-1].tenor, "rate": rates[-1].rate}], rates[-1].date)
    if curves and day - curves[-1].date <= _LONGEST_WAIT:
        take("cds", curves[-1].quotes(), curves[-1].date)
        if curves[-1].recovery is not None:
            fields["recovery"] = curves[-1].recovery
    if history:
        last = history[-1]
        if last.close and last.market_cap:
            take("share_count", last.market_cap / last.close, last.date)
        from_cap = last.market_cap / case.share_count if last.market_cap and case.share_count else None
        take("share_price", last.close or from_cap, last.date)
    return Case.from_dict(fields).observed(observed)
