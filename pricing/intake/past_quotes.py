"""Keeping the CDS curves and the rates of the days before a case's own."""

import datetime as dt
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.intake import issuers
from pricing.intake.selection import Selection, trading_days
from pricing.market.case import Case
from pricing.market.curves import PAR_BASES
from pricing.market.market_data import MAX_DAYS
from pricing.market.par_spreads import USUAL_COUPON
from pricing.market.records import MAX_SERIES, CdsDay, RateDay
from pricing.quantities import RATE, SPREAD, TENOR

_RATE_TENOR = 5
_FEWEST_DAYS = 2


class PastQuotes(NamedTuple):
    """A case with its series, and a sentence on them."""

    case: Case
    notes: list[str]


def with_past_quotes(case: Case, selection: Selection) -> PastQuotes:
    """Keep each day up to the case's, from files that have several. One more day of the same issuer's drops none."""
    changes: dict[str, object] = {}
    notes = []
    if "cds" in selection.all_days:
        days = _cds_days(selection.all_days["cds"], selection.tables["cds"], case.date)
        if len(days) >= _FEWEST_DAYS:
            changes["cds_history"] = days
            notes.append(f"The CDS curves of {len(days):,} days, from {days[0].date}, are kept for the History page.")
        elif _is_same_issuer(case, selection):
            earlier = [day for day in case.cds_history if day.date < case.date]
            changes["cds_history"] = [*earlier, *days][-MAX_DAYS:] if earlier else []
        else:
            changes["cds_history"] = []
    if "rates" in selection.all_days:
        rate_days = _rate_days(selection.all_days["rates"], case.date)
        if len(rate_days) >= _FEWEST_DAYS:
            changes["rate_history"] = rate_days
    return PastQuotes(_without_idle_rates(case.replace(**changes)), notes)


def _is_same_issuer(case: Case, selection: Selection) -> bool:
    listings = issuers.listings_in({"cds": selection.tables["cds"]})
    return not listings or bool(issuers.matches(listings, case.issuer) or issuers.matches(listings, case.ticker or ""))


def _without_idle_rates(case: Case) -> Case:
    """Drop the rates from before any share price or CDS curve, as a file of them may go back for decades."""
    first_days = [series[0].date for series in (case.history, case.cds_history) if series]
    if not first_days or not case.rate_history:
        return case
    start = min(first_days) - dt.timedelta(days=7)
    return case.replace(rate_history=[day for day in case.rate_history if day.date >= start])


def _by_trading_day(table: pd.DataFrame, until: dt.date) -> pd.DataFrame:
    """Give the dated rows up to a day their trading `day`. A weekend's rows come after Friday's own."""
    rows = table.assign(day=trading_days(table)).dropna(subset="day")
    rows = rows[(rows["day"] <= pd.Timestamp(until)) & TENOR.accepts(rows["tenor"])]
    return rows.sort_values("date", kind="stable")


def _cds_days(table: pd.DataFrame, today: pd.DataFrame, until: dt.date) -> list[CdsDay]:
    """Keep the tier and the currency of today's quotes. The clause is today's where a day has it, as clauses change."""
    rows = _by_trading_day(table, until)
    for column in ("tier", "currency"):
        if today[column].notna().any():
            rows = rows[rows[column].isin(today[column].dropna())]
    is_other_clause = ~rows["clause"].isin(today["clause"].dropna())
    rows = rows[is_other_clause == is_other_clause.groupby(rows["day"]).transform("min")]

    has_par = rows["spread"].notna().groupby(rows["day"]).transform("any")
    rows = rows.assign(
        level=rows["spread"].where(has_par, rows["quoted_spread"]),
        coupon=rows["coupon"].fillna(USUAL_COUPON).mask(has_par),
    )
    rows = rows[SPREAD.accepts(rows["level"])].drop_duplicates(["day", "tenor"]).sort_values(["day", "tenor"])

    tenors = rows["tenor"].tolist()
    spreads = rows["level"].tolist()
    by_day = rows.groupby("day")[["recovery", "coupon"]].first().assign(count=rows.groupby("day").size())
    ends = np.cumsum(by_day["count"]).tolist()
    days = []
    for end, row in list(zip(ends, by_day.itertuples(), strict=True))[-MAX_DAYS:]:
        quotes = slice(end - row.count, min(end, end - row.count + MAX_SERIES))
        recovery = None if pd.isna(row.recovery) else row.recovery
        coupon = None if pd.isna(row.coupon) else row.coupon
        fields = {"tenors": tenors[quotes], "spreads": spreads[quotes], "recovery": recovery, "coupon": coupon}
        days.append(CdsDay.from_dict({"date": row.Index.date()} | fields))
    return days


def _rate_days(table: pd.DataFrame, until: dt.date) -> list[RateDay]:
    rows = _by_trading_day(table, until)
    rows = rows[RATE.accepts(rows["rate"])]
    rows = rows.assign(gap=(rows["tenor"] - _RATE_TENOR).abs()).sort_values(["day", "gap"], kind="stable")
    nearest = rows.drop_duplicates("day").iloc[-MAX_DAYS:]
    for basis, coupons in PAR_BASES.items():
        # A par rate alone stands for a flat curve, compounded as its coupons are.
        period = nearest["tenor"].clip(upper=coupons.period)
        flat_rates = np.log1p(nearest["rate"] * coupons.accrual * period) / period
        nearest = nearest.assign(rate=flat_rates.where(nearest["basis"] == basis, nearest["rate"]))
    return [RateDay(date=row.day.date(), tenor=row.tenor, rate=row.rate) for row in nearest.itertuples()]
