"""The unit of a column of numbers. What is stated beats a vendor's habit, and that beats a guess from size."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pricing.quantities import Array
from pricing.readers import topics
from pricing.readers.notes import Doubt, quoted, spoken
from pricing.readers.plans import Plan
from pricing.readers.schema import Column

UNIT_NAMES = {"bp": "basis points", "decimal": "decimals", "y": "years", "m": "months", "d": "days"}
_IMPLIED_BY_NAME = {
    "dte": "d",
    **dict.fromkeys(("pointsupfront", "upfrontpoints", "upfrontpts", "puf", "points"), "percent"),
}
_VENDORS_MISSING_VALUE = 99.99
_NEAR_THRESHOLD = 3
"""A guess is in doubt if the typical size is within this factor of one that would change it."""


class Settled(NamedTuple):
    """A column's unit, and the sentence to say if the file did not state it."""

    unit: str
    note: str = ""


def unit_name(unit: str) -> str:
    """A unit as a sentence names it."""
    return UNIT_NAMES.get(unit, unit)


def _suits(unit: str | None, column: Column) -> bool:
    """A share's price is never in millions, whatever a stray M in its header suggests."""
    is_per_share = column.holds == "number" and not column.is_ratio and not column.is_total
    return unit in column.units and not (is_per_share and unit not in ("units", "thousandths"))


def stated(plan: Plan, column: Column, place: int) -> Settled | None:
    """The unit of one of the file's columns, as the user, its header, its label or its vendor gives it."""
    if column.name in plan.block.hints.units:
        return Settled(plan.block.hints.units[column.name])
    header = plan.block.header(place)
    fixed = plan.units.get(place)
    header_is_name = fixed is not None and not fixed.unit
    for unit in () if header_is_name else (header.unit, _IMPLIED_BY_NAME.get(header.name)):
        if unit and _suits(unit, column):
            return Settled(unit)
    if fixed is None or not _suits(fixed.unit, column):
        return None
    if not fixed.vendor or fixed.unit == "units":
        return Settled(fixed.unit)
    reading = "divided by 1,000" if fixed.unit == "thousandths" else f"read in {unit_name(fixed.unit)}"
    return Settled(fixed.unit, f"The {spoken(column.name)} was {reading}, as {fixed.vendor} always writes it.")


def _from_captions(plan: Plan, column: Column) -> Settled | None:
    for caption in plan.block.captions:
        if column.name == "shares":
            unit = topics.share_scale(caption.text)
        elif column.is_total:
            unit = topics.money_scale(caption.text)
        else:
            topic = topics.topic_of(caption.text)
            is_about_it = topic is None or topic.kind == plan.kind.name
            is_quote = column.name in plan.kind.quote_columns and column.name != "upfront"
            unit = topics.ratio_unit(caption.text) if is_about_it and is_quote else None
        if unit and _suits(unit, column):
            return Settled(unit, f"The {spoken(column.name)} was read in {unit_name(unit)}, as {caption.source} says.")
    return None


def _telling_size(column: Column, sizes: Array) -> float:
    """The size that says most about a column's unit, which is usually the median."""
    if column.name == "rate":  # a few high rates prove percent, as no curve is at 25% in decimals
        return float(np.quantile(sizes, 0.9))
    if column.name == "pd" and sizes.max() > 1:  # no probability in decimals is above 1
        return float(sizes.max())
    return float(np.median(sizes))


def _from_size(plan: Plan, column: Column, places: list[int], sizes: Array) -> Settled:
    typical = _telling_size(column, sizes)
    unit = next(unit for threshold, unit in column.guesses if typical >= threshold)
    if unit == "units":
        return Settled(unit)
    subject = f"The {spoken(column.name)} columns state"
    if len(places) == 1:
        subject = f"Column {quoted(plan.block.header(places[0]).title or places[0] + 1)} states"
    note = f"{subject} no unit. At around {float(f'{typical:.3g}'):,g}, the values were read as {unit_name(unit)}."
    is_near = any(
        threshold / _NEAR_THRESHOLD < typical < threshold * _NEAR_THRESHOLD for threshold, _ in column.guesses
    )
    decides_results = column.name in (*plan.kind.quote_columns, "pd")
    return Settled(unit, Doubt(note) if is_near and decides_results else note)


def settle(plan: Plan, column: Column, places: Mapping[str, list[int]], bare_values: Mapping[str, Array]) -> Settled:
    """The unit of a column's numbers that state none themselves: a sibling's, a caption's, or the likeliest."""
    family = [column]
    family += [other for other in plan.kind.columns if column.family and other.family == column.family]
    for member in family:
        for place in places.get(member.name, ()):
            settled = stated(plan, member, place)
            if settled:
                return settled

    sizes = np.abs(np.concatenate([bare_values[member.name] for member in family if member.name in bare_values]))
    sizes = sizes[np.isfinite(sizes) & (sizes != 0) & (sizes != _VENDORS_MISSING_VALUE)]
    if not sizes.size:
        return Settled("percent" if column.is_ratio else "units")
    from_captions = _from_captions(plan, column)
    if from_captions:
        return from_captions
    if not column.guesses:
        return Settled("units")
    first_member = next(member for member in family[1:] or family if member.name in places)
    return _from_size(plan, first_member, places[first_member.name], sizes)
