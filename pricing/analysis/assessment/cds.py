"""The evidence of CDS: the bootstrapped curve, and how far it moves with the recovery and from bid to ask."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pricing.analysis.assessment.evidence import (
    HEADLINE_HORIZON,
    HORIZONS,
    Evidence,
    probabilities_over,
    spoken_recovery,
)
from pricing.errors import InputError
from pricing.market import Case, ZeroCurve
from pricing.market.cds import HazardCurve
from pricing.market.conventions import Terms
from pricing.market.nearest_curve import nearest_curve
from pricing.market.par_spreads import curve_from_quotes, par_quotes
from pricing.market.records import CdsQuote
from pricing.market.recoveries import believable_recoveries
from pricing.quantities import Unit, counted, tenor_name

_NO_QUOTES = Evidence(market="cds", label="CDS", subject="CDS spreads", to_add="a CDS spread")
_WORST_MISS = 0.25
"""A curve that misses a spread up to five years by more than this share of it does not speak for the quotes."""


@dataclass(frozen=True)
class CdsReading:
    """The curve that the quotes give at one recovery. Without a `curve`, `fault` says why."""

    recovery: float
    curve: HazardCurve | None
    fault: str = ""
    """Why no curve reprices every quote, and what was done about it. Empty if one does."""


def read_cds(case: Case, recovery: float, quotes: tuple[CdsQuote, ...] | None = None) -> CdsReading:
    """Bootstrap the case's CDS, or other `quotes`, at a recovery. Failing that, take the nearest curve."""
    return _read(quotes or case.cds, case.date, recovery, case.zero_curve(), case.cds_terms())


@lru_cache(maxsize=128)
def _read(quotes: tuple[CdsQuote, ...], date: dt.date, recovery: float, rates: ZeroCurve, terms: Terms) -> CdsReading:
    """Readings are remembered, as every view of a case asks for the same few."""
    try:
        return CdsReading(recovery, curve_from_quotes(quotes, date, recovery, rates, terms))
    except InputError as error:
        if error.field != "spreads":
            return CdsReading(recovery, None, error.plain)
        fault = error.plain

    tenors = np.array([quote.tenor for quote in quotes])
    spreads = np.array([quote.spread for quote in par_quotes(quotes, date, recovery, rates, terms)])
    nearest = nearest_curve(tenors, spreads, recovery, rates, terms, HEADLINE_HORIZON)
    if nearest.exact_to:
        remedy = f"The quotes up to {tenor_name(nearest.exact_to)} are matched exactly, so the headline is unaffected."
        return CdsReading(recovery, nearest.curve, f"{fault} {remedy}")

    covering = int(np.searchsorted(tenors, HEADLINE_HORIZON)) + 1
    worst = int(np.abs(nearest.misses[:covering]).argmax())
    size = abs(nearest.misses[worst])
    miss = f"misses the {tenor_name(tenors[worst])} spread by {Unit.BP.show(size * spreads[worst])}"
    if size > _WORST_MISS:
        return CdsReading(recovery, None, f"{fault} Even the nearest possible curve {miss}.")
    return CdsReading(recovery, nearest.curve, f"{fault} The nearest possible curve is used, which {miss}.")


def readings_by_recovery(case: Case) -> list[CdsReading]:
    """The CDS read at the case's recovery, and at 10 and 20 points either side of it, lowest first."""
    low, high = believable_recoveries(case)
    steps = np.round(case.recovery + np.array([-0.2, -0.1, 0.1, 0.2]), 10)
    others = {float(recovery) for recovery in np.clip(steps, low, high) if abs(recovery - case.recovery) > 1e-9}
    return [read_cds(case, recovery) for recovery in sorted(others | {case.recovery})]


def cds_evidence(case: Case) -> Evidence:
    """What the CDS quotes say, with no model."""
    if not case.cds:
        return _NO_QUOTES
    central = read_cds(case, case.recovery)
    if central.curve is None:
        return replace(
            _NO_QUOTES,
            explanation=f"The CDS spreads give no figure. {central.fault}",
            to_add="CDS spreads that are consistent with each other",
        )

    readings = [reading for reading in readings_by_recovery(case) if reading.curve]
    lowest = readings[0].recovery
    highest = readings[-1].recovery
    range_over = f"recovery from {spoken_recovery(lowest)} to {spoken_recovery(highest)}"
    if any(quote.bid and quote.ask for quote in case.cds):
        readings.append(read_cds(case, lowest, _on_side(case.cds, "bid")))
        readings.append(read_cds(case, highest, _on_side(case.cds, "ask")))
        range_over += ", and spreads from bid to ask"
    curves = [reading.curve for reading in readings if reading.curve]

    faults = [central.fault] if central.fault else []
    return replace(
        _NO_QUOTES,
        explanation=(
            f"The CDS figure is read from {counted(len(case.cds), 'spreads')} with no model, "
            f"at an assumed recovery of {spoken_recovery(case.recovery)}."
        ),
        probabilities=probabilities_over(central.curve, curves, range_over),
        curve=central.curve,
        warnings=(*faults, *_tenor_warnings(case)),
        to_add="",
    )


def _on_side(quotes: tuple[CdsQuote, ...], side: str) -> tuple[CdsQuote, ...]:
    """The quotes with each par spread moved to its "bid" or its "ask", where it has both."""
    moved = []
    for quote in quotes:
        if quote.spread and quote.bid and quote.ask:
            moved.append(quote.model_copy(update={"spread": getattr(quote, side)}))
        else:
            moved.append(quote)
    return tuple(moved)


def _tenor_warnings(case: Case) -> list[str]:
    """A sentence for each figure that lies outside the tenors quoted."""
    shortest = case.cds[0].tenor
    longest = case.cds[-1].tenor
    warnings = []
    if longest < HEADLINE_HORIZON:
        warnings.append(
            f"The longest CDS quoted is {tenor_name(longest)}. The five-year figure is an extrapolation, which "
            "assumes that the rate of default then stays as it is."
        )
    if shortest > min(HORIZONS):
        warnings.append(
            f"The shortest CDS quoted is {tenor_name(shortest)}. Figures for less time assume an even rate of default."
        )
    return warnings
