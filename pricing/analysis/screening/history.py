"""What history says of a watchlist's firms: how often their like went bankrupt, and how they were rated."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.analysis import default_rates
from pricing.analysis.review.ratings import nearest_rating
from pricing.analysis.screening.noted import first_few
from pricing.analysis.screening.scenario import after_shocks, shocks_by_firm
from pricing.analysis.screening.settings import Settings

_FINANCIAL = r"(?i)bank|insur|financ|assurance"


class RealWorld(NamedTuple):
    """Columns for a screen's table, with sentences on what was assumed and whom it does not suit."""

    table: pd.DataFrame
    notes: list[str]


def map_debt(firms: pd.DataFrame, settings: Settings) -> "pd.Series[float]":
    """Give the default point for the map: the user's choice, or else the one it was fitted on where that is known."""
    if settings.default_point not in (None, "debt"):
        return firms["debt"]
    parts = firms["short_debt"] + firms["long_debt"]
    adds_up = np.isclose(parts, firms["debt"], rtol=0.1)
    return (firms["short_debt"] + firms["long_debt"] / 2).where(adds_up, firms["debt"])


def mapped_probability(firms: pd.DataFrame, settings: Settings, years: float) -> "pd.Series[float]":
    """Give the rate at which firms like these went bankrupt within some years."""
    distance = _distance(firms, map_debt(firms, settings))
    return default_rates.US_BANKRUPTCIES.probability(distance, years)


def real_world(firms: pd.DataFrame, solved: pd.DataFrame, settings: Settings) -> RealWorld:
    """Give each solved firm's real-world probability and rating, today and after the shock, and its CDS's rating."""
    columns = {"cds_rating": _letters(default_rates.spread_notch(firms["spread"]))}
    shocks = shocks_by_firm(firms, settings)
    firms = firms[solved["assets"].notna()]
    in_dollars = bool(firms["equity"].median() > default_rates.LEAST_IN_DOLLARS)
    for prefix, state in (("", firms), ("shocked_", after_shocks(firms, shocks))):
        if settings.risk_premium is None:
            probability = mapped_probability(state, settings, settings.horizon)
            rating = _rating(state, in_dollars=in_dollars)
        else:
            probability = solved.loc[firms.index, f"{prefix}model_real_world_default_probability"]
            nearest = nearest_rating([settings.horizon], probability.to_numpy()[:, None])
            rating = pd.Series(nearest, index=firms.index, dtype="str")
        columns[f"{prefix}real_world_default_probability"] = probability
        columns[f"{prefix}rating"] = rating
    notes = _notes(firms, settings, in_dollars=in_dollars) if settings.risk_premium is None and len(firms) else []
    return RealWorld(pd.DataFrame(columns).reindex(solved.index), notes)


def _distance(firms: pd.DataFrame, debt: "pd.Series[float]") -> "pd.Series[float]":
    return default_rates.naive_distance(firms["equity"], firms["equity_vol"], debt)


def _letters(notches: "pd.Series[float]") -> "pd.Series[str]":
    letters = pd.Series(default_rates.letter(notches.to_numpy()), index=notches.index, dtype="str")
    return letters.where(notches.notna())


def _rating(firms: pd.DataFrame, *, in_dollars: bool) -> "pd.Series[str]":
    distance = _distance(firms, firms["total_debt"])
    size = firms["equity"] if in_dollars else None
    return _letters(default_rates.share_notch(distance, size))


def _notes(firms: pd.DataFrame, settings: Settings, *, in_dollars: bool) -> list[str]:
    notes = []
    at_ceiling = default_rates.is_at_ceiling(_distance(firms, map_debt(firms, settings)))
    if at_ceiling.any():
        names = first_few(firms["name"][at_ceiling])
        notes.append(f"The real-world figure of {names} is {default_rates.AT_THE_CEILING}.")
    is_financial = firms["sector"].str.contains(_FINANCIAL, na=False)
    if is_financial.any():
        notes.append(f"{default_rates.NOT_FOR_FINANCIALS} The list has {first_few(firms['name'][is_financial])}.")
    if not in_dollars:
        notes.append("The equity values are too small to be whole dollars, so the ratings take no account of size.")
    return notes
