"""Each name's probability of default within a year, from the source that was chosen, today and in the scenario."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing.analysis.book.settings import SOURCES, Source
from pricing.analysis.screening import Screen
from pricing.analysis.screening.history import mapped_probability
from pricing.analysis.screening.noted import first_few
from pricing.analysis.screening.scenario import after_shocks, shocks_by_firm
from pricing.errors import InputError
from pricing.market.settings import MEASURED_ELASTICITY
from pricing.numerics.special import expit, logit
from pricing.quantities import counted

CDS_RECOVERY = 0.4
"""The recovery that CDS spreads are quoted with. It turns a spread into a probability, whatever our own loss is."""

_WHAT_IT_NEEDS: dict[Source, str] = {
    "historical": "an equity value, a volatility and a debt",
    "market": "a market spread",
    "own": "a probability in a column such as “PD”",
}
_IN_A_SENTENCE: dict[Source, str] = {
    "historical": "the historical figure",
    "market": "the figure that the market implies, which is risk-neutral",
    "own": "your own figure",
}
_STAND_INS: tuple[Source, ...] = ("own", "historical", "market")
"""The order in which the other sources serve a name that lacks the chosen one."""


class Probabilities(NamedTuple):
    """The source that leads, and each firm's figures. A firm that no source serves has blanks."""

    source: Source
    offered: list[Source]
    today: "pd.Series[float]"
    shocked: "pd.Series[float]"
    sources: "pd.Series[str]"
    notes: list[str]


def one_year_probabilities(screened: Screen, chosen: Source | None) -> Probabilities:
    """Give each firm its figure from the `chosen` source, or else from another. Raises InputError if none has it."""
    firms = screened.inputs
    mapped = mapped_probability(_with_share_data(firms), screened.settings, 1).reindex(firms.index)
    by_source = _by_source(firms, mapped)
    offered = [source for source in SOURCES if by_source[source].notna().any()]
    source = chosen or next(iter(offered), "historical")
    if chosen and chosen not in offered:
        raise InputError(f"No name has {_WHAT_IT_NEEDS[chosen]}. Choose other probabilities.", field="probabilities")

    today = by_source[source]
    sources = pd.Series(source, index=firms.index, dtype="str").where(today.notna())
    notes = _range_notes(firms)
    for stand_in in _STAND_INS:
        is_served = today.isna() & by_source[stand_in].notna()
        if is_served.any():
            today = today.mask(is_served, by_source[stand_in])
            sources = sources.mask(is_served, stand_in)
            notes.append(_stand_in_note(firms["name"][is_served], source, stand_in))
    if chosen is None and source != "own" and "own" in offered:
        notes.append("The list has probabilities of its own, which are used only if you choose them.")
    notes += _unused_assessments(firms, sources)
    shocked = _shocked(screened, today, mapped.where(sources != "market"))
    return Probabilities(source, offered, today, shocked, sources, notes)


def _with_share_data(firms: pd.DataFrame) -> pd.DataFrame:
    return firms[firms["problem"] == ""]


def _by_source(firms: pd.DataFrame, mapped: "pd.Series[float]") -> dict[Source, "pd.Series[float]"]:
    """Give every source's figure for every firm. A firm's own assessment comes before what its row implies."""
    historical = mapped
    market = pd.Series(-np.expm1(-firms["spread"] / (1 - CDS_RECOVERY)), index=firms.index)
    if "assessed_on" in firms:
        historical = firms["assessed_historical"].fillna(historical)
        market = firms["assessed_one_year"].fillna(market)
    return {"historical": historical, "market": market, "own": firms["pd"].where(firms["pd"].between(0, 1))}


def _unused_assessments(firms: pd.DataFrame, sources: "pd.Series[str]") -> list[str]:
    """Name the firms whose case in the library has no figure of the kind that the book takes for them."""
    if "assessed_on" not in firms:
        return []
    takes_historical = (sources == "historical") & firms["assessed_historical"].notna()
    takes_market = (sources == "market") & firms["assessed_one_year"].notna()
    is_unused = firms["assessed_one_year"].notna() & ~takes_historical & ~takes_market
    if not is_unused.any():
        return []
    return [
        f"The losses do not use the library's probability for {first_few(firms['name'][is_unused])}, which is the "
        "market's. It counts if the book takes the probabilities that market spreads imply."
    ]


def _range_notes(firms: pd.DataFrame) -> list[str]:
    is_wrong = firms["pd"].notna() & ~firms["pd"].between(0, 1)
    if not is_wrong.any():
        return []
    return [f"Your probability for {first_few(firms['name'][is_wrong])} is not from 0 to 100%, and is not used."]


def _stand_in_note(names: "pd.Series[str]", source: Source, stand_in: Source) -> str:
    count = counted(names.nunique(dropna=False), "names")
    lack = _WHAT_IT_NEEDS[source]
    return f"For {count} without {lack}, the book takes {_IN_A_SENTENCE[stand_in]}: {first_few(names)}."


def _shocked(screened: Screen, today: "pd.Series[float]", mapped: "pd.Series[float]") -> "pd.Series[float]":
    """Move each probability by its firm's shock.

    Where the historical map has a figure in `mapped`, the odds of default move as the map's do. Elsewhere the rate of
    default follows the ratio of equity to debt with the measured elasticity, as in one issuer's stress test.
    """
    firms = screened.inputs
    shocks = shocks_by_firm(firms, screened.settings)
    mapped_after = mapped_probability(after_shocks(_with_share_data(firms), shocks), screened.settings, 1)
    by_the_map = expit(logit(today) + logit(mapped_after.reindex(firms.index)) - logit(mapped))
    rate_factor = ((1 + shocks["share"]) / (1 + shocks["debt"])) ** MEASURED_ELASTICITY
    by_elasticity = 1 - (1 - today) ** rate_factor
    return by_the_map.fillna(by_elasticity)
