"""An issuer over time: what its CDS and its share said on each day, from what was known then."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pricing.analysis.assessment.evidence import HEADLINE_HORIZON
from pricing.analysis.estimation.rolling import trailing_volatility
from pricing.analysis.estimation.series import series
from pricing.analysis.timeline.daily_cds import five_year_figures
from pricing.analysis.timeline.elasticity import Elasticity, elasticity, share_prices
from pricing.errors import InputError
from pricing.market import Case
from pricing.models import Merton
from pricing.quantities import Array, Unit

_COLUMNS = ["cds_spread", "cds_probability", "equity_spread", "equity_probability", "share"]
_LONGEST_WAIT = dt.timedelta(days=7)


@dataclass(frozen=True, kw_only=True, eq=False)
class Timeline:
    """The issuer on each day, with its elasticity and sentences on what the days had to assume."""

    days: pd.DataFrame
    """By date: each market's five-year spread and risk-neutral probability, their `gap`, and the `share`."""
    share_is_market_cap: bool
    elasticity: Elasticity | None
    notes: list[str]


def timeline(case: Case) -> Timeline:
    """Work out each day up to the case's. A market that lacks a day, or what it needs, has NaN there."""
    parts = []
    notes = []
    if any(day.date <= case.date for day in case.cds_history):
        parts.append(_from_cds(case))
    share = share_prices(case)
    if len(share):
        parts.append(share.rename("share").to_frame())
        try:
            parts.append(_from_share(case))
            notes += _share_notes(case)
        except InputError as error:
            notes.append(f"The share gives no spread. {error.plain}")
    elif case.history:
        notes.append(f"The share prices start on {case.history[0].date}, after the case's date, so none is drawn.")
    else:
        notes.append("Add the share's history and the debt, to set the share against the CDS.")
    if not parts:
        raise InputError("The case has no past CDS curves or share prices.")
    days = pd.concat(parts, axis="columns", sort=True).reindex(columns=_COLUMNS)
    days = days.assign(gap=days["equity_spread"] - days["cds_spread"])

    if not case.rate_history or pd.Timestamp(case.rate_history[0].date - _LONGEST_WAIT) > days.index[0]:
        rate = Unit.PERCENT.show(_rates(case, days.index[:1])[0])
        notes.append(f"Days with no rate of their own take the case's, {rate}. A file of daily rates would mend that.")
    return Timeline(days=days, share_is_market_cap=share.name == "cap", elasticity=elasticity(case), notes=notes)


def _rates(case: Case, dates: pd.DatetimeIndex) -> Array:
    """Give the last rate quoted by each date, or the case's own before there is one."""
    quoted_days = pd.DatetimeIndex([day.date for day in case.rate_history])
    rates = np.array([case.zero_curve().rate(HEADLINE_HORIZON), *(day.rate for day in case.rate_history)])
    return rates[quoted_days.searchsorted(dates, side="right")]


def _from_cds(case: Case) -> pd.DataFrame:
    days = [day for day in case.cds_history if day.date <= case.date]
    dates = pd.DatetimeIndex([day.date for day in days])
    recoveries = np.array([case.recovery if day.recovery is None else day.recovery for day in days])
    spreads, probabilities = five_year_figures(days, _rates(case, dates), recoveries, case.convention)
    return pd.DataFrame({"cds_spread": spreads, "cds_probability": probabilities}, index=dates)


def _from_share(case: Case) -> pd.DataFrame:
    """Solve Merton's firm on each day, from the past year's volatility and the last balance sheet known."""
    whole_history = case.model_copy(update={"estimation": case.estimation.replace(start=None, end=case.date)})
    history = series(whole_history, as_known=True)
    vols = trailing_volatility(whole_history)
    is_known = vols > 0
    if case.balance_sheets:
        is_known &= history.dates >= np.datetime64(case.balance_sheets[0].date)
    if not is_known.any():
        raise InputError("No day has both a balance sheet and enough prices behind it.")
    dates = pd.DatetimeIndex(history.dates[is_known])
    firms = Merton.from_equity(
        equity=history.equity[is_known],
        equity_vol=vols[is_known],
        debt=history.debt[is_known],
        maturity=HEADLINE_HORIZON,
        rate=_rates(case, dates),
    )
    figures = {"equity_spread": firms.spread(), "equity_probability": firms.default_probability(HEADLINE_HORIZON)}
    return pd.DataFrame(figures, index=dates)


def _share_notes(case: Case) -> list[str]:
    barrier = "" if case.estimation.model == Merton.key else " and lets the firm default at any time"
    notes = [
        "The share's figures are Merton's, with the debt due in five years and the past year's volatility. They "
        "understate a sound firm's spread and overshoot in a crash, so read their moves more than their level.",
        "The figure from the share to quote is the one under “What each market says”, on the overview and in the "
        f"report. It uses the whole history{barrier}, so it can be far from these.",
    ]
    if not case.balance_sheets:
        notes.append("The case has no balance sheets, so every day takes today's debt, which was not known then.")
    if not all(day.market_cap for day in case.history):
        notes.append("Not every day has a market cap, so every day takes today's share count.")
    return notes
