"""Issuers that have a case of their own, and how they join a list with its assessment."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import NamedTuple, Self

import pandas as pd

from pricing.analysis.assessment import assess_without_fitting
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON
from pricing.analysis.assessment.historical import share_inputs
from pricing.analysis.assessment.result import credit_spread
from pricing.analysis.screening.noted import first_few
from pricing.analysis.screening.volatility import match_keys
from pricing.market import Case
from pricing.quantities import counted

_STALE_AFTER = pd.Timedelta(days=92)
_ASSESSMENT = ["assessed_on", "assessed_from", "assessed_probability", "assessed_one_year", "assessed_historical"]
_FILLS_BLANKS = ["spread", "exposure", "lgd"]


@dataclass(frozen=True, kw_only=True)
class AssessedName:
    """What a book needs of one issuer's case. The first fields are named as in a table of firms."""

    name: str
    ticker: str | None
    price: float | None
    equity: float | None
    equity_vol: float | None
    debt: float | None
    spread: float | None
    exposure: float | None
    lgd: float
    assessed_on: dt.date
    assessed_from: str | None
    """The market that the headline rests on."""
    assessed_probability: float | None
    """The headline, which is risk-neutral and over five years."""
    assessed_one_year: float | None
    """The same market's figure over one year."""
    assessed_historical: float | None
    """The rate at which similar firms went bankrupt within a year."""

    @classmethod
    def of(cls, case: Case) -> Self:
        """Read a case's assessment, from its quotes and the fits that it holds."""
        assessment = assess_without_fitting(case)
        lead = assessment.lead
        curve = lead.curve if lead else None
        shares = share_inputs(case)
        historical = assessment.real_world.at(1.0)
        return cls(
            name=case.issuer,
            ticker=case.ticker,
            price=case.share_price,
            equity=shares.equity if shares else None,
            equity_vol=shares.vol.value if shares else None,
            debt=shares.debt if shares else None,
            spread=credit_spread(assessment),
            exposure=case.review.exposure,
            lgd=1 - case.recovery,
            assessed_on=case.date,
            assessed_from=lead.label if lead else None,
            assessed_probability=float(curve.default_probability(HEADLINE_HORIZON)) if curve else None,
            assessed_one_year=float(curve.default_probability(1.0)) if curve else None,
            assessed_historical=historical.value if historical else None,
        )


class Joined(NamedTuple):
    """A table of firms with the assessments' columns, and sentences on who has one."""

    table: pd.DataFrame
    notes: list[str]


def join(firms: pd.DataFrame, names: Sequence[AssessedName], *, adds_others: bool) -> Joined:
    """Give each firm the assessment of the same ticker, or else of the same name.

    A case fills a firm's blank spread, exposure and loss given default. With `adds_others`, a case that matches no
    firm gets a row of its own.
    """
    if not names:
        return Joined(firms, ["No case in the library joins the list."])
    cases = _as_table(names)
    case_rows = _rows_by_key(firms, cases, "ticker").fillna(_rows_by_key(firms, cases, "name"))
    matched = cases.reindex(case_rows).set_axis(firms.index)
    filled = {name: firms[name].fillna(matched[name]) for name in _FILLS_BLANKS}
    table = firms.assign(**filled, **matched[_ASSESSMENT])
    if adds_others:
        others = cases.drop(index=case_rows.dropna().astype(int))
        table = pd.concat([table, others], ignore_index=True)
    return Joined(table, _notes(table))


def _as_table(names: Sequence[AssessedName]) -> pd.DataFrame:
    table = pd.DataFrame([asdict(name) for name in names])
    types = dict.fromkeys(table.columns, "float64") | dict.fromkeys(["name", "ticker", "assessed_from"], "str")
    return table.astype(types | {"assessed_on": "datetime64[us]"})


def _rows_by_key(firms: pd.DataFrame, cases: pd.DataFrame, column: str) -> "pd.Series[float]":
    """For each firm, give the row of the first case that has the same value in a column."""
    keys = match_keys(cases[column]).dropna().drop_duplicates()
    row_by_key = dict(zip(keys, keys.index, strict=True))
    return match_keys(firms[column]).map(row_by_key).astype(float)


def _notes(table: pd.DataFrame) -> list[str]:
    assessed = table[table["assessed_on"].notna()]
    if assessed.empty:
        return ["No case in the library has the name or the ticker of a firm on the list."]
    names = assessed["name"].unique()
    notes = [f"The library has a case for {counted(len(names), 'names')}: {first_few(names)}."]
    list_date = table["date"].max() if table["date"].notna().any() else pd.Timestamp.today()
    stale = assessed[assessed["assessed_on"] < list_date - _STALE_AFTER]
    if len(stale):
        notes.append(
            f"The assessment of {first_few(stale['name'])} is over three months old. "
            f"The oldest is of {stale['assessed_on'].min():%Y-%m-%d}."
        )
    return notes
