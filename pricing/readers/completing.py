"""Adding to a plan what its columns do not give: the user's facts, and those of the titles and the file's name."""

from dataclasses import replace
from typing import Any

from pricing.quantities import tenor_name
from pricing.readers import cells, columns, dates, evidence, facts, topics
from pricing.readers.blocks import Block
from pricing.readers.facts import Fact
from pricing.readers.notes import Doubt, quoted
from pricing.readers.plans import Clue, Plan

_USER = "you"
_SAYS_THE_SAME = {
    "tenor": {"tenor", "maturity_date"},
    "maturity": {"maturity", "expiry", "contract"},
    "expiry": {"maturity", "expiry", "contract"},
    "type": {"type", "contract"},
}


def completed(plan: Plan) -> Plan:
    """The plan with a constant for each fact that it lacks and that can be found, and with the clues of its place."""
    plan = _with_placement_clues(plan)
    for name, cell in plan.block.hints.given.items():
        column = "maturity" if name == "tenor" and plan.kind.name == "options" else name
        plan = _with_fact(plan, Fact(column, cell, _USER))
    for fact in facts.facts_around(plan.block).values():
        is_series_date = fact.name == "date" and plan.kind.is_needed("date")
        if not is_series_date:
            plan = _with_fact(plan, fact)
    for fact in _implied_facts(plan):
        plan = _with_fact(plan, fact)
    return plan


def _with_placement_clues(plan: Plan) -> Plan:
    block = plan.block
    clues = list(plan.clues)
    if block.hints.kind:
        clues.append(Clue(evidence.DECISIVE, "you chose that kind"))
    if block.skipped:
        clues.append(Clue(-evidence.PLAIN * block.skipped, "another row of headers lies beneath"))
    return replace(plan, clues=tuple(clues))


def _has(plan: Plan, name: str) -> bool:
    """Whether every strand already has a column, or one that says the same. An empty column does not count."""
    names = _SAYS_THE_SAME.get(name, {name})
    for strand in plan.strands:
        places = [strand.places[other] for other in names & strand.places.keys()]
        is_filled = any(place < 0 or cells.filled(plan.block.cells(place)) for place in places)
        if not is_filled and names.isdisjoint(strand.constants):
            return False
    return True


def _shown(name: str, value: Any) -> str:
    if name in ("tenor", "maturity"):
        return tenor_name(value)
    return f"{value:g}" if isinstance(value, float) else str(value).removesuffix("T00:00:00")[:60]


def _with_fact(plan: Plan, fact: Fact) -> Plan:
    if fact.name not in plan.kind.by_name:
        return plan
    if _has(plan, fact.name):
        if fact.source != _USER:
            return plan
        return _noted(plan, f"The {fact.name} that you gave was not used, as the {plan.kind.label} have their own.")
    order = _day_first(plan.block, fact.cell)
    value = columns.one_value(fact.cell, plan.kind.column(fact.name), bool(order))
    if value is None:
        return _noted(plan, Doubt(f"The {fact.name} {fact.source}, {quoted(fact.cell)}, could not be read."))

    strands = []
    for strand in plan.strands:
        places = {name: place for name, place in strand.places.items() if name != fact.name}
        strands.append(replace(strand, places=places, constants={fact.name: value, **strand.constants}))
    clues = plan.clues
    if plan.kind.is_needed(fact.name):
        clues = (*clues, Clue(evidence.SOME, ""))
    plan = replace(plan, strands=tuple(strands), clues=clues)
    if order is None:
        plan = _noted(plan, Doubt(f"{quoted(fact.cell)} could be read two ways. The month was taken to come first."))
    if fact.source == _USER:
        return _noted(plan, f"The {fact.name}, {_shown(fact.name, value)}, is as you gave it.")
    note = f"The {fact.name}, {_shown(fact.name, value)}, was taken from {fact.source}."
    return _noted(plan, Doubt(note) if fact.source == facts.FILE_NAME else note)


def _day_first(block: Block, cell: Any) -> bool | None:
    """The order of a lone date: the user's, its own, or else that of the table's dates."""
    if block.hints.day_first is not None:
        return block.hints.day_first
    own = dates.day_first([cell])
    if own is not None:
        return own
    return dates.day_first([cell, *(other for row in block.sample for other in row)])


def _noted(plan: Plan, note: str) -> Plan:
    return replace(plan, notes=(*plan.notes, note))


def _implied_facts(plan: Plan) -> list[Fact]:
    """A tenor in a caption about this kind, and a chain's expiry or day in the name of its file or sheet."""
    block = plan.block
    implied = []
    for caption in block.captions:
        topic = topics.topic_of(caption.text)
        tenor = cells.tenor_within(caption.text.replace("_", " "))
        is_about_kind = topic.kind == plan.kind.name if topic else caption.source == "the title"
        if tenor and is_about_kind and not topics.money_scale(caption.text):
            implied.append(Fact("maturity" if plan.kind.name == "options" else "tenor", tenor, caption.source))
    if plan.kind.name != "options":
        return implied

    in_sheet_name = dates.dates_within(block.sheet.name)
    if len(in_sheet_name) == 1:
        implied.append(Fact("expiry", in_sheet_name[0], "the sheet's name"))
    in_file_name = facts.dates_in_file_name(block)
    if len(in_file_name) == 1 and not _has(plan, "expiry") and not implied:
        implied.append(Fact("expiry", in_file_name[0], facts.FILE_NAME))
    return implied
