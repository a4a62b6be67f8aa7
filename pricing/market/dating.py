"""When an input is too old for a case, and the sentences that say so."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pricing.quantities import listed

Days = Mapping[str, dt.date | None]
"""The day on which each input was observed. None means that its file gave no date."""


@dataclass(frozen=True)
class Ageing:
    """How a sentence names an input, and for how many weekdays the input stays fresh."""

    label: str
    fresh_weekdays: int
    plural: bool = False


_NEXT_REPORT = 100  # a quarter, and the weeks that it takes to publish the next one

AGEING = {
    "cds": Ageing("CDS quotes", 1, plural=True),
    "options": Ageing("option quotes", 1, plural=True),
    "bonds": Ageing("bond prices", 1, plural=True),
    "share_price": Ageing("share price", 1),
    "history": Ageing("last day of the share history", 3),
    "rates": Ageing("rates", 3, plural=True),
    "equity_vol": Ageing("equity volatility", 21),
    "share_count": Ageing("share count", _NEXT_REPORT),
    "debt": Ageing("debt", _NEXT_REPORT),
    "balance_sheets": Ageing("latest balance sheet", _NEXT_REPORT),
}

SERIES = ("history", "balance_sheets")
"""The tables whose rows carry their own dates."""

DATED_INPUTS = tuple(name for name in AGEING if name not in SERIES)
"""The inputs whose day a case has to keep for them."""


def is_stale(name: str, day: dt.date, case_date: dt.date) -> bool:
    """Tell whether an input observed on `day` is too old for the case, or comes from after it."""
    weekdays_old = int(np.busday_count(day, case_date))
    return not -1 <= weekdays_old <= AGEING[name].fresh_weekdays


def date_warnings(days: Days, case_date: dt.date) -> list[str]:
    """Return at most two sentences: one names the stale inputs, and the other those with no date."""
    stale: dict[dt.date, list[str]] = {}
    undated = []
    for name, day in days.items():
        if day is None:
            undated.append(name)
        elif is_stale(name, day, case_date):
            stale.setdefault(day, []).append(name)

    sentences = []
    if stale:
        clauses = [f"the {_labels(names)} {_to_be(names)} of {day}" for day, names in stale.items()]
        sentence = f"{listed(clauses)}, but the case is dated {case_date}."
        sentences.append(sentence[0].upper() + sentence[1:])
    if undated:
        pronoun = "they" if _to_be(undated) == "are" else "it"
        sentences.append(f"The {_labels(undated)} came with no date, so {pronoun} may not be of {case_date}.")
    return sentences


def _labels(names: list[str]) -> str:
    return listed(AGEING[name].label for name in names)


def _to_be(names: list[str]) -> str:
    return "are" if len(names) > 1 or AGEING[names[0]].plural else "is"
