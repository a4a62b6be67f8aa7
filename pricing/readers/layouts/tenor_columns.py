"""A column for each tenor, as in Spread5y, 10 Yr or impvol30."""

from collections import defaultdict
from collections.abc import Iterator

from pricing.readers import cells, evidence, labels
from pricing.readers.blocks import Block
from pricing.readers.headers import Header
from pricing.readers.layouts.unnamed import rests_on_size, unnamed_clues
from pricing.readers.matching import match
from pricing.readers.notes import Doubt, quoted
from pricing.readers.plans import Clue, FixedUnit, Plan, Strand
from pricing.readers.schema import KINDS, Kind

QUOTE_OF = {"cds": "spread", "rates": "rate", "options": "implied_vol"}
"""The column that a kind's unnamed figures fill."""
_OWN_TERMS = ("tenor", "maturity", "maturity_date", "expiry")
_AT_THE_MONEY = "The volatilities have no strike, so they were taken to be at the money, with bare tenors in days."


def _years(column_header: Header, kind: Kind) -> float:
    if column_header.tenor:
        return column_header.tenor
    return (column_header.number or 0) / (365 if kind.name == "options" else 1)


def _holds_numbers(block: Block, place: int) -> bool:
    sample = block.cells(place)
    return not cells.filled(sample) or cells.mostly(cells.is_number, sample)


def plans(block: Block) -> Iterator[Plan]:
    """A plan for each kind that the headers' stems name, or that bare tenors could be."""
    starts_with_figure = any(cells.is_number(title.title) and not title.tenor for title in block.headers)
    if starts_with_figure:
        return
    tenored = {
        place: column_header
        for place, column_header in enumerate(block.headers)
        if (column_header.tenor or column_header.number) and _holds_numbers(block, place)
    }
    for name in QUOTE_OF:
        has_strikes = name == "options" and "strike" in block.names
        plan = _plan(KINDS[name], block, tenored) if block.hints.allows(name) and not has_strikes else None
        if plan:
            yield plan


def _plan(kind: Kind, block: Block, tenored: dict[int, Header]) -> Plan | None:
    named = {place: kind.stems[title.stem] for place, title in tenored.items() if title.stem in kind.stems}
    bare = {place: QUOTE_OF[kind.name] for place, title in tenored.items() if not title.stem}
    chosen = named or bare
    if not chosen:
        return None
    by_tenor: dict[float, dict[str, int]] = defaultdict(dict)
    for place, column in chosen.items():
        by_tenor[_years(tenored[place], kind)].setdefault(column, place)

    matched = match(kind, block, [place for place in range(block.width) if place not in tenored])
    shared = {name: place for name, place in matched.places.items() if name not in (*kind.quote_columns, *_OWN_TERMS)}
    strands = []
    for years, own in sorted(by_tenor.items()):
        terms = {"maturity": years, "moneyness": 1.0} if kind.name == "options" else {"tenor": years}
        strands.append(Strand(shared | own, terms))

    example = quoted(tenored[next(iter(chosen))].title)
    clues = [Clue(evidence.PLAIN, f"it has a column for each tenor, such as {example}")]
    clues += evidence.neighbour_clues(kind, block, [*shared.values(), *chosen])
    notes = [note for note in matched.notes if any(f"as the {name}" in note for name in shared)]
    captioned = evidence.caption_topic(block)
    is_about_another_kind = captioned is not None and captioned[1].kind != kind.name
    coded = labels.coded(tenored[next(iter(chosen))].title) if bare and not is_about_another_kind else None
    units = {}
    if named:
        clues.append(Clue(evidence.STRONG + min(len(shared), evidence.PLAIN), f"the headers name {kind.label}"))
        clues += evidence.caption_clues(kind, block)
    elif coded and coded.kind == kind.name and coded.unit:
        clues.append(Clue(evidence.DECISIVE, f"its headers are those of {coded.vendor}"))
        clues += evidence.caption_clues(kind, block)
        units = dict.fromkeys(chosen, FixedUnit(coded.unit, coded.vendor))
        strands = [Strand(strand.places, {**coded.facts, **strand.constants}) for strand in strands]
    else:
        about = unnamed_clues(kind.name, block, list(bare), list(by_tenor))
        clues += about
        if rests_on_size(about):
            notes.append(Doubt(f"The figures have no name. From their size, they were read as {kind.label}."))
    if kind.name == "options":
        notes.append(_AT_THE_MONEY)
    return Plan(kind=kind, block=block, strands=tuple(strands), clues=tuple(clues), notes=tuple(notes), units=units)
