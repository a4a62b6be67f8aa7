"""Choosing a case's share price, share count, debt and volatility from what its files say."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from pricing.intake.share_history import ShareHistory, is_one_share, share_counts
from pricing.market.case import Case


@dataclass(frozen=True)
class Observation:
    """A figure and its day, which is None if its file gave no date."""

    value: float
    day: dt.date | None


def freshest(observations: Sequence[Observation], case_date: dt.date) -> Observation | None:
    """The latest up to the case's date; else the earliest after it; else one with no date. The first wins a tie."""

    def rank(observation: Observation) -> tuple[int, int]:
        if observation.day is None:
            return 2, 0
        days_old = (case_date - observation.day).days
        return (0, days_old) if days_old >= 0 else (1, -days_old)

    return min(observations, key=rank, default=None)


def in_history(case: Case, name: str) -> Observation | None:
    """What the case's share history and balance sheets say of one of its facts, up to its date."""
    observations = []
    if name == "debt":
        observations = [Observation(sheet.debt, sheet.date) for sheet in case.balance_sheets]
    if name == "share_count":
        quoted = ShareHistory(case.history, case.last_quoted_close).as_quoted()
        if is_one_share(quoted):
            observations = [Observation(count, date) for date, count in share_counts(quoted).items()]
    if name == "share_price":
        observations = [Observation(day.close, day.date) for day in case.history if day.close]
        if case.share_count:
            observations += [
                Observation(day.market_cap / case.share_count, day.date) for day in case.history if day.market_cap
            ]
    known = [each for each in observations if each.day and each.day <= case.date]
    return freshest(known, case.date)


def with_freshest(case: Case, name: str, offered: Sequence[Observation], before: Case) -> Case:
    """The case with the freshest evidence for one fact. A value that is the user's own stays.

    `offered` is what the files state outright, and `before` is the case without them.
    """
    held = getattr(case, name)
    own = held is not None and name not in case.days_observed()
    from_history = in_history(case, name)
    from_old_history = in_history(before, name)
    superseded = from_history and from_old_history and from_history != from_old_history
    if superseded and from_old_history and held == from_old_history.value:
        held = None
    elif own:
        return case

    observations = [from_history] if from_history else []
    if held is not None:
        observations.append(Observation(held, case.observed_on(name)))
    observations += offered
    usable = [each for each in observations if Case.quantities[name].accepts(each.value)]
    best = freshest(usable, case.date)
    return with_observation(case, name, best) if best else case


def with_observation(case: Case, name: str, observation: Observation) -> Case:
    """The case with one fact and its day."""
    return case.replace(**{name: observation.value}).observed({name: observation.day})
